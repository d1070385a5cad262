import { isAscii, isUtf8 } from "node:buffer";
import { bufferOf } from "../../columns/bytes.js";
import type { Context } from "../../connector/context.js";
import type { ByteRange, ReadableFile } from "../../connector/file-system.js";
import { option, type ParsedOptions } from "../../connector/options.js";
import { MillraceError } from "../../types/errors.js";
import { type ByteStream, chunkStream, rangeStream, readStart, streamChunks } from "../byte-stream.js";
import { withoutQuery } from "../urls.js";
import { checkNotCutAtStart, decompressedStream, detectCompression, type StreamCompression } from "./decompress.js";
import { encodingHint } from "./encoding-hint.js";
import {
  byteOrderMark,
  canonicalEncoding,
  keepsAscii,
  UTF_8,
  unmarkedUtf16,
  WINDOWS_1252,
  windows1252ToUtf8,
} from "./encodings.js";
import { withoutInnerMarks } from "./inner-marks.js";
import { lineBreaksBefore } from "./line-breaks.js";
import { checkedStream, decodedStream, firstInvalidByte, wholeCharacters } from "./transcode.js";
import { judgeHighBytes } from "./western-text.js";

/** The options that `openText` obeys. Spread them into a format's own. */
export const TEXT_READ_OPTIONS = { encoding: option.text("charset"), maxCompressionRatio: option.number(1) };

type TextOptions = ParsedOptions<typeof TEXT_READ_OPTIONS> & {
  /** With an `encoding`, and any mode but "failFast", bytes that the encoding lacks become U+FFFD, with a warning. */
  readonly mode?: "permissive" | "dropMalformed" | "failFast";
  /** Leaves out, with a warning, the byte-order marks that start the later lines of joined files. */
  readonly dropsInnerMarks?: boolean;
};

/** A file's text as valid UTF-8, without its byte-order mark, however it is compressed and encoded. */
export interface TextFile {
  readonly compression: string | undefined;
  /** As far as the start of the file shows. */
  readonly encoding: string;
  /** Where the text lies in the file, if the file can be cut after any line feed and its ASCII read as it is. */
  readonly range: ByteRange | undefined;
  /** The text of some whole lines of `range`, or all of it. May be called again. The caller closes the stream. */
  stream(piece?: ByteRange): ByteStream;
  /** The line, from 1, of the byte at `offset` in `stream(piece)`. Reads the file again, so it is for errors. */
  lineAt(offset: number, piece?: ByteRange): Promise<number>;
}

const HEAD_BYTES = 64 * 1024;
const CHUNK_BYTES = 2 ** 20;

const OTHER_FORMATS: readonly (readonly [RegExp, string, string])[] = [
  [/^PAR[1E].*[\0-\b]/s, "a Parquet file", "Read it with the parquet format."],
  [/^ORC.{0,32}[\0-\b]/s, "an ORC file", "Read it with the orc format."],
  [/^PK[^ -~]{2}/, "a zip archive or an Excel workbook", "Unpack an archive. Read a workbook with the excel format."],
  [/^\xd0\xcf.\xe0/s, "an Excel workbook", "Save the sheet as CSV."],
  [/^(\xfd7zXZ|7z\xbc\xaf|."M[^\t-~])/s, "compressed with xz, 7z or the lz4 tool", "Unpack it, or use gzip or zstd."],
  [/^Obj[^\t-~]/, "an Avro file", "Read it with the avro format."],
  [/^ARROW1\0/, "an Arrow file", "Read it with the arrow format."],
  [/^(%PDF-\d|\x89PNG|\xff\xd8\xff|SQLite format 3)/, "a binary file", "Check the path."],
];

function checkIsText(head: Uint8Array): void {
  const start = bufferOf(head).toString("latin1", 0, 64);
  const other = OTHER_FORMATS.find(([mark]) => mark.test(start));
  if (other !== undefined) throw new MillraceError("CORRUPT_FILE", `it is ${other[1]}, not text.`, { hint: other[2] });
}

async function countLineBreaks(stream: ByteStream, length: number): Promise<number> {
  return (await lineBreaksBefore(stream, [length]))[0];
}

/** The last start of a piece whose line this thread has counted. A thread's pieces come in order, so it goes on from there. */
let lastCounted: { readonly file: string; readonly start: number; readonly line: number } | undefined;

/** Whether two names are of one Unicode encoding, whatever its byte order. */
function isSameFamily(a: string, b: string): boolean {
  const family = (name: string): string => name.replace(/\W|_|[LB]E$/gi, "").toLowerCase();
  return family(a) === family(b);
}

class OpenText implements TextFile {
  readonly encoding: string;
  readonly range: ByteRange | undefined;
  private readonly markLength: number;
  /** Whether neither the user nor the file has named the encoding. */
  private readonly isGuessed: boolean;
  private hasUtf8Elsewhere: Promise<boolean> | undefined;

  constructor(
    private readonly file: ReadableFile,
    readonly compression: StreamCompression | undefined,
    /** The first bytes, decompressed: all of them, if there are fewer than HEAD_BYTES. */
    private readonly head: Uint8Array,
    private readonly options: TextOptions,
    private readonly context: Context,
  ) {
    const detects = context.settings.defaults !== "spark";
    const given = options.encoding === undefined ? undefined : canonicalEncoding(options.encoding);
    const mark = byteOrderMark(head);
    // Java takes UTF-16 and UTF-32 without a mark to be big-endian.
    const ordered = given === "UTF-16" || given === "UTF-32" ? (unmarkedUtf16(head) ?? `${given}BE`) : given;
    const known = mark?.encoding ?? ordered ?? (detects ? unmarkedUtf16(head) : UTF_8);
    this.markLength = mark?.length ?? 0;
    if (detects && mark !== undefined && given !== undefined && !isSameFamily(given, mark.encoding)) {
      const message = `${file.path} is read as ${mark.encoding}, as its byte-order mark says, and not as ${given}. Leave out the option encoding.`;
      context.warn({ code: "ENCODING_ASSUMED", message, file: file.path });
    }
    this.isGuessed = known === undefined;
    this.encoding = known ?? (isUtf8(head.length < HEAD_BYTES ? head : wholeCharacters(head)) ? UTF_8 : WINDOWS_1252);
    const canSplit = compression === undefined && keepsAscii(this.encoding);
    this.range = canSplit ? { start: this.markLength, end: file.size } : undefined;
  }

  stream(piece?: ByteRange): ByteStream {
    const text = this.utf8Stream(piece);
    if (!this.options.dropsInnerMarks || this.context.settings.defaults === "spark") return text;
    const { path } = this.file;
    const message =
      `${path} has a byte-order mark at the start of a later line, as joined files do. The mark is left out, ` +
      "but a repeated header is read as a row. Read the files as a folder, or filter that row out.";
    return withoutInnerMarks(text, () => this.context.warn({ code: "FILES_JOINED", message, file: path }));
  }

  private utf8Stream(piece: ByteRange | undefined): ByteStream {
    const source = this.bytes(piece);
    if (this.encoding !== UTF_8 && !this.isGuessed) {
      return decodedStream(source, this.encoding, (text, bytes, offset) =>
        this.checkDecoded(text, bytes, offset, piece),
      );
    }
    const repair = (bytes: Uint8Array, offset: number): Promise<Uint8Array> => this.repair(bytes, offset, piece);
    return checkedStream(source, repair, this.encoding === UTF_8 ? isUtf8 : isAscii);
  }

  async lineAt(offset: number, piece?: ByteRange): Promise<number> {
    return (await this.firstLineOf(piece)) + (await countLineBreaks(this.stream(piece), offset));
  }

  private async firstLineOf(piece: ByteRange | undefined): Promise<number> {
    if (piece === undefined) return 1;
    const { path, size, version } = this.file;
    const file = JSON.stringify([path, size, version]);
    const known = version !== undefined && lastCounted?.file === file ? lastCounted : undefined;
    const from = known !== undefined && known.start <= piece.start ? known : { start: 0, line: 1 };
    const breaks = await countLineBreaks(rangeStream(this.file, from.start, piece.start), piece.start - from.start);
    lastCounted = { file, start: piece.start, line: from.line + breaks };
    return lastCounted.line;
  }

  private bytes(piece: ByteRange | undefined): ByteStream {
    const { file, head, compression, markLength } = this;
    if (piece !== undefined) return rangeStream(file, piece.start, piece.end);
    if (head.length < HEAD_BYTES) return chunkStream([head.subarray(markLength)].values());
    if (compression === undefined) return rangeStream(file, markLength, file.size);
    const stream = decompressedStream(file, compression, this.options.maxCompressionRatio);
    let skipped: Promise<number> | undefined;
    return {
      readInto: async (target) => {
        skipped ??= stream.readInto(new Uint8Array(markLength));
        await skipped;
        return stream.readInto(target);
      },
      close: () => stream.close(),
    };
  }

  private async checkDecoded(
    text: string,
    bytes: Uint8Array,
    offset: number,
    piece: ByteRange | undefined,
  ): Promise<void> {
    if (this.context.settings.defaults === "spark" || /^(utf|gb18030)/i.test(this.encoding)) return;
    const at = text.indexOf("\ufffd");
    if (at < 0) return;
    const before = offset + Buffer.byteLength(text.slice(0, at));
    const countBreaks = (): Promise<number> => countLineBreaks(decodedStream(this.bytes(piece), this.encoding), before);
    await this.refuseOrTell(`some bytes are not ${this.encoding} text.`, bytes, countBreaks, piece);
  }

  /** Throws, unless the encoding is known and the mode says to read on. `countBreaks` gives the lines before the fault. */
  private async refuseOrTell(
    reason: string,
    bytes: Uint8Array,
    countBreaks: () => Promise<number>,
    piece: ByteRange | undefined,
  ): Promise<void> {
    const isLenient = (this.options.mode ?? "failFast") !== "failFast";
    if (isLenient && !this.isGuessed) {
      const { path } = this.file;
      const message = `${path} has bytes that are not ${this.encoding} text, which are read as U+FFFD. If the file has another encoding, change the option encoding.`;
      return this.context.warn({ code: "INVALID_BYTES_REPLACED", message, file: path });
    }
    const line = (await this.firstLineOf(piece)) + (await countBreaks());
    // No option overrides a byte-order mark.
    const hint =
      this.markLength > 0
        ? 'To read such bytes as U+FFFD, set mode to "permissive".'
        : await encodingHint(bytes, this.options.encoding, isLenient);
    throw new MillraceError("INVALID_ENCODING", reason, { line, hint });
  }

  private async repair(bytes: Uint8Array, offset: number, piece: ByteRange | undefined): Promise<Uint8Array> {
    if (this.context.settings.defaults === "spark") return Buffer.from(bufferOf(bytes).toString());
    const doubt = this.isGuessed ? await this.doubtAboutWindows1252(bytes) : "the text is not UTF-8.";
    if (doubt !== undefined) {
      const countBreaks = (): Promise<number> => countLineBreaks(this.bytes(piece), offset + firstInvalidByte(bytes));
      await this.refuseOrTell(doubt, bytes, countBreaks, piece);
      return Buffer.from(bufferOf(bytes).toString());
    }
    const { path } = this.file;
    const message = `${path} is not UTF-8, and was read as Windows-1252. Set the option encoding if it is another.`;
    this.context.warn({ code: "ENCODING_ASSUMED", message, file: path });
    return windows1252ToUtf8(bytes);
  }

  private async doubtAboutWindows1252(bytes: Uint8Array): Promise<string | undefined> {
    const { looksWestern, holdsUtf8 } = judgeHighBytes(bytes);
    if (!looksWestern) return "the text is not UTF-8, and does not look like Western text in Windows-1252.";
    // Where the file starts as UTF-8, other parts of it may have been read as that already.
    if (this.encoding === UTF_8) this.hasUtf8Elsewhere ??= this.findUtf8();
    return holdsUtf8 || (await this.hasUtf8Elsewhere) ? "the text is partly UTF-8 and partly not." : undefined;
  }

  private async findUtf8(): Promise<boolean> {
    for await (const chunk of streamChunks(this.bytes(undefined), CHUNK_BYTES)) {
      if (judgeHighBytes(chunk).mayHoldUtf8) return true;
    }
    return false;
  }
}

/**
 * Detects a file's compression and encoding. Bytes that are not UTF-8 are read as Windows-1252, with a warning, if
 * they look like Western text, wherever in the file they first come; otherwise reading throws INVALID_ENCODING.
 */
export async function openText(file: ReadableFile, options: TextOptions, context: Context): Promise<TextFile> {
  const start = await readStart(rangeStream(file, 0, file.size), Math.min(HEAD_BYTES, file.size));
  checkNotCutAtStart(withoutQuery(file.path), start);
  const compression = detectCompression(withoutQuery(file.path), start);
  const head =
    compression === undefined
      ? start
      : await readStart(decompressedStream(file, compression, options.maxCompressionRatio), HEAD_BYTES);
  checkIsText(head);
  return new OpenText(file, compression, head, options, context);
}
