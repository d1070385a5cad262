import { type Field, MillraceError, parseSchema, typeName } from "@millrace/core/connector";
import type { JdbcSettings } from "../../options.js";
import { declaredTypes } from "../../write/declared-types.js";
import { quoteName, quoteText } from "../syntax.js";
import type { TableName } from "../table-name.js";
import { declarationOf } from "../types.js";

/** Postgres cuts a longer name short without an error. */
const MOST_NAME_BYTES = 63;

/** The Postgres type that holds the field's values exactly. */
export function naturalType({ name, type }: Field): string {
  const declaration = declarationOf(type);
  if (declaration !== undefined) return declaration;
  throw new MillraceError("UNSUPPORTED_DATA_TYPE", `Postgres has no type for ${typeName(type)}.`, {
    column: name,
    hint: "Write it as text, with to_json or a cast to string.",
  });
}

/** A type of Spark's means what it does there. Anything else, such as JSONB or VARCHAR(64), is Postgres's own. */
function declaredType(text: string): string {
  if (/char/i.test(text)) return text;
  try {
    const [{ type, nullable }] = parseSchema(`c ${text}`).fields;
    const declaration = declarationOf(type);
    return declaration === undefined ? text : `${declaration}${nullable ? "" : " NOT NULL"}`;
  } catch {
    return text;
  }
}

function checkName(name: string): void {
  if (name !== "" && Buffer.byteLength(name) <= MOST_NAME_BYTES) return;
  const reason = `"${name}" cannot be a name in Postgres, which allows 1 to ${MOST_NAME_BYTES} bytes.`;
  throw new MillraceError("INVALID_IDENTIFIER", reason, { hint: "Rename it." });
}

/** The statements that make the table. `keys` become its primary key, unless the declared types have one. */
export function createStatements(
  table: TableName,
  fields: readonly Field[],
  keys: readonly string[],
  { createTableColumnTypes = "", createTableOptions = "", tableComment }: JdbcSettings,
  caseSensitive: boolean,
): string[] {
  for (const name of [...table.parts, ...fields.map((field) => field.name)]) checkName(name);
  const declared = declaredTypes(createTableColumnTypes, fields, caseSensitive);
  const parts = fields.map((field, index) => {
    const stated = declared.get(index);
    const type = stated === undefined ? naturalType(field) : declaredType(stated);
    return `${quoteName(field.name)} ${type}${field.nullable ? "" : " NOT NULL"}`;
  });
  if (keys.length > 0) {
    const constraint = /primary\s+key/i.test(createTableColumnTypes) ? "UNIQUE" : "PRIMARY KEY";
    parts.push(`${constraint} (${keys.map(quoteName).join(", ")})`);
  }
  const comment = tableComment ? [`COMMENT ON TABLE ${table.sql} IS ${quoteText(tableComment)}`] : [];
  return [`CREATE TABLE ${table.sql} (${parts.join(", ")}) ${createTableOptions}`, ...comment];
}
