import { type Field, MillraceError, typeName } from "@millrace/core/connector";
import type { JdbcSettings } from "../../options.js";
import { declaredTypes } from "../../write/declared-types.js";
import { quoteName } from "../syntax.js";

const DECLARATIONS: Readonly<Record<string, string>> = {
  boolean: "BOOLEAN",
  byte: "TINYINT",
  short: "SMALLINT",
  int: "INT",
  long: "BIGINT",
  float: "FLOAT",
  double: "DOUBLE",
  string: "LONGTEXT CHARACTER SET utf8mb4",
  binary: "LONGBLOB",
  date: "DATE",
  timestamp: "TIMESTAMP(6)",
  timestamp_ntz: "DATETIME(6)",
  void: "LONGTEXT",
};

/** The MySQL type for a field's values. Throws if there is none. */
export function declarationOf({ name, type }: Field): string {
  const declaration = type.kind === "decimal" ? `DECIMAL(${type.precision},${type.scale})` : DECLARATIONS[type.kind];
  if (declaration !== undefined) return declaration;
  throw new MillraceError("UNSUPPORTED_DATA_TYPE", `MySQL has no type for ${typeName(type)}.`, {
    column: name,
    hint: "Write it as text, with to_json or a cast to string.",
  });
}

/** A key must have a bounded length, and must tell apart the texts that the engine does. */
function keyDeclaration(field: Field, isMariaDb: boolean): string {
  if (field.type.kind === "binary") return "VARBINARY(255)";
  if (field.type.kind !== "string") return declarationOf(field);
  return `VARCHAR(255) CHARACTER SET utf8mb4 COLLATE ${isMariaDb ? "utf8mb4_nopad_bin" : "utf8mb4_0900_bin"}`;
}

/** What follows the table's name in CREATE TABLE. `keys` are the positions of the fields of its primary key. */
export function tableDefinition(
  fields: readonly Field[],
  keys: readonly number[],
  { createTableColumnTypes = "", createTableOptions = "", tableComment }: JdbcSettings,
  { caseSensitive, isMariaDb }: { caseSensitive: boolean; isMariaDb: boolean },
): string {
  const declared = declaredTypes(createTableColumnTypes, fields, caseSensitive);
  const parts = fields.map((field, index) => {
    const isKey = keys.includes(index);
    const natural = (): string =>
      `${isKey ? keyDeclaration(field, isMariaDb) : declarationOf(field)}${field.nullable && !isKey ? " NULL" : " NOT NULL"}`;
    return `${quoteName(field.name)} ${declared.get(index)?.replace(/^string\b/i, DECLARATIONS.string) ?? natural()}`;
  });
  if (keys.length > 0) {
    const constraint = /primary\s+key/i.test(createTableColumnTypes) ? "UNIQUE" : "PRIMARY KEY";
    parts.push(`${constraint} (${keys.map((index) => quoteName(fields[index].name)).join(", ")})`);
  }
  // A comment takes no hexadecimal literal. With the quote doubled and no backslash, it means the same in every mode.
  const comment = tableComment ? `COMMENT '${tableComment.replaceAll("\\", "/").replaceAll("'", "''")}' ` : "";
  return `(${parts.join(", ")}) ${comment}${createTableOptions}`;
}
