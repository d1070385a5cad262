// Dialects that the byte-level reader does not know go through csv-parse, and come out as RFC 4180.
import { type ByteStream, chunkStream, MillraceError, type TextFile } from "@millrace/core/connector";
import { LF } from "../marks.js";
import { quoteAdvice } from "./faults.js";
import type { Rules } from "./rules.js";
import { LARGEST_RECORD } from "./window.js";

const CHUNK_BYTES = 64 * 1024;

async function* chunksOf(stream: ByteStream): AsyncGenerator<Uint8Array> {
  try {
    for (let count = CHUNK_BYTES; count === CHUNK_BYTES; ) {
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      count = await stream.readInto(chunk);
      yield chunk.subarray(0, count);
    }
  } finally {
    await stream.close();
  }
}

async function* rewritten(text: TextFile, { marks, options }: Rules): AsyncGenerator<Uint8Array> {
  const [{ parse, CsvError }, { pipeline }] = await Promise.all([import("csv-parse"), import("node:stream")]);
  const separator = marks.separator ?? ",";
  const parser = parse({
    delimiter: separator,
    quote: marks.quote || false,
    escape: marks.escape || null,
    record_delimiter: options.lineSep ?? ["\r\n", "\n", "\r"],
    ...(marks.comment !== "" && { comment: marks.comment, comment_no_infix: true }),
    ltrim: options.ignoreLeadingWhiteSpace,
    rtrim: options.ignoreTrailingWhiteSpace,
    relax_column_count: true,
    relax_quotes: true,
    max_record_size: LARGEST_RECORD,
    cast: (value, { quoting }) => (quoting || /["\r\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value),
  });
  try {
    // A failure anywhere in the pipeline also ends the iteration, with the same error.
    for await (const cells of pipeline(chunksOf(text.stream()), parser, () => {})) {
      yield Buffer.from(`${cells.join(separator)}\n`);
    }
  } catch (cause) {
    if (!(cause instanceof CsvError)) throw cause;
    const code = cause.code === "CSV_MAX_RECORD_SIZE" ? "RECORD_TOO_LARGE" : "MALFORMED_RECORD";
    const hint = quoteAdvice(options);
    throw new MillraceError(code, `${cause.message}.`, { line: parser.info.lines, hint, cause });
  }
}

/** Lines are counted in the rewritten text, which has no comments. */
export function foreignText(text: TextFile, rules: Rules): TextFile {
  const stream = (): ByteStream => chunkStream(rewritten(text, rules));
  const lineAt = async (offset: number): Promise<number> => {
    let line = 1;
    let left = offset;
    for await (const record of rewritten(text, rules)) {
      if (left <= 0) break;
      line += record.subarray(0, left).filter((byte) => byte === LF).length;
      left -= record.length;
    }
    return line;
  };
  return { compression: text.compression, encoding: text.encoding, range: undefined, stream, lineAt };
}
