import { callSyntax } from "../../plan/syntax.js";
import type { ArrayType, DataType, SimpleType, Slot } from "../../types/data-type.js";
import { Column } from "../column.js";
import type { ColumnOrName } from "./basic.js";
import { builtIn, gives, INT, inputSyntax, ONE, STRING, type Text, takes, valueSyntax } from "./declare.js";
import { optionsSyntax, schemaSyntax } from "./format-arguments.js";

export const get_json_object = builtIn("get_json_object", takes<[column: ColumnOrName, path: string]>(1), STRING);
export const json_array_length = builtIn("json_array_length", ONE, INT);
export const json_object_keys = builtIn("json_object_keys", ONE, gives<ArrayType<SimpleType<"string">, false>>());

type JsonOptions = Readonly<Record<string, string | number | boolean>>;

/** The schema is a struct, array or map type; DDL text; or a constant column of such text. */
export function from_json(column: ColumnOrName, schema: DataType | Text, options?: JsonOptions): Column {
  return new Column(callSyntax("from_json", inputSyntax(column), schemaSyntax(schema), ...optionsSyntax(options)));
}

export function to_json(column: ColumnOrName, options?: JsonOptions): Column<Slot<SimpleType<"string">, true>> {
  return new Column(callSyntax("to_json", inputSyntax(column), ...optionsSyntax(options)));
}

export function schema_of_json(json: Text): Column<Slot<SimpleType<"string">, false>> {
  return new Column(callSyntax("schema_of_json", valueSyntax(json)));
}

/** A column for each of these top-level fields. */
export function json_tuple(column: ColumnOrName, ...fields: readonly string[]): Column {
  return new Column(callSyntax("json_tuple", inputSyntax(column), ...fields.map(valueSyntax)));
}
