// Holds a write's columns to the table's, by name in any case.
import { commonType, fieldFinder, gradeOf } from "@millrace/conversions";
import {
  type DataType,
  type Field,
  isNested,
  MillraceError,
  type StructType,
  sameType,
  structType,
  typeName,
} from "@millrace/core/connector";

export interface FitRules {
  readonly root: string;
  readonly addsColumns: boolean;
}

/** Refuses a type that a Delta table cannot have, and names that differ only in case. */
export function checkStorable(type: DataType, column: string): void {
  if (type.kind === "array") checkStorable(type.element, column);
  else if (type.kind === "map") for (const part of [type.key, type.value]) checkStorable(part, column);
  else if (type.kind === "struct") {
    checkDistinct(type, column);
    for (const field of type.fields) checkStorable(field.type, column === "" ? field.name : `${column}.${field.name}`);
  } else if (type.kind === "void" || type.kind.endsWith("_interval")) {
    const hint = "Cast the column to another type.";
    throw new MillraceError("DELTA_UNSUPPORTED_DATA_TYPES", `Delta cannot hold ${typeName(type)}.`, { column, hint });
  }
}

function checkDistinct({ fields }: StructType, parent: string): void {
  const seen = new Set<string>();
  const repeated = fields.find(({ name }) => seen.size === seen.add(name.toLowerCase()).size);
  if (repeated === undefined) return;
  throw new MillraceError("COLUMN_ALREADY_EXISTS", "it comes twice, since names in a Delta table have no case.", {
    column: parent === "" ? repeated.name : `${parent}.${repeated.name}`,
    hint: "Rename one, or leave it out.",
  });
}

function fitType(own: DataType, added: DataType, rules: FitRules, column: string): DataType {
  if (own.kind === "struct" && added.kind === "struct") return fitSchema(own, added, rules, column);
  if (own.kind === "array" && added.kind === "array") {
    return { ...own, element: fitType(own.element, added.element, rules, column) };
  }
  if (own.kind === "map" && added.kind === "map") {
    const key = fitType(own.key, added.key, rules, column);
    return { ...own, key, value: fitType(own.value, added.value, rules, column) };
  }
  // The values of an atomic type are checked as they are written.
  if (!isNested(added)) return own;
  const reason = `it is ${typeName(own)} in the table, and ${typeName(added)} in the rows to be written.`;
  const hint = "Write the rows to another table, or replace this one with overwriteSchema.";
  throw new MillraceError("DELTA_FAILED_TO_MERGE_FIELDS", reason, { file: rules.root, column, hint });
}

function misfitHint(added: DataType, own: DataType): string {
  if (gradeOf(added, own) === "text") return "Cast the column to string first.";
  if (isNested(own) || own.kind === "binary" || added.kind === "binary") return "Write the rows to another table.";
  const common = commonType(own, added);
  const wider = common === undefined || sameType(common, own) ? "string" : typeName(common);
  return `Widen the table first: load it, cast the column to ${wider}, and overwrite it with overwriteSchema.`;
}

/** The error for a value, given as text, that the table's type would change. */
export function misfit(root: string, column: string, added: DataType, own: DataType, text: string): MillraceError {
  const reason = `it is ${typeName(own)} in the table, which cannot hold the ${typeName(added)} value ${text}.`;
  return new MillraceError("DELTA_FAILED_TO_MERGE_FIELDS", reason, {
    file: root,
    column,
    hint: misfitHint(added, own),
  });
}

/** The table's columns, and then those that only the write has. A column that the write lacks will be null. */
export function fitSchema(own: StructType, added: StructType, rules: FitRules, parent = ""): StructType {
  const pathOf = ({ name }: Field): string => (parent === "" ? name : `${parent}.${name}`);
  checkDistinct(added, parent);
  const findOwn = fieldFinder(own.fields, false);
  const findAdded = fieldFinder(added.fields, false);
  const extra = added.fields.filter(({ name }) => findOwn(name) < 0);
  if (extra.length > 0 && !rules.addsColumns) {
    throw new MillraceError("DELTA_METADATA_MISMATCH", "the table has no such column.", {
      file: rules.root,
      column: pathOf(extra[0]),
      hint: "Set mergeSchema to add it, or overwrite the table with overwriteSchema to replace the schema.",
    });
  }
  for (const field of extra) checkStorable(field.type, pathOf(field));
  const kept = own.fields.map((field) => {
    const other: Field | undefined = added.fields[findAdded(field.name)];
    return other === undefined ? field : { ...field, type: fitType(field.type, other.type, rules, pathOf(field)) };
  });
  return structType([...kept, ...extra]);
}
