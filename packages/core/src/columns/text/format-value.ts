// Value to text, by the rules of Spark's CAST.
import type { DataType } from "../../types/data-type.js";
import { bufferOf } from "../bytes.js";
import { civilFromDays, SECONDS_PER_DAY, splitMicros } from "../calendar.js";
import { decimalToText } from "../decimal.js";
import type { TimeZone } from "../time-zone.js";
import type { Value } from "../values.js";
import { formatInterval } from "./interval-text.js";

export type ValueFormatter = (value: Value) => string;

export function padded(value: number, width: number): string {
  return String(value).padStart(width, "0");
}

export function formatDate(days: number): string {
  const { year, month, day } = civilFromDays(days);
  const sign = year < 0 ? "-" : year > 9999 ? "+" : "";
  return `${sign}${padded(Math.abs(year), 4)}-${padded(month, 2)}-${padded(day, 2)}`;
}

/** `2024-03-09 10:30:00.12`: the wall clock in `zone`, with no trailing zeros in the fraction. */
export function formatTimestamp(total: bigint, zone: TimeZone | undefined, separator = " "): string {
  const { seconds, micros } = splitMicros(total);
  const wallClock = seconds + (zone?.offsetAt(seconds) ?? 0);
  const days = Math.floor(wallClock / SECONDS_PER_DAY);
  const time = wallClock - days * SECONDS_PER_DAY;
  const clock = `${padded(Math.floor(time / 3600), 2)}:${padded(Math.floor(time / 60) % 60, 2)}:${padded(time % 60, 2)}`;
  const fraction = micros === 0 ? "" : `.${padded(micros, 6).replace(/0+$/, "")}`;
  return `${formatDate(days)}${separator}${clock}${fraction}`;
}

/** As Java prints a double: plain from 0.001 up to 10^7, and otherwise as `1.0E7`. */
export function formatDouble(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? "-0.0" : "0.0";
  const size = Math.abs(value);
  if (size >= 1e-3 && size < 1e7) return Number.isInteger(value) ? `${value}.0` : String(value);
  const shortest = value.toExponential();
  const [digits, exponent] = (shortest.includes(".") ? shortest : value.toExponential(1)).split("e");
  return `${digits}E${Number(exponent)}`;
}

const FLOAT_DIGITS = 9;

/** Rounds to significant digits. A value half way between two goes to the even one, where `toPrecision` goes up. */
function roundedToEven(value: number, digits: number): number {
  const longer = value.toExponential(digits);
  const isTieAfterEven = /[02468]5e/.test(longer) && Number(longer) === value;
  return Number(isTieAfterEven ? longer.replace("5e", "e") : value.toPrecision(digits));
}

/** The double with the fewest digits that still rounds to this float, and of those the nearest. */
export function shortestFloat(value: number): number {
  if (value === 0 || !Number.isFinite(value)) return value;
  let digits = 2;
  while (digits < FLOAT_DIGITS && Math.fround(Number(value.toPrecision(digits))) !== value) digits++;
  const even = roundedToEven(value, digits);
  return Math.fround(even) === value ? even : Number(value.toPrecision(digits));
}

function hexBytes(bytes: Uint8Array): string {
  return `[${Array.from(bytes, (byte) => byte.toString(16).toUpperCase().padStart(2, "0")).join(" ")}]`;
}

function presentFormatter(type: DataType, zone: TimeZone, style: "cast" | "show"): ValueFormatter {
  const inner = (child: DataType): ValueFormatter => valueFormatter(child, zone, style);
  switch (type.kind) {
    case "float":
      return (value) => formatDouble(shortestFloat(value as number));
    case "double":
      return (value) => formatDouble(value as number);
    case "decimal":
      return (value) => decimalToText(value as bigint, type.scale);
    case "binary":
      return (value) => (style === "show" ? hexBytes(value as Uint8Array) : bufferOf(value as Uint8Array).toString());
    case "date":
      return (value) => formatDate(value as number);
    case "timestamp":
      return (value) => formatTimestamp(value as bigint, zone);
    case "timestamp_ntz":
      return (value) => formatTimestamp(value as bigint, undefined);
    case "year_month_interval":
    case "day_time_interval":
      return (value) => formatInterval(value as number | bigint, type);
    case "array": {
      const element = inner(type.element);
      return (value) => `[${(value as Value[]).map(element).join(", ")}]`;
    }
    case "map": {
      const [key, item] = [inner(type.key), inner(type.value)];
      return (value) => `{${(value as Value[][]).map((entry) => `${key(entry[0])} -> ${item(entry[1])}`).join(", ")}}`;
    }
    case "struct": {
      const fields = type.fields.map((field) => inner(field.type));
      return (value) => `{${(value as Value[]).map((member, index) => fields[index](member)).join(", ")}}`;
    }
    default:
      return String;
  }
}

/** Writes a value as `CAST(value AS STRING)` does, or as `show()` does. */
export function valueFormatter(type: DataType, zone: TimeZone, style: "cast" | "show" = "cast"): ValueFormatter {
  const format = presentFormatter(type, zone, style);
  const nullText = style === "show" ? "NULL" : "null";
  return (value) => (value === null ? nullText : format(value));
}
