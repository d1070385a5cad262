import { MillraceError, parseSchema, type StructType, typeName } from "@millrace/core/connector";

export const TEXT_SCHEMA: StructType = parseSchema("value string");

/** Throws unless the schema has one string column, which may have any name. */
export function checkTextSchema({ fields }: StructType): void {
  if (fields.length === 1 && fields[0].type.kind === "string") return;
  const found = fields.length === 1 ? `a column of ${typeName(fields[0].type)}` : `${fields.length} columns`;
  throw new MillraceError("UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE", `text has one string column, and not ${found}.`, {
    hint: "Use one string column. concat_ws joins columns, and split takes a line apart.",
  });
}
