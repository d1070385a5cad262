// What a table's column says beyond its type is in its metadata, under Spark's keys.
import type { Field } from "./data-type.js";

/** `char(3)` or `varchar(3)`, for a string column that was declared so. */
export const CHAR_TYPE_KEY = "__CHAR_VARCHAR_TYPE_STRING";
/** The SQL text of a column's default. */
export const DEFAULT_KEY = "CURRENT_DEFAULT";

/** The declared length of a CHAR or VARCHAR column. */
export function lengthLimitOf({ type, metadata }: Field): { length: number; isPadded: boolean } | undefined {
  const declared = metadata?.[CHAR_TYPE_KEY];
  const match = type.kind === "string" && typeof declared === "string" ? /^(var)?char\((\d+)\)$/.exec(declared) : null;
  return match === null ? undefined : { length: Number(match[2]), isPadded: match[1] === undefined };
}

/** The SQL text of a column's default, if it has one. */
export function defaultOf({ metadata }: Field): string | undefined {
  const text = metadata?.[DEFAULT_KEY];
  return typeof text === "string" ? text : undefined;
}

/** Sets keys of a field's metadata, and removes those that are given as `undefined`. */
export function withMetadata({ metadata, ...field }: Field, changes: Readonly<Record<string, unknown>>): Field {
  const entries = Object.entries({ ...metadata, ...changes }).filter(([, value]) => value !== undefined);
  return entries.length === 0 ? field : { ...field, metadata: Object.fromEntries(entries) };
}
