import { type ByteStream, bufferOf, MillraceError, type ReadableFile } from "@millrace/core/connector";
import type { Arena } from "@millrace/kernels";
import { CR, LF } from "../marks.js";

export const LARGEST_RECORD = 2 ** 27;
/** Room after the data for a last line break, the stop marks, and reads of whole words. */
const SLACK = 64;

/** A reused buffer over a stream. The bytes from `position` up to `limit` are whole lines. */
export class Window {
  bytes: Uint8Array;
  position = 0;
  limit = 0;
  /** Where `bytes[0]` is in the stream. */
  offset = 0;
  isAtEnd = false;
  private filled = 0;

  /** With an `arena`, the bytes lie in the kernels' memory. */
  constructor(
    private readonly quote: number,
    capacity: number,
    private readonly arena?: Arena,
  ) {
    this.bytes = this.allocate(capacity);
  }

  /** Turns to a new stream, and passes over its first bytes. */
  async start(stream: ByteStream, skipped: number): Promise<void> {
    this.position = this.limit = this.filled = 0;
    this.isAtEnd = false;
    this.offset = skipped;
    for (let left = skipped; left > 0; left -= this.bytes.length) await stream.readInto(this.bytes.subarray(0, left));
  }

  /** Keeps what lies after `position`, and reads on. */
  async refill(stream: ByteStream): Promise<void> {
    this.dropConsumed();
    const room = this.bytes.subarray(this.filled, this.bytes.length - SLACK);
    const count = await stream.readInto(room);
    this.filled += count;
    this.isAtEnd = count < room.length;
    this.markEnd();
  }

  /** Takes all the bytes of a file that fits, just as they are. False if the file has become shorter. */
  async fillWith(file: ReadableFile): Promise<boolean> {
    this.position = this.offset = 0;
    const count = await file.readInto(this.bytes.subarray(0, file.size), 0);
    this.filled = count;
    this.isAtEnd = true;
    this.markEnd();
    return count === file.size;
  }

  private markEnd(): void {
    const { bytes } = this;
    if (this.isAtEnd && this.filled > 0 && bytes[this.filled - 1] !== LF) bytes[this.filled++] = LF;
    this.limit = this.endOfLastLine();
    // Every scan ends at one of these, so none needs to test for the end of the data. The first quote may be taken
    // to open a field, or to double the last byte.
    bytes.set([this.quote, LF, this.quote, LF], this.filled);
  }

  private allocate(capacity: number): Uint8Array {
    const length = capacity + SLACK;
    return this.arena?.memory.view(this.arena.allocate(length), length) ?? new Uint8Array(length);
  }

  private dropConsumed(): void {
    const rest = this.bytes.subarray(this.position, this.filled);
    if (rest.length === this.bytes.length - SLACK) {
      if (rest.length >= LARGEST_RECORD) {
        throw new MillraceError("RECORD_TOO_LARGE", `a record is longer than ${LARGEST_RECORD / 2 ** 20} MB.`, {
          hint: "Look for a quote that is never closed.",
        });
      }
      this.bytes = this.allocate(Math.min(LARGEST_RECORD, 4 * rest.length));
    }
    this.bytes.set(rest);
    this.offset += this.position;
    this.filled = rest.length;
    this.position = 0;
  }

  /** A CR in the last place does not count: its LF may be still to come. */
  private endOfLastLine(): number {
    const data = bufferOf(this.bytes).subarray(0, this.filled);
    const afterLineFeed = data.lastIndexOf(LF) + 1;
    return afterLineFeed + data.subarray(afterLineFeed, -1).lastIndexOf(CR) + 1;
  }
}
