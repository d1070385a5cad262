// What the reading and the writing of a change data feed share.
import { type ChangeType, type Field, structType, type Vector, vectorFromValues } from "@millrace/core/connector";
import type { TableSchema } from "./table-schema.js";

export const CHANGE_DATA_FOLDER = "_change_data";
export const CHANGE_TYPE: Field = { name: "_change_type", type: { kind: "string" }, nullable: true };
/** A reader adds these two, which no file holds. */
export const COMMIT_FIELDS: readonly Field[] = [
  { name: "_commit_version", type: { kind: "long" }, nullable: true },
  { name: "_commit_timestamp", type: { kind: "timestamp" }, nullable: true },
];

/** The schema of a table's change data files. */
export function changeSchemaOf(schema: TableSchema): TableSchema {
  return {
    ...schema,
    logical: structType([...schema.logical.fields, CHANGE_TYPE]),
    physical: structType([...schema.physical.fields, CHANGE_TYPE]),
  };
}

/** The column `_change_type` of rows that are all one kind of change. */
export function changeTypeColumn(changeType: ChangeType, length: number): Vector {
  const { type } = CHANGE_TYPE;
  const dictionary = vectorFromValues(type, [changeType]);
  return { layout: "dictionary", type, length, validity: null, indices: new Int32Array(length), dictionary };
}
