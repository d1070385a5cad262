// What users hand in, rows or Arrow data, as batches.

import { schemaFromArrow } from "../../columns/arrow/arrow-types.js";
import { batchFromArrow, recordBatchesOf } from "../../columns/arrow/from-arrow.js";
import { isRecord, memberOf, valueConverter } from "../../columns/from-js.js";
import { findForbiddenNull } from "../../columns/not-null.js";
import { flatten, sliceBatch } from "../../columns/take.js";
import { timeZone } from "../../columns/time-zone.js";
import { vectorFromValues } from "../../columns/values.js";
import { BATCH_ROWS, type Batch, type Vector } from "../../columns/vector.js";
import type { Context } from "../../connector/context.js";
import { type Field, fieldIndex, type StructType, sameType } from "../../types/data-type.js";
import { MillraceError, toMillraceError } from "../../types/errors.js";
import type { Settings } from "../../types/settings.js";
import { typeName } from "../../types/type-text.js";
import { castKernel } from "../cast/cast-kernel.js";
import { canCast } from "../cast/cast-rules.js";
import { strayNameWarnings } from "./stray-names.js";

/** What turning a user's rows into batches needs of the session or the job. */
export type RowContext = Pick<Context, "settings" | "warn">;

function checkRow(row: unknown, { fields }: StructType, index: number): void {
  if (Array.isArray(row) ? row.length === fields.length : isRecord(row)) return;
  const reason = `row ${index + 1} is neither an object nor an array of ${fields.length} values.`;
  throw new MillraceError("FIELD_STRUCT_LENGTH_MISMATCH", reason);
}

/** Rows are objects, matched to the fields by name, or arrays, matched by position. */
function rowsToBatch(rows: readonly unknown[], schema: StructType, settings: Settings): Batch {
  const columns = schema.fields.map((field, index) => {
    const convert = valueConverter(field, timeZone(settings.timeZone));
    const member = (row: unknown): unknown =>
      Array.isArray(row) ? row[index] : memberOf(row as Record<string, unknown>, field.name);
    try {
      const values = rows.map((row) => convert(member(row)));
      return vectorFromValues(field.type, values);
    } catch (error) {
      throw toMillraceError(error, "INVALID_VALUE", { column: field.name });
    }
  });
  return { length: rows.length, columns };
}

/** Objects that share no name with the schema would all become rows of nulls. */
function checkNames(rows: readonly unknown[], { fields }: StructType): void {
  const isForeign = (row: unknown): boolean =>
    isRecord(row) && Object.keys(row).length > 0 && !fields.some(({ name }) => name in row);
  if (fields.length === 0 || rows.length === 0 || !rows.every(isForeign)) return;
  const [has, wants] = [Object.keys(rows[0] as object), fields.map(({ name }) => name)].map((list) => list.join(", "));
  throw new MillraceError("FIELD_STRUCT_LENGTH_MISMATCH", `the rows have the names (${has}), not (${wants}).`, {
    hint: "Give a schema with the rows' names, in the same case.",
  });
}

function rowsToBatches(rows: readonly unknown[], schema: StructType, { settings, warn }: RowContext): Batch[] {
  for (const [index, row] of rows.entries()) checkRow(row, schema, index);
  checkNames(rows, schema);
  for (const warning of strayNameWarnings(rows, schema)) warn(warning);
  const batches: Batch[] = [];
  for (let start = 0; start < rows.length; start += BATCH_ROWS) {
    batches.push(rowsToBatch(rows.slice(start, start + BATCH_ROWS), schema, settings));
  }
  return batches;
}

export function castColumn(column: Vector, { name, type }: Pick<Field, "name" | "type">, settings: Settings): Vector {
  if (sameType(column.type, type)) return column;
  if (canCast(column.type, type, "ansi"))
    return castKernel(column.type, type, "ansi", settings)([flatten(column)], column.length);
  throw new MillraceError("DATATYPE_MISMATCH", `${typeName(column.type)} cannot be cast to ${typeName(type)}.`, {
    column: name,
  });
}

/** Columns match by name if all the names are there, or else by position, and are cast to the wanted types. */
function conform(batch: Batch, given: StructType, wanted: StructType, settings: Settings): Batch {
  const byName = wanted.fields.map(({ name }) => fieldIndex(given.fields, name, settings.caseSensitive));
  const hasAllNames = !byName.includes(-1) && new Set(byName).size === byName.length;
  if (
    !hasAllNames &&
    (given.fields.length !== wanted.fields.length || byName.some((from, to) => from >= 0 && from !== to))
  ) {
    const [has, wants] = [given, wanted].map(({ fields }) => fields.map(({ name }) => name).join(", "));
    throw new MillraceError("FIELD_STRUCT_LENGTH_MISMATCH", `the Arrow data has the columns (${has}), not (${wants}).`);
  }
  const columns = wanted.fields.map((field, index) => {
    return castColumn(batch.columns[hasAllNames ? byName[index] : index], field, settings);
  });
  const conformed = { length: batch.length, columns };
  const column = findForbiddenNull(conformed, wanted);
  if (column === undefined) return conformed;
  throw new MillraceError("NOT_NULL_ASSERT_VIOLATION", "found null where the schema says not null.", { column });
}

/** Arrow data, or a list of rows, as batches of that schema. */
export function toBatches(data: unknown, schema: StructType, { settings, warn }: RowContext): readonly Batch[] {
  const recordBatches = recordBatchesOf(data);
  if (recordBatches === undefined) return rowsToBatches(rowsOf(data), schema, { settings, warn });
  return recordBatches.flatMap((recordBatch) => {
    const given = schemaFromArrow(recordBatch.schema);
    const batch = conform(batchFromArrow(recordBatch, given), given, schema, settings);
    const step = batch.length > 8 * BATCH_ROWS ? BATCH_ROWS : batch.length;
    return Array.from({ length: Math.ceil(batch.length / step) }, (_, index) =>
      sliceBatch(batch, index * step, (index + 1) * step),
    );
  });
}

export function rowsOf(data: unknown): readonly unknown[] {
  if (typeof data === "object" && data !== null && Symbol.iterator in data)
    return Array.isArray(data) ? data : [...(data as Iterable<unknown>)];
  throw new MillraceError("INVALID_TYPE", "expected a list of rows, or an Arrow Table or RecordBatch.");
}
