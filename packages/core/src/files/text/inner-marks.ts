// Files that were joined with `cat` keep their byte-order marks, each at the start of a line.
import { bufferOf } from "../../columns/bytes.js";
import type { ByteStream } from "../byte-stream.js";
import { checkedStream } from "./transcode.js";

const MARK = Buffer.from("\ufeff");
const LF = 0x0a;
const CR = 0x0d;

/** Leaves out the byte-order marks that start a line of UTF-8, and calls `onMark` when it meets some. */
export function withoutInnerMarks(source: ByteStream, onMark: () => void): ByteStream {
  let previous = LF;
  let marks: number[] = [];
  const hasNoMark = (bytes: Uint8Array): boolean => {
    const text = bufferOf(bytes);
    marks = [];
    // Searching for one byte is many times faster than for three, and most text has no such byte.
    const first = text.indexOf(MARK[0]);
    for (let at = first < 0 ? -1 : text.indexOf(MARK, first); at >= 0; at = text.indexOf(MARK, at + MARK.length)) {
      const before = at === 0 ? previous : text[at - 1];
      if (before === LF || before === CR) marks.push(at);
    }
    previous = text.at(-1) ?? previous;
    return marks.length === 0;
  };
  const remove = async (bytes: Uint8Array): Promise<Uint8Array> => {
    onMark();
    const starts = [0, ...marks.map((at) => at + MARK.length)];
    return Buffer.concat(starts.map((start, index) => bytes.subarray(start, marks[index])));
  };
  return checkedStream(source, remove, hasNoMark);
}
