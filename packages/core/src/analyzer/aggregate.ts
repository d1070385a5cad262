import { isOrderable } from "../functions/coercion.js";
import { findFunction } from "../functions/registry.js";
import { resolveCall } from "../functions/resolve-call.js";
import {
  type AggregateCall,
  type Attribute,
  argsOf,
  attributesIn,
  type Expression,
  literal,
  mapArgs,
  newAttribute,
  substitute,
} from "../plan/expression.js";
import type { AggregatePlan, Plan } from "../plan/plan.js";
import { printExpression } from "../plan/print-expression.js";
import { INT } from "../types/data-type.js";
import { MillraceError } from "../types/errors.js";
import type { Settings } from "../types/settings.js";
import { ExpressionNumbers } from "./expression-numbers.js";
import { absenceBits, type GroupingSets, isGroupingFunction } from "./grouping-sets.js";
import { hasAggregate } from "./resolve-expression.js";

export interface Grouping {
  readonly keys: readonly Expression[];
  readonly sets?: GroupingSets | undefined;
}

/** A key whose value depends on the grouping set. */
interface SetColumn {
  readonly output: Attribute;
  readonly values: readonly Expression[];
}

function checkKey(key: Expression, column: string): void {
  if (hasAggregate(key)) throw new MillraceError("GROUP_BY_AGGREGATE", "an aggregate cannot be a key.", { column });
  if (!isOrderable(key.type)) {
    throw new MillraceError(
      "GROUP_EXPRESSION_TYPE_IS_NOT_ORDERABLE",
      "a map cannot be inside a key, or be a key of grouping sets.",
      { column },
    );
  }
}

/** Keys that compute the same, such as `a + b` and `b + a`, are one key in every grouping set. */
function withDistinctKeys(grouping: Grouping, numbers: ExpressionNumbers): Grouping {
  if (grouping.sets === undefined) return grouping;
  const keys: Expression[] = [];
  const places = grouping.keys.map((key) => {
    const place = keys.findIndex((other) => numbers.of(other) === numbers.of(key));
    return place < 0 ? keys.push(key) - 1 : place;
  });
  return { keys, sets: grouping.sets.map((set) => set.map((index) => places[index])) };
}

/** Two maps are one group if they have the same entries in any order, so the real key is their sorted entries. */
function withSortedMaps(grouping: Grouping, settings: Settings): Grouping {
  if (grouping.sets !== undefined) return grouping;
  const sorted = (key: Expression): Expression => {
    if (key.type.kind !== "map" || !isOrderable(key.type.key) || !isOrderable(key.type.value)) return key;
    return resolveCall("sort_array", [resolveCall("map_entries", [key], settings)], settings);
  };
  return { keys: grouping.keys.map(sorted) };
}

/** Collects what the expressions above an aggregation need from it. Call `rewrite` on each, and then `plan`. */
export class Aggregation {
  private readonly computed = new Map<number, Expression>();
  private readonly numbers = new ExpressionNumbers();
  private readonly keyOutput: Attribute[];
  private readonly calls: { readonly call: AggregateCall; readonly output: Attribute }[] = [];
  private readonly groupingColumns: SetColumn[] = [];
  private readonly inputIds: ReadonlySet<number>;
  private readonly grouping: Grouping;

  constructor(
    private readonly child: Plan,
    written: Grouping,
    private readonly settings: Settings,
  ) {
    const grouping = withDistinctKeys(withSortedMaps(written, settings), this.numbers);
    this.grouping = grouping;
    this.inputIds = new Set(child.output.map(({ id }) => id));
    this.keyOutput = grouping.keys.map((key) => this.addOutput(key, key.nullable || grouping.sets !== undefined));
    for (const [index, key] of grouping.keys.entries()) checkKey(key, this.keyOutput[index].name);
    for (const [index, key] of written.keys.entries()) {
      if (key.type.kind !== "map") continue;
      const map = resolveCall("map_from_entries", [this.keyOutput[index]], settings);
      this.computed.set(this.numbers.of(key), { ...map, nullable: key.nullable });
    }
  }

  /** The expression in terms of the aggregation's output. Columns that are not the child's pass as they are. */
  readonly rewrite = (expression: Expression): Expression => {
    const known = this.computed.get(this.numbers.of(expression));
    if (known !== undefined) return known;
    if (expression.kind === "aggregate") return this.addCall(expression);
    if (expression.kind !== "attribute") return this.rewriteArgs(expression);
    if (!this.inputIds.has(expression.id)) return expression;
    const code = this.grouping.keys.length === 0 ? "MISSING_GROUP_BY" : "MISSING_AGGREGATION";
    throw new MillraceError(code, "it is neither a key nor aggregated.", {
      column: expression.name,
      hint: "Group by it, or put it in an aggregate such as max().",
    });
  };

  plan(): AggregatePlan {
    const { keys, sets } = this.grouping;
    const aggregates = this.calls.map(({ call }) => call);
    const results = this.calls.map(({ output }) => output);
    if (sets === undefined)
      return { kind: "aggregate", child: this.child, keys, aggregates, output: [...this.keyOutput, ...results] };
    return this.planOverSets(sets, results);
  }

  private planOverSets(sets: GroupingSets, results: readonly Attribute[]): AggregatePlan {
    const keyColumns = this.grouping.keys.map((key, index) => ({
      output: this.keyOutput[index],
      values: sets.map((set) => (set.includes(index) ? key : literal(key.type, null))),
    }));
    const setNumber = {
      output: newAttribute({ name: "set", type: INT, nullable: false }),
      values: sets.map((_, n) => literal(INT, n)),
    };
    const columns: SetColumn[] = [...keyColumns, ...this.groupingColumns, setNumber];
    const keys = columns.map(({ output }) => newAttribute(output));
    const used = new Set(this.calls.flatMap(({ call }) => attributesIn(call)).map(({ id }) => id));
    const inputs = this.child.output.filter(({ id }) => used.has(id));
    const copies = new Map(inputs.map((column) => [column.id, newAttribute(column)]));
    const projections = sets.map((_, set) => [...columns.map(({ values }) => values[set]), ...inputs]);
    return {
      kind: "aggregate",
      child: { kind: "expand", child: this.child, projections, output: [...keys, ...copies.values()] },
      keys,
      aggregates: this.calls.map(({ call }) => substitute(call, copies) as AggregateCall),
      output: [...columns.map(({ output }) => output), ...results],
    };
  }

  /** Grouping sets make keys nullable, and so whatever is computed from them. */
  private rewriteArgs(expression: Expression): Expression {
    const rewritten = mapArgs(expression, this.rewrite);
    const before = argsOf(expression);
    const gainsNull = argsOf(rewritten).some((arg, i) => arg.nullable && !before[i].nullable);
    if (!gainsNull) return rewritten;
    const definition = rewritten.kind === "call" ? findFunction(rewritten.name) : undefined;
    const signature =
      definition?.kind === "derived" ? undefined : definition?.signature(argsOf(rewritten), this.settings);
    return { ...rewritten, nullable: signature?.nullable ?? true };
  }

  private addCall(call: AggregateCall): Attribute {
    if (attributesIn(call).some(({ id }) => !this.inputIds.has(id))) {
      throw new MillraceError("UNSUPPORTED_FEATURE", `a window function cannot be an argument of ${call.name}.`, {
        hint: "Add it as a column first.",
      });
    }
    const output = this.addOutput(call, call.nullable);
    if (isGroupingFunction(call.name)) this.groupingColumns.push({ output, values: this.groupingValues(call) });
    else this.calls.push({ call, output });
    return output;
  }

  private groupingValues({ name, args, type }: AggregateCall): Expression[] {
    const { keys, sets } = this.grouping;
    if (sets === undefined) {
      throw new MillraceError("UNSUPPORTED_GROUPING_EXPRESSION", `${name} needs a rollup, a cube or grouping sets.`);
    }
    const known = keys.map((key) => this.numbers.of(key));
    const asked = args.length === 0 ? [...keys.keys()] : args.map((arg) => known.indexOf(this.numbers.of(arg)));
    if (name === "grouping" ? asked.includes(-1) : asked.join() !== [...keys.keys()].join()) {
      throw new MillraceError(
        `${name.toUpperCase()}_COLUMN_MISMATCH`,
        `the arguments of ${name} do not match the keys.`,
      );
    }
    return sets.map((set) =>
      literal(type, name === "grouping" ? Number(absenceBits(asked, set)) : absenceBits(asked, set)),
    );
  }

  private addOutput(expression: Expression, nullable: boolean): Attribute {
    const attribute = newAttribute({
      name: printExpression(expression, this.settings.timeZone),
      type: expression.type,
      nullable,
    });
    const key = this.numbers.of(expression);
    if (!this.computed.has(key)) this.computed.set(key, attribute);
    return attribute;
  }
}
