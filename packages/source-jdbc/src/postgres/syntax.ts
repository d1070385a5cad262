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
/** Outside these years, Postgres and the engine spell dates differently. */
const FIRST_DAY = BigInt(daysFromCivil(1, 1, 1));
const END_DAY = BigInt(daysFromCivil(10_000, 1, 1));
const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;
/** No Postgres text holds a zero byte or half of a surrogate pair. */
const NOT_TEXT = /[\0\p{Surrogate}]/u;

function checkText(text: string): void {
  if (!NOT_TEXT.test(text)) return;
  throw new MillraceError("INVALID_VALUE", `${JSON.stringify(text)} has a character that Postgres does not allow.`);
}

export function quoteName(name: string): string {
  checkText(name);
  return `"${name.replaceAll('"', '""')}"`;
}

/** Means the same whatever standard_conforming_strings is. */
export function quoteText(text: string): string {
  checkText(text);
  const quoted = `'${text.replaceAll("'", "''")}'`;
  return text.includes("\\") ? `E${quoted.replaceAll("\\", "\\\\")}` : quoted;
}

function isInUsualYears(micros: bigint): boolean {
  return micros >= FIRST_DAY * MICROS_PER_DAY && micros < END_DAY * MICROS_PER_DAY;
}

function literal(value: Value, type: DataType): string | undefined {
  const text = (): string => valueFormatter(type, timeZone("UTC"))(value);
  switch (type.kind) {
    case "boolean":
    case "byte":
    case "short":
    case "int":
    case "long":
    case "decimal":
      return text();
    case "float":
      return `'${value}'::float4`;
    case "double":
      return `'${value}'::float8`;
    case "string":
      return NOT_TEXT.test(value as string) ? undefined : quoteText(value as string);
    case "binary":
      return `decode('${bufferOf(value as Uint8Array).toString("hex")}', 'hex')`;
    case "date":
      return isInUsualYears(BigInt(value as number) * MICROS_PER_DAY) ? `DATE '${text()}'` : undefined;
    case "timestamp":
      return isInUsualYears(value as bigint) ? `TIMESTAMPTZ '${text()}+00'` : undefined;
    case "timestamp_ntz":
      return isInUsualYears(value as bigint) ? `TIMESTAMP '${text()}'` : undefined;
    default:
      return undefined;
  }
}

function isOneOf({ equality, field, remoteType, value }: RemoteColumn, values: readonly Value[]): string | undefined {
  const literals = values.map((item) => literal(item, field.type));
  if (equality === undefined || literals.length === 0 || literals.includes(undefined)) return undefined;
  // Compared as a uuid and not as its text, a key can be found through its index.
  const areUuids = remoteType === "uuid" && values.every((item) => UUID.test(String(item)));
  const key = areUuids ? value.replace(/::text$/, "") : equality;
  return literals.length === 1 ? `${key} = ${literals[0]}` : `${key} IN (${literals.join(", ")})`;
}

export const syntax: Syntax = {
  literal,
  isOneOf,
  sortKey: (key, { descending, nullsFirst }) =>
    `${key} ${descending ? "DESC" : "ASC"} NULLS ${nullsFirst ? "FIRST" : "LAST"}`,

  textTest({ equality, field }, test, text) {
    if (equality === undefined || field.type.kind !== "string") return undefined;
    const escaped = text.replace(/[\\%_]/g, "\\$&");
    const patterns = { startsWith: `${escaped}%`, endsWith: `%${escaped}`, contains: `%${escaped}%` };
    const pattern = literal(patterns[test], field.type);
    return pattern && `${equality} LIKE ${pattern}`;
  },

  aggregate(name, { value, order, field, isRounded }) {
    const { kind } = field.type;
    if (name === "count") return `count(${value})`;
    if (isRounded && field.type.kind === "decimal") {
      if (name !== "sum") return `${name}(${value})`;
      // The sum is of the rounded values, as the engine's is. If any was rounded, a mark far below the last place makes
      // the reader round again, and so warn.
      const mark = `CASE WHEN bool_or(${value} <> ${order}) THEN 1e-${field.type.scale + 2} ELSE 0 END`;
      return `sum(${order}) + ${mark}`;
    }
    if (name === "sum") {
      // A sum of floats depends on the order of adding, and Postgres fails where the engine gives Infinity.
      if (kind === "long") return `sum(${value})::int8`;
      return ["byte", "short", "int", "decimal"].includes(kind) ? `sum(${value})` : undefined;
    }
    if (kind === "boolean") return `${name === "min" ? "bool_and" : "bool_or"}(${value})`;
    // Before version 18, Postgres has no min or max for bytea.
    return order === undefined || kind === "binary" ? undefined : `${name}(${order})`;
  },
};
