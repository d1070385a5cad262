import { type Expression, literal } from "../plan/expression.js";
import type { DataType } from "../types/data-type.js";
import { parseType } from "../types/ddl.js";
import { MillraceError } from "../types/errors.js";
import { parseSchema } from "../types/parse-schema.js";
import { typeFromJson } from "../types/schema-json.js";
import { literalValue } from "./define.js";
import type { Builder } from "./definition.js";

/** The schema argument of from_json and its like: a type, a list of fields, or Spark's JSON for a type. */
export function declaredType(name: string, schema: Expression): DataType {
  const text = literalValue(schema);
  if (typeof text !== "string") {
    throw new MillraceError("INVALID_SCHEMA", `the schema of ${name} must be a constant string.`);
  }
  if (/^\s*\{\s*"type"\s*:\s*"(?:array|map)"/.test(text)) return typeFromJson(JSON.parse(text));
  return /^\s*(?:(?:array|map|struct)\s*<|\w+\s*$)/i.test(text) ? parseType(text) : parseSchema(text);
}

/** Computes the second argument if it is constant, as `schema_of_csv('1,a')` is. `declaredType` refuses any other. */
export function withConstantSchema([text, schema, ...rest]: readonly Expression[], build: Builder): Expression[] {
  const value = build.constant(schema);
  return [text, value === undefined ? schema : literal(schema.type, value), ...rest];
}

export function hasOnlyTextKeys(type: DataType): boolean {
  if (type.kind === "map") return type.key.kind === "string" && hasOnlyTextKeys(type.value);
  if (type.kind === "array") return hasOnlyTextKeys(type.element);
  return type.kind !== "struct" || type.fields.every((field) => hasOnlyTextKeys(field.type));
}
