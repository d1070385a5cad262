import { MillraceError } from "@millrace/core/connector";

interface FaultDetails {
  readonly code?: string;
  readonly column?: string;
  /** For a malformed record, the advice on modes is added to this. */
  readonly hint?: string | undefined;
  /** Gives the whole hint. */
  readonly wayOut?: () => string;
}

/**
 * What is wrong with a record. Faults of syntax are thrown. This is no Error, because a file may hold millions of
 * them and only the one that ends the job needs a stack.
 */
export class Fault {
  constructor(
    /** The place in the window. */
    readonly at: number,
    /** Reads the window, so it must be called before that moves on. */
    readonly reason: () => string,
    readonly details: FaultDetails = {},
  ) {}

  toError(): MillraceError {
    const { code = "MALFORMED_RECORD", column, hint, wayOut } = this.details;
    const advice = 'Set mode to "permissive" to keep such records, or mode to "dropMalformed" to leave them out.';
    const hints = code === "MALFORMED_RECORD" ? [hint, advice] : [hint];
    return new MillraceError(code, this.reason(), { column, hint: wayOut?.() ?? hints.filter(Boolean).join(" ") });
  }
}

/** What was thrown, if it is a fault of syntax. Anything else is thrown on. */
export function asFault(thrown: unknown): Fault {
  if (thrown instanceof Fault) return thrown;
  throw thrown;
}

const SHOWN_CHARACTERS = 60;

/** The start of some text, on one line, for a message. */
export function excerpt(bytes: Uint8Array, start: number, end: number): string {
  const text = new TextDecoder().decode(bytes.subarray(start, Math.min(end, start + 4 * SHOWN_CHARACTERS)));
  const characters = [...text.trim().replace(/[\p{Cc}\s]+/gu, " ")];
  return characters.slice(0, SHOWN_CHARACTERS).join("") + (characters.length > SHOWN_CHARACTERS ? "…" : "");
}
