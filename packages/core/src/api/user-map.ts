import { repartition } from "../analyzer/operators.js";
import { scopeOf } from "../analyzer/scope.js";
import { resolveOrder } from "../analyzer/sort-order.js";
import { newAttribute, schemaOf } from "../plan/expression.js";
import type { Plan, UserMapPlan } from "../plan/plan.js";
import type { Syntax } from "../plan/syntax.js";
import type { Shape, StructType } from "../types/data-type.js";
import type { Row } from "../types/js-types.js";
import { parseSchema, type SchemaInput } from "../types/parse-schema.js";
import type { Settings } from "../types/settings.js";
import type { LocalData } from "./local-data.js";
import { type UserCodeOptions, userCode } from "./user-functions.js";

export type MaybeAsync<Result> = Result | Promise<Result>;

/** A `struct(...)` gives a typed frame, and any other form of schema an untyped one. */
export type MappedSchema<Given> =
  Given extends StructType<infer Fields extends Shape> ? StructType<Fields> : StructType;

/** What a function must give for a row of that schema. Longs and timestamps may come in either style. */
export type MappedRow<Given> = Given extends StructType
  ? Row<Given> | Row<Given, { long: "number" }> | Row<Given, { timestamp: "string" }>
  : object;

export type MappedRows<Given> = MaybeAsync<Iterable<MappedRow<Given>> | AsyncIterable<MappedRow<Given>>>;

export type MappedData = MaybeAsync<LocalData>;

/** Without a schema, the rows keep the child's. */
export function userMapPlan(
  form: UserMapPlan["form"],
  child: Plan,
  given: object,
  schema?: SchemaInput,
  options?: UserCodeOptions,
): UserMapPlan {
  const { fields } = schema === undefined ? schemaOf(child.output) : parseSchema(schema);
  const code = userCode(given, options);
  return {
    kind: "userMap",
    form,
    child,
    keys: [],
    code: code.name === "udf" ? { ...code, name: form } : code,
    output: fields.map(newAttribute),
  };
}

/** Brings each group's rows together, one after another. */
export function overGroups(plan: UserMapPlan, keys: readonly Syntax[], settings: Settings): Plan {
  const order = resolveOrder(keys, { ...scopeOf(plan.child, settings), joinKeys: [] });
  const spread = repartition(plan.child, keys.length === 0 ? 1 : undefined, keys, true, settings);
  const child: Plan =
    order.length === 0 ? spread : { kind: "sort", child: spread, order, isGlobal: false, output: spread.output };
  return { ...plan, child, keys: order.map((key) => key.expression) };
}
