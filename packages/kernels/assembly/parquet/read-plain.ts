// Decodes PLAIN byte arrays into Arrow's layout, and turns BYTE_STREAM_SPLIT into PLAIN.
import { PageFault } from "../../src/page-fault";
import { storeWord } from "../bits";
import { Buffer, copyVectors, endAt, reserve } from "../memory";

/**
 * Appends `count` byte arrays to `data`, and the position of each one's end to `offsets`. Gives the number of bytes
 * that they took in the page, or a fault. The page must have at least four bytes for each.
 */
export function readByteArrays(start: usize, length: u32, count: u32, offsets: Buffer, data: Buffer): i32 {
  const ends = reserve(offsets, count << 2);
  let room = length - (count << 2);
  let from = start;
  let to = data.data + data.length;
  let limit = data.data + data.capacity;
  for (let index: u32 = 0; index < count; index++) {
    const size = load<u32>(from);
    if (size > room) return PageFault.ValueTooLong;
    if (size >= limit - to) {
      endAt(data, to);
      to = reserve(data, size);
      limit = data.data + data.capacity;
    }
    copyVectors(to, from + 4, size);
    room -= size;
    from += 4 + size;
    to += size;
    storeWord(ends, index, to - data.data);
  }
  endAt(data, to);
  offsets.length += count << 2;
  return i32(from - start);
}

/** Appends `count` values of `size` bytes, given their first bytes together, then their second bytes, and so on. */
export function joinStreams(streams: usize, count: u32, size: u32, output: Buffer): void {
  const target = reserve(output, count * size);
  for (let index: u32 = 0; index < count; index++) {
    for (let byte: u32 = 0; byte < size; byte++) {
      store<u8>(target + index * size + byte, load<u8>(streams + byte * count + index));
    }
  }
  output.length += count * size;
}
