import type { Arena, KernelBuffer } from "@millrace/kernels";
import { bitWidthOf } from "../bytes.js";

/** One kind of level for the entries of a page. Nothing is stored while all have the greatest level. */
export class Levels {
  private levels: KernelBuffer | undefined;
  private count = 0;

  constructor(
    private readonly arena: Arena,
    private readonly maxLevel: number,
  ) {}

  get byteLength(): number {
    return this.levels?.capacity ?? 0;
  }

  /** `levels` is an address as in `Entries`. */
  add(levels: number, count: number): void {
    const { kernels } = this.arena;
    const isUniform = this.levels === undefined || this.levels.length === 0;
    if (levels !== 0 || !isUniform) {
      this.levels ??= this.arena.buffer();
      if (isUniform) kernels.appendLevels(0, this.count, this.maxLevel, this.levels.address);
      kernels.appendLevels(levels, count, this.maxLevel, this.levels.address);
    }
    this.count += count;
  }

  /** Appends the levels after their length in bytes, as a data page has them, and starts the next page. */
  drainTo(page: KernelBuffer): void {
    const { arena, levels, count, maxLevel } = this;
    this.count = 0;
    if (maxLevel === 0) return;
    const start = page.length;
    page.reserve(4);
    page.length += 4;
    if (levels === undefined || levels.length === 0) {
      arena.kernels.appendRun(maxLevel, count, bitWidthOf(maxLevel), page.address);
    } else {
      arena.kernels.appendHybridLevels(levels.data, count, bitWidthOf(maxLevel), page.address);
      levels.length = 0;
    }
    arena.memory.bytes.writeInt32LE(page.length - start - 4, page.data + start);
  }
}
