// A table's columns, and the names and ids that they have in its files.
import {
  type DataType,
  type Field,
  fieldIndex,
  MillraceError,
  parseSchema,
  type StructType,
  toMillraceError,
} from "@millrace/core/connector";
import { damagedLog, type Metadata } from "./log/actions.js";
import { type MappingMode, mappingMode } from "./log/protocol.js";

export const PHYSICAL_NAME = "delta.columnMapping.physicalName";
export const COLUMN_ID = "delta.columnMapping.id";
const COLUMN_DEFAULT = "CURRENT_DEFAULT";
const PARQUET_ID = "parquet.field.id";

/** Plain data. */
export interface TableSchema {
  /** As the log has it, with Delta's own metadata. */
  readonly logical: StructType;
  /** The same fields in the same order, as the files have them. */
  readonly physical: StructType;
  readonly mapping: MappingMode;
  /** Places in either schema, in the order of the directories. */
  readonly partitionIndices: readonly number[];
}

/** Changes every field, at any depth, parents first. */
export function mapFields<Type extends DataType>(type: Type, change: (field: Field) => Field): Type;
export function mapFields(type: DataType, change: (field: Field) => Field): DataType {
  if (type.kind === "array") return { ...type, element: mapFields(type.element, change) };
  if (type.kind === "map") return { ...type, key: mapFields(type.key, change), value: mapFields(type.value, change) };
  if (type.kind !== "struct") return type;
  return { ...type, fields: type.fields.map((field) => ({ ...change(field), type: mapFields(field.type, change) })) };
}

/** Delta's own metadata, like a column's default, means something only in the table that it came from. */
export function withoutDeltaMetadata(schema: StructType): StructType {
  return mapFields(schema, ({ metadata = {}, ...field }) => {
    const kept = Object.entries(metadata).filter(
      ([key]) => !key.startsWith("delta.") && ![PARQUET_ID, COLUMN_DEFAULT].includes(key),
    );
    return kept.length === 0 ? field : { ...field, metadata: Object.fromEntries(kept) };
  });
}

function parseTableSchema({ schemaString, format }: Metadata, file: string): StructType {
  const code = "DELTA_UNSUPPORTED_FEATURES_FOR_READ";
  if (format?.provider !== "parquet") throw new MillraceError(code, `its files are ${format?.provider}.`, { file });
  try {
    return parseSchema(schemaString);
  } catch (error) {
    const { reason } = toMillraceError(error, code);
    throw new MillraceError(code, `its schema cannot be read: ${reason}`, { file, cause: error });
  }
}

export function tableSchemaOf(metadata: Metadata, root: string): TableSchema {
  const logical = parseTableSchema(metadata, root);
  const mapping = mappingMode(metadata);
  const physical = mapFields(logical, ({ metadata = {}, ...field }) => {
    if (mapping === "none") return field;
    const { [PHYSICAL_NAME]: name, [COLUMN_ID]: id } = metadata;
    if (typeof name !== "string" || typeof id !== "number") throw damagedLog(`"${field.name}" has no mapping.`, root);
    return { ...field, name, metadata: { [PARQUET_ID]: id } };
  });
  const partitionIndices = metadata.partitionColumns.map((name) => fieldIndex(logical.fields, name, false));
  if (partitionIndices.includes(-1)) throw damagedLog("a partition column is not in the schema.", root);
  return { logical, physical, mapping, partitionIndices };
}

/** The physical form of `wanted`, which is `logical` with some fields left out. */
export function physicalType(wanted: DataType, logical: DataType, physical: DataType): DataType {
  if (wanted.kind === "array" && logical.kind === "array" && physical.kind === "array") {
    return { ...wanted, element: physicalType(wanted.element, logical.element, physical.element) };
  }
  if (wanted.kind === "map" && logical.kind === "map" && physical.kind === "map") {
    const key = physicalType(wanted.key, logical.key, physical.key);
    return { ...wanted, key, value: physicalType(wanted.value, logical.value, physical.value) };
  }
  if (wanted.kind !== "struct" || logical.kind !== "struct" || physical.kind !== "struct") return wanted;
  const fields = wanted.fields.map(({ name, type }) => {
    const index = fieldIndex(logical.fields, name, true);
    const own = physical.fields[index];
    return { ...own, type: physicalType(type, logical.fields[index].type, own.type) };
  });
  return { ...wanted, fields };
}

/** For a path through structs: its physical names, and the logical field at its end. */
export function followPath(schema: TableSchema, path: readonly string[]): { names: string[]; field: Field } {
  let { logical, physical } = schema;
  const steps = path.map((name) => {
    const index = fieldIndex(logical.fields, name, true);
    const step = { field: logical.fields[index], name: physical.fields[index].name };
    logical = step.field.type as StructType;
    physical = physical.fields[index].type as StructType;
    return step;
  });
  return { names: steps.map((step) => step.name), field: steps[steps.length - 1].field };
}
