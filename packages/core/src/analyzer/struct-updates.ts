// `withField` and `dropFields`, which make a struct anew with one field changed.
import { type Expression, literal } from "../plan/expression.js";
import { STRING, sameName } from "../types/data-type.js";
import { MillraceError } from "../types/errors.js";
import type { Settings } from "../types/settings.js";
import { typeName } from "../types/type-text.js";
import { resolveCall } from "./resolve-expression.js";
import { fieldOf, resolveMember } from "./resolve-name.js";

/** A struct of these fields, or null where `original` is null. */
export function rebuiltStruct(
  original: Expression,
  fields: readonly (readonly [name: string, value: Expression])[],
  settings: Settings,
): Expression {
  const args = fields.flatMap(([name, value]) => [literal(STRING, name), value]);
  const struct = resolveCall("named_struct", args, settings);
  if (!original.nullable) return struct;
  const isNull = resolveCall("isnull", [original], settings);
  return resolveCall("if", [isNull, literal(struct.type, null), struct], settings);
}

/** The struct with the field at `path` set or added, or without a `value` left out. */
export function updatedStruct(
  struct: Expression,
  [name, ...deeper]: readonly string[],
  value: Expression | undefined,
  settings: Settings,
): Expression {
  if (struct.type.kind !== "struct") {
    throw new MillraceError("DATATYPE_MISMATCH", `only a struct has fields, and this is ${typeName(struct.type)}.`);
  }
  const own =
    deeper.length === 0 ? value : updatedStruct(resolveMember(struct, name, settings), deeper, value, settings);
  const isMeant = (other: string): boolean => sameName(other, name, settings.caseSensitive);
  const fields = struct.type.fields.flatMap((field): [string, Expression][] => {
    if (!isMeant(field.name)) return [[field.name, fieldOf(struct, field)]];
    return own === undefined ? [] : [[name, own]];
  });
  if (own !== undefined && !fields.some(([other]) => isMeant(other))) fields.push([name, own]);
  if (fields.length === 0) throw new MillraceError("CANNOT_DROP_ALL_FIELDS", "a struct must keep at least one field.");
  return rebuiltStruct(struct, fields, settings);
}
