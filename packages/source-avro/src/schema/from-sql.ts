// The Avro schema that Spark writes for some columns.
import { type DataType, type Field, MillraceError, type StructType, typeName } from "@millrace/core/connector";

const AVRO_NAME = /^[\p{L}_][\p{L}\d_]*$/u;

function checkedName(name: string): string {
  if (AVRO_NAME.test(name)) return name;
  throw new MillraceError(
    "INVALID_COLUMN_NAME_AS_PATH",
    `"${name}" cannot be a name in Avro, which allows letters, digits and underscores.`,
    {
      hint: "Rename the column.",
    },
  );
}

function unsupported(type: DataType, column: string, hint: string): MillraceError {
  return new MillraceError("UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE", `Avro cannot hold ${typeName(type)}.`, {
    column,
    hint,
  });
}

function bytesForDigits(precision: number): number {
  let size = 1;
  while (2n ** BigInt(8 * size - 1) < 10n ** BigInt(precision)) size++;
  return size;
}

function within(namespace: string, name: string): string {
  return namespace === "" ? name : `${namespace}.${name}`;
}

function valueJson(type: DataType, name: string, namespace: string): unknown {
  switch (type.kind) {
    case "void":
      return "null";
    case "byte":
    case "short":
      return "int";
    case "boolean":
    case "int":
    case "long":
    case "float":
    case "double":
    case "string":
      return type.kind;
    case "binary":
      return "bytes";
    case "date":
      return { type: "int", logicalType: "date" };
    case "timestamp":
      return { type: "long", logicalType: "timestamp-micros" };
    case "timestamp_ntz":
      return { type: "long", logicalType: "local-timestamp-micros" };
    case "year_month_interval":
    case "day_time_interval":
      return { type: type.kind === "day_time_interval" ? "long" : "int", "spark.sql.catalyst.type": typeName(type) };
    case "decimal": {
      const { precision, scale } = type;
      const size = bytesForDigits(precision);
      return {
        type: "fixed",
        name: "fixed",
        namespace: within(namespace, name),
        size,
        logicalType: "decimal",
        precision,
        scale,
      };
    }
    case "array":
      return { type: "array", items: fieldJson({ name, type: type.element, nullable: type.containsNull }, namespace) };
    case "map":
      if (type.key.kind !== "string")
        throw unsupported(type, name, "Cast the keys to string, or write map_entries of it.");
      return {
        type: "map",
        values: fieldJson({ name, type: type.value, nullable: type.valueContainsNull }, namespace),
      };
    case "struct":
      return recordJson(type, name, namespace);
    default:
      throw unsupported(type, name, "Cast the column to string.");
  }
}

function fieldJson({ name, type, nullable }: Field, namespace: string): unknown {
  const json = valueJson(type, name, namespace);
  return nullable && type.kind !== "void" ? [json, "null"] : json;
}

/** The schema of a record, as a value for `JSON.stringify`. Throws at a name or a type that Avro cannot hold. */
export function recordJson({ fields }: StructType, name: string, namespace: string): unknown {
  return {
    type: "record",
    name: checkedName(name),
    ...(namespace !== "" && { namespace }),
    fields: fields.map((field) => ({ name: checkedName(field.name), type: fieldJson(field, within(namespace, name)) })),
  };
}
