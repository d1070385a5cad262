import type { ReadableFile } from "../../connector/file-system.js";
import { MillraceError, toMillraceError } from "../../types/errors.js";
import { type BlockCodecName, blockCodec } from "../block-codec.js";
import { type ByteStream, chunkStream, rangeStream, startsWith, streamChunks } from "../byte-stream.js";

export type StreamCompression = "gzip" | "zstd" | "bzip2" | "deflate" | "snappy" | "lz4";

type Chunks = AsyncIterable<Uint8Array>;

const CHUNK_BYTES = 256 * 1024;
/**
 * zlib's thread stops after each chunk until the reader's thread has a turn of its event loop. Chunks must be this
 * large to keep it busy while the reader parses. They start small, since detection reads only the start of a file.
 */
const FIRST_DEFLATED_BYTES = 32 * 1024;
const MAX_DEFLATED_BYTES = 2 * 2 ** 20;
const INFLATED_CHUNK_BYTES = 4 * 2 ** 20;
/** Up to this size, any compression ratio is accepted. */
const ALWAYS_ALLOWED_BYTES = 2 ** 28;
const LARGEST_HADOOP_BLOCK = 2 ** 26;
const DEFAULT_MAX_RATIO = 500;

/** How a file of each name starts. Hadoop's snappy and lz4 write no bytes at all for an empty text. */
const FIRST_BYTES: readonly (readonly [name: RegExp, start: readonly number[]])[] = [
  [/\.gz(ip)?$/i, [0x1f, 0x8b, 0x08]],
  [/\.zstd?$/i, [0x28, 0xb5, 0x2f, 0xfd]],
  [/\.zstd?$/i, [0x5d, 0x2a, 0x4d, 0x18]],
  [/\.bz2$/i, [...Buffer.from("BZh91AY&SY")]],
  [/\.deflate$/i, [0x78]],
];
const BZIP2_LEVEL_OFFSET = 3;

/** Throws for a file that is named as compressed, and ends before the mark of its codec does. `head` is its start. */
export function checkNotCutAtStart(path: string, head: Uint8Array): void {
  const isCut = FIRST_BYTES.some(([name, start]) => {
    const agrees = (byte: number, at: number): boolean =>
      byte === start[at] || (at === BZIP2_LEVEL_OFFSET && start.length > 4);
    return head.length < start.length && name.test(path) && head.every(agrees);
  });
  if (!isCut) return;
  throw new MillraceError(
    "CORRUPT_FILE",
    `it has ${head.length} bytes, fewer than even an empty text is compressed to.`,
    {
      hint: "The file is cut off. Fetch it again, or set the option ignoreCorruptFiles to true to read the other files.",
    },
  );
}

/** Goes by the first bytes, and by the name only for Hadoop's codecs, which have no mark of their own. */
export function detectCompression(path: string, head: Uint8Array): StreamCompression | undefined {
  if (startsWith(head, [0x1f, 0x8b, 0x08])) return "gzip";
  const isSkippableFrame = head[0] >> 4 === 5 && startsWith(head.subarray(1), [0x2a, 0x4d, 0x18]);
  if (startsWith(head, [0x28, 0xb5, 0x2f, 0xfd]) || isSkippableFrame) return "zstd";
  if (head[0] === 0x42 && /^BZh[1-9](1AY&SY|.rE8P)/s.test(String.fromCharCode(...head.subarray(0, 10)))) return "bzip2";
  if (head[0] === 0x78 && /\.deflate$/i.test(path)) return "deflate";
  return head[0] === 0
    ? (["snappy", "lz4"] as const).find((name) => path.toLowerCase().endsWith(`.${name}`))
    : undefined;
}

function tooLarge(maxRatio: number): MillraceError {
  return new MillraceError("DECOMPRESSED_SIZE_EXCEEDED", `it expands to more than ${maxRatio} times its size.`, {
    hint: "If the file is sound, raise the option maxCompressionRatio.",
  });
}

async function* growingChunks(file: ReadableFile): AsyncGenerator<Uint8Array> {
  const stream = rangeStream(file, 0, file.size);
  for (let done = 0; done < file.size; ) {
    const length = Math.min(file.size - done, FIRST_DEFLATED_BYTES + done, MAX_DEFLATED_BYTES);
    const chunk = Buffer.allocUnsafe(length);
    done += await stream.readInto(chunk);
    yield chunk;
  }
}

async function* inflate(file: ReadableFile): AsyncGenerator<Uint8Array> {
  const [{ createUnzip }, { pipeline }] = await Promise.all([import("node:zlib"), import("node:stream")]);
  const chunkSize = Math.min(INFLATED_CHUNK_BYTES, 1024 + 8 * file.size);
  // Inflating runs on Node's thread pool, and the high-water mark lets it work ahead of the reader.
  const options = { chunkSize, readableHighWaterMark: chunkSize };
  // A failure anywhere in the pipeline also ends the iteration, with the same error.
  const unzip = createUnzip(options);
  yield* pipeline(growingChunks(file), unzip, () => {});
  // zlib stops without a word at bytes that start no further member. Only padding with zeros is harmless.
  for await (const rest of streamChunks(
    rangeStream(file, unzip.bytesWritten, file.size),
    Math.min(CHUNK_BYTES, file.size),
  )) {
    if (rest.some((byte) => byte !== 0)) throw new Error("more data follows its end");
  }
}

async function* unzstd(chunks: Chunks): AsyncGenerator<Uint8Array> {
  yield* (await import("./zstd-file.js")).unzstd(chunks);
}

/** The decoder takes no back-pressure, so it is stopped from inside when one step gives too much. */
async function* bunzip(chunks: Chunks, maxRatio: number): AsyncGenerator<Uint8Array> {
  const decoder = (await import("unbzip2-stream")).default();
  const decoded: Uint8Array[] = [];
  let failure: unknown;
  decoder.on("error", (error: unknown) => {
    failure ??= error;
  });
  decoder.on("data", (block: Uint8Array) => {
    decoded.push(block);
    if (decoded.reduce((sum, { length }) => sum + length, 0) > ALWAYS_ALLOWED_BYTES) throw tooLarge(maxRatio);
  });
  for await (const chunk of chunks) {
    decoder.write(chunk);
    if (failure !== undefined) throw failure;
    yield* decoded.splice(0);
  }
  decoder.end();
  if (failure !== undefined) throw failure;
  yield* decoded;
}

/** Hadoop's framing: a block's size, then compressed parts, each after its own size, until the block is whole. */
async function* hadoopBlocks(stream: ByteStream, codecName: BlockCodecName): AsyncGenerator<Uint8Array> {
  const codec = await blockCodec(codecName);
  const word = Buffer.alloc(4);
  const checkedSize = (count: number): number => {
    if (count < word.length) throw new Error("unexpected end of file");
    if (word.readUInt32BE() > LARGEST_HADOOP_BLOCK) throw new Error("a block is too large");
    return word.readUInt32BE();
  };
  for (let count = await stream.readInto(word); count > 0; count = await stream.readInto(word)) {
    for (let left = checkedSize(count); left > 0; ) {
      const part = new Uint8Array(checkedSize(await stream.readInto(word)));
      if ((await stream.readInto(part)) < part.length) throw new Error("unexpected end of file");
      const bytes = codec.decompress(part, left);
      left -= bytes.length;
      yield bytes;
    }
  }
}

function expand(file: ReadableFile, compression: StreamCompression, maxRatio: number): Chunks {
  const stream = rangeStream(file, 0, file.size);
  const chunks = streamChunks(stream, Math.min(CHUNK_BYTES, file.size + 1));
  switch (compression) {
    case "gzip":
    case "deflate":
      return inflate(file);
    case "zstd":
      return unzstd(chunks);
    case "bzip2":
      return bunzip(chunks, maxRatio);
    default:
      return hadoopBlocks(stream, compression);
  }
}

/** A compressed file's contents. Throws CORRUPT_FILE if it is damaged or cut off. */
export function decompressedStream(
  file: ReadableFile,
  compression: StreamCompression,
  maxRatio = DEFAULT_MAX_RATIO,
): ByteStream {
  async function* limited(): AsyncGenerator<Uint8Array> {
    let room = Math.max(ALWAYS_ALLOWED_BYTES, maxRatio * file.size);
    try {
      for await (const chunk of expand(file, compression, maxRatio)) {
        room -= chunk.length;
        if (room < 0) throw tooLarge(maxRatio);
        yield chunk;
      }
    } catch (cause) {
      if (cause instanceof MillraceError) throw cause;
      const reason = `its ${compression} data cannot be read: ${toMillraceError(cause, "CORRUPT_FILE").reason}.`;
      throw new MillraceError("CORRUPT_FILE", reason, { cause, hint: "The file is cut off or damaged." });
    }
  }
  return chunkStream(limited());
}
