// Memory that a session's threads share. Pages are taken and freed by hand: the garbage collector does not count
// shared memory, and would let it pile up.
//
// Each page counts its bytes that are still wanted. The buckets of an exchange lie side by side on the same pages and
// are read by different threads, and whoever frees the last bytes of a page frees the page.

import { COMMON_MEMORY_START, type CommonMemory, newCommonMemory } from "@millrace/kernels";
import { copyMemory } from "../../columns/bytes.js";

const PAGE_BYTES = 16 * 1024;
/** A pool is made of segments, since one buffer cannot be as large as a machine's memory. */
const SEGMENT_PAGES = 2 ** 30 / PAGE_BYTES;
/** The places in `counters`. */
const FREE_COUNT = 0;
const SEARCH_START = 1;

/** Plain data, the same on every thread. */
export interface PagePool {
  readonly segments: readonly Uint8Array[];
  /** The memory that the first segment lies in. Kernels can run on it. */
  readonly memory: CommonMemory;
  readonly counters: Int32Array;
  /** By page: the job that has it, or 0 if it is free. */
  readonly owners: Int32Array;
  readonly wantedBytes: Int32Array;
}

function sharedWords(count: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4 * count));
}

/** The system gives real memory only to the pages that are written. Where it refuses the range, a smaller one does. */
export function newPagePool(bytes: number): PagePool {
  const count = Math.floor(bytes / PAGE_BYTES);
  const bytesFrom = (page: number): number => Math.min(SEGMENT_PAGES, count - page) * PAGE_BYTES;
  try {
    const memory = newCommonMemory(bytesFrom(0));
    const segments = [new Uint8Array(memory.buffer, COMMON_MEMORY_START, bytesFrom(0))];
    for (let page = SEGMENT_PAGES; page < count; page += SEGMENT_PAGES) {
      segments.push(new Uint8Array(new SharedArrayBuffer(bytesFrom(page))));
    }
    const counters = sharedWords(2);
    counters[FREE_COUNT] = count;
    return { segments, memory, counters, owners: sharedWords(count), wantedBytes: sharedWords(count) };
  } catch (error) {
    if (count === 0) throw error;
    return newPagePool((count * PAGE_BYTES) / 2);
  }
}

function reservePages({ counters }: PagePool, count: number): boolean {
  if (Atomics.sub(counters, FREE_COUNT, count) >= count) return true;
  Atomics.add(counters, FREE_COUNT, count);
  return false;
}

function claimPage({ owners }: PagePool, page: number, owner: number): boolean {
  return owners[page] === 0 && Atomics.compareExchange(owners, page, 0, owner) === 0;
}

function freePage({ owners, counters }: PagePool, page: number, owner: number): void {
  if (Atomics.compareExchange(owners, page, owner, 0) !== owner) return;
  Atomics.add(counters, FREE_COUNT, 1);
  // Low pages are used again first, so that the high ones never need real memory.
  if (page < Atomics.load(counters, SEARCH_START)) Atomics.store(counters, SEARCH_START, page);
}

/** Calls `visit` for each stretch of consecutive memory that holds the pages' bytes from `start` up to `end`. */
function forEachStretch(
  { segments }: PagePool,
  pages: Int32Array,
  start: number,
  end: number,
  visit: (stretch: Uint8Array, done: number) => void,
): void {
  for (let at = start; at < end; ) {
    const first = Math.floor(at / PAGE_BYTES);
    let next = first + 1;
    while (next * PAGE_BYTES < end && pages[next] === pages[next - 1] + 1 && pages[next] % SEGMENT_PAGES !== 0) next++;
    const size = Math.min(end, next * PAGE_BYTES) - at;
    const from = (pages[first] % SEGMENT_PAGES) * PAGE_BYTES + (at % PAGE_BYTES);
    visit(segments[Math.floor(pages[first] / SEGMENT_PAGES)].subarray(from, from + size), at - start);
    at += size;
  }
}

/** The pages that now hold the bytes, or `undefined` if there is no room. */
export function writePages(pool: PagePool, bytes: Uint8Array, owner: number): Int32Array | undefined {
  const count = Math.ceil(bytes.length / PAGE_BYTES);
  if (!reservePages(pool, count)) return undefined;
  const pages = new Int32Array(count);
  let page = Atomics.load(pool.counters, SEARCH_START);
  for (let taken = 0; taken < count; page++) {
    if (page >= pool.owners.length) page = 0;
    if (!claimPage(pool, page, owner)) continue;
    Atomics.store(pool.wantedBytes, page, Math.min(PAGE_BYTES, bytes.length - taken * PAGE_BYTES));
    pages[taken++] = page;
  }
  Atomics.store(pool.counters, SEARCH_START, page);
  forEachStretch(pool, pages, 0, bytes.length, (stretch, done) => {
    copyMemory(bytes.subarray(done, done + stretch.length), stretch);
  });
  return pages;
}

/** Fills `target` with the pages' bytes from `start` on. */
export function readPages(pool: PagePool, pages: Int32Array, start: number, target: Uint8Array): void {
  forEachStretch(pool, pages, start, start + target.length, (stretch, done) => {
    copyMemory(stretch, target.subarray(done, done + stretch.length));
  });
}

/** Says that the pages' bytes from `start` up to `end` will not be read again. At most once for each byte. */
export function freeBytes(pool: PagePool, pages: Int32Array, start: number, end: number, owner: number): void {
  for (let index = Math.floor(start / PAGE_BYTES); index * PAGE_BYTES < end; index++) {
    const size = Math.min(end, (index + 1) * PAGE_BYTES) - Math.max(start, index * PAGE_BYTES);
    if (Atomics.sub(pool.wantedBytes, pages[index], size) === size) freePage(pool, pages[index], owner);
  }
}

/** Consecutive bytes of the pool's `memory`. */
export interface Region {
  readonly address: number;
  readonly size: number;
}

/** The first free region of this size, or `undefined` if there is none. Its bytes are not cleared. */
export function takeRegion(pool: PagePool, size: number, owner: number): Region | undefined {
  const count = Math.ceil(size / PAGE_BYTES);
  if (!reservePages(pool, count)) return undefined;
  const end = Math.min(pool.owners.length, SEGMENT_PAGES);
  for (let first = 0, page = 0; first + count <= end; page++) {
    if (claimPage(pool, page, owner)) {
      if (page + 1 - first === count) return { address: COMMON_MEMORY_START + first * PAGE_BYTES, size };
      continue;
    }
    for (; first < page; first++) Atomics.store(pool.owners, first, 0);
    first = page + 1;
  }
  Atomics.add(pool.counters, FREE_COUNT, count);
  return undefined;
}

/** At most once for each region. */
export function freeRegion(pool: PagePool, { address, size }: Region, owner: number): void {
  const first = (address - COMMON_MEMORY_START) / PAGE_BYTES;
  for (let page = first; (page - first) * PAGE_BYTES < size; page++) freePage(pool, page, owner);
}

export function freeAllPages(pool: PagePool, owner: number): void {
  const { owners } = pool;
  for (let page = owners.indexOf(owner); page >= 0; page = owners.indexOf(owner, page + 1)) freePage(pool, page, owner);
}
