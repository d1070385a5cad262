import { type ByteStream, bufferOf, MillraceError, viewOf } from "@millrace/core/connector";
import { Arena, type KernelBuffer } from "@millrace/kernels";
import { LF } from "./bytes.js";

const SMALL_CAPACITY = 2 ** 16;
const USUAL_CAPACITY = 2 ** 20;
const LARGEST_RECORD = 2 ** 28;
/** Room after the data for a last line break and for reads that run ahead. */
const SLACK = 256;

/**
 * A reused buffer over a stream, in the kernels' memory. Zeros follow the data: every scan ends at one, so none need
 * test for the end.
 */
export class Window {
  /** Holds the window, and whatever is read from it. The window's user releases it. */
  readonly arena = new Arena();
  /** The hash table of the keys that have been met. */
  readonly keyBuckets = this.arena.adopt(this.arena.kernels.newKeyBuckets());
  /** The address of `bytes[0]`. */
  address = 0;
  bytes!: Uint8Array;
  view!: DataView;
  buffer!: Buffer;
  /** What lies before it has been dealt with. */
  position = 0;
  filled = 0;
  /** Where `bytes[0]` is in the stream. */
  offset = 0;
  isAtEnd = false;
  private readonly block: KernelBuffer = this.arena.buffer();

  constructor() {
    this.resize(SMALL_CAPACITY);
  }

  reset(): void {
    this.position = this.filled = this.offset = 0;
    this.isAtEnd = false;
  }

  /** Keeps what lies after `position`, and reads on. A line feed is added at the end of the stream. */
  async refill(stream: ByteStream): Promise<void> {
    this.makeRoom();
    const room = this.bytes.subarray(this.filled, this.bytes.length - SLACK);
    const count = await stream.readInto(room);
    this.filled += count;
    this.isAtEnd = count < room.length;
    if (this.isAtEnd) this.bytes[this.filled++] = LF;
    this.bytes.fill(0, this.filled, this.filled + SLACK);
  }

  text(start: number, end: number): string {
    return this.buffer.toString("utf8", start, end);
  }

  private makeRoom(): void {
    const capacity = this.bytes.length - SLACK;
    const rest = this.bytes.subarray(this.position, this.filled);
    if (rest.length >= LARGEST_RECORD) {
      throw new MillraceError("RECORD_TOO_LARGE", "a record is longer than 256 MB.", {
        hint: "Look for a bracket that is never closed, or save the records as lines or as one array at the top.",
      });
    }
    const mustGrow = rest.length === capacity || (this.filled === capacity && capacity < USUAL_CAPACITY);
    this.bytes.copyWithin(0, this.position, this.filled);
    this.offset += this.position;
    this.filled = rest.length;
    this.position = 0;
    if (mustGrow) this.resize(Math.max(USUAL_CAPACITY, 2 * capacity));
  }

  private resize(capacity: number): void {
    const { block } = this;
    block.length = this.filled;
    block.reserve(capacity + SLACK - this.filled);
    block.length = capacity + SLACK;
    this.address = block.data;
    this.bytes = block.view();
    this.view = viewOf(this.bytes);
    this.buffer = bufferOf(this.bytes);
  }
}
