import { randomUUID } from "node:crypto";
import { closeSync, mkdirSync, openSync, readSync, unlinkSync, writeSync } from "node:fs";
import { join } from "node:path";
import { type FileScope, MillraceError } from "@millrace/core/connector";
import { BufferPool, SLABS, SlabList } from "../buffer-pool.js";
import { Gate } from "../gate.js";

export const PART_BYTES = 8 * 2 ** 20;
/** For the parts that are being sent. */
export const PARTS = new BufferPool(PART_BYTES);

/** The memory of one thread's uploads: one share for the parts that are filling, and one for those that are being sent. */
export class UploadMemory {
  readonly sending: Gate;
  readonly tempDir: string;
  freeBytes: number;

  constructor({ bufferBytes, tempDir }: FileScope) {
    this.sending = new Gate(bufferBytes);
    this.freeBytes = bufferBytes;
    this.tempDir = tempDir;
  }
}

/**
 * Collects the bytes of an upload's next part. A part is megabytes long and a write has dozens of files open, so
 * bytes that do not fit the thread's memory wait in a temporary file that has no name.
 */
export class PartBuffer {
  size = 0;
  private held = new SlabList();
  private descriptor: number | undefined;

  constructor(private readonly memory: UploadMemory) {}

  /** Copies the bytes. */
  add(bytes: Uint8Array): void {
    const spooledBytes = this.size - this.held.size;
    if (spooledBytes === 0 && bytes.length <= this.memory.freeBytes) {
      this.held.append(bytes);
      this.memory.freeBytes -= bytes.length;
    } else {
      this.onDisk((descriptor) => {
        for (let done = 0; done < bytes.length; ) {
          done += writeSync(descriptor, bytes, done, bytes.length - done, spooledBytes + done);
        }
      });
    }
    this.size += bytes.length;
  }

  /** Gives all the bytes, and starts again. Once they have been sent, they may be given back to `PARTS`. */
  take(): Uint8Array {
    const { size } = this;
    const heldBytes = this.held.size;
    const fitsPool = size > PART_BYTES / 4 && size <= PART_BYTES;
    const part = fitsPool ? PARTS.take().subarray(0, size) : Buffer.allocUnsafe(size);
    let filled = 0;
    for (const chunk of this.held.chunks()) {
      part.set(chunk, filled);
      filled += chunk.length;
    }
    while (filled < size) {
      const count = this.onDisk((descriptor) => readSync(descriptor, part, filled, size - filled, filled - heldBytes));
      if (count === 0) throw new MillraceError("IO_ERROR", "an upload's temporary file is cut short.");
      filled += count;
    }
    this.clear();
    return part;
  }

  /** Frees the memory and the file. */
  clear(): void {
    this.memory.freeBytes += this.held.size;
    SLABS.giveBack(this.held.chunks());
    this.held = new SlabList();
    this.size = 0;
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private onDisk<Result>(call: (descriptor: number) => Result): Result {
    try {
      if (this.descriptor === undefined) {
        mkdirSync(this.memory.tempDir, { recursive: true });
        const path = join(this.memory.tempDir, `millrace-upload-${randomUUID()}`);
        this.descriptor = openSync(path, "wx+", 0o600);
        unlinkSync(path);
      }
      return call(this.descriptor);
    } catch (error) {
      throw new MillraceError("IO_ERROR", `an upload's bytes cannot be kept here: ${(error as Error).message}`, {
        file: this.memory.tempDir,
        cause: error,
        hint: "Set tempDir to a writable folder with enough free space.",
      });
    }
  }
}
