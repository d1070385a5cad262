// Cuts a stream of text into lines, a window at a time. The bytes of the lines are moved together within the window,
// which then becomes the batch's own buffer.
import {
  type ByteStream,
  type BytesVector,
  bufferOf,
  bytesVector,
  MillraceError,
  withRoom,
} from "@millrace/core/connector";

const WINDOW_BYTES = 512 * 1024;
const MAX_LINE_BYTES = 2 ** 30;
const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;

/** Finds the ends of the lines in one window. */
interface LineFinder {
  /** Where the next separator starts, or -1. */
  find(from: number): number;
  /** The length of the separator that starts there. */
  lengthAt(position: number): number;
}

/** Makes the finder for a window. `isLast` says that no bytes follow. */
export type LineEnds = (window: Buffer, isLast: boolean) => LineFinder;

/** Lines end with `\n`, `\r\n` or `\r`. */
export const ANY_LINE_BREAK: LineEnds = (window, isLast) => {
  // The line feed after a window's last byte may be in the next window.
  const text = !isLast && window.at(-1) === CARRIAGE_RETURN ? window.subarray(0, -1) : window;
  let nextFeed = text.indexOf(LINE_FEED);
  let nextReturn = text.indexOf(CARRIAGE_RETURN);
  return {
    find(from) {
      if (nextFeed >= 0 && nextFeed < from) nextFeed = text.indexOf(LINE_FEED, from);
      if (nextReturn >= 0 && nextReturn < from) nextReturn = text.indexOf(CARRIAGE_RETURN, from);
      return nextReturn < 0 || (nextFeed >= 0 && nextFeed < nextReturn) ? nextFeed : nextReturn;
    },
    lengthAt: (position) => (position === nextReturn && nextFeed === position + 1 ? 2 : 1),
  };
};

/** Lines end with this text. */
export function endingWith(lineSep: string): LineEnds {
  const separator = Buffer.from(lineSep);
  return (window) => ({ find: (from) => window.indexOf(separator, from), lengthAt: () => separator.length });
}

/** The whole text is one line. */
export const NO_LINE_ENDS: LineEnds = () => ({ find: () => -1, lengthAt: () => 0 });

/** The window's whole lines, and where the rest starts. */
function cutLines(window: Buffer, ends: LineEnds, isLast: boolean): { lines: BytesVector; restStart: number } {
  const finder = ends(window, isLast);
  let offsets: Int32Array = new Int32Array(1024);
  let count = 0;
  let from = 0;
  while (from < window.length) {
    const found = finder.find(from);
    if (found < 0 && !isLast) break;
    const end = found < 0 ? window.length : found;
    offsets = withRoom(offsets, count + 2);
    window.copyWithin(offsets[count], from, end);
    offsets[count + 1] = offsets[count] + end - from;
    count++;
    from = found < 0 ? end : end + finder.lengthAt(end);
  }
  const data = new Uint8Array(window.buffer, window.byteOffset, offsets[count]);
  return { lines: bytesVector({ kind: "string" }, count, null, offsets, data), restStart: from };
}

/** The lines of a stream, which is then closed. `sizeHint` keeps the window of a small file small. */
export async function* readLines(stream: ByteStream, ends: LineEnds, sizeHint: number): AsyncGenerator<BytesVector> {
  let rest: Uint8Array = new Uint8Array(0);
  let windowBytes = Math.min(WINDOW_BYTES, sizeHint + 1);
  try {
    for (let isLast = false; !isLast; windowBytes = Math.max(WINDOW_BYTES, 2 * rest.length)) {
      if (rest.length >= MAX_LINE_BYTES) {
        throw new MillraceError("VALUE_TOO_LARGE", "a line is longer than 1 GB.", {
          hint: "Check lineSep and wholetext.",
        });
      }
      const window = new Uint8Array(windowBytes);
      window.set(rest);
      const size = rest.length + (await stream.readInto(window.subarray(rest.length)));
      isLast = size < window.length;
      const { lines, restStart } = cutLines(bufferOf(window.subarray(0, size)), ends, isLast);
      rest = window.slice(restStart, size);
      if (lines.length > 0) yield lines;
    }
  } finally {
    await stream.close();
  }
}
