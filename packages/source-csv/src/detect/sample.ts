import { isBlank, type SampleRecord as TableRecord } from "@millrace/inference";
import type { Dialect } from "../read/dialect.js";
import { INCOMPLETE, Tokenizer } from "../read/tokenizer.js";
import type { Window } from "../read/window.js";

/** One of a file's first records. */
export interface SampleRecord extends TableRecord {
  /** Whether a quote follows spaces at the start of a field that was not taken as quoted. */
  readonly hasLateQuote: boolean;
}

/** Up to `most` whole records from `from` on, without those that the dialect skips. */
export function sampleRecords(window: Window, dialect: Dialect, from: number, most: number): SampleRecord[] {
  const token = new Tokenizer(window, dialect);
  const quote = String.fromCharCode(dialect.quote);
  const records: SampleRecord[] = [];
  for (let start = from; start < window.limit && records.length < most; ) {
    let end = token.afterSkippedLine(start);
    if (end === start) {
      const cells: string[] = [];
      let isBroken = false;
      let hasLateQuote = false;
      end = token.record(start, () => {
        const cell = token.value();
        cells.push(cell);
        isBroken ||= token.isBroken;
        hasLateQuote ||= !token.isQuoted && cell[0] === " " && cell.trimStart()[0] === quote;
      });
      if (end === INCOMPLETE) break;
      const filled = cells.findLastIndex((cell) => !isBlank(cell)) + 1;
      records.push({ cells, filled, isBroken, hasLateQuote, start, end });
    }
    start = end;
  }
  return records;
}
