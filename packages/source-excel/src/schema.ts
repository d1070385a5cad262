import { isNested, MillraceError, type StructType, typeName } from "@millrace/core/connector";

/** Throws at a column whose values no cell can hold. */
export function checkCellTypes({ fields }: StructType): void {
  const field = fields.find(({ type }) => isNested(type) || type.kind === "binary");
  if (field === undefined) return;
  throw new MillraceError("UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE", `a cell cannot hold ${typeName(field.type)}.`, {
    column: field.name,
    hint: "Use a string column, as to_json or base64 gives.",
  });
}
