// What is wrong with a record, and the error that says so.
import {
  type ByteRange,
  type Field,
  MillraceError,
  type TextFile,
  toMillraceError,
  typeName,
} from "@millrace/core/connector";
import { keepRowsAdvice, notNullHint, valueHint } from "@millrace/inference";
import type { ReadOptions } from "../options.js";
import type { Rules } from "./rules.js";
import type { Window } from "./window.js";

export type Fault =
  | {
      readonly kind: "count";
      readonly found: number;
      readonly expected: number;
      readonly missing: readonly (Field | undefined)[];
    }
  | { readonly kind: "quote"; readonly field: Field | undefined; readonly text: string }
  | { readonly kind: "value"; readonly field: Field; readonly text: string }
  | { readonly kind: "null"; readonly field: Field };

const SHOWN_CHARACTERS = 200;

function shown(text: string): string {
  return JSON.stringify(text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}…` : text);
}

/** The sentences that tell how to read a file whose quotes do not pair up. */
export function quoteAdvice({ quote, escape: escapeMark, multiLine }: ReadOptions): string {
  return [
    multiLine === false && "If quoted values hold line breaks, change the option multiLine to true.",
    `If quotes are plain text in this file, ${quote === undefined ? "set" : "change"} the option quote to "".`,
    escapeMark === undefined && 'If a backslash stands before the quotes inside quotes, set the option escape to "\\".',
  ]
    .filter(Boolean)
    .join(" ");
}

function reasonOf(fault: Fault): string {
  switch (fault.kind) {
    case "count":
      return `the record has ${fault.found} field${fault.found === 1 ? "" : "s"}, not ${fault.expected}`;
    case "quote":
      return `a quote is not closed at the end of the field ${shown(fault.text)}`;
    case "value":
      return `cannot read ${shown(fault.text)} as ${typeName(fault.field.type)}`;
    case "null":
      return "found null";
  }
}

/** The error for a record that would leave null in the not-null column `field`, because of `fault`. */
export function notNullError(field: Field, fault: Fault): MillraceError {
  const isOwnFault = fault.kind === "count" || fault.field === field;
  const cause = isOwnFault && fault.kind !== "null" ? `${reasonOf(fault)}, which leaves null` : "found null";
  return new MillraceError("NOT_NULL_ASSERT_VIOLATION", `${cause} where the schema says not null.`, {
    column: field.name,
    hint: notNullHint(isOwnFault && fault.kind === "value"),
  });
}

function hintOf(fault: Exclude<Fault, { kind: "null" }>, rules: Rules): string {
  const { options } = rules;
  if (fault.kind === "value") return valueHint(fault.field, fault.text, rules);
  if (fault.kind === "quote") return `${quoteAdvice(options)} Otherwise ${keepRowsAdvice(fault.field)}`;
  const required = fault.missing.find((field) => field?.nullable === false);
  const keep = required === undefined ? keepRowsAdvice() : `for column "${required.name}", ${keepRowsAdvice(required)}`;
  if (options.sep !== undefined) return keep[0].toUpperCase() + keep.slice(1);
  return `If the fields are split wrongly, set the option sep. Otherwise ${keep}`;
}

/** The first record may be a header or a title that was not recognized. */
function firstRecordAdvice({ header, skipRows }: ReadOptions): string {
  const asHeader = header === undefined ? " If this line is the header, set the option header to true." : "";
  return asHeader + (skipRows === undefined ? " If titles stand above the table, set the option skipRows." : "");
}

/** What a quarantine is told of a fault. */
export function faultSummary(fault: Fault): { column: string | undefined; reason: string } {
  const reason = fault.kind === "null" ? "found null where the schema says not null." : `${reasonOf(fault)}.`;
  return { column: fault.kind === "count" ? undefined : fault.field?.name, reason };
}

/** The error that ends a read which fails fast. `isFirst` is true for the file's first record. */
export function faultError(fault: Fault, rules: Rules, isFirst: boolean): MillraceError {
  if (fault.kind === "null") return notNullError(fault.field, fault);
  return new MillraceError("MALFORMED_RECORD", `${reasonOf(fault)}.`, {
    column: fault.kind === "count" ? undefined : fault.field?.name,
    hint: hintOf(fault, rules) + (isFirst && fault.kind !== "quote" ? firstRecordAdvice(rules.options) : ""),
  });
}

const RECORD_FAULTS = new Set([
  "AMBIGUOUS_HEADER",
  "HEADER_MISMATCH",
  "MALFORMED_RECORD",
  "NOT_NULL_ASSERT_VIOLATION",
  "RECORD_TOO_LARGE",
  "TOO_MANY_COLUMNS",
]);

/** Adds to an error about a record the line that the window is at. Reading itself never counts lines. */
export async function withLine(error: unknown, text: TextFile, window: Window, piece?: ByteRange): Promise<unknown> {
  if (!(error instanceof MillraceError) || !RECORD_FAULTS.has(error.code) || error.line !== undefined) return error;
  const line = await text.lineAt(window.offset + window.position, piece).catch(() => undefined);
  return toMillraceError(error, error.code, { line });
}
