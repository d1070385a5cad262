import { callSyntax } from "../../plan/syntax.js";
import type { ArrayType, SimpleType, Slot, StructType } from "../../types/data-type.js";
import { Column } from "../column.js";
import type { ColumnOrName } from "./basic.js";
import {
  BOOLEAN,
  builtIn,
  DOUBLE,
  gives,
  INT,
  inputSyntax,
  LONG,
  STRING,
  type Text,
  takes,
  valueSyntax,
} from "./declare.js";
import { type FormatOptions, optionsSyntax, schemaSyntax } from "./format-arguments.js";

/** The path must be constant, so a string there is the path itself. */
const AND_PATH = takes<[xml: ColumnOrName, path: Text]>(1);

/** The values of the text nodes or attributes that a path finds: `xpath("doc", "order/item/@id")`. */
export const xpath = builtIn("xpath", AND_PATH, gives<ArrayType<SimpleType<"string">, true>>());
export const xpath_string = builtIn("xpath_string", AND_PATH, STRING);
export const xpath_boolean = builtIn("xpath_boolean", AND_PATH, BOOLEAN);
export const xpath_short = builtIn("xpath_short", AND_PATH, gives<"short">());
export const xpath_int = builtIn("xpath_int", AND_PATH, INT);
export const xpath_long = builtIn("xpath_long", AND_PATH, LONG);
export const xpath_float = builtIn("xpath_float", AND_PATH, gives<"float">());
export const xpath_double = builtIn("xpath_double", AND_PATH, DOUBLE);
export const xpath_number = builtIn("xpath_number", AND_PATH, DOUBLE);

/** Reads one XML element into a struct. An attribute's field starts with `_`: `from_xml("doc", "_id INT, name STRING")`. */
export function from_xml(column: ColumnOrName, schema: StructType | Text, options?: FormatOptions): Column {
  return new Column(callSyntax("from_xml", inputSyntax(column), schemaSyntax(schema), ...optionsSyntax(options)));
}

/** Writes a struct as one XML element: `to_xml(struct("id", "name"), { rowTag: "order" })`. */
export function to_xml(column: ColumnOrName, options?: FormatOptions): Column<Slot<SimpleType<"string">, true>> {
  return new Column(callSyntax("to_xml", inputSyntax(column), ...optionsSyntax(options)));
}

/** The schema of a sample element, as DDL text: `schema_of_xml("<p><a>1</a></p>")`. */
export function schema_of_xml(xml: Text, options?: FormatOptions): Column<Slot<SimpleType<"string">, false>> {
  return new Column(callSyntax("schema_of_xml", valueSyntax(xml), ...optionsSyntax(options)));
}
