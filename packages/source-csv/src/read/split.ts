// Finds where records start, exactly. After a line feed the reader is either between records or inside quotes.
// Both guesses are followed for a while: if they come to agree, the state is known without reading what lies before.
import { type ByteRange, bufferOf, type ReadableFile, readRange, type TextFile } from "@millrace/core/connector";
import type { Layout } from "../detect/layout.js";
import { LF, SPACE, TAB } from "../marks.js";
import { type Dialect, NONE } from "./dialect.js";
import { isLineBreak } from "./tokenizer.js";
import type { Window } from "./window.js";

const PROBE_BYTES = 16 * 1024;
const SCAN_BYTES = 2 ** 20;

function startsField(lines: Buffer, at: number, { separator, spaceBeforeQuote }: Dialect): boolean {
  for (let before = at - 1; before >= 0; before--) {
    const byte = lines[before];
    if (byte === separator[0] || isLineBreak(byte)) return true;
    if (!spaceBeforeQuote || (byte !== SPACE && byte !== TAB)) return false;
  }
  return true;
}

/** Whether the end of some whole lines is inside quotes, given whether their start is. Mirrors the tokenizer. */
function endsInQuotes(lines: Buffer, startsInQuotes: boolean, dialect: Dialect): boolean {
  const { quote } = dialect;
  if (!dialect.multiLine || quote === NONE) return false;
  let inQuotes = startsInQuotes;
  for (let at = lines.indexOf(quote); at >= 0; at = lines.indexOf(quote, at + 1)) {
    if (!inQuotes) inQuotes = startsField(lines, at, dialect);
    else if (lines[at + 1] === quote) at++;
    else inQuotes = false;
  }
  return inQuotes;
}

/** Whether `endsInQuotes` knows all that decides where a record ends. */
function canSplit(dialect: Dialect): boolean {
  if (!dialect.multiLine || dialect.quote === NONE) return true;
  const hasPlainQuotes = dialect.escape === dialect.quote && dialect.escapeOfEscape === NONE;
  const goesOn = dialect.strayQuote === "STOP_AT_CLOSING_QUOTE" || dialect.strayQuote === "BACK_TO_DELIMITER";
  return hasPlainQuotes && !goesOn && dialect.comment === NONE && dialect.separator.length === 1;
}

/** The place in the file after its first `count` CR and LF bytes from `start`, which lie within `length` bytes. */
async function afterBreaks(file: ReadableFile, start: number, length: number, count: number): Promise<number> {
  const bytes = await readRange(file, start, Math.min(length, file.size - start));
  let at = 0;
  for (let left = count; left > 0 && at < bytes.length; at++) if (isLineBreak(bytes[at])) left--;
  return start + at;
}

class BoundaryFinder {
  private readonly scratch = Buffer.allocUnsafe(SCAN_BYTES);

  constructor(
    private readonly file: ReadableFile,
    private readonly dialect: Dialect,
  ) {}

  /**
   * The start of a record at or after `target`, given the start of an earlier one; or the end of the file.
   * `undefined` if finding it would take a download of all that lies between, which costs more than a piece saves.
   */
  async after(target: number, known: number, probeBytes: number): Promise<number | undefined> {
    const probe = bufferOf(await readRange(this.file, target, Math.min(probeBytes, this.file.size - target)));
    const end = probe.lastIndexOf(LF) + 1;
    const lines = probe.subarray(probe.indexOf(LF) + 1, end);
    const inQuotes = endsInQuotes(lines, false, this.dialect);
    const isSettled = end > 0 && inQuotes === endsInQuotes(lines, true, this.dialect);
    if (isSettled) return this.scan(target + end, inQuotes, target);
    return this.file.willRead === undefined ? this.scan(known, false, target) : undefined;
  }

  /** `start` is just after a line break. */
  private async scan(start: number, startsInQuotes: boolean, target: number): Promise<number> {
    let position = start;
    let inQuotes = startsInQuotes;
    while (position < target || inQuotes) {
      const chunk = this.scratch.subarray(0, await this.file.readInto(this.scratch, position));
      const wholeLines = chunk.lastIndexOf(LF) + 1;
      if (wholeLines === 0) return this.file.size;
      let at = 0;
      while (at < wholeLines && (position + at < target || inQuotes)) {
        const end = chunk.indexOf(LF, Math.min(wholeLines - 1, Math.max(at, target - position - 1))) + 1;
        inQuotes = endsInQuotes(chunk.subarray(at, end), inQuotes, this.dialect);
        at = end;
      }
      position += at;
    }
    return position;
  }
}

/** Cuts a file's records into pieces, or gives `undefined` if it must be read whole. `sample` is its start. */
export async function splitFile(
  file: ReadableFile,
  text: TextFile,
  { dialect, dataStart }: Layout,
  sample: Window,
  pieceBytes: number,
): Promise<ByteRange[] | undefined> {
  if (text.range === undefined || !canSplit(dialect)) return undefined;
  // Offsets in the text are not offsets in the file once it is transcoded, but its line breaks are the same.
  const breaks = sample.bytes.subarray(0, dataStart).filter(isLineBreak).length;
  const start = await afterBreaks(file, text.range.start, dataStart, breaks);
  const finder = new BoundaryFinder(file, dialect);
  const pieces: ByteRange[] = [];
  const probeBytes = Math.min(PROBE_BYTES, pieceBytes);
  const targets: number[] = [];
  for (let target = start + pieceBytes; target < file.size; target += pieceBytes) targets.push(target);
  file.willRead?.(targets.map((target) => ({ start: target, end: target + probeBytes })));
  let from = start;
  for (const target of targets) {
    const end = target > from ? await finder.after(target, from, probeBytes) : undefined;
    if (end === undefined) continue;
    pieces.push({ start: from, end });
    from = end;
  }
  return from < file.size ? [...pieces, { start: from, end: file.size }] : pieces;
}
