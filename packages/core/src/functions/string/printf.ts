// format_string, which is Java's Formatter in the US locale, and format_number.

import { decimalToText } from "../../columns/decimal.js";
import { type ValueFormatter, valueFormatter } from "../../columns/text/format-value.js";
import { timeZone } from "../../columns/time-zone.js";
import type { Value } from "../../columns/values.js";
import { type DataType, INT, isFloating, isIntegral, LONG, STRING } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import { typeName } from "../../types/type-text.js";
import { INTEGER_BITS } from "../cast/cast-value.js";
import { scalar } from "../define.js";
import type { Family } from "../definition.js";
import { ANY, isTime, NUMERIC, oneOf } from "../parameters.js";
import { invalidParameter, quoted } from "../row-failures.js";
import { roundTo, type Scaled, scaledOfDouble } from "../scalar/round-number.js";
import { checkTextLength } from "./build-bytes.js";

const SPECIFIER = /%(?:(\d+)\$)?([-#+ 0,(<]*)(\d+)?(?:\.(\d+))?(.?)/gs;
const DEFAULT_PLACES = 6;
/** Each place is a digit of a bigint, whose cost grows faster than its length. */
const MAX_PLACES = 10_000;

interface Argument {
  readonly type: DataType;
  readonly value: Value;
  readonly print: ValueFormatter;
}

function magnitude(value: Value, type: DataType): Scaled {
  if (isFloating(type)) return scaledOfDouble(Math.abs(value as number));
  const unscaled = BigInt(value as number | bigint);
  return { unscaled: unscaled < 0n ? -unscaled : unscaled, scale: type.kind === "decimal" ? type.scale : 0 };
}

function isNegative(value: Value): boolean {
  return (value as number) < 0 || Object.is(value, -0);
}

function grouped(text: string, size = 3): string {
  return text.replace(/^\d+/, (whole) => whole.replace(new RegExp(`\\B(?=(?:\\d{${size}})+$)`, "g"), ","));
}

function scientific(number: Scaled, places: number): string {
  const exponentOf = ({ unscaled, scale }: Scaled): number =>
    unscaled === 0n ? 0 : String(unscaled).length - 1 - scale;
  const scale = places - exponentOf(number);
  const exponent = exponentOf({ unscaled: roundTo(number, scale, "half up"), scale });
  const digits = decimalToText(roundTo(number, places - exponent, "half up"), places);
  return `${digits}e${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
}

function unsignedText(number: Scaled, letter: string, precision = DEFAULT_PLACES): string {
  if (letter === "e") return scientific(number, precision);
  if (letter !== "g")
    return decimalToText(roundTo(number, letter === "d" ? 0 : precision, "half up"), letter === "d" ? 0 : precision);
  const digits = Math.max(1, precision);
  const text = scientific(number, digits - 1);
  const exponent = Number(text.split("e")[1]);
  return exponent < -4 || exponent >= digits ? text : unsignedText(number, "f", digits - 1 - exponent);
}

function numberText(
  { type, value }: Argument,
  letter: string,
  flags: string,
  width: number,
  precision?: number,
): string {
  if (Number.isNaN(value)) return "NaN";
  const isInfinite = value === Infinity || value === -Infinity;
  const digits = isInfinite ? "Infinity" : unsignedText(magnitude(value, type), letter, precision);
  const positive = flags.includes("+") ? "+" : flags.includes(" ") ? " " : "";
  const [before, after = ""] = !isNegative(value) ? [positive] : flags.includes("(") ? ["(", ")"] : ["-"];
  const room = flags.includes("0") && !isInfinite ? width - before.length - after.length : 0;
  return before + (flags.includes(",") ? grouped(digits) : digits).padStart(room, "0") + after;
}

function convert(
  argument: Argument,
  letter: string,
  flags: string,
  width: number,
  precision?: number,
): string | undefined {
  const { type, value, print } = argument;
  if (letter === "b") return String(value !== null && value !== false).slice(0, precision);
  if (value === null || letter === "s") return print(value).slice(0, precision);
  if ("efg".includes(letter))
    return isFloating(type) || type.kind === "decimal"
      ? numberText(argument, letter, flags, width, precision)
      : undefined;
  if (!isIntegral(type) || precision !== undefined) return undefined;
  if (letter === "d") return numberText(argument, letter, flags, width);
  if (letter === "c")
    return (value as number) >= 0 && (value as number) <= 0x10ffff ? String.fromCodePoint(Number(value)) : undefined;
  const prefix = flags.includes("#") ? (letter === "x" ? "0x" : "0") : "";
  const digits = BigInt.asUintN(INTEGER_BITS[type.kind] ?? 64, BigInt(value as number)).toString(
    letter === "x" ? 16 : 8,
  );
  return prefix + digits.padStart(flags.includes("0") ? width - prefix.length : 0, "0");
}

function formatString(name: string, format: string, args: readonly Argument[]): string {
  let [next, last] = [0, -1];
  let padding = 0;
  return format.replace(SPECIFIER, (specifier, index, flags: string, width = "0", precision, written: string) => {
    if (written === "%" || written === "n") return written === "n" ? "\n" : "%";
    if (!/^[bBsScCdoxXeEfgG]$/.test(written)) throw invalidParameter(name, `${quoted(specifier)} is not supported.`);
    last = flags.includes("<") ? last : index === undefined ? next++ : Number(index) - 1;
    if (args[last] === undefined) throw invalidParameter(name, `${quoted(specifier)} has no argument.`);
    const letter = written.toLowerCase();
    padding += Number(width);
    checkTextLength(padding);
    if ("efg".includes(letter) && Number(precision) > MAX_PLACES) {
      throw invalidParameter(name, `${quoted(specifier)} asks for more than ${MAX_PLACES} places.`);
    }
    const text = convert(args[last], letter, flags, Number(width), precision && Number(precision));
    if (text === undefined)
      throw invalidParameter(name, `${quoted(specifier)} cannot print ${typeName(args[last].type)}.`);
    const cased = letter === written ? text : text.toUpperCase();
    return flags.includes("-") ? cased.padEnd(Number(width)) : cased.padStart(Number(width));
  });
}

/** Half to even, where a half is judged by a double's exact value, as Java's DecimalFormat does. */
function roundedDigits(value: Value, type: DataType, places: number): string {
  let number = magnitude(value, type);
  if (isFloating(type) && number.scale === places + 1 && number.scale < 50) {
    number = {
      unscaled: BigInt(
        Math.abs(value as number)
          .toFixed(100)
          .replace(".", ""),
      ),
      scale: 100,
    };
  }
  return decimalToText(roundTo(number, places, "half even"), places);
}

function percent(value: Value, type: DataType): readonly [Value, DataType] {
  return [isFloating(type) ? (value as number) * 100 : BigInt(value as number | bigint) * 100n, type];
}

/** `format` is a number of places, or a pattern such as `$#,##0.00`. */
function formatNumber(value: Value, type: DataType, format: number | string): string | null {
  if (typeof format === "number" && format < 0) return null;
  const pattern = typeof format === "number" ? `#,##0.${"0".repeat(Math.min(format, 340))}` : format || "#,##0";
  const match = /^([^#0,.;'\u2030\u00a4]*)([#,]*[0,]*)(?:\.(0*)(#*))?([^#0,.;'\u2030\u00a4E]*)$/.exec(pattern);
  if (match === null) {
    throw new MillraceError("UNSUPPORTED_FEATURE", `format_number cannot use the pattern ${quoted(pattern)}.`, {
      hint: "Use #, 0, a comma and a point, with plain text before and after them.",
    });
  }
  const [, prefix, whole, required = "", optional = "", suffix] = match;
  if (Number.isNaN(value)) return "NaN";
  const signed = (text: string): string => (isNegative(value) ? "-" : "") + prefix + text + suffix;
  if (value === Infinity || value === -Infinity) return signed("∞");
  const [wholeDigits, allPlaces = ""] = roundedDigits(
    ...(pattern.includes("%") ? percent(value, type) : ([value, type] as const)),
    required.length + optional.length,
  ).split(".");
  const places = allPlaces.replace(/0+$/, "").padEnd(required.length, "0");
  const zeros = whole.replace(/[#,]/g, "").length || +(required === "" && whole !== "");
  const digits = wholeDigits.replace(/^0/, "").padStart(places === "" ? Math.max(1, zeros) : zeros, "0");
  const groupSize = whole.length - whole.lastIndexOf(",") - 1;
  return signed(
    (whole.includes(",") && groupSize > 0 ? grouped(digits, groupSize) : digits) + (places && `.${places}`),
  );
}

export const PRINTF: Family = () => [
  scalar("format_string printf", {
    args: [STRING, ANY],
    arity: [1, Infinity],
    type: STRING,
    nullable: ([format]) => format.nullable,
    takesNull: true,
    prepare: ({ name, args }, settings) => {
      // Spark hands dates and timestamps to the formatter as their numbers.
      const types = args.slice(1).map(({ type }) => (type.kind === "date" ? INT : isTime(type) ? LONG : type));
      const slots = types.map((type) => ({ type, print: valueFormatter(type, timeZone(settings.timeZone)) }));
      return (format: string | null, ...values: Value[]) =>
        format &&
        formatString(
          name,
          format,
          slots.map((slot, i) => ({ ...slot, value: values[i] })),
        );
    },
  }),
  scalar("format_number", {
    args: [NUMERIC, oneOf(INT, STRING)],
    type: STRING,
    nullable: true,
    prepare:
      ({ args }) =>
      (value: Value, format: number | string) =>
        formatNumber(value, args[0].type, format),
  }),
];
