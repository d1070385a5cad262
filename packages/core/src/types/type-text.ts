import type { DataType, Field, StructType } from "./data-type.js";
import { escapeControls } from "./escape.js";

const SQL_NAMES: Partial<Record<DataType["kind"], string>> = { byte: "tinyint", short: "smallint", long: "bigint" };

export function quoteIfNeeded(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) ? name : `\`${name.replaceAll("`", "``")}\``;
}

/** The name that `dtypes` gives, such as `array<bigint>`. */
export function typeName(type: DataType): string {
  switch (type.kind) {
    case "decimal":
      return `decimal(${type.precision},${type.scale})`;
    case "year_month_interval":
    case "day_time_interval":
      return type.start === type.end ? `interval ${type.start}` : `interval ${type.start} to ${type.end}`;
    case "array":
      return `array<${typeName(type.element)}>`;
    case "map":
      return `map<${typeName(type.key)},${typeName(type.value)}>`;
    case "struct":
      return `struct<${type.fields.map((field) => `${field.name}:${typeName(field.type)}`).join(",")}>`;
    default:
      return SQL_NAMES[type.kind] ?? type.kind;
  }
}

/** The name in Spark's schema JSON and tree, which for a nested type is its kind alone. */
export function jsonTypeName(type: DataType): string {
  if (type.kind === "int") return "integer";
  return type.kind === "decimal" || type.kind.endsWith("_interval") ? typeName(type) : type.kind;
}

function fieldDdl(field: Field, separator: string): string {
  const comment = field.metadata?.comment;
  const notNull = field.nullable ? "" : " NOT NULL";
  const commented = typeof comment === "string" ? ` COMMENT '${comment.replace(/['\\]/g, "\\$&")}'` : "";
  return `${quoteIfNeeded(field.name)}${separator}${typeToSql(field.type)}${notNull}${commented}`;
}

export function typeToSql(type: DataType): string {
  switch (type.kind) {
    case "array":
      return `ARRAY<${typeToSql(type.element)}>`;
    case "map":
      return `MAP<${typeToSql(type.key)}, ${typeToSql(type.value)}>`;
    case "struct":
      return `STRUCT<${type.fields.map((field) => fieldDdl(field, ": ")).join(", ")}>`;
    default:
      return typeName(type).toUpperCase();
  }
}

export function schemaToDdl(schema: StructType): string {
  return schema.fields.map((field) => fieldDdl(field, " ")).join(",");
}

function treeLines(type: DataType, prefix: string): string[] {
  const branch = (name: string, child: DataType, note: string): string[] => [
    `${prefix}-- ${escapeControls(name)}: ${jsonTypeName(child)}${note}`,
    ...treeLines(child, `${prefix}    |`),
  ];
  switch (type.kind) {
    case "struct":
      return type.fields.flatMap((field) => branch(field.name, field.type, ` (nullable = ${field.nullable})`));
    case "array":
      return branch("element", type.element, ` (containsNull = ${type.containsNull})`);
    case "map":
      return [
        ...branch("key", type.key, ""),
        ...branch("value", type.value, ` (valueContainsNull = ${type.valueContainsNull})`),
      ];
    default:
      return [];
  }
}

export function treeString(schema: StructType): string {
  return `${["root", ...treeLines(schema, " |")].join("\n")}\n`;
}
