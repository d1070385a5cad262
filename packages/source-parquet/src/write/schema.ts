import {
  childType,
  type DataType,
  type Field,
  MillraceError,
  type StructType,
  typeName,
} from "@millrace/core/connector";
import { Converted, FIELD_ID, MAX_NESTING, Physical, Repetition, type SchemaElement } from "../metadata/structures.js";

/** A column of the file: an atomic type at the end of a path. */
export interface Leaf {
  readonly path: readonly string[];
  readonly type: DataType;
  readonly element: SchemaElement;
  readonly physical: number;
  readonly maxDefinition: number;
  readonly maxRepetition: number;
}

export interface FileSchema {
  readonly elements: readonly SchemaElement[];
  readonly leaves: readonly Leaf[];
}

type Annotation = Omit<SchemaElement, "name"> & { readonly type: number };

function smallInteger(bitWidth: number, convertedType: number): Annotation {
  return { type: Physical.INT32, convertedType, logicalType: { integer: { bitWidth, isSigned: true } } };
}

function annotationOf(type: DataType, column: string): Annotation {
  switch (type.kind) {
    case "void":
      return { type: Physical.INT32, logicalType: { alwaysNull: {} } };
    case "boolean":
      return { type: Physical.BOOLEAN };
    case "byte":
      return smallInteger(8, Converted.INT_8);
    case "short":
      return smallInteger(16, Converted.INT_16);
    case "int":
    case "year_month_interval":
      return { type: Physical.INT32 };
    case "long":
    case "day_time_interval":
      return { type: Physical.INT64 };
    case "float":
      return { type: Physical.FLOAT };
    case "double":
      return { type: Physical.DOUBLE };
    case "string":
      return { type: Physical.BYTE_ARRAY, convertedType: Converted.UTF8, logicalType: { string: {} } };
    case "binary":
      return { type: Physical.BYTE_ARRAY };
    case "date":
      return { type: Physical.INT32, convertedType: Converted.DATE, logicalType: { date: {} } };
    case "timestamp":
    case "timestamp_ntz": {
      const timestamp = { isAdjustedToUtc: type.kind === "timestamp", unit: { micros: {} } };
      return { type: Physical.INT64, convertedType: Converted.TIMESTAMP_MICROS, logicalType: { timestamp } };
    }
    case "decimal": {
      const { precision, scale } = type;
      const decimal = {
        convertedType: Converted.DECIMAL,
        precision,
        scale,
        logicalType: { decimal: { precision, scale } },
      };
      if (precision > 18) return { ...decimal, type: Physical.FIXED_LEN_BYTE_ARRAY, typeLength: 16 };
      return { ...decimal, type: precision > 9 ? Physical.INT64 : Physical.INT32 };
    }
    default:
      throw new MillraceError("UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE", `Parquet cannot hold ${typeName(type)}.`, {
        column,
        hint: "Cast the column to another type.",
      });
  }
}

function fieldIdOf(id: unknown, path: readonly string[]): number | undefined {
  if (id === undefined || (typeof id === "number" && id === (id | 0))) return id;
  throw new MillraceError("INVALID_SCHEMA", `${FIELD_ID} must be a 32-bit integer, not ${String(id)}.`, {
    column: path.join("."),
  });
}

function checkNesting(groups: readonly string[]): void {
  if (groups.length <= MAX_NESTING) return;
  const reason = `it is nested more than ${MAX_NESTING} levels deep, where an array or a map counts twice.`;
  throw new MillraceError("UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE", reason, {
    column: groups[0],
    hint: "Flatten the column, or store it as text with to_json.",
  });
}

/** Lists and maps get the standard three levels. */
export function fileSchemaOf(schema: StructType): FileSchema {
  const elements: SchemaElement[] = [{ name: "spark_schema", childCount: schema.fields.length }];
  const leaves: Leaf[] = [];
  const add = (
    { name, type, nullable, metadata }: Field,
    parent: readonly string[],
    definition: number,
    repeats: number,
  ): void => {
    checkNesting(parent);
    const path = [...parent, name];
    const repetition = nullable ? Repetition.OPTIONAL : Repetition.REQUIRED;
    const fieldId = fieldIdOf(metadata?.[FIELD_ID], path);
    const level = definition + Number(nullable);
    if (type.kind === "array") {
      elements.push({
        name,
        repetition,
        fieldId,
        childCount: 1,
        convertedType: Converted.LIST,
        logicalType: { list: {} },
      });
      elements.push({ name: "list", repetition: Repetition.REPEATED, childCount: 1 });
      add(
        { name: "element", type: type.element, nullable: type.containsNull },
        [...path, "list"],
        level + 1,
        repeats + 1,
      );
    } else if (type.kind === "map") {
      elements.push({
        name,
        repetition,
        fieldId,
        childCount: 1,
        convertedType: Converted.MAP,
        logicalType: { map: {} },
      });
      elements.push({ name: "key_value", repetition: Repetition.REPEATED, childCount: 2 });
      for (const field of (childType(type) as StructType).fields)
        add(field, [...path, "key_value"], level + 1, repeats + 1);
    } else if (type.kind === "struct" && type.fields.length > 0) {
      elements.push({ name, repetition, fieldId, childCount: type.fields.length });
      for (const field of type.fields) add(field, path, level, repeats);
    } else {
      const annotation = annotationOf(type, path.join("."));
      const element = { name, repetition, fieldId, ...annotation };
      elements.push(element);
      leaves.push({ path, type, element, physical: annotation.type, maxDefinition: level, maxRepetition: repeats });
    }
  };
  for (const field of schema.fields) add(field, [], 0, 0);
  return { elements, leaves };
}
