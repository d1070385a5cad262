import { escapeControls, LAYOUT_CHARACTERS } from "./escape.js";
import { redactUrls } from "./redact-urls.js";

/** Where a fault lies. `column` is a column's name, or a position in a line of SQL. */
export interface ErrorPlace {
  readonly file?: string | undefined;
  readonly line?: number | undefined;
  readonly column?: string | number | undefined;
}

export interface ErrorDetails extends ErrorPlace {
  /** The next step for the user, as a sentence. */
  readonly hint?: string | undefined;
  readonly cause?: unknown;
}

const BRAND = Symbol.for("millrace.error");

function printable(text: string): string {
  return escapeControls(redactUrls(text), LAYOUT_CHARACTERS);
}

function describePlace({ file, line, column }: ErrorPlace): string {
  const parts = [
    file,
    line === undefined ? undefined : `line ${line}`,
    column === undefined ? undefined : `column ${JSON.stringify(column)}`,
  ].filter((part) => part !== undefined);
  return parts.length === 0 ? "" : `${parts.join(", ")}: `;
}

/** Every failure that Millrace reports. `code` is stable, and is Spark's name where Spark has one. */
export class MillraceError extends Error {
  override readonly name = "MillraceError";
  readonly code: string;
  /** What went wrong, without the code, the place and the hint. */
  readonly reason: string;
  readonly hint: string | undefined;
  readonly file: string | undefined;
  readonly line: number | undefined;
  readonly column: string | number | undefined;

  constructor(code: string, reason: string, details: ErrorDetails = {}) {
    const hint = details.hint === undefined ? "" : `\n${details.hint}`;
    const options = details.cause === undefined ? undefined : { cause: details.cause };
    super(printable(`[${code}] ${describePlace(details)}${reason}${hint}`), options);
    this.code = code;
    this.reason = printable(String(reason));
    this.hint = details.hint && printable(details.hint);
    this.file = details.file && redactUrls(details.file);
    this.line = details.line;
    this.column = details.column;
  }

  /** A program may hold two copies of this package, so `instanceof` goes by a brand. */
  static override [Symbol.hasInstance](value: unknown): value is MillraceError {
    return typeof value === "object" && value !== null && BRAND in value;
  }
}

Object.defineProperty(MillraceError.prototype, BRAND, { value: true });

/** Gives any thrown value as a MillraceError, adding the parts of `place` that it does not know yet. */
export function toMillraceError(error: unknown, code: string, place: ErrorPlace = {}): MillraceError {
  if (!(error instanceof MillraceError)) {
    const reason = error instanceof Error ? error.message : String(error);
    return new MillraceError(code, reason, { ...place, cause: error });
  }
  const file = error.file ?? place.file;
  const line = error.line ?? place.line;
  const column = error.column ?? place.column;
  if (file === error.file && line === error.line && column === error.column) return error;
  const { hint, cause } = error;
  return new MillraceError(error.code, error.reason, { file, line, column, hint, cause });
}

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw new MillraceError("CANCELLED", "the job was cancelled.", { cause: signal.reason });
}

export function internalError(reason: string): MillraceError {
  return new MillraceError("INTERNAL_ERROR", reason, { hint: "This is a fault in Millrace; please report it." });
}

/** The stack's overflow as a MillraceError, since it is the query that is too deep. Any other error stays as it is. */
export function explainOverflow(error: unknown): unknown {
  if (!(error instanceof RangeError) || !error.message.includes("call stack")) return error;
  return new MillraceError("FAILED_TO_PARSE_TOO_COMPLEX", "the query is nested too deeply.", {
    cause: error,
    hint: "Build a long expression in several columns. Write a long chain of steps out halfway, and read it back.",
  });
}
