import { plainBytes } from "../columns/bytes.js";
import { MillraceError, toMillraceError } from "../types/errors.js";
import { hadoopFramed, type RawCodec } from "./codecs/hadoop-framing.js";

/** snappy, lz4, lzo and deflate are bare blocks, with no frame or header. lzo only decompresses. */
export type BlockCodecName =
  "snappy" | "gzip" | "deflate" | "brotli" | "zstd" | "lz4" | "lz4_hadoop" | "lzo" | "lzo_hadoop";

/** A codec that is loaded for reading may be unable to compress. One for writing does both. */
export type CodecUse = "reading" | "writing";

/** Compresses whole blocks in memory. Results are the caller's to keep. */
export interface BlockCodec {
  compress(bytes: Uint8Array): Uint8Array;
  /**
   * Throws CORRUPT_FILE on damaged input, and on input that would give more than `maxSize` bytes. The result may
   * be a view of `spare`, a buffer that the caller has finished with.
   */
  decompress(bytes: Uint8Array, maxSize: number, spare?: ArrayBufferLike): Uint8Array;
  /** If the codec has a way: a valid block made at the cost of a copy, for bytes that are known not to shrink. */
  store?(bytes: Uint8Array): Uint8Array;
}

type Zlib = typeof import("node:zlib");
type Inflate = (bytes: Uint8Array, options: { maxOutputLength: number; chunkSize: number }) => Buffer;

const BROTLI_QUALITY = 5;
const LARGEST_ZLIB_CHUNK = 2 ** 20;

async function fromZlib(pick: (zlib: Zlib) => [(bytes: Uint8Array) => Buffer, Inflate]): Promise<BlockCodec> {
  const [deflate, inflate] = pick(process.getBuiltinModule("node:zlib"));
  return {
    // A small result would keep zlib's whole chunk alive.
    compress: (bytes) => new Uint8Array(deflate(bytes)),
    decompress: (bytes, maxSize) => {
      const chunkSize = Math.min(LARGEST_ZLIB_CHUNK, maxSize + 64);
      const result = inflate(bytes, { maxOutputLength: maxSize + 1, chunkSize });
      if (result.length > maxSize) throw new Error("it is larger than stated");
      return plainBytes(result);
    },
  };
}

function fromRaw({ compress, decompressInto }: RawCodec): BlockCodec {
  return {
    compress,
    decompress: (bytes, maxSize) => {
      const target = new Uint8Array(maxSize);
      const size = decompressInto(bytes, target);
      return size === maxSize ? target : target.slice(0, size);
    },
  };
}

function refuseToCompress(): never {
  throw new MillraceError("CONNECTOR_ERROR", "this codec was loaded only for reading.");
}

/** A reader does without the encoder, which is the larger half. */
async function zstdCodec(use: CodecUse): Promise<BlockCodec> {
  const { zstdDecoder, zstdEncoder } = await import("./codecs/zstd.js");
  const [decoder, encoder] = await Promise.all([zstdDecoder(), use === "reading" ? undefined : zstdEncoder()]);
  return {
    compress: (bytes) => encoder?.compress(bytes) ?? refuseToCompress(),
    decompress: (bytes, maxSize) => decoder.decompress(bytes, maxSize),
  };
}

const LOADERS: Readonly<Record<BlockCodecName, (use: CodecUse) => Promise<BlockCodec>>> = {
  snappy: () => import("./codecs/snappy.js"),
  gzip: () => fromZlib((zlib) => [zlib.gzipSync, zlib.gunzipSync]),
  deflate: () => fromZlib((zlib) => [zlib.deflateRawSync, zlib.inflateRawSync]),
  brotli: () =>
    fromZlib((zlib) => {
      const params = { [zlib.constants.BROTLI_PARAM_QUALITY]: BROTLI_QUALITY };
      return [(bytes) => zlib.brotliCompressSync(bytes, { params }), zlib.brotliDecompressSync];
    }),
  zstd: zstdCodec,
  lz4: () => import("./codecs/lz4.js").then(fromRaw),
  lz4_hadoop: () => import("./codecs/lz4.js").then(hadoopFramed).then(fromRaw),
  lzo: () => import("./codecs/lzo.js").then(fromRaw),
  lzo_hadoop: () => import("./codecs/lzo.js").then(hadoopFramed).then(fromRaw),
};

async function load(name: BlockCodecName, use: CodecUse): Promise<BlockCodec> {
  const codec = await LOADERS[name](use);
  return {
    ...codec,
    compress: (bytes) => codec.compress(plainBytes(bytes)),
    decompress: (bytes, maxSize, spare) => {
      try {
        return codec.decompress(plainBytes(bytes), maxSize, spare);
      } catch (cause) {
        const { reason } = toMillraceError(cause, "CORRUPT_FILE");
        const hint = "The file is cut off or damaged.";
        throw new MillraceError("CORRUPT_FILE", `a ${name} block cannot be read: ${reason}.`, { cause, hint });
      }
    },
  };
}

const loaded = new Map<string, Promise<BlockCodec>>();

/** A codec's code is loaded on first need, once for each thread. */
export function blockCodec(name: BlockCodecName, use: CodecUse = "writing"): Promise<BlockCodec> {
  const key = `${name} ${use}`;
  const codec = loaded.get(key) ?? load(name, use);
  loaded.set(key, codec);
  return codec;
}
