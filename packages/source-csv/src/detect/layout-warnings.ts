// Warnings about the lines above a table.
import type { Warning } from "@millrace/core";
import { bufferOf } from "@millrace/core/connector";
import { cellsOf, judgeHeader, kindOf, quoted } from "@millrace/inference";
import type { ReadOptions } from "../options.js";
import type { SampleRecord } from "./sample.js";

/** The number of line breaks in the bytes. */
export function countLines(bytes: Uint8Array): number {
  return (
    bufferOf(bytes)
      .toString("latin1")
      .split(/\r\n?|\n/).length - 1
  );
}

/** The warning for a header that reads like a sentence cut at its commas, and has another header below it. */
export function commentWarning(
  [first, second, ...body]: readonly SampleRecord[],
  bytes: Uint8Array,
  { skipRows }: ReadOptions,
  file: string,
): Warning | undefined {
  if (second === undefined || skipRows !== undefined) return undefined;
  const isSentence = /\S\s+\S/.test(first.cells[0]) && first.cells.length > 1 && first.cells[1].startsWith(" ");
  if (!isSentence || second.cells.some((cell) => cell.startsWith(" ") || kindOf(cell) !== "text")) return undefined;
  const isMarked = first.cells[0].startsWith("#");
  if (!isMarked && judgeHeader(second.cells, cellsOf(body), undefined) !== "header") return undefined;
  const lines = countLines(bytes.subarray(0, second.start));
  const advice = `If it is a title or a comment, set the option skipRows to ${lines}. If not, set the option skipRows to ${lines - 1}.`;
  return { code: "HEADER_ASSUMED", message: `The header of ${file} is ${quoted(first.cells.join())}. ${advice}`, file };
}
