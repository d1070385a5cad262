// `transpose` and `randomSplit`.
import { valueReader, vectorFromValues } from "../columns/values.js";
import { newAttribute } from "../plan/expression.js";
import type { Plan } from "../plan/plan.js";
import { resolvedSyntax } from "../plan/syntax.js";
import { type DataType, isNested, STRING } from "../types/data-type.js";
import { MillraceError } from "../types/errors.js";
import { wrongArgument } from "./argument-checks.js";
import { Column, call, columnSyntax } from "./column.js";
import type { DataFrame } from "./data-frame.js";
import type { ActionOptions } from "./session-state.js";
import { Window } from "./window.js";

/** As in Spark. */
const MAX_TRANSPOSED_ROWS = 500;
const HASH_RANGE = 2 ** 30;

/** A Column for each of a frame's columns, even if names repeat. */
function columnsOf({ plan }: DataFrame): Column[] {
  return plan.output.map((column) => new Column(resolvedSyntax(column)));
}

/** The rows with a column for each value of `index`, and a row for each other column. */
export async function transposed(frame: DataFrame, given?: Column | string, action?: ActionOptions): Promise<Plan> {
  const index = given === undefined ? columnsOf(frame)[0] : new Column(columnSyntax(given));
  if (isNested(frame.select(index).plan.output[0].type)) {
    throw new MillraceError("TRANSPOSE_INVALID_INDEX_COLUMN", "the index column must have an atomic type.");
  }
  const others = frame.drop(index);
  const values = columnsOf(others);
  const type = values.length === 0 ? STRING : others.unpivot([], null, "key", "value").plan.output[1].type;
  const selected = [index.cast(STRING), ...values.map((value) => value.cast(type))];
  const sorted = frame.filter(index.isNotNull()).orderBy(index).select(selected);
  const rows = [];
  for await (const { length, columns } of sorted.limit(MAX_TRANSPOSED_ROWS + 1).plainBatches(action)) {
    const readers = columns.map(valueReader);
    for (let row = 0; row < length; row++) rows.push(readers.map((read) => read(row)));
  }
  if (rows.length > MAX_TRANSPOSED_ROWS) {
    throw new MillraceError("TRANSPOSE_EXCEED_ROW_LIMIT", `at most ${MAX_TRANSPOSED_ROWS} rows can become columns.`, {
      hint: "Filter or limit the rows first.",
    });
  }
  const fields = rows.map(([name]) => ({ name: String(name), type, nullable: true }));
  const columns = [
    vectorFromValues(STRING, others.columns),
    ...rows.map((row) => vectorFromValues(type, row.slice(1))),
  ];
  const output = [{ name: "key", type: STRING, nullable: false }, ...fields].map(newAttribute);
  return { kind: "local", output, batches: values.length === 0 ? [] : [{ length: values.length, columns }] };
}

function holdsMap(type: DataType): boolean {
  if (type.kind === "struct") return type.fields.some((field) => holdsMap(field.type));
  return type.kind === "array" ? holdsMap(type.element) : type.kind === "map";
}

/**
 * A row's part follows from a hash of its values and of its number among equal rows. So the parts never overlap and
 * lose no row, however each of them is later partitioned, pruned or filtered.
 */
export function randomParts(frame: DataFrame, weights: readonly number[], seed: bigint): DataFrame[] {
  const total = Array.isArray(weights) ? weights.reduce((sum, weight) => sum + weight, 0) : Number.NaN;
  if (!(total > 0 && total < Infinity) || !weights.every((weight) => typeof weight === "number" && weight >= 0)) {
    throw wrongArgument("the weights", "a list of numbers that are not negative, and not all zero", weights);
  }
  const columns = columnsOf(frame);
  const hashed = columns.map((column, index) =>
    holdsMap(frame.plan.output[index].type) ? call("to_json", call("array", column)) : column,
  );
  const hash = call("xxhash64", seed, ...hashed);
  const twin = call("row_number").over(Window.partitionBy(hash).orderBy(hash));
  const drawn = frame.select(...columns, call("pmod", call("xxhash64", hash, twin), HASH_RANGE).as("draw"));
  const [draw] = columnsOf(drawn).slice(-1);
  let before = 0;
  return weights.map((weight) => {
    const start = Math.round((before / total) * HASH_RANGE);
    before += weight;
    return drawn.filter(draw.geq(start).and(draw.lt(Math.round((before / total) * HASH_RANGE)))).select(columns);
  });
}
