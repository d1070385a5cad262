// MySQL's SQL. Its usual collations take `a`, `A`, `á` and `a ` for one text, so texts are compared as their UTF-8 bytes.
import {
  bufferOf,
  type DataType,
  daysFromCivil,
  MillraceError,
  timeZone,
  type Value,
  valueFormatter,
} from "@millrace/core/connector";
import type { RemoteColumn, Syntax } from "../dialect.js";

const MICROS_PER_DAY = 86_400_000_000n;
const FIRST_DAY = BigInt(daysFromCivil(1, 1, 1));
const END_DAY = BigInt(daysFromCivil(10_000, 1, 1));
/** Printable ASCII without the apostrophe, the backslash and the question mark, which drivers and modes treat specially. */
const PLAIN_TEXT = /^[ -&(->@-[\]-~]*$/;
const NAME_PART = /`(?:[^`]|``)+`|"(?:[^"]|"")+"|[\p{L}\p{N}_$]+/gu;
const TABLE_NAME = new RegExp(`^\\s*(?:${NAME_PART.source})(?:\\s*\\.\\s*(?:${NAME_PART.source}))?\\s*$`, "u");

/** A name in backticks. */
export function quoteName(name: string): string {
  if (name === "" || /[\0\u{10000}-\u{10ffff}]/u.test(name)) {
    throw new MillraceError("INVALID_IDENTIFIER", `${JSON.stringify(name)} cannot be a name in MySQL.`, {
      hint: "Rename it.",
    });
  }
  return `\`${name.replaceAll("`", "``")}\``;
}

/** The database, if it is named, and the table. `undefined` if the text is not a table's name. */
export function nameParts(text: string): string[] | undefined {
  if (!TABLE_NAME.test(text)) return undefined;
  return text
    .match(NAME_PART)
    ?.map((part) => (/^["`]/.test(part) ? part.slice(1, -1).replaceAll(part[0].repeat(2), part[0]) : part));
}

/** Means the same in every sql_mode. */
export function quoteText(text: string): string {
  return PLAIN_TEXT.test(text) ? `'${text}'` : `_utf8mb4 X'${Buffer.from(text).toString("hex")}'`;
}

/** Gives the literal of a value that is not null, or `undefined` if the server has no such value. */
export function literalPrinter(type: DataType, zone = timeZone("UTC")): (value: Value) => string | undefined {
  const format = valueFormatter(type, zone);
  const isInYears = (micros: bigint): boolean =>
    micros >= FIRST_DAY * MICROS_PER_DAY && micros < END_DAY * MICROS_PER_DAY;
  switch (type.kind) {
    case "boolean":
    case "byte":
    case "short":
    case "int":
    case "long":
      return String;
    case "decimal":
      return format;
    case "float":
    case "double":
      return (value) => (Number.isFinite(value) ? Number(value).toExponential() : undefined);
    case "string":
      return (value) => (/\p{Surrogate}/u.test(String(value)) ? undefined : quoteText(String(value)));
    case "binary":
      return (value) => (value instanceof Uint8Array ? `X'${bufferOf(value).toString("hex")}'` : undefined);
    case "date":
      return (value) => (isInYears(BigInt(Number(value)) * MICROS_PER_DAY) ? `DATE '${format(value)}'` : undefined);
    case "timestamp":
    case "timestamp_ntz":
      return (value) => (typeof value === "bigint" && isInYears(value) ? `TIMESTAMP '${format(value)}'` : undefined);
    default:
      return () => undefined;
  }
}

/** SQL for the UTF-8 bytes of a text. */
export function bytesOf(value: string): string {
  return `CAST(CONVERT(${value} USING utf8mb4) AS BINARY)`;
}

/** A column that is read as another type than its own has this as its `remoteType`, and only the engine compares it. */
export const CONVERTED = "converted";

function exactKey({ field, value, equality, remoteType }: RemoteColumn): string | undefined {
  if (remoteType === CONVERTED) return undefined;
  if (field.type.kind === "binary") return value;
  return field.type.kind === "string" ? bytesOf(value) : equality;
}

function isOneOf(column: RemoteColumn, values: readonly Value[]): string | undefined {
  const key = exactKey(column);
  const literals = values.map(literalPrinter(column.field.type));
  if (key === undefined || literals.length === 0 || literals.includes(undefined)) return undefined;
  const test = literals.length === 1 ? `= ${literals[0]}` : `IN (${literals.join(", ")})`;
  // The column's own collation finds at least these rows, and can use an index. Any character set has ASCII.
  const usesIndex = column.remoteType === "varchar" && values.every((value) => PLAIN_TEXT.test(String(value)));
  return usesIndex ? `(${column.value} ${test} AND ${key} ${test})` : `${key} ${test}`;
}

export const syntax: Syntax = {
  noColumns: "1",
  literal: (value, type) => literalPrinter(type)(value),
  isOneOf,

  /** The server takes null for the least value. */
  sortKey(key, { descending, nullsFirst }) {
    const nulls = descending === nullsFirst ? `${key} IS NULL ${nullsFirst ? "DESC" : "ASC"}, ` : "";
    return `${nulls}${key} ${descending ? "DESC" : "ASC"}`;
  },

  textTest(column, test, text) {
    const key = column.field.type.kind === "string" ? exactKey(column) : undefined;
    const literal = literalPrinter(column.field.type)(text);
    if (key === undefined || literal === undefined) return undefined;
    if (test === "contains") return `INSTR(${key}, CAST(${literal} AS BINARY)) > 0`;
    return `${test === "startsWith" ? "LEFT" : "RIGHT"}(${key}, ${Buffer.byteLength(text)}) = ${literal}`;
  },

  aggregate(name, { value, order, field }) {
    if (name === "count") return `count(${value})`;
    // A sum of floats depends on the order of adding.
    const canSum = ["byte", "short", "int", "long", "decimal"].includes(field.type.kind);
    return order === undefined || (name === "sum" && !canSum) ? undefined : `${name}(${order})`;
  },
};
