// How the blocks of a container file are compressed.
import { crc32, deflateRawSync, inflateRawSync } from "node:zlib";
import { blockCodec, MillraceError, plainBytes, viewOf } from "@millrace/core/connector";
import { corrupt } from "./errors.js";

export type Decompress = (block: Uint8Array) => Uint8Array | Promise<Uint8Array>;

/** Writers make blocks of some kilobytes, unless one record is larger. */
export const MAX_BLOCK_BYTES = 256 * 2 ** 20;
const CHECKSUM_BYTES = 4;

async function snappyReader(): Promise<Decompress> {
  const codec = await blockCodec("snappy", "reading");
  return (block) => {
    const bytes = codec.decompress(block.subarray(0, -CHECKSUM_BYTES), MAX_BLOCK_BYTES);
    if (crc32(bytes) !== viewOf(block).getUint32(block.length - CHECKSUM_BYTES))
      throw corrupt("a block's checksum is wrong.");
    return bytes;
  };
}

function inflate(block: Uint8Array): Uint8Array {
  const chunkSize = Math.min(2 ** 20, 1024 + 4 * block.length);
  return plainBytes(inflateRawSync(block, { chunkSize, maxOutputLength: MAX_BLOCK_BYTES }));
}

/** Gathers the output of a decoder that works in steps. */
class Output {
  private readonly chunks: Uint8Array[] = [];
  private size = 0;

  add(chunk: Uint8Array): void {
    this.size += chunk.length;
    if (this.size > MAX_BLOCK_BYTES) throw corrupt("a block holds more than 256 MB.");
    this.chunks.push(chunk.slice());
  }

  bytes(): Uint8Array {
    return plainBytes(Buffer.concat(this.chunks));
  }
}

async function bunzip(block: Uint8Array): Promise<Uint8Array> {
  const decoder = (await import("unbzip2-stream")).default();
  const output = new Output();
  let failure: unknown;
  decoder.on("error", (error: unknown) => {
    failure ??= error;
  });
  decoder.on("data", (chunk: Uint8Array) => output.add(chunk));
  decoder.write(block);
  if (failure === undefined) decoder.end();
  if (failure !== undefined) throw failure;
  return output.bytes();
}

async function unxz(block: Uint8Array): Promise<Uint8Array> {
  const { XzReadableStream } = (await import("xz-decompress")).default;
  const output = new Output();
  for await (const chunk of new XzReadableStream(new Blob([block.slice()]).stream())) output.add(chunk);
  return output.bytes();
}

/** The decoder for the codec that a header names. */
export async function decompressorFor(name: string): Promise<Decompress> {
  switch (name) {
    case "null":
      return (block) => block;
    case "deflate":
      return inflate;
    case "snappy":
      return snappyReader();
    case "zstandard": {
      const codec = await blockCodec("zstd", "reading");
      return (block) => codec.decompress(block, MAX_BLOCK_BYTES);
    }
    case "bzip2":
      return bunzip;
    case "xz":
      return unxz;
    default:
      throw new MillraceError(
        "UNSUPPORTED_FEATURE",
        `its codec ${JSON.stringify(name.slice(0, 40))} is not one of Avro's.`,
        {
          hint: "Write it again with snappy, deflate or zstandard.",
        },
      );
  }
}

/** The encoder for a codec, by the name that the header will have. */
export async function compressorFor(
  name: "null" | "deflate" | "snappy" | "zstandard",
): Promise<(bytes: Uint8Array) => Uint8Array> {
  if (name === "null") return (bytes) => bytes;
  if (name === "deflate") return (bytes) => deflateRawSync(bytes);
  const codec = await blockCodec(name === "snappy" ? "snappy" : "zstd");
  if (name === "zstandard") return (bytes) => codec.compress(bytes);
  return (bytes) => {
    const checksum = Buffer.alloc(CHECKSUM_BYTES);
    checksum.writeUInt32BE(crc32(bytes));
    return Buffer.concat([codec.compress(bytes), checksum]);
  };
}
