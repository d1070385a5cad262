import { compareValues } from "../../columns/compare.js";
import { patternFormatter } from "../../columns/text/format-datetime.js";
import { shortestFloat, type ValueFormatter, valueFormatter } from "../../columns/text/format-value.js";
import { type TimeZone, timeZone } from "../../columns/time-zone.js";
import type { Value } from "../../columns/values.js";
import { childType } from "../../columns/vector.js";
import { type DataType, isNested, STRING, structType } from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";
import { scalar } from "../define.js";
import type { Family } from "../definition.js";
import { type FormatOptions, formatOptions, TIME_OPTIONS, writtenPattern } from "../format-options.js";
import { ANY, isInterval, isTime, only } from "../parameters.js";
import { printJsonDouble, quoteJson } from "./json-tree.js";

const OPTIONS = [...TIME_OPTIONS, "ignoreNullFields", "pretty", "sortKeys"] as const;
type Options = FormatOptions<(typeof OPTIONS)[number]> & { readonly keepsMicros?: boolean };

/** As the JSON writer prints a timestamp: with six places where three would lose some. */
function wholeTimestampPrinter(type: DataType, zone: TimeZone): ValueFormatter {
  const offset = type.kind === "timestamp" ? "XXXXX" : "";
  const withMillis = patternFormatter(`yyyy-MM-dd'T'HH:mm:ss.SSS${offset}`, type, zone);
  const withMicros = patternFormatter(`yyyy-MM-dd'T'HH:mm:ss.SSSSSS${offset}`, type, zone);
  return (value) => quoteJson((value as bigint) % 1000n === 0n ? withMillis(value) : withMicros(value));
}

function atomPrinter(type: DataType, options: Options, settings: Settings): ValueFormatter {
  const zone = timeZone(options.timeZone ?? settings.timeZone);
  if (type.kind === "double") return (value) => printJsonDouble(value as number);
  if (type.kind === "float") return (value) => printJsonDouble(shortestFloat(value as number));
  if (type.kind === "binary") return (value) => `"${Buffer.from(value as Uint8Array).toString("base64")}"`;
  if (options.keepsMicros && type.kind.startsWith("timestamp")) return wholeTimestampPrinter(type, zone);
  const pattern = isTime(type) ? writtenPattern(type, options) : undefined;
  const format = pattern === undefined ? valueFormatter(type, zone) : patternFormatter(pattern, type, zone);
  return type.kind === "string" || isTime(type) || isInterval(type) ? (value) => quoteJson(format(value)) : format;
}

/** Spark writes a key as it stores it: a date as its number, and a struct or an array in brackets. */
function keyPrinter(type: DataType): ValueFormatter {
  if (!isNested(type)) return isTime(type) ? String : valueFormatter(type, timeZone("UTC"));
  const parts =
    type.kind === "struct" ? type.fields.map((field) => keyPrinter(field.type)) : [keyPrinter(childType(type))];
  return (value) =>
    `[${(value as Value[]).map((item, i) => (item === null ? "null" : (parts[i] ?? parts[0])(item))).join(",")}]`;
}

/** `indent` is the line break and margin of the value's own line, or `undefined` for no spaces at all. */
function presentPrinter(
  type: DataType,
  options: Options,
  settings: Settings,
  indent: string | undefined,
): ValueFormatter {
  if (!isNested(type)) return atomPrinter(type, options, settings);
  const inner = (child: DataType, childIndent: string | undefined): ValueFormatter => {
    const print = presentPrinter(child, options, settings, childIndent);
    return (value) => (value === null ? "null" : print(value));
  };
  const space = indent === undefined ? "" : " ";
  if (type.kind === "array") {
    const print = inner(type.element, indent);
    return (value) => `[${(value as Value[]).map((item) => space + print(item)).join(",")}${space}]`;
  }
  const deeper = indent && `${indent}  `;
  const member = (key: string, text: string): string => `${deeper ?? ""}${key}${space}:${space}${text}`;
  const sortsKeys = options.sortKeys?.toLowerCase() === "true";
  const object = (members: string[]): string =>
    `{${(sortsKeys ? members.sort(compareValues) : members).join(",")}${members.length === 0 ? space : (indent ?? "")}}`;
  if (type.kind === "map") {
    const [printKey, print] = [keyPrinter(type.key), inner(type.value, deeper)];
    return (value) => object((value as Value[][]).map(([key, item]) => member(quoteJson(printKey(key)), print(item))));
  }
  const fields = type.fields.map((field) => ({ key: quoteJson(field.name), print: inner(field.type, deeper) }));
  const keepsNulls = options.ignoreNullFields?.toLowerCase() === "false";
  return (value) =>
    object(
      (value as Value[]).flatMap((item, i) =>
        item === null && !keepsNulls ? [] : member(fields[i].key, fields[i].print(item)),
      ),
    );
}

export const TO_JSON: Family = () => [
  // What `toJSON()` gives for a row.
  scalar("to_json_with_micros", {
    isInternal: true,
    args: [ANY],
    type: STRING,
    nullable: true,
    prepare: ({ args }, settings) => presentPrinter(args[0].type, { keepsMicros: true }, settings, undefined),
  }),
  scalar("to_json", {
    args: [only(isNested, structType([])), ANY],
    arity: [1, 2],
    constants: [1],
    type: (_, args) => formatOptions("to_json", args[1], OPTIONS) && STRING,
    nullable: true,
    prepare: ({ args }, settings) => {
      const options = formatOptions("to_json", args[1], OPTIONS);
      return presentPrinter(
        args[0].type,
        options,
        settings,
        options.pretty?.toLowerCase() === "true" ? "\n" : undefined,
      );
    },
  }),
];
