import { type Arena, type KernelBuffer, KernelDictionary, type PlainWidth } from "@millrace/kernels";

/**
 * A dictionary is on trial for a chunk's first values. It is given up when, after a step's number of values, at least
 * that share of them is distinct: it would grow too large to pay. Values that hardly ever repeat show that soonest.
 */
const TRIAL_STEPS = [
  { values: 1024, maxDistinct: 0.995 },
  { values: 4096, maxDistinct: 0.9 },
];
/**
 * A value that repeats the one before it, as beside an exploded array, says nothing of how many distinct values will
 * come, and compression removes it anyway. So the trial counts runs of up to this length as one value.
 */
const MAX_DISCOUNTED_RUN = 3;
/** For a chunk that ends during the trial. */
const FINAL_MAX_DISTINCT = 0.9;
const MAX_NUMBERS = 32 * 1024;
/** Counts the hash table too. */
const MAX_BYTES = 4 * 2 ** 20;

/** The dictionary of one column chunk, and the judgement of whether it pays. */
export class ChunkDictionary {
  private readonly dictionary: KernelDictionary;
  private interned = 0;
  /** How many values of the trial were the same as the one before. */
  private repeats = 0;
  /** The distinct values of the pages that were encoded with it, and their bytes in plain form. */
  size = 0;
  private plainBytes = 0;

  constructor(
    private readonly arena: Arena,
    width: PlainWidth,
  ) {
    this.dictionary = new KernelDictionary(arena, width);
  }

  /** The memory that it holds. */
  get byteLength(): number {
    return this.dictionary.byteLength;
  }

  /** About what it would add to the file. */
  get fileBytes(): number {
    return this.plainBytes;
  }

  /** Whether it has grown too large for another page. */
  get isFull(): boolean {
    return this.dictionary.width === "variable" ? this.byteLength > MAX_BYTES : this.size > MAX_NUMBERS;
  }

  /** Stores the ids of a page's `count` values. False if the page should be plain, as should all that follow. */
  encode(plain: KernelBuffer, count: number, ids: number, isLastPage: boolean): boolean {
    const { dictionary } = this;
    let done = 0;
    let position = 0;
    for (const { values, maxDistinct } of TRIAL_STEPS) {
      const step = values - this.interned - done;
      if (step <= 0 || done + step > count) continue;
      position += dictionary.intern(plain.data + position, step, ids + 4 * done);
      this.countRepeats(ids + 4 * done, step);
      done += step;
      if (dictionary.size >= maxDistinct * Math.max(values - this.repeats, values / MAX_DISCOUNTED_RUN)) return false;
    }
    dictionary.intern(plain.data + position, count - done, ids + 4 * done);
    this.interned += count;
    // Values that are so long that few fill a page must repeat from the start.
    const isJudgedNow = isLastPage || this.interned < TRIAL_STEPS[0].values;
    if (this.size === 0 && isJudgedNow && dictionary.size >= FINAL_MAX_DISTINCT * count) return false;
    this.size = dictionary.size;
    this.plainBytes = dictionary.values.length;
    return true;
  }

  /** Values with the same extremes as the page that was just encoded, and fewer of them where that is quicker. */
  distinctValues(scratch: Arena, plain: KernelBuffer, count: number, ids: number): KernelBuffer {
    const { width, values, offsets } = this.dictionary;
    if (width !== "variable" || 2 * this.size > count) return plain;
    const used = scratch.buffer();
    const marks = scratch.allocateZeros(this.size);
    scratch.kernels.appendUsedByteArrays(ids, count, values.address, offsets.address, marks, used.address);
    return used;
  }

  /** The body of the dictionary page. No page may be encoded afterwards. */
  pageBody(): KernelBuffer {
    this.dictionary.values.length = this.plainBytes;
    return this.dictionary.values;
  }

  release(): void {
    this.dictionary.release();
  }

  private countRepeats(ids: number, count: number): void {
    const { words } = this.arena.memory;
    const first = ids >>> 2;
    for (let at = first + 1; at < first + count; at++) this.repeats += Number(words[at] === words[at - 1]);
  }
}
