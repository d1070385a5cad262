import { type BlockCodec, type BlockCodecName, blockCodec, type CodecUse } from "@millrace/core/connector";
import { unsupported } from "./bytes.js";

/** In the order of their numbers in the format. */
export const CODECS = ["none", "snappy", "gzip", "lzo", "brotli", "lz4", "zstd", "lz4_raw"] as const;

export type CodecName = (typeof CODECS)[number];

/** Writers disagree on whether such pages have Hadoop's framing, so a page that is not framed is taken as bare. */
async function framedOrBare(framedName: BlockCodecName, bareName: BlockCodecName): Promise<BlockCodec> {
  const [framed, bare] = await Promise.all([blockCodec(framedName), blockCodec(bareName)]);
  return {
    ...framed,
    decompress: (bytes, maxSize) => {
      try {
        return framed.decompress(bytes, maxSize);
      } catch {
        return bare.decompress(bytes, maxSize);
      }
    },
  };
}

/** Snappy is a kernel, and so needs no copy of the page. `undefined` is for pages that are not compressed. */
export type PageCodec = BlockCodec | "snappy" | undefined;

/** The codec with this number in the format. */
export async function pageCodec(id: number, use: CodecUse): Promise<PageCodec> {
  const name: CodecName | undefined = CODECS[id];
  if (name === undefined) throw unsupported(`Parquet's compression codec number ${id} is not supported.`);
  if (name === "none") return undefined;
  if (name === "snappy") return name;
  if (name === "lz4") return framedOrBare("lz4_hadoop", "lz4");
  if (name === "lzo") return framedOrBare("lzo_hadoop", "lzo");
  return blockCodec(name === "lz4_raw" ? "lz4" : name, use);
}
