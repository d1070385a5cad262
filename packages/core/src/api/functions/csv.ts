import { callSyntax } from "../../plan/syntax.js";
import type { SimpleType, Slot, StructType } from "../../types/data-type.js";
import { Column } from "../column.js";
import type { ColumnOrName } from "./basic.js";
import { inputSyntax, type Text, valueSyntax } from "./declare.js";
import { type FormatOptions, optionsSyntax, schemaSyntax } from "./format-arguments.js";

/** Reads one CSV record into a struct: `from_csv("line", "id INT, name STRING", { sep: ";" })`. */
export function from_csv(column: ColumnOrName, schema: StructType | Text, options?: FormatOptions): Column {
  return new Column(callSyntax("from_csv", inputSyntax(column), schemaSyntax(schema), ...optionsSyntax(options)));
}

/** Writes a struct as one CSV record: `to_csv(struct("id", "name"))`. */
export function to_csv(column: ColumnOrName, options?: FormatOptions): Column<Slot<SimpleType<"string">, true>> {
  return new Column(callSyntax("to_csv", inputSyntax(column), ...optionsSyntax(options)));
}

/** The schema of a sample record, as DDL text: `schema_of_csv("1,abc")`. */
export function schema_of_csv(csv: Text, options?: FormatOptions): Column<Slot<SimpleType<"string">, false>> {
  return new Column(callSyntax("schema_of_csv", valueSyntax(csv), ...optionsSyntax(options)));
}
