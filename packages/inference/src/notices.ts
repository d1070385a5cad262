import type { Warning } from "@millrace/core";
import type { Context } from "@millrace/core/connector";

const SHOWN_CHARACTERS = 80;

/** The start of a user's text in double quotes, for a message. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}…` : text);
}

/** Collects the warnings that come up while values are read, one for each code and column. */
export class Notices {
  private readonly codesByColumn = new Map<string, Set<string>>();
  private readonly pending: Warning[] = [];

  /** Notes a warning, unless the column has one with this code. `describe` completes a sentence about the column. */
  add(code: string, column: string, describe: () => string): void {
    const codes = this.codesByColumn.get(column) ?? new Set();
    if (codes.has(code)) return;
    this.codesByColumn.set(column, codes.add(code));
    this.pending.push({ code, column, message: `Column ${quoted(column)} ${describe()}` });
  }

  /** Gives the user the warnings noted since the last call. */
  report(file: string, context: Context): void {
    for (const warning of this.pending.splice(0)) context.warn({ ...warning, file });
  }
}
