import type { ValueFormatter } from "../../columns/text/format-value.js";
import type { Value } from "../../columns/values.js";
import type { Call } from "../../plan/expression.js";
import { type DataType, isNested, STRING, type StructType } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import type { Settings } from "../../types/settings.js";
import { scalar } from "../define.js";
import type { Family } from "../definition.js";
import { fieldFormatter } from "../field-text.js";
import { type FormatOptions, flagOption, formatOptions } from "../format-options.js";
import { ANY, only } from "../parameters.js";
import type { Compute } from "../row-kernel.js";
import { CSV_OPTIONS, csvMarks } from "./csv-marks.js";

const OPTIONS = [...CSV_OPTIONS, "quoteAll", "escapeQuotes"] as const;
type Options = FormatOptions<(typeof OPTIONS)[number]>;

/** A nested value is written much as `show()` does, but a null in it is `nullValue`, or nothing. */
function formatter(type: DataType, options: Options, settings: Settings): ValueFormatter {
  if (!isNested(type)) return fieldFormatter(type, options, settings);
  const member = (child: DataType): ((value: Value, lead: string) => string) => {
    const format = formatter(child, options, settings);
    return (value, lead) => (value !== null ? lead + format(value) : options.nullValue ? lead + options.nullValue : "");
  };
  if (type.kind === "map") {
    const [key, item] = [member(type.key), member(type.value)];
    return (value) =>
      `{${(value as Value[][]).map((entry) => `${key(entry[0], "")} ->${item(entry[1], " ")}`).join(", ")}}`;
  }
  const members = type.kind === "array" ? [member(type.element)] : type.fields.map((field) => member(field.type));
  return (value) => {
    const items = (value as Value[]).map((item, i) => (members[i] ?? members[0])(item, i === 0 ? "" : " "));
    return type.kind === "array" ? `[${items.join(",")}]` : `{${items.join(",")}}`;
  };
}

/** Trims a field's text, and puts it in quotes where it needs them. */
function fieldWriter(options: Options): (text: string | null, index: number) => string {
  const { separator, quote, escape: escapeMark, escapeOfEscape } = csvMarks(options);
  const quotesAll = flagOption(options, "quoteAll", false);
  const quotesQuotes = flagOption(options, "escapeQuotes", true);
  const trimsStart = flagOption(options, "ignoreLeadingWhiteSpace", true);
  const trimsEnd = flagOption(options, "ignoreTrailingWhiteSpace", true);
  const escaped = (character: string): string =>
    character === quote ? escapeMark + quote : character === escapeMark ? escapeOfEscape + escapeMark : character;
  const inQuotes = (text: string): string => quote + Array.from(text, escaped).join("") + quote;
  return (given, index) => {
    const whole = given ?? options.nullValue ?? "";
    let start = 0;
    let end = whole.length;
    while (trimsStart && start < end && whole[start] <= " ") start++;
    while (trimsEnd && end > start && whole[end - 1] <= " ") end--;
    const text = whole.slice(start, end);
    if (text === "" && given !== null) return options.emptyValue ?? quote + quote;
    const breaksRecord = text.includes(separator) || /[\r\n]/.test(text);
    if (breaksRecord && quote === "") {
      throw new MillraceError("UNQUOTABLE_VALUE", "a value needs quotes, and the option quote is empty.", {
        hint: "Set a quote, or a separator that no value holds.",
      });
    }
    const holdsQuote = quotesQuotes ? text.includes(quote) : text.startsWith(quote);
    const looksLikeComment = index === 0 && text.startsWith("#");
    return quote !== "" && (quotesAll || holdsQuote || looksLikeComment || breaksRecord) ? inQuotes(text) : text;
  };
}

function toCsv({ args }: Call, settings: Settings): Compute {
  const options = formatOptions("to_csv", args[1], OPTIONS);
  const { separator } = csvMarks(options);
  const write = fieldWriter(options);
  const formatters = (args[0].type as StructType).fields.map((field) => formatter(field.type, options, settings));
  return (values: Value[]) => {
    const record = values.map((value, i) => write(value === null ? null : formatters[i](value), i)).join(separator);
    return record === "" ? null : record;
  };
}

export const TO_CSV: Family = () => [
  scalar("to_csv", {
    args: [only(({ kind }) => kind === "struct"), ANY],
    arity: [1, 2],
    constants: [1],
    type: (_, args) => formatOptions("to_csv", args[1], OPTIONS) && STRING,
    nullable: true,
    prepare: toCsv,
  }),
];
