// The XML of a cell, from the end of its reference on. Text is always an inline string, so it is never a formula.
import { type Field, MillraceError, type TimeZone, type Value, valueFormatter } from "@millrace/core/connector";
import type { WriteOptions } from "../options.js";
import { END_SERIAL, FIRST_TRUE_SERIAL, MILLIS_PER_DAY, SERIAL_OF_1970 } from "../serial-date.js";
import { escaped } from "../xml/escapes.js";
import { decimalStyle, StyleId } from "./parts.js";

/** Takes a value that is not null. */
export type CellPrinter = (value: Value) => string;

const MAX_TEXT_LENGTH = 32_767;
/** Excel keeps 15 digits of a number. */
const EXACT_LIMIT = 10n ** 15n;
const MIN_NORMAL_DOUBLE = 2.2250738585072014e-308;
const MAX_DURATION_MICROS = BigInt(END_SERIAL * MILLIS_PER_DAY) * 1000n;

/** A cell with a text. Throws if Excel would cut it. */
export function textCell(text: string, column: string, style: number = StyleId.text): string {
  if (text.length > MAX_TEXT_LENGTH) {
    throw new MillraceError(
      "VALUE_TOO_LARGE",
      `a text has ${text.length} characters, and a cell holds ${MAX_TEXT_LENGTH}.`,
      {
        column,
        hint: "Shorten it with substring, or write another format.",
      },
    );
  }
  const space = /^\s|\s$|\n/.test(text) ? ' xml:space="preserve"' : "";
  return ` s="${style}" t="inlineStr"><is><t${space}>${escaped(text)}</t></is></c>`;
}

function numberCell(number: number | string, style?: number): string {
  return `${style === undefined ? "" : ` s="${style}"`}><v>${number}</v></c>`;
}

function hasFewDigits(unscaled: bigint): boolean {
  return (unscaled < EXACT_LIMIT && unscaled > -EXACT_LIMIT) || String(unscaled).replace(/^-|0+$/g, "").length <= 15;
}

function floorDivide(value: bigint, divisor: bigint): bigint {
  return value / divisor - (value % divisor < 0n ? 1n : 0n);
}

/** The shortest number that is this float. */
function floatText(value: number): number {
  for (let digits = 1; digits < 9; digits++) {
    const shortest = Number(value.toPrecision(digits));
    if (Math.fround(shortest) === value) return shortest;
  }
  return Number(value.toPrecision(9));
}

/** The printer for a column. Timestamps are written as the wall clock of `zone`. */
export function cellPrinter(
  { name, type }: Field,
  zone: TimeZone,
  { inexactValues = "error" }: WriteOptions,
): CellPrinter {
  const format = valueFormatter(type, zone);
  /** `rounded` is the cell that Excel can hold, if there is a near one. */
  const inexact = (value: Value, why: string, rounded?: string): string => {
    if (inexactValues !== "error")
      return (inexactValues === "round" ? rounded : undefined) ?? textCell(format(value), name);
    const orRound = rounded === undefined ? "" : ', or to "round"';
    throw new MillraceError("VALUE_WOULD_CHANGE", `Excel cannot hold ${format(value)}: ${why}.`, {
      column: name,
      hint: `Set the option inexactValues to "text" to write such values as text${orRound}.`,
    });
  };
  const serialCell = (value: Value, serial: number, style: number, isExact: boolean): string => {
    if (serial < FIRST_TRUE_SERIAL || serial >= END_SERIAL)
      return inexact(value, "its dates run from March 1900 to 9999");
    return isExact
      ? numberCell(serial, style)
      : inexact(value, "its times end at milliseconds", numberCell(serial, style));
  };
  switch (type.kind) {
    case "boolean":
      return (value) => ` t="b"><v>${Number(value)}</v></c>`;
    case "byte":
    case "short":
    case "int":
      return (value) => numberCell(Number(value));
    case "long":
    case "decimal": {
      // Without a style, Excel shows a long number with an exponent.
      const style = decimalStyle(type.kind === "decimal" ? type.scale : 0);
      return (value) => {
        const cell = numberCell(format(value), style);
        return typeof value === "bigint" && hasFewDigits(value)
          ? cell
          : inexact(value, "its numbers have 15 digits", cell);
      };
    }
    case "float":
    case "double":
      return (value) => {
        const number = Number(value);
        if (!Number.isFinite(number)) return inexact(value, "it has no such number");
        if (number !== 0 && Math.abs(number) < MIN_NORMAL_DOUBLE)
          return inexact(value, "it has no number so small", numberCell(0));
        return numberCell(type.kind === "float" ? floatText(number) : number);
      };
    case "date":
      return (value) => serialCell(value, Number(value) + SERIAL_OF_1970, StyleId.date, true);
    case "timestamp":
    case "timestamp_ntz":
      return (value) => {
        const micros = typeof value === "bigint" ? value : 0n;
        const millis = Number(floorDivide(micros, 1000n));
        const offset = type.kind === "timestamp" ? zone.offsetAt(Math.floor(millis / 1000)) : 0;
        const serial = (millis + 1000 * offset + SERIAL_OF_1970 * MILLIS_PER_DAY) / MILLIS_PER_DAY;
        return serialCell(value, serial, StyleId.dateTime, micros % 1000n === 0n);
      };
    case "day_time_interval":
      return (value) => {
        const micros = typeof value === "bigint" ? value : 0n;
        if (micros < 0n || micros >= MAX_DURATION_MICROS)
          return inexact(value, "it shows no negative or such a long duration");
        const cell = numberCell(Number(micros / 1000n) / MILLIS_PER_DAY, StyleId.duration);
        return micros % 1000n === 0n ? cell : inexact(value, "its times end at milliseconds", cell);
      };
    default:
      return (value) => textCell(format(value), name);
  }
}
