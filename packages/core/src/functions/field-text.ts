// The text of one CSV field or XML element: its value, its likely type, and how a value is written.
import { patternFormatter } from "../columns/text/format-datetime.js";
import { type ValueFormatter, valueFormatter } from "../columns/text/format-value.js";
import { patternParser } from "../columns/text/parse-datetime.js";
import { type ValueParser, valueParser } from "../columns/text/parse-value.js";
import { timeZone } from "../columns/time-zone.js";
import { BOOLEAN, DATE, type DataType, DOUBLE, STRING, TIMESTAMP } from "../types/data-type.js";
import type { Settings } from "../types/settings.js";
import { type FormatOptions, type TIME_OPTIONS, timePattern, writtenPattern } from "./format-options.js";
import { isTime } from "./parameters.js";

type Options = FormatOptions<(typeof TIME_OPTIONS)[number] | "nanValue" | "positiveInf" | "negativeInf">;

const ENDS_WITH_ZONE = /:\d\d?(?:\.\d*)?\s*[A-Za-z+-]/;

/** Reads a field as Spark's CSV reader does, which is stricter than a cast. */
export function fieldParser(type: DataType, options: Options, settings: Settings): ValueParser {
  const zone = timeZone(options.timeZone ?? settings.timeZone);
  const pattern = isTime(type) ? timePattern(type, options) : undefined;
  if (pattern !== undefined) return patternParser(pattern, type, zone);
  const parse = valueParser(type, zone);
  switch (type.kind) {
    case "boolean":
      return (text) => (/^(?:true|false)$/i.test(text) ? parse(text) : undefined);
    case "byte":
    case "short":
    case "int":
    case "long":
      return (text) => (/\s/.test(text) ? undefined : parse(text));
    case "decimal":
      return (text) => (/\s/.test(text) ? undefined : parse(text.replaceAll(",", "")));
    case "float":
    case "double": {
      const named = new Map([
        [options.nanValue ?? "NaN", Number.NaN],
        [options.positiveInf ?? "Inf", Infinity],
        [options.negativeInf ?? "-Inf", -Infinity],
      ]);
      return (text) => named.get(text) ?? (/\d|NaN|Infinity/.test(text) ? parse(text) : undefined);
    }
    case "timestamp_ntz":
      return (text) => (ENDS_WITH_ZONE.test(text) ? undefined : parse(text));
    default:
      return parse;
  }
}

/** The first type that reads the text: one of `wholeTypes`, or else a double, a time, a boolean or a string. */
export function fieldType(
  text: string,
  wholeTypes: readonly DataType[],
  options: Options,
  settings: Settings,
): DataType {
  const dateOptions = { ...options, dateFormat: options.dateFormat ?? "yyyy-MM-dd" };
  const candidates = [...(/^[+-]?\d+$/.test(text) ? wholeTypes : []), DOUBLE, DATE, TIMESTAMP, BOOLEAN];
  return candidates.find((type) => fieldParser(type, dateOptions, settings)(text) !== undefined) ?? STRING;
}

/** Writes a value that is neither nested nor null. */
export function fieldFormatter(type: DataType, options: Options, settings: Settings): ValueFormatter {
  const zone = timeZone(options.timeZone ?? settings.timeZone);
  const pattern = isTime(type) ? writtenPattern(type, options) : undefined;
  return pattern === undefined ? valueFormatter(type, zone, "show") : patternFormatter(pattern, type, zone);
}
