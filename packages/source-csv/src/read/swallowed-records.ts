// Finds quotes that are text, in a file whose writer does not quote. In these three lines, the quote before `Slim` and
// the inch mark after `5` pair up, and make one well-formed record of three:
//
//   1→"Slim disk→4
//   2→cable→5
//   3→disk 5"→6
//
// The sign is a value whose every line completes a record with just the right number of fields.
import { type Batch, bufferOf, type DecodeRequest, type Field } from "@millrace/core/connector";
import { quoted } from "@millrace/inference";
import { isEngineOutput, type Layout } from "../detect/layout.js";
import { LF } from "../marks.js";
import { separatorText } from "./dialect.js";
import type { FilePlan } from "./file-plan.js";
import type { Rules } from "./rules.js";

/** After this many sound values with line breaks, the writer has shown that it quotes. */
const MAX_CHECKED_VALUES = 1000;

function holdsRecords(value: string, index: number, width: number, separator: string): boolean {
  const lines = value.split(/\r\n?|\n/).filter((line, at, all) => line !== "" || at === 0 || at === all.length - 1);
  if (lines.length < 2 || width < 2) return false;
  // A space after a comma makes it punctuation.
  if (width === 2 && lines.length === 2 && separator !== "\t" && value.includes(`${separator} `)) return false;
  const last = lines.length - 1;
  return lines.every((line, at) => {
    const fields = at === 0 ? width - index : at === last ? index + 1 : width;
    return line.split(separator).length === fields;
  });
}

/** Notes a warning for a column with a value that looks like several records. */
export class SwallowedRecords {
  private readonly isWatching: boolean;
  private checkedValues = 0;

  constructor(private readonly rules: Rules) {
    const { quote, multiLine } = rules.options;
    this.isWatching = !rules.isSpark && quote === undefined && multiLine === undefined;
  }

  /** Checks a file's first records, in every column, also those that the query does not read. */
  checkRecords({ firstRecords, dialect, width }: Layout, fields: readonly (Field | undefined)[], path: string): void {
    if (!this.isWatching || isEngineOutput(path)) return;
    for (const cells of firstRecords) {
      for (const [index, cell] of cells.entries()) {
        if (!/[\r\n]/.test(cell) || !holdsRecords(cell, index, width, separatorText(dialect))) continue;
        this.note(fields[index]?.name ?? `_c${index}`, cell);
      }
    }
  }

  /** Checks the text columns of a batch. */
  checkBatch({ columns }: Batch, plan: FilePlan, { schema, fileSchema }: DecodeRequest, path: string): void {
    if (!this.isWatching || this.checkedValues >= MAX_CHECKED_VALUES || isEngineOutput(path)) return;
    for (const [place, vector] of columns.entries()) {
      if (vector.layout !== "bytes") continue;
      const { offsets, length } = vector;
      const data = bufferOf(vector.data).subarray(0, offsets[length]);
      const { name } = schema.fields[place];
      let row = 0;
      for (let at = data.indexOf(LF, offsets[0]); at >= 0; at = data.indexOf(LF, offsets[row + 1])) {
        if (this.checkedValues++ >= MAX_CHECKED_VALUES) return;
        while (offsets[row + 1] <= at) row++;
        const value = data.toString("utf8", offsets[row], offsets[row + 1]);
        const index = plan.columns.findIndex((column) => fileSchema.fields[column]?.name === name);
        if (index >= 0 && holdsRecords(value, index, plan.columns.length, separatorText(plan.dialect)))
          this.note(name, value);
      }
    }
  }

  private note(column: string, value: string): void {
    const describe = (): string =>
      `has the quoted value ${quoted(value)}, whose lines look like records. If quotes are plain text in this file, ` +
      'set the option quote to "". If not, set the option multiLine to true.';
    this.rules.notices.add("QUOTES_SPAN_RECORDS", column, describe);
  }
}
