// The schema and the options of the JSON, CSV and XML functions.
import { callSyntax, type Syntax } from "../../plan/syntax.js";
import type { DataType } from "../../types/data-type.js";
import { typeToSql } from "../../types/type-text.js";
import { Column, toType } from "../column.js";
import { type Text, valueSyntax } from "./declare.js";

export type FormatOptions = Readonly<Record<string, string | number | boolean>>;

export function optionsSyntax(options: FormatOptions | undefined): Syntax[] {
  const pairs = Object.entries(options ?? {}).flat();
  return pairs.length === 0 ? [] : [callSyntax("map", ...pairs.map((part) => valueSyntax(String(part))))];
}

export function schemaSyntax(schema: DataType | Text): Syntax {
  return valueSyntax(typeof schema === "string" || schema instanceof Column ? schema : typeToSql(toType(schema)));
}
