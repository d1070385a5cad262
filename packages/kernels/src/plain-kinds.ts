import { ValueKind } from "./value-kind.js";

const PLAIN_KINDS: Readonly<Record<string, ValueKind | undefined>> = {
  boolean: ValueKind.Boolean,
  byte: ValueKind.Int8,
  short: ValueKind.Int16,
  int: ValueKind.Int32,
  long: ValueKind.Int64,
  float: ValueKind.Float,
  double: ValueKind.Double,
  decimal: ValueKind.Decimal,
  date: ValueKind.Date,
  timestamp: ValueKind.Timestamp,
  timestamp_ntz: ValueKind.Timestamp,
};

/** How the kernels read a type of fixed width, given its `kind`. They leave a kind that has a pattern alone. */
export function plainValueKind(kind: string, patterns: Readonly<Record<string, unknown>>): ValueKind {
  return patterns[kind] === undefined ? (PLAIN_KINDS[kind] ?? ValueKind.General) : ValueKind.General;
}
