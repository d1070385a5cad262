// Streams that give valid UTF-8, whatever their source holds.
import { isUtf8 } from "node:buffer";
import { bufferOf } from "../../columns/bytes.js";
import { type ByteStream, chunkStream, streamChunks } from "../byte-stream.js";
import { iconvFor } from "./encodings.js";
import { sequenceLength } from "./western-text.js";

const CHUNK_BYTES = 256 * 1024;
const NOTHING = new Uint8Array(0);

/** How many bytes the last character still needs. */
function missingBytes(bytes: Uint8Array): number {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    const byte = bytes[bytes.length - back];
    if (byte >> 6 !== 2) return Math.max(0, sequenceLength(byte) - back);
  }
  return 0;
}

/** Leaves out a last character that is cut short. */
export function wholeCharacters(bytes: Uint8Array): Uint8Array {
  return missingBytes(bytes) === 0
    ? bytes
    : bytes.subarray(
        0,
        bytes.findLastIndex((byte) => byte >= 0xc0),
      );
}

/** The place of the first byte that is not UTF-8. */
export function firstInvalidByte(bytes: Uint8Array): number {
  const replaced = Buffer.from(bufferOf(bytes).toString());
  const differs = bytes.findIndex((byte, at) => byte !== replaced[at]);
  return differs < 0 ? bytes.length - 1 : differs;
}

/**
 * Reads straight into the caller's buffer, and copies only where `repair` has to step in. That is given bytes for
 * which `isSound` fails, and their offset in `source`, and gives the UTF-8 that takes their place.
 */
export function checkedStream(
  source: ByteStream,
  repair: (bytes: Uint8Array, offset: number) => Promise<Uint8Array>,
  isSound: (bytes: Uint8Array) => boolean = isUtf8,
): ByteStream {
  let pending: Uint8Array = NOTHING;
  let offset = 0;
  let isAtEnd = false;

  const completed = async (bytes: Uint8Array): Promise<Uint8Array> => {
    const missing = isAtEnd ? 0 : missingBytes(bytes);
    if (missing === 0) return bytes;
    const longer = new Uint8Array(bytes.length + missing);
    longer.set(bytes);
    return longer.subarray(0, bytes.length + (await source.readInto(longer.subarray(bytes.length))));
  };

  const readSome = async (room: Uint8Array): Promise<number> => {
    const count = await source.readInto(room);
    isAtEnd = count < room.length;
    const bytes = await completed(room.subarray(0, count));
    const start = offset;
    offset += bytes.length;
    if (isSound(bytes)) {
      pending = bytes.subarray(count);
      return count;
    }
    pending = await repair(bytes, start);
    return 0;
  };

  return {
    readInto: async (target) => {
      let filled = 0;
      while (filled < target.length && (pending.length > 0 || !isAtEnd)) {
        const count = Math.min(pending.length, target.length - filled);
        target.set(pending.subarray(0, count), filled);
        pending = pending.subarray(count);
        filled += count > 0 ? count : await readSome(target.subarray(filled));
      }
      return filled;
    },
    close: () => source.close(),
  };
}

/** Sees each part of a text before it is handed on, with the bytes that it came from and its offset in the UTF-8. */
export type TextCheck = (text: string, source: Uint8Array, offset: number) => Promise<void>;

/** Bytes that the encoding lacks become U+FFFD. */
export function decodedStream(source: ByteStream, encoding: string, check?: TextCheck): ByteStream {
  async function* decoded(): AsyncGenerator<Uint8Array> {
    const decoder = (await iconvFor(encoding)).getDecoder(encoding, { stripBOM: false });
    let half = "";
    let offset = 0;
    for await (const chunk of streamChunks(source, CHUNK_BYTES)) {
      const text = half + decoder.write(bufferOf(chunk));
      half = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : "";
      await check?.(text, chunk, offset);
      const bytes = Buffer.from(text.slice(0, text.length - half.length));
      offset += bytes.length;
      yield bytes;
    }
    const rest = half + (decoder.end() ?? "");
    await check?.(rest, NOTHING, offset);
    yield Buffer.from(rest);
  }
  return chunkStream(decoded());
}
