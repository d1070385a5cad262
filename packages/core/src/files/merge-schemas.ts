import {
  arrayType,
  type DataType,
  decimalType,
  type Field,
  fieldIndex,
  isNested,
  mapType,
  type StructType,
  sameType,
  structType,
} from "../types/data-type.js";
import { MillraceError } from "../types/errors.js";
import { typeName } from "../types/type-text.js";

export interface MergeRules {
  readonly caseSensitive: boolean;
  /** Whether a column or field that only one side has is taken, or is an error. */
  readonly addsColumns: boolean;
  /** A type for two that differ, if there is one. */
  widen?(a: DataType, b: DataType): DataType | undefined;
}

/** The wider of two decimal types of one scale. */
export function widerDecimal(a: DataType, b: DataType): DataType | undefined {
  if (a.kind !== "decimal" || b.kind !== "decimal" || a.scale !== b.scale) return undefined;
  return decimalType(Math.max(a.precision, b.precision), a.scale);
}

function mergeTypes(a: DataType, b: DataType, rules: MergeRules, path: string): DataType {
  if (a.kind === "void" || b.kind === "void") return a.kind === "void" ? b : a;
  if (a.kind === "struct" && b.kind === "struct") return mergeSchemas(a, b, rules, `${path}.`);
  if (a.kind === "array" && b.kind === "array") return arrayType(mergeTypes(a.element, b.element, rules, path));
  if (a.kind === "map" && b.kind === "map") {
    return mapType(mergeTypes(a.key, b.key, rules, path), mergeTypes(a.value, b.value, rules, path));
  }
  const merged = sameType(a, b) ? a : rules.widen?.(a, b);
  if (merged !== undefined) return merged;
  const decimal = widerDecimal(a, b);
  if (decimal !== undefined) return decimal;
  const hasText = [a, b].every((type) => !isNested(type) && type.kind !== "binary");
  throw new MillraceError("CANNOT_MERGE_SCHEMAS", `it is ${typeName(b)} here, but ${typeName(a)} in earlier files.`, {
    column: path,
    hint: hasText ? "Declare the column as string, or read the files apart." : "Read the files apart.",
  });
}

/** The columns of `earlier`, then those that only `later` has. */
export function mergeSchemas(earlier: StructType, later: StructType, rules: MergeRules, prefix = ""): StructType {
  const added = new Set(later.fields);
  const checkMayDiffer = ({ name }: Field, reason: string): void => {
    if (rules.addsColumns) return;
    const hint = "Set the option mergeSchema to take the columns of all the files, or give a schema.";
    throw new MillraceError("FILE_SCHEMAS_DIFFER", reason, { column: prefix + name, hint });
  };
  const byName = new Map(later.fields.toReversed().map((field) => [field.name, field]));
  const kept = earlier.fields.map((field) => {
    const other = byName.get(field.name) ?? later.fields[fieldIndex(later.fields, field.name, rules.caseSensitive)];
    if (other === undefined) {
      checkMayDiffer(field, "earlier files have this column, and this one does not.");
      return field;
    }
    added.delete(other);
    return { ...field, type: mergeTypes(field.type, other.type, rules, prefix + field.name) };
  });
  for (const field of added) checkMayDiffer(field, "this file has the column, and earlier ones do not.");
  return structType([...kept, ...added]);
}
