// Splits one record with the CSV reader's scanner. That scanner ends a record at a line break, but in a function's
// argument a line break is data. So line breaks are swapped for bytes that UTF-8 never uses, and swapped back in each field.
import { CsvFieldScanner, type CsvFieldSyntax } from "@millrace/kernels";
import { bufferOf } from "../../columns/bytes.js";
import { MillraceError } from "../../types/errors.js";
import { type FormatOptions, flagOption } from "../format-options.js";
import { type CSV_OPTIONS, csvMarks } from "./csv-marks.js";

const LF = 0x0a;
const CR = 0x0d;
const HIDDEN_LF = 0xfe;
const HIDDEN_CR = 0xff;
const NO_MARK = -1;
const STRAY_QUOTE_RULES = [
  "STOP_AT_CLOSING_QUOTE",
  "BACK_TO_DELIMITER",
  "STOP_AT_DELIMITER",
  "SKIP_VALUE",
  "RAISE_ERROR",
] as const;

type Options = FormatOptions<(typeof CSV_OPTIONS)[number] | "unescapedQuoteHandling">;

function hideLineBreaks(text: string): Uint8Array {
  const bytes = Buffer.from(text);
  if (!/[\r\n]/.test(text)) return bytes;
  return bytes.map((byte) => (byte === LF ? HIDDEN_LF : byte === CR ? HIDDEN_CR : byte));
}

function withLineBreaks(bytes: Uint8Array): Uint8Array {
  return bytes.map((byte) => (byte === HIDDEN_LF ? LF : byte === HIDDEN_CR ? CR : byte));
}

function fieldSyntax(options: Options): CsvFieldSyntax {
  const marks = csvMarks(options);
  const rule = options.unescapedQuoteHandling?.toUpperCase() ?? "STOP_AT_DELIMITER";
  const strayQuote = STRAY_QUOTE_RULES.find((known) => known === rule);
  if (strayQuote === undefined) {
    throw new MillraceError("INVALID_OPTIONS", `unescapedQuoteHandling is one of ${STRAY_QUOTE_RULES.join(", ")}.`);
  }
  const trimsStart = flagOption(options, "ignoreLeadingWhiteSpace", false);
  return {
    separator: [...hideLineBreaks(marks.separator)],
    quote: marks.quote.codePointAt(0) ?? NO_MARK,
    escape: marks.escape.codePointAt(0) ?? NO_MARK,
    escapeOfEscape: marks.escapeOfEscape.codePointAt(0) ?? NO_MARK,
    multiLine: false,
    trimsStart,
    trimsEnd: flagOption(options, "ignoreTrailingWhiteSpace", false),
    spaceBeforeQuote: trimsStart,
    strayQuote,
  };
}

/** Gives a record's fields, with null for a null field, or `undefined` if its quotes are broken. */
export function recordSplitter(options: Options): (record: string) => (string | null)[] | undefined {
  const { nullValue = "", emptyValue = "" } = options;
  const syntax = fieldSyntax(options);
  const lines = { bytes: Buffer.alloc(0), limit: 0, isAtEnd: true };
  const scanner = new CsvFieldScanner(lines, syntax);
  return (record) => {
    const hasLineBreaks = /[\r\n]/.test(record);
    lines.bytes = Buffer.from(`${record}\n`);
    lines.limit = lines.bytes.length;
    if (hasLineBreaks) lines.bytes.set(hideLineBreaks(record));
    const fields: (string | null)[] = [];
    for (let at = 0; at < lines.limit; at += syntax.separator.length) {
      at = scanner.field(at);
      if (scanner.isBroken) return undefined;
      const bytes = scanner.text.subarray(scanner.start, scanner.end);
      const text = bufferOf(hasLineBreaks ? withLineBreaks(bytes) : bytes).toString();
      const value = text !== "" ? text : scanner.isQuoted ? emptyValue : null;
      fields.push(value === nullValue ? null : value);
    }
    return fields;
  };
}
