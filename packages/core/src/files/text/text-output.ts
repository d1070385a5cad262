import { bufferOf } from "../../columns/bytes.js";
import type { ByteSink } from "../../connector/file-system.js";
import { option, type ParsedOptions } from "../../connector/options.js";
import { MillraceError } from "../../types/errors.js";
import { type BlockCodecName, blockCodec } from "../block-codec.js";
import { canonicalEncoding, iconvFor, UTF_8 } from "./encodings.js";

const EXTENSIONS = {
  none: "",
  uncompressed: "",
  gzip: ".gz",
  zstd: ".zst",
  deflate: ".deflate",
  snappy: ".snappy",
  lz4: ".lz4",
};
type Compression = keyof typeof EXTENSIONS;

/** The options that `lineWriter` obeys. Spread them into a format's own. */
export const TEXT_WRITE_OPTIONS = {
  encoding: option.text("charset"),
  compression: option.choice(Object.keys(EXTENSIONS) as Compression[], "codec"),
};

/** Takes UTF-8, in whole characters. Writes of some hundred kilobytes compress best. */
export interface TextSink extends ByteSink {
  /** Completes the compressed stream. The caller closes the sink under it. */
  finish(): Promise<void>;
}

export interface TextOutput {
  /** What the compression adds to a file's name, such as `.gz`. */
  readonly extension: string;
  open(sink: ByteSink): Promise<TextSink>;
}

/** Hadoop's readers take no block larger than their buffer of 256 KB, compressed or not. */
const HADOOP_BLOCK_BYTES = 128 * 1024;

async function zlibSink(sink: ByteSink, compression: "gzip" | "deflate"): Promise<TextSink> {
  const zlib = await import("node:zlib");
  const stream = (compression === "gzip" ? zlib.createGzip : zlib.createDeflate)({ chunkSize: 64 * 1024 });
  const compressed: Uint8Array[] = [];
  stream.on("data", (chunk: Uint8Array) => compressed.push(chunk));
  const run = async (start: (done: () => void) => void): Promise<void> => {
    await new Promise<void>((resolve, reject) => {
      stream.removeAllListeners("error").once("error", reject);
      start(resolve);
    });
    if (compressed.length > 0) await sink.write(Buffer.concat(compressed.splice(0)));
  };
  return {
    write: (bytes) => run((done) => stream.write(bytes, done)),
    finish: () => run((done) => stream.once("end", done).end()),
  };
}

async function hadoopSink(sink: ByteSink, codecName: BlockCodecName): Promise<TextSink> {
  const codec = await blockCodec(codecName);
  const write = async (bytes: Uint8Array): Promise<void> => {
    for (let at = 0; at < bytes.length; at += HADOOP_BLOCK_BYTES) {
      const block = bytes.subarray(at, at + HADOOP_BLOCK_BYTES);
      const compressed = codec.compress(block);
      const sizes = Buffer.alloc(8);
      sizes.writeUInt32BE(block.length, 0);
      sizes.writeUInt32BE(compressed.length, 4);
      await sink.write(Buffer.concat([sizes, compressed]));
    }
  };
  return { write, finish: async () => {} };
}

async function compressingSink(sink: ByteSink, compression: Compression): Promise<TextSink> {
  switch (compression) {
    case "none":
    case "uncompressed":
      return { write: (bytes) => sink.write(bytes), finish: async () => {} };
    case "gzip":
    case "deflate":
      return zlibSink(sink, compression);
    case "zstd":
      return (await import("./zstd-file.js")).zstdSink(sink);
    default:
      return hadoopSink(sink, compression);
  }
}

async function encodingSink(sink: TextSink, encoding: string): Promise<TextSink> {
  // As in Java, UTF-16 and UTF-32 are big-endian unless the name says otherwise, and UTF-16 starts with a mark.
  const ordered = encoding === "UTF-16" || encoding === "UTF-32" ? `${encoding}BE` : encoding;
  const iconv = await iconvFor(ordered);
  const survives = (text: string, bytes = iconv.encode(text, ordered)): boolean =>
    iconv.decode(bytes, ordered, { stripBOM: false }) === text;
  let needsMark = encoding === "UTF-16";
  const write = (bytes: Uint8Array): Promise<void> => {
    const given = bufferOf(bytes).toString();
    const text = needsMark && !given.startsWith("\ufeff") ? `\ufeff${given}` : given;
    needsMark = false;
    const encoded = iconv.encode(text, ordered);
    if (survives(text, encoded)) return sink.write(encoded);
    const character = [...new Set(text)].find((candidate) => !survives(candidate));
    throw new MillraceError("MALFORMED_CHARACTER_CODING", `${encoding} has no character "${character}".`, {
      hint: "Write UTF-8, or replace the character first.",
    });
  };
  return { write, finish: () => sink.finish() };
}

/** Encodes and compresses the files of a text format. */
export function textOutput(options: ParsedOptions<typeof TEXT_WRITE_OPTIONS>): TextOutput {
  const { compression = "none" } = options;
  const encoding = canonicalEncoding(options.encoding ?? UTF_8);
  return {
    extension: EXTENSIONS[compression],
    open: async (sink) => {
      const compressing = await compressingSink(sink, compression);
      return encoding === UTF_8 ? compressing : encodingSink(compressing, encoding);
    },
  };
}
