import type * as Arrow from "apache-arrow";
import { renameAll } from "../analyzer/projections.js";
import { schemaFromArrow } from "../columns/arrow/arrow-types.js";
import { batchFromArrow, recordBatchesOf } from "../columns/arrow/from-arrow.js";
import { inferType } from "../columns/infer-js.js";
import { findForbiddenNull } from "../columns/not-null.js";
import { type RowContext, rowsOf, toBatches } from "../functions/user/to-batches.js";
import { newAttribute } from "../plan/expression.js";
import type { Plan } from "../plan/plan.js";
import { asNullable, type Field, type StructType, structType } from "../types/data-type.js";
import { MillraceError } from "../types/errors.js";
import { parseSchema, type SchemaInput } from "../types/parse-schema.js";

type ArrowData = Arrow.Table | Arrow.RecordBatch;
export type LocalData = Iterable<unknown> | ArrowData;

/** The schema that holds all of these rows. */
export function inferRowSchema(rows: readonly unknown[]): StructType {
  if (rows.length === 0) {
    throw new MillraceError("CANNOT_INFER_EMPTY_SCHEMA", "there are no rows.", { hint: "Give a schema." });
  }
  if (!rows.every(Array.isArray)) {
    const type = inferType(rows);
    if (type.kind === "struct") return type;
    throw new MillraceError("CANNOT_INFER_SCHEMA_FOR_TYPE", "each row must be an object or an array.");
  }
  const field = (index: number): Field => {
    const name = `_${index + 1}`;
    const values = rows.map((row) => row[index]);
    return { name, type: inferType(values, name), nullable: true };
  };
  return structType(Array.from(rows[0].keys(), field));
}

/** Arrow does not enforce its not-null flags, so one is kept only where it is true of the data. */
function trueSchemaOf({ schema }: ArrowData, recordBatches: readonly Arrow.RecordBatch[]): StructType {
  const stated = schemaFromArrow(schema);
  const isTrue = recordBatches.every((batch) => findForbiddenNull(batchFromArrow(batch, stated), stated) === undefined);
  return isTrue ? stated : asNullable(stated);
}

/** A list of names renames the columns, whose types are inferred. */
export function localDataPlan(
  given: LocalData,
  schema: SchemaInput | readonly string[] | undefined,
  context: RowContext,
): Plan {
  if (Array.isArray(schema)) return renameAll(localDataPlan(given, undefined, context), schema);
  const recordBatches = recordBatchesOf(given);
  const data = recordBatches === undefined ? rowsOf(given) : given;
  const inferred = (): StructType =>
    recordBatches ? trueSchemaOf(data as ArrowData, recordBatches) : inferRowSchema(data as unknown[]);
  const type = schema === undefined ? inferred() : parseSchema(schema as SchemaInput);
  return { kind: "local", output: type.fields.map(newAttribute), batches: toBatches(data, type, context) };
}
