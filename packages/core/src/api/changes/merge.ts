// MERGE, and UPDATE and DELETE as merges without a source. It runs in two steps, on the engine's ordinary joins.
//
// The first reads only the columns of the conditions, and finds the files that hold a row to change. The second writes
// what replaces those files, as a union: the rows that no clause takes, which are only copied, and for each clause the
// rows that it takes. So no value is computed for a row that does not change.
import { select } from "../../analyzer/projections.js";
import { union } from "../../analyzer/set-operations.js";
import type { ChangeType } from "../../connector/rewrite.js";
import type { WriteResult } from "../../connector/write.js";
import { isVolatile } from "../../functions/evaluate.js";
import { type Attribute, schemaOf } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import { printSyntax } from "../../plan/print-syntax.js";
import type { QuerySyntax } from "../../plan/query-syntax.js";
import { callSyntax, resolvedSyntax, type Syntax } from "../../plan/syntax.js";
import { expressionsOf, nodesOf } from "../../plan/traverse.js";
import type { Assignment, ChangeClause } from "../../sql/statement.js";
import { fieldIndex, STRING, type StructType } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import type { Settings } from "../../types/settings.js";
import { type AssignedValue, type AssignmentRules, evolvedSchema, newRow } from "./assignments.js";
import { aliased, allOf, anyOf, joined, nameOf, notTrue, rowsOf, selected, TRUE } from "./query-parts.js";
import { CHANGE_TYPE_COLUMN, fileNumberOf, type RewriteTarget } from "./rewrite-target.js";

/** An analysed source, and what to do with the rows. */
export interface MergeSpec extends AssignmentRules {
  readonly target: RewriteTarget;
  /** Must give the same rows each time that it is run. */
  readonly source: { readonly plan: Plan; readonly on: Syntax } | undefined;
  readonly clauses: readonly ChangeClause[];
  readonly settings: Settings;
  analyze(query: QuerySyntax): Plan;
}

/** One part of the union. Its columns are the table's old values, if it needs them, and then the assigned ones. */
interface Branch {
  readonly plan: Plan;
  readonly change: ChangeType | null;
  readonly old: readonly Attribute[];
  readonly values: readonly AssignedValue[];
}

/** The numbers of the files that hold a row to change, and of those that hold any row that the source matches. */
interface FoundFiles {
  readonly changed: ReadonlySet<number>;
  readonly matched: ReadonlySet<number> | undefined;
}

const NO_FILES: FoundFiles = { changed: new Set(), matched: new Set() };

function takesRow(clauses: readonly ChangeClause[]): Syntax {
  return clauses.some(({ condition }) => condition === undefined)
    ? TRUE
    : anyOf(clauses.map(({ condition }) => condition ?? TRUE));
}

export class Merge {
  private readonly matched: readonly ChangeClause[];
  private readonly unmatched: readonly ChangeClause[];
  private readonly inserting: readonly ChangeClause[];

  constructor(private readonly spec: MergeSpec) {
    const ofKind = (kind: ChangeClause["when"]): ChangeClause[] => spec.clauses.filter(({ when }) => when === kind);
    this.matched = ofKind("matched");
    this.unmatched = ofKind("notMatchedBySource");
    this.inserting = ofKind("notMatched");
  }

  async run(how: Parameters<RewriteTarget["replace"]>[3]): Promise<WriteResult> {
    const { target, source, clauses, evolvesSchema } = this.spec;
    // A fault in any clause is found before a row is read.
    this.newRows(NO_FILES);
    this.checkRepeatable();
    const files = await this.findFiles();
    const condition = source?.on ?? clauses[0].condition;
    const parameters = { predicate: JSON.stringify(condition ? [printSyntax(condition)] : []) };
    const options = evolvesSchema ? { ...how.options, mergeSchema: true } : how.options;
    return target.replace(files.changed, this.newRows(files), parameters, { ...how, options });
  }

  /** Whether a row is deleted by any number of matches alike. */
  private get deletesAllMatches(): boolean {
    return this.matched.length === 1 && this.matched[0].action === "delete" && this.matched[0].condition === undefined;
  }

  private join(type: "inner" | "semi" | "anti", rows: QuerySyntax, also?: Syntax): QuerySyntax {
    const { source } = this.spec;
    if (source === undefined) return rows;
    return joined(
      type,
      rows,
      rowsOf(source.plan),
      also === undefined || also === TRUE ? source.on : allOf([source.on, also]),
    );
  }

  /** The conditions are computed several times, so by chance a row could be both copied and changed, or neither. */
  private checkRepeatable(): void {
    const { target, source, analyze } = this.spec;
    const rows = rowsOf(target.only([]));
    const queries = [
      selected([TRUE], this.join("inner", rows), takesRow(this.matched)),
      selected([TRUE], rows, anyOf(this.unmatched.flatMap(({ condition }) => condition ?? []))),
      ...(source
        ? [selected([TRUE], rowsOf(source.plan), anyOf(this.inserting.flatMap(({ condition }) => condition ?? [])))]
        : []),
    ];
    const fixed = new Set(source && nodesOf(source.plan));
    const nodes = queries.flatMap((query) => nodesOf(analyze(query))).filter((node) => !fixed.has(node));
    if (!nodes.some((node) => expressionsOf(node).some(isVolatile))) return;
    throw new MillraceError("DELTA_NON_DETERMINISTIC_FUNCTION_NOT_SUPPORTED", "a condition depends on chance.", {
      hint: "Compute the random value as a column of a MERGE's source.",
    });
  }

  private async findFiles(): Promise<FoundFiles> {
    const { target, analyze } = this.spec;
    const rowId = resolvedSyntax(target.rowId);
    const changed = new Set<number>();
    if (this.unmatched.length > 0) {
      const file = fileNumberOf(rowId);
      const query = selected([file], this.join("anti", rowsOf(target.whole())), takesRow(this.unmatched), [file]);
      for (const [number] of await target.collect(analyze(query))) changed.add(Number(number));
    }
    if (this.matched.length === 0) return { changed, matched: undefined };

    const pairs = this.join(this.deletesAllMatches ? "semi" : "inner", rowsOf(target.whole()));
    const isTaken = callSyntax("not", notTrue(takesRow(this.matched)));
    const perPair = selected([aliased(rowId, "id"), aliased(isTaken, "taken")], pairs);
    const [id, taken, matches] = ["id", "taken", "matches"].map(nameOf);
    const totals = [aliased(callSyntax("count", id), "matches"), aliased(callSyntax("max", taken), "taken")];
    const perRow = selected([id, ...totals], perPair, undefined, [id]);
    const file = fileNumberOf(id);
    const perFile = selected([file, callSyntax("max", matches), callSyntax("max", taken)], perRow, undefined, [file]);
    const matched = new Set<number>();
    for (const [number, mostMatches, hasChange] of await target.collect(analyze(perFile))) {
      if (Number(mostMatches) > 1) throw this.severalMatches();
      matched.add(Number(number));
      if (hasChange) changed.add(Number(number));
    }
    return { changed, matched };
  }

  private severalMatches(): MillraceError {
    const reason =
      "several rows of the source match one row of the table, so it is unclear which of them should change it.";
    return new MillraceError("DELTA_MULTIPLE_SOURCE_ROW_MATCHING_TARGET_ROW_IN_MERGE", reason, {
      file: this.spec.target.path,
      hint: "Keep one row of the source for each key, such as the latest. Nothing was written.",
    });
  }

  private newRows({ changed, matched }: FoundFiles): Plan {
    const { target, source, evolvesSchema, settings } = this.spec;
    const rows = rowsOf(target.only(changed));
    const others = rowsOf(matched === undefined ? target.whole() : target.only(matched));
    const branches = [
      ...this.copies(rows),
      ...this.changes(this.matched, this.join(this.deletesAllMatches ? "semi" : "inner", rows)),
      ...this.changes(this.unmatched, this.join("anti", rows)),
      ...(source ? this.changes(this.inserting, joined("anti", rowsOf(source.plan), others, source.on)) : []),
    ];
    const own = schemaOf(target.columns);
    const schema = evolvesSchema
      ? evolvedSchema(
          own,
          branches.flatMap(({ values }) => values),
        )
      : own;
    const plans = branches.map((branch) => this.conformed(branch, schema));
    return plans.length === 1 ? plans[0] : union(plans, settings);
  }

  /** The rows that no clause takes. */
  private copies(rows: QuerySyntax): Branch[] {
    const untaken = this.matched.length === 0 ? rows : this.join("anti", rows, takesRow(this.matched));
    if (this.unmatched.length === 0) return [this.branch(null, untaken, undefined, [])];
    const wouldTake = takesRow(this.unmatched);
    const spared = this.spec.source === undefined ? [] : [this.branch(null, this.join("semi", untaken), wouldTake, [])];
    return [this.branch(null, untaken, notTrue(wouldTake), []), ...spared];
  }

  /** The rows that each clause takes, which are those that no clause before it has taken. */
  private changes(clauses: readonly ChangeClause[], from: QuerySyntax): Branch[] {
    const { recordsChanges } = this.spec.target.rewritable;
    return clauses.flatMap(({ when, condition = TRUE, action }, index) => {
      const where = allOf([...clauses.slice(0, index).map((earlier) => notTrue(earlier.condition ?? TRUE)), condition]);
      if (action === "delete") {
        const deleted = this.branch("delete", from, where, []);
        // Without a change feed the sink only counts these rows, and their values need not be read.
        return recordsChanges ? deleted : { ...deleted, old: [] };
      }
      const assignments = action === "*" ? this.allAssignments() : action;
      if (when === "notMatched") return this.branch("insert", from, where, assignments);
      const updated = this.branch("update_postimage", from, where, assignments);
      return recordsChanges ? [this.branch("update_preimage", from, where, []), updated] : updated;
    });
  }

  private allAssignments(): Assignment[] {
    const { target, source, evolvesSchema } = this.spec;
    const offered = source?.plan.output ?? [];
    const missing = target.columns.find(({ name }) => fieldIndex(offered, name, false) < 0);
    if (missing !== undefined && !evolvesSchema) {
      throw new MillraceError("DELTA_MERGE_UNRESOLVED_EXPRESSION", "* needs this column in the source too.", {
        column: missing.name,
        hint: "Add it to the source, name the columns to set, or use MERGE WITH SCHEMA EVOLUTION.",
      });
    }
    const used = offered.filter(({ name }) => evolvesSchema || fieldIndex(target.columns, name, false) >= 0);
    return used.map((column) => ({ path: [column.name], value: resolvedSyntax(column) }));
  }

  private branch(
    change: ChangeType | null,
    from: QuerySyntax,
    where: Syntax | undefined,
    assignments: readonly Assignment[],
  ): Branch {
    const old = change === "insert" ? [] : this.spec.target.columns.map(resolvedSyntax);
    // Names that no expression can have keep a value from being taken for an earlier one's alias.
    const values = assignments.map(({ value }, index) => aliased(value, `(value ${index})`));
    const plan = this.spec.analyze(selected([...old, ...values], from, where));
    const assigned = assignments.map(({ path }, index) => ({ path, value: plan.output[old.length + index] }));
    return { plan, change, old: plan.output.slice(0, old.length), values: assigned };
  }

  private conformed({ plan, change, old, values }: Branch, schema: StructType): Plan {
    const row = newRow(schema, old, values, this.spec).map((value, index) => aliased(value, schema.fields[index].name));
    const changeType = aliased({ kind: "value", type: STRING, value: change }, CHANGE_TYPE_COLUMN);
    return select(plan, [...row, changeType], { ...this.spec.settings, ansi: true });
  }
}
