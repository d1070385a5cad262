// A scan may offer columns that `*` leaves out, such as `_metadata`. A name finds one through the projections, filters
// and joins above the scan, and `reveal` then adds it to the output of each of them.
import { METADATA_COLUMN } from "../files/file-columns.js";
import { type Attribute, type Expression, someNode } from "../plan/expression.js";
import type { Plan, Relation, ScanPlan } from "../plan/plan.js";
import { childrenOf } from "../plan/traverse.js";
import type { Field } from "../types/data-type.js";

/** Above the id of any ordinary column. */
const FIRST_ID = 2 ** 40;
const MAX_HIDDEN_COLUMNS = 4;
const PASSING_KINDS = ["project", "filter", "sort", "limit", "offset", "hint", "repartition", "window", "explode"];

const fieldsOfRelations = new WeakMap<Relation, readonly Field[]>();

/** Says that scans of a relation can give these columns if they are asked to. */
export function offerHiddenColumns(relation: Relation, fields: readonly Field[]): void {
  fieldsOfRelations.set(relation, fields);
}

/** False only if none of the expressions uses the hidden column that users can name. */
export function mayUseHiddenColumn(expressions: readonly Expression[]): boolean {
  return expressions.some((own) => someNode(own, (node) => node.kind === "attribute" && node.name === METADATA_COLUMN));
}

/** Ids follow that of the scan's first column, so the two sides of a self-join get different ones. */
function columnsOfScan({ relation, output }: ScanPlan): Attribute[] {
  if (output.length === 0) return [];
  const { id, qualifier } = output[0];
  return (fieldsOfRelations.get(relation) ?? []).map(
    (field, index): Attribute =>
      output.find(({ name }) => name === field.name) ?? {
        ...field,
        kind: "attribute",
        id: FIRST_ID + id * MAX_HIDDEN_COLUMNS + index,
        qualifier,
      },
  );
}

/** The hidden columns that can be brought up to a plan's output. */
export function hiddenColumnsOf(plan: Plan): Attribute[] {
  const found: Attribute[] = [];
  const pending: [Plan, Attribute["qualifier"]][] = [[plan, undefined]];
  for (const [node, outer] of pending) {
    const qualifier = outer ?? ("role" in node && node.role === "alias" ? node.output[0]?.qualifier : undefined);
    if (node.kind === "scan") {
      found.push(...columnsOfScan(node).map((column) => (qualifier ? { ...column, qualifier } : column)));
    } else if (node.kind === "join" && ["semi", "anti", "existence"].includes(node.type)) {
      pending.push([node.left, qualifier]);
    } else if (node.kind === "join" || PASSING_KINDS.includes(node.kind)) {
      for (const child of childrenOf(node)) pending.push([child, qualifier]);
    }
  }
  return found;
}
