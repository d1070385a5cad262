// Text files in zstd. Each chunk of text is a frame with a checksum. Any run of whole frames is a valid zstd file, so
// a cut between two frames would go unseen. A file of several frames therefore stands between two skippable frames,
// which other readers pass over:
//
//   "millrace 1 start"   frame   frame   …   "millrace 1 end"
//
// The 1 is the version of this convention. A file without the first mark is read as plain zstd.
import type { ByteSink } from "../../connector/file-system.js";
import { zstdDecoder, zstdEncoder } from "../codecs/zstd.js";
import type { TextSink } from "./text-output.js";

const SKIPPABLE_MAGIC = 0x184d2a5d;
const DESCRIPTOR_OFFSET = 4;
const CHECKSUM_FLAG = 0b100;
/** The hasher's memory is one page of 64 KB, and would detach its buffer if it had to grow. */
const HASHED_BYTES = 32 * 1024;

function skippableFrame(text: string): Buffer {
  const header = Buffer.alloc(8);
  header.writeUInt32LE(SKIPPABLE_MAGIC, 0);
  header.writeUInt32LE(text.length, 4);
  return Buffer.concat([header, Buffer.from(text)]);
}

const START_MARK = skippableFrame("millrace 1 start");
const END_MARK = skippableFrame("millrace 1 end");

let hasher: ReturnType<typeof import("xxhash-wasm").default> | undefined;

/** The encoder has no setting for checksums, so they are added here: the low half of the content's XXH64. */
async function frameMaker(): Promise<(bytes: Uint8Array) => Uint8Array> {
  hasher ??= import("xxhash-wasm").then((module) => module.default());
  const [encoder, { create64 }] = await Promise.all([zstdEncoder(), hasher]);
  return (bytes) => {
    const hash = create64();
    for (let at = 0; at < bytes.length; at += HASHED_BYTES) hash.update(bytes.subarray(at, at + HASHED_BYTES));
    const checksum = Buffer.alloc(4);
    checksum.writeUInt32LE(Number(BigInt.asUintN(32, hash.digest())));
    const frame = Buffer.concat([encoder.compress(bytes), checksum]);
    frame[DESCRIPTOR_OFFSET] |= CHECKSUM_FLAG;
    return frame;
  };
}

/** Compresses what is written to it. A small file is one plain frame, which is all that some readers take. */
export async function zstdSink(sink: ByteSink): Promise<TextSink> {
  const frameOf = await frameMaker();
  let first: Uint8Array | undefined;
  let isMarked = false;
  return {
    write: async (bytes) => {
      const frame = frameOf(bytes);
      if (isMarked) return sink.write(frame);
      if (first === undefined) {
        first = frame;
        return;
      }
      const start = Buffer.concat([START_MARK, first, frame]);
      first = undefined;
      isMarked = true;
      await sink.write(start);
    },
    finish: () => sink.write(isMarked ? END_MARK : (first ?? frameOf(new Uint8Array(0)))),
  };
}

/** The contents of a zstd file, from chunks of at most 256 KB. Throws if it is damaged or cut off. */
export async function* unzstd(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let openMarks = 0;
  yield* (await zstdDecoder()).stream(chunks, (head) => {
    if (START_MARK.equals(head)) openMarks++;
    if (END_MARK.equals(head)) openMarks--;
  });
  if (openMarks !== 0) throw new Error(openMarks > 0 ? "unexpected end of file" : "the start of the file is missing");
}
