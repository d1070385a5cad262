import { patternParser } from "../../columns/text/parse-datetime.js";
import { valueParser } from "../../columns/text/parse-value.js";
import { timeZone } from "../../columns/time-zone.js";
import type { Value } from "../../columns/values.js";
import type { Call, Expression } from "../../plan/expression.js";
import { asNullable, type DataType, isNested, STRING, type StructType } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import type { Settings } from "../../types/settings.js";
import { typeName } from "../../types/type-text.js";
import { declaredType, hasOnlyTextKeys } from "../declared-type.js";
import { scalar } from "../define.js";
import type { Family } from "../definition.js";
import { type FormatOptions, failsFast, formatOptions, TIME_OPTIONS, timePattern } from "../format-options.js";
import { ANY, isTime } from "../parameters.js";
import { quoted } from "../row-failures.js";
import type { Compute } from "../row-kernel.js";
import { type Json, JsonNumber, JsonObject, jsonAsText, parseJson } from "./json-tree.js";

const OPTIONS = [...TIME_OPTIONS, "mode", "columnNameOfCorruptRecord"] as const;

/** Gives `undefined` for JSON that is not of its type. */
type Converter = (json: Json) => Value | undefined;

interface Reading {
  readonly options: FormatOptions<(typeof OPTIONS)[number]>;
  readonly settings: Settings;
  /** Set when a struct's field has been made null because it did not fit. */
  isPartial: boolean;
}

function atomConverter(type: DataType, { options, settings }: Reading): Converter {
  const zone = timeZone(options.timeZone ?? settings.timeZone);
  const pattern = isTime(type) ? timePattern(type, options) : undefined;
  const parse = pattern === undefined ? valueParser(type, zone) : patternParser(pattern, type, zone);
  switch (type.kind) {
    case "string":
      return jsonAsText;
    case "boolean":
      return (json) => (typeof json === "boolean" ? json : undefined);
    case "binary":
      return (json) =>
        typeof json === "string" && /^(?:[\w+/]{4})*(?:[\w+/]{2}==|[\w+/]{3}=)?$/.test(json)
          ? new Uint8Array(Buffer.from(json, "base64"))
          : undefined;
    case "float":
    case "double":
      return (json) => {
        if (json instanceof JsonNumber) return json.value;
        return typeof json === "string" && /^(?:NaN|[+-]?Infinity|[+-]INF)$/.test(json)
          ? new JsonNumber(json).value
          : undefined;
      };
    case "decimal":
      return (json) =>
        json instanceof JsonNumber
          ? parse(json.text)
          : typeof json === "string"
            ? parse(json.replaceAll(",", ""))
            : undefined;
    case "byte":
    case "short":
    case "int":
    case "long":
      return (json) => (json instanceof JsonNumber ? parse(json.text) : undefined);
    default:
      return (json) => {
        const isSeconds = type.kind === "timestamp" && json instanceof JsonNumber && json.isInteger;
        if (isSeconds) return BigInt.asIntN(64, BigInt(json.text) * 1_000_000n);
        return typeof json === "string" ? parse(json) : undefined;
      };
  }
}

function structConverter({ fields }: StructType, reading: Reading): Converter {
  const converters = fields.map(({ type }) => converter(type, reading));
  const positions = new Map(fields.map(({ name }, i) => [name, i]));
  return (json) => {
    if (!(json instanceof JsonObject)) return undefined;
    const values: Value[] = fields.map(() => null);
    for (const [key, member] of json.entries) {
      const position = positions.get(key);
      if (position === undefined) continue;
      const value = converters[position](member);
      if (value === undefined) reading.isPartial = true;
      else values[position] = value;
    }
    return values;
  };
}

function presentConverter(type: DataType, reading: Reading): Converter {
  if (type.kind === "struct") return structConverter(type, reading);
  if (!isNested(type)) return atomConverter(type, reading);
  const convert = converter(type.kind === "array" ? type.element : type.value, reading);
  return (json) => {
    const isArray = type.kind === "array";
    const members = isArray
      ? Array.isArray(json) && json
      : json instanceof JsonObject && json.entries.map(([, value]) => value);
    const values = members ? members.map(convert) : [undefined];
    if (values.includes(undefined)) return undefined;
    return (json instanceof JsonObject ? json.entries.map(([key], i) => [key, values[i]]) : values) as Value;
  };
}

function converter(type: DataType, reading: Reading): Converter {
  const convert = presentConverter(type, reading);
  return (json) => (json === null ? null : convert(json));
}

function resultType([, schema, options]: readonly Expression[]): DataType | undefined {
  const type = declaredType("from_json", schema);
  failsFast("from_json", formatOptions("from_json", options, OPTIONS));
  return isNested(type) && hasOnlyTextKeys(type) ? asNullable(type) : undefined;
}

function fromJson({ type, args }: Call, settings: Settings): Compute {
  const options = formatOptions("from_json", args[2], OPTIONS);
  const reading: Reading = { options, settings, isPartial: false };
  const convert = presentConverter(type, reading);
  const corruptName = options.columnNameOfCorruptRecord ?? "_corrupt_record";
  const takesLoneObject = type.kind === "array" && type.element.kind === "struct";
  return (text: string) => {
    if (text.trim() === "") return null;
    const json = parseJson(text, "records");
    reading.isPartial = false;
    const value =
      json === undefined ? undefined : convert(takesLoneObject && json instanceof JsonObject ? [json] : json);
    if (value !== undefined && !reading.isPartial) return value;
    if (options.mode?.toUpperCase() === "FAILFAST") {
      throw new MillraceError(
        "MALFORMED_RECORD_IN_PARSING",
        `${quoted(text)} is not JSON of the type ${typeName(type)}.`,
        {
          hint: "Leave the mode unset to get null for what does not fit.",
        },
      );
    }
    if (type.kind !== "struct") return value ?? null;
    return type.fields.map((field, i) =>
      field.name === corruptName && field.type.kind === "string" ? text : ((value as Value[] | undefined)?.[i] ?? null),
    );
  };
}

export const FROM_JSON: Family = () => [
  scalar("from_json", {
    args: [STRING, ANY],
    arity: [2, 3],
    constants: [1, 2],
    type: (_, args) => resultType(args),
    nullable: true,
    prepare: fromJson,
  }),
];
