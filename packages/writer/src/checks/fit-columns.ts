import { commonType, fieldFinder, gradeOf } from "@millrace/conversions";
import {
  arrayType,
  type DataType,
  isNested,
  MillraceError,
  mapType,
  type StructType,
  sameType,
  structType,
  typeName,
} from "@millrace/core/connector";

export interface FitRules {
  readonly file: string;
  readonly caseSensitive: boolean;
  /** Whether one side may have columns that the other lacks. */
  readonly mayDiffer: boolean;
  /** Whether a column of the folder may take a wider type. Otherwise the added values must fit the type it has. */
  readonly mayWiden: boolean;
}

export function conflict(reason: string, details: ConstructorParameters<typeof MillraceError>[2]): MillraceError {
  const hint = "Write to another folder, or overwrite this one.";
  return new MillraceError("INCOMPATIBLE_APPEND", reason, { hint, ...details });
}

function typeConflict(own: DataType, added: DataType, file: string, column: string): MillraceError {
  const reason = `it is ${typeName(own)} in the folder, and ${typeName(added)} in the rows to be added.`;
  return conflict(reason, { file, column });
}

/** Says how to add a value that the folder's type would change, without changing it. */
export function misfitHint(added: DataType, own: DataType, isAsWideAsItGets: boolean): string {
  if (gradeOf(added, own) === "text") return "Cast the column to string first.";
  const common = commonType(own, added);
  if (!isAsWideAsItGets && common !== undefined && !sameType(common, own)) {
    return `Set the option mergeSchema to widen the column to ${typeName(common)}.`;
  }
  if (isNested(own) || own.kind === "binary" || added.kind === "binary") return "Write the rows to another folder.";
  return "Write the rows to another folder, or overwrite this one with the old and the new rows, with the column cast to string.";
}

/** The columns and fields of `added`, under its names, each with the type that it has in `stored`. */
export function storedType(added: DataType, stored: DataType, caseSensitive: boolean): DataType {
  if (added.kind === "struct" && stored.kind === "struct") {
    const find = fieldFinder(stored.fields, caseSensitive);
    const fields = added.fields.map((field) => {
      const own = stored.fields[find(field.name)];
      return own === undefined ? field : { ...field, type: storedType(field.type, own.type, caseSensitive) };
    });
    return structType(fields);
  }
  if (added.kind === "array" && stored.kind === "array") {
    return { ...added, element: storedType(added.element, stored.element, caseSensitive) };
  }
  if (added.kind !== "map" || stored.kind !== "map") return stored;
  const key = storedType(added.key, stored.key, caseSensitive);
  return { ...added, key, value: storedType(added.value, stored.value, caseSensitive) };
}

function fitType(own: DataType, added: DataType, rules: FitRules, column: string): DataType {
  if (own.kind === "struct" && added.kind === "struct") return fitColumns(own, added, rules, `${column}.`);
  if (own.kind === "array" && added.kind === "array") {
    return arrayType(fitType(own.element, added.element, rules, column));
  }
  if (own.kind === "map" && added.kind === "map") {
    return mapType(fitType(own.key, added.key, rules, column), fitType(own.value, added.value, rules, column));
  }
  if (own.kind === "void") return added;
  if (isNested(added)) throw typeConflict(own, added, rules.file, column);
  return rules.mayWiden ? (commonType(own, added) ?? own) : own;
}

/** The folder's own columns, and then those that only the added rows have. The values are checked as they are written. */
export function fitColumns(own: StructType, added: StructType, rules: FitRules, prefix = ""): StructType {
  const findOwn = fieldFinder(own.fields, rules.caseSensitive);
  const findAdded = fieldFinder(added.fields, rules.caseSensitive);
  const extra = added.fields.filter(({ name }) => findOwn(name) < 0);
  const odd = extra[0] ?? own.fields.find(({ name }) => findAdded(name) < 0);
  if (odd !== undefined && !rules.mayDiffer) {
    throw conflict(
      extra.length > 0 ? "the folder has no such column." : "the folder has it, and this write does not.",
      {
        file: rules.file,
        column: prefix + odd.name,
        hint: "Set the option mergeSchema to let the columns differ.",
      },
    );
  }
  const kept = own.fields.map((field) => {
    const other = added.fields[findAdded(field.name)];
    return other === undefined
      ? field
      : { ...field, type: fitType(field.type, other.type, rules, prefix + field.name) };
  });
  return structType([...kept, ...extra]);
}
