// How the columns of a frame go into those of a table.
import { type Context, type DataType, type Field, fieldIndex, MillraceError, typeName } from "@millrace/core/connector";
import { columnIndex } from "../../column-names.js";
import { builtInFor, declaredScale, engineType, leafOf, type PostgresType } from "../types.js";
import type { TableColumn } from "./table-layout.js";

const INTEGERS = ["byte", "short", "int", "long"];
const FRACTIONS = ["float", "double", "decimal"];
const TIMESTAMPS = ["timestamp", "timestamp_ntz"];
/** Their binary form is their text. */
const TEXT_TYPES = ["text", "varchar", "bpchar", "json"];
/** The digits of a second that a timestamp has, unless it declares fewer. */
const MICROSECOND_DIGITS = 6;

export interface Match {
  /** The field's position in the frame. */
  readonly index: number;
  readonly field: Field;
  readonly column: TableColumn;
}

function hasFraction(type: DataType): boolean {
  return type.kind === "decimal" ? type.scale > 0 : FRACTIONS.includes(type.kind);
}

/** Whether the column is for this kind of value. The server still checks each value's range and length. */
function isSameKind(type: DataType, target: PostgresType): boolean {
  const { leaf, depth } = leafOf(type);
  if (type.kind === "void") return true;
  if (depth > 0 !== target.isArray) return false;
  const { kind } = engineType(target);
  if (leaf.kind === kind || leaf.kind === "void") return true;
  if (TIMESTAMPS.includes(leaf.kind)) return TIMESTAMPS.includes(kind);
  const isNumber = INTEGERS.includes(leaf.kind) || FRACTIONS.includes(leaf.kind);
  return isNumber && (FRACTIONS.includes(kind) || (INTEGERS.includes(kind) && !hasFraction(leaf)));
}

function mayRound(leaf: DataType, target: PostgresType): boolean {
  const { kind } = engineType(target);
  if (INTEGERS.includes(kind)) return hasFraction(leaf);
  if (kind === "date") return TIMESTAMPS.includes(leaf.kind);
  if (TIMESTAMPS.includes(kind)) return target.modifier >= 0 && target.modifier < MICROSECOND_DIGITS;
  if (kind === "float") return ["int", "long", "double", "decimal"].includes(leaf.kind);
  if (kind === "double") return leaf.kind === "long" || (leaf.kind === "decimal" && leaf.precision > 15);
  if (kind !== "decimal") return false;
  if (leaf.kind === "float" || leaf.kind === "double") return true;
  return (leaf.kind === "decimal" ? leaf.scale : 0) > (declaredScale(target) ?? Infinity);
}

/** Whether the table can take the rows as it is. */
export function columnsFit(fields: readonly Field[], columns: readonly TableColumn[], caseSensitive: boolean): boolean {
  const targets = fields.map(({ name }) => columns[fieldIndex(columns, name, caseSensitive)]);
  return (
    fields.every(({ type }, index) => targets[index] !== undefined && isSameKind(type, targets[index].type)) &&
    columns.every((column) => !column.isRequired || targets.includes(column))
  );
}

/** Pairs the fields with columns by name, and leaves out those that the server computes. */
export function matchColumns(fields: readonly Field[], columns: readonly TableColumn[], context: Context): Match[] {
  const matches = fields.map((field, index) => {
    const column = columns[columnIndex(columns, field.name, "the frame", context.settings.caseSensitive)];
    return { index, field, column };
  });
  for (const [index, { field, column }] of matches.entries()) {
    const name = JSON.stringify(column.name);
    if (matches.findIndex((other) => other.column === column) < index) {
      throw new MillraceError("COLUMN_ALREADY_EXISTS", `the frame has two columns for the table's ${name}.`);
    }
    if (column.isFixedIdentity) {
      const message = `The table makes its own values for ${name} (GENERATED ALWAYS), but the frame's are written, and its sequence does not move. Drop the column from the frame to get the table's.`;
      context.warn({ code: "IDENTITY_OVERRIDDEN", message });
    }
    if (column.isComputed) {
      context.warn({ code: "COLUMN_GENERATED", message: `The server computes ${name}; its values are not written.` });
    } else if (mayRound(leafOf(field.type).leaf, column.type)) {
      const message = `The server may round ${name}, from ${typeName(field.type)} to the table's ${column.type.sql}.`;
      context.warn({ code: "VALUES_MAY_BE_ROUNDED", message });
    }
  }
  const written = matches.filter(({ column }) => !column.isComputed);
  if (written.length > 0) return written;
  throw new MillraceError("EMPTY_SCHEMA_NOT_SUPPORTED_FOR_DATASOURCE", "the frame has no column to write.");
}

/** Whether the field's binary form is one that the column reads. Otherwise the server must convert it. */
export function isSameForm({ field, column }: Match): boolean {
  const { leaf, depth } = leafOf(field.type);
  const { builtIn, isEnum, isArray, hasDomainElements } = column.type;
  if (field.type.kind === "void") return true;
  if (depth > 0 !== isArray || hasDomainElements) return false;
  if (field.type.kind === "string" && (isEnum || TEXT_TYPES.includes(builtIn))) return true;
  return builtInFor(leaf)?.[0] === builtIn;
}

/** `value` as an INSERT may assign it to the column. Only text and bare nulls need a cast for that. */
export function assignable(value: string, { field, column }: Match): string {
  const { kind } = leafOf(field.type).leaf;
  if (kind !== "string" && kind !== "void") return value;
  return `${value}::${column.type.sql}${column.type.isArray ? "[]" : ""}`;
}
