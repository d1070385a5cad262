import {
  type ByteRange,
  bufferOf,
  type DecodedBatch,
  type DecodeRequest,
  type FormatReader,
  openText,
  type ReadableFile,
  readRange,
  type ScanContext,
  type StructType,
  vectorFromValues,
} from "@millrace/core/connector";
import { ANY_LINE_BREAK, endingWith, type LineEnds, NO_LINE_ENDS, readLines } from "./lines.js";
import type { ReadOptions } from "./options.js";
import { checkTextSchema, TEXT_SCHEMA } from "./schema.js";

const SEARCH_BYTES = 64 * 1024;

/** The position after the first separator at or after `from`, or the end of the file. */
async function nextLineStart(file: ReadableFile, from: number, separator: string): Promise<number> {
  for (let start = from; start < file.size; start += SEARCH_BYTES - separator.length) {
    const bytes = await readRange(file, start, Math.min(SEARCH_BYTES, file.size - start));
    const found = bufferOf(bytes).indexOf(separator);
    if (found >= 0) return start + found + separator.length;
  }
  return file.size;
}

export class TextReader implements FormatReader<ByteRange> {
  private readonly ends: LineEnds;

  constructor(private readonly options: ReadOptions) {
    const stated = options.lineSep === undefined ? ANY_LINE_BREAK : endingWith(options.lineSep);
    this.ends = options.wholetext ? NO_LINE_ENDS : stated;
  }

  readonly checkSchema = checkTextSchema;

  async inferSchema(): Promise<StructType> {
    return TEXT_SCHEMA;
  }

  /** Another separator could overlap itself or lie inside a character, so such a file is read whole. */
  async split(
    file: ReadableFile,
    pieceBytes: number,
    _request: DecodeRequest,
    context: ScanContext,
  ): Promise<ByteRange[] | undefined> {
    const { wholetext, lineSep = "\n" } = this.options;
    if (wholetext || !/^\r?\n$/.test(lineSep)) return undefined;
    const { range } = await openText(file, this.options, context);
    if (range === undefined) return undefined;
    const pieces: ByteRange[] = [];
    for (let { start } = range; start < range.end; start = pieces[pieces.length - 1].end) {
      pieces.push({ start, end: await nextLineStart(file, start + pieceBytes, lineSep) });
    }
    return pieces;
  }

  async *decode(
    file: ReadableFile,
    piece: ByteRange | undefined,
    { schema }: DecodeRequest,
    context: ScanContext,
  ): AsyncGenerator<DecodedBatch> {
    const text = await openText(file, this.options, context);
    let isEmpty = true;
    for await (const lines of readLines(text.stream(piece), this.ends, file.size)) {
      isEmpty = false;
      yield { length: lines.length, columns: schema.fields.map(() => lines) };
    }
    if (isEmpty && this.options.wholetext) {
      yield { length: 1, columns: schema.fields.map(({ type }) => vectorFromValues(type, [""])) };
    }
  }
}
