import { bufferOf } from "../../columns/bytes.js";
import { type ByteStream, streamChunks } from "../byte-stream.js";

const LF = 0x0a;
const CR = 0x0d;
const CHUNK_BYTES = 2 ** 20;

/** A line feed counts unless it follows a carriage return, which has counted already. */
function breaksIn(bytes: Buffer, previous: number): number {
  let count = 0;
  for (let at = bytes.indexOf(CR); at >= 0; at = bytes.indexOf(CR, at + 1)) count++;
  for (let at = bytes.indexOf(LF); at >= 0; at = bytes.indexOf(LF, at + 1)) {
    if ((at === 0 ? previous : bytes[at - 1]) !== CR) count++;
  }
  return count;
}

/** For each of some ascending offsets, the number of line breaks before it. Closes the stream. */
export async function lineBreaksBefore(stream: ByteStream, offsets: readonly number[]): Promise<number[]> {
  const counts: number[] = [];
  let breaks = 0;
  let position = 0;
  let previous = 0;
  for await (const chunk of streamChunks(stream, Math.max(1, Math.min(CHUNK_BYTES, offsets.at(-1) ?? 0)))) {
    for (let rest = bufferOf(chunk); rest.length > 0; ) {
      const counted = rest.subarray(0, Math.max(0, offsets[counts.length] - position));
      breaks += breaksIn(counted, previous);
      previous = counted.at(-1) ?? previous;
      position += counted.length;
      rest = rest.subarray(counted.length);
      if (position >= offsets[counts.length] && counts.push(breaks) === offsets.length) return counts;
    }
  }
  return offsets.map((_, index) => counts[index] ?? breaks);
}
