import { type Attribute, attributesIn, type Expression, type LambdaVariable } from "../plan/expression.js";
import type { Plan, ProjectPlan } from "../plan/plan.js";
import type { NamedWindow } from "../plan/query-syntax.js";
import type { Syntax } from "../plan/syntax.js";
import { childrenOf, withChildren } from "../plan/traverse.js";
import type { Settings } from "../types/settings.js";
import type { Correlation } from "./correlation.js";
import { hiddenColumnsOf } from "./hidden-columns.js";
import type { PendingWindow } from "./window.js";

/** Gives what a name means, if it knows it. */
export type NameSource = (path: readonly string[]) => Expression | undefined;

/** What names can refer to. */
export interface Scope {
  readonly columns: readonly Attribute[];
  readonly settings: Settings;
  /** The plans that give `columns`. */
  readonly inputs?: readonly Plan[];
  /** Each side's own keys, which a join by names has merged. Whoever uses one must call `reveal`. */
  readonly joinKeys?: readonly Attribute[];
  /** Whether names may also reach columns that earlier projections left out. The same duty follows. */
  readonly seesDropped?: boolean;
  /** Collects the window calls, where they are allowed. */
  readonly windows?: PendingWindow[];
  /** The parameters of the lambdas around the expression, outermost first. */
  readonly variables?: readonly { readonly name: string; readonly node: LambdaVariable }[];
  /** Names that hide the columns, except inside an aggregate. */
  readonly preferred?: NameSource | undefined;
  /** Names that the columns hide. */
  readonly aliases?: NameSource;
  /** The name `window` or `session_window`, where the query groups by such a call. */
  readonly timeWindow?: NameSource;
  /** The enclosing query, whose names come last. */
  readonly outer?: Correlation | undefined;
  readonly namedWindows?: readonly NamedWindow[];
  readonly subquery?: (syntax: Syntax & { kind: "subquery" }, scope: Scope) => Expression;
}

/** A projection with something to say about the columns that it leaves out. */
export interface MarkedProjection extends ProjectPlan {
  /** An alias hides them for good. A join by names keeps its keys within reach, and an extension leaves those there. */
  readonly role?: "alias" | "join" | "extension";
}

/** The child whose columns can be brought up through this node without changing its rows. */
export function seeThrough(plan: Plan): Plan | undefined {
  switch (plan.kind) {
    case "project":
      return (plan as MarkedProjection).role === "alias" ? undefined : plan.child;
    case "filter":
    case "sort":
    case "limit":
    case "offset":
    case "hint":
    case "sample":
    case "repartition":
    case "window":
    case "explode":
      return plan.child;
    default:
      return undefined;
  }
}

export function joinKeysOf(plan: Plan): Attribute[] {
  if (plan.kind === "join") {
    const givesRight = !["semi", "anti", "existence"].includes(plan.type);
    const padded = (keys: Attribute[], isPadded: boolean): Attribute[] =>
      keys.map((key) => ({ ...key, nullable: key.nullable || isPadded }));
    return [
      ...padded(joinKeysOf(plan.left), plan.type === "right" || plan.type === "full"),
      ...padded(givesRight ? joinKeysOf(plan.right) : [], plan.type === "left" || plan.type === "full"),
    ];
  }
  if (plan.kind === "project" && (plan as MarkedProjection).role !== "extension") {
    if ((plan as MarkedProjection).role !== "join") return [];
    const merged = plan.child.output.filter(({ id }) => !plan.output.some((column) => column.id === id));
    return [...merged, ...joinKeysOf(plan.child)];
  }
  const child = seeThrough(plan);
  return child === undefined ? [] : joinKeysOf(child);
}

export function scopeOf(plan: Plan, settings: Settings): Scope {
  return { columns: plan.output, settings, inputs: [plan], joinKeys: joinKeysOf(plan) };
}

/** The lists of columns in which a name is looked for, nearest first. */
export function* columnLayers({
  columns,
  joinKeys = [],
  seesDropped,
  inputs = [],
}: Scope): Generator<readonly Attribute[]> {
  yield columns;
  yield joinKeys;
  yield inputs.flatMap(hiddenColumnsOf);
  if (!seesDropped) return;
  for (let plan = seeThrough(inputs[0]); plan !== undefined; plan = seeThrough(plan)) yield plan.output;
}

/** For a node that `reveal` has made, the one that it stands for. */
export const beforeReveal = new WeakMap<Plan, Plan>();

function withColumnIds(plan: Plan, ids: ReadonlySet<number>): Plan {
  const missing = new Set([...ids].filter((id) => !plan.output.some((column) => column.id === id)));
  if (missing.size === 0) return plan;
  const hidden = (): Attribute[] => hiddenColumnsOf(plan).filter(({ id }) => missing.has(id));
  if (plan.kind === "scan" && hidden().length > 0) {
    const scan = { ...plan, output: [...plan.output, ...hidden()] };
    beforeReveal.set(scan, plan);
    return scan;
  }
  // An alias hides every column for good, but for the hidden columns of a scan.
  if (plan.kind !== "join" && seeThrough(plan) === undefined && hidden().length === 0) return plan;
  const children = childrenOf(plan).map((child) => withColumnIds(child, missing));
  let widened = withChildren(plan, children);
  const added = children[0].output.filter(({ id }) => missing.has(id));
  if (widened.kind === "project" && added.length > 0) {
    widened = { ...widened, output: [...widened.output, ...added], expressions: [...widened.expressions, ...added] };
  }
  if (widened !== plan) beforeReveal.set(widened, plan);
  return widened;
}

/** The plan with any hidden columns that the expressions use added to its output; or the same plan. */
export function reveal(plan: Plan, expressions: readonly Expression[]): Plan {
  const present = new Set(plan.output.map(({ id }) => id));
  const missing = expressions.flatMap(attributesIn).filter(({ id }) => !present.has(id));
  return missing.length === 0 ? plan : withColumnIds(plan, new Set(missing.map(({ id }) => id)));
}
