import type { Value } from "../../columns/values.js";
import type { Call, Expression } from "../../plan/expression.js";
import {
  asNullable,
  type DataType,
  decimalType,
  INT,
  isNested,
  LONG,
  MAX_PRECISION,
  STRING,
  type StructType,
  structType,
} from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import type { Settings } from "../../types/settings.js";
import { typeName, typeToSql } from "../../types/type-text.js";
import { declaredType, withConstantSchema } from "../declared-type.js";
import { literalValue, scalar } from "../define.js";
import type { Family } from "../definition.js";
import { fieldParser, fieldType } from "../field-text.js";
import { failsFast, formatOptions } from "../format-options.js";
import { ANY } from "../parameters.js";
import { quoted } from "../row-failures.js";
import type { Compute } from "../row-kernel.js";
import { CSV_OPTIONS } from "./csv-marks.js";
import { recordSplitter } from "./split-record.js";

const OPTIONS = [
  ...CSV_OPTIONS,
  "mode",
  "columnNameOfCorruptRecord",
  "unescapedQuoteHandling",
  "nanValue",
  "positiveInf",
  "negativeInf",
] as const;

function resultType([, schema, options]: readonly Expression[]): DataType {
  const type = declaredType("from_csv", schema);
  if (type.kind !== "struct") throw new MillraceError("INVALID_SCHEMA", "the schema of from_csv must list fields.");
  failsFast("from_csv", formatOptions("from_csv", options, OPTIONS));
  const nested = type.fields.find((field) => isNested(field.type));
  if (nested === undefined) return asNullable(type);
  throw new MillraceError("UNSUPPORTED_DATATYPE", `a CSV field cannot be ${typeName(nested.type)}.`, {
    column: nested.name,
    hint: "Read it as a string, and take that apart with split or from_json.",
  });
}

function fromCsv({ type, args }: Call, settings: Settings): Compute {
  const options = formatOptions("from_csv", args[2], OPTIONS);
  const isStrict = failsFast("from_csv", options);
  const split = recordSplitter(options);
  const { fields } = type as StructType;
  const corruptName = options.columnNameOfCorruptRecord ?? "_corrupt_record";
  const corruptAt = fields.findIndex((field) => field.name === corruptName && field.type.kind === "string");
  const parsers = fields.filter((_, i) => i !== corruptAt).map((field) => fieldParser(field.type, options, settings));
  return (record: string) => {
    if (record === "") return fields.map(() => null);
    const texts = split(record) ?? [];
    const parsed = parsers.map((parse, i) => {
      const text = texts[i] ?? null;
      return text === null ? null : parse(text);
    });
    const isMalformed = texts.length !== parsers.length || parsed.includes(undefined);
    if (isMalformed && isStrict) {
      throw new MillraceError(
        "MALFORMED_RECORD_IN_PARSING",
        `${quoted(record)} is not CSV of the type ${typeName(type)}.`,
        {
          hint: "Leave the mode unset to get null for what does not fit.",
        },
      );
    }
    const values: Value[] = parsed.map((value) => value ?? null);
    if (corruptAt >= 0) values.splice(corruptAt, 0, isMalformed ? record : null);
    return values;
  };
}

function schemaOfCsv({ args }: Call, settings: Settings): Compute {
  const options = formatOptions("schema_of_csv", args[1], OPTIONS);
  const split = recordSplitter(options);
  const typeOf = (text: string): DataType => {
    const digits = text.replace(/^[+-]?0*/, "").length;
    const decimals = digits > 0 && digits <= MAX_PRECISION ? [decimalType(digits, 0)] : [];
    return fieldType(text, [INT, LONG, ...decimals], options, settings);
  };
  return (record: string) => {
    const texts = split(record);
    if (texts === undefined) throw new MillraceError("MALFORMED_RECORD_IN_PARSING", `${quoted(record)} is not CSV.`);
    return typeToSql(
      structType(texts.map((text, i) => ({ name: `_c${i}`, type: typeOf(text ?? ""), nullable: true }))),
    );
  };
}

export const FROM_CSV: Family = () => [
  scalar("from_csv", {
    args: [STRING, ANY],
    arity: [2, 3],
    constants: [2],
    complete: withConstantSchema,
    type: (_, args) => resultType(args),
    prepare: fromCsv,
  }),
  scalar("schema_of_csv", {
    args: [STRING, ANY],
    arity: [1, 2],
    constants: [0, 1],
    type: (_, [record]) => (literalValue(record) === null ? undefined : STRING),
    nullable: false,
    prepare: schemaOfCsv,
  }),
];
