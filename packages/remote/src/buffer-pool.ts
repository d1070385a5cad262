// Bytes that wait for the network live long enough to reach the old generation, and a job whose work is done in
// kernels makes so little other garbage that hundreds of megabytes of them pile up. So their buffers are reused.

/** A thread that has had no use for its spare buffers for this long lets them go. */
const IDLE_MS = 2000;

/** One thread's spare buffers of one size. A buffer that is never given back is simply collected. */
export class BufferPool {
  private readonly spare: Uint8Array[] = [];
  private readonly lent = new WeakSet<ArrayBufferLike>();
  private idleTimer: NodeJS.Timeout | undefined;

  constructor(readonly bufferBytes: number) {}

  take(): Uint8Array {
    const buffer = this.spare.pop() ?? new Uint8Array(Buffer.allocUnsafeSlow(this.bufferBytes).buffer);
    this.lent.add(buffer.buffer);
    return buffer;
  }

  /** Takes back the buffers behind these views, which nothing may use again. Views of other buffers are passed over. */
  giveBack(views: readonly Uint8Array[]): void {
    for (const { buffer } of views) if (this.lent.delete(buffer)) this.spare.push(new Uint8Array(buffer));
    this.idleTimer ??= setTimeout(() => this.spare.splice(0), IDLE_MS).unref();
    this.idleTimer.refresh();
  }
}

/** For the bytes of downloads and of the parts that are filling. */
export const SLABS = new BufferPool(128 * 1024);

/** Copies bytes into a growing list of slabs. */
export class SlabList {
  private readonly slabs: Uint8Array[] = [];
  size = 0;

  append(bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length; ) {
      const used = this.size % SLABS.bufferBytes;
      if (used === 0) this.slabs.push(SLABS.take());
      const count = Math.min(bytes.length - done, SLABS.bufferBytes - used);
      this.slabs[this.slabs.length - 1].set(bytes.subarray(done, done + count), used);
      done += count;
      this.size += count;
    }
  }

  /** The bytes so far. Whoever has done with them gives them back to `SLABS`. */
  chunks(): Uint8Array[] {
    return this.slabs.map((slab, index) => slab.subarray(0, this.size - index * SLABS.bufferBytes));
  }
}
