// Memory that a session's threads share. Pages are taken and freed by hand: the garbage collector does not count
// shared memory, and would let it pile up.

const PAGE_BYTES = 16 * 1024;
const LARGEST_POOL = 2 ** 31;
/** The places in `state`. An owner of 0 marks a free page. */
const FREE_COUNT = 0;
const SEARCH_START = 1;
const OWNERS = 2;

/** Plain data, the same on every thread. */
export interface PagePool {
  readonly memory: Uint8Array;
  readonly state: Int32Array;
}

/** The system gives real memory only to the pages that are written. Where it refuses the range, a smaller one does. */
export function newPagePool(bytes: number): PagePool {
  const count = Math.floor(Math.min(bytes, LARGEST_POOL) / PAGE_BYTES);
  try {
    const state = new Int32Array(new SharedArrayBuffer(4 * (OWNERS + count)));
    state[FREE_COUNT] = count;
    return { memory: new Uint8Array(new SharedArrayBuffer(count * PAGE_BYTES)), state };
  } catch (error) {
    if (count === 0) throw error;
    return newPagePool((count * PAGE_BYTES) / 2);
  }
}

function takePages({ state }: PagePool, count: number, owner: number): number[] | undefined {
  if (Atomics.sub(state, FREE_COUNT, count) < count) {
    Atomics.add(state, FREE_COUNT, count);
    return undefined;
  }
  const pages: number[] = [];
  let page = Atomics.load(state, SEARCH_START);
  for (; pages.length < count; page++) {
    if (OWNERS + page >= state.length) page = 0;
    if (state[OWNERS + page] === 0 && Atomics.compareExchange(state, OWNERS + page, 0, owner) === 0) pages.push(page);
  }
  Atomics.store(state, SEARCH_START, page);
  return pages;
}

/** The pages that now hold the bytes, or `undefined` if there is no room. */
export function writePages(pool: PagePool, bytes: Uint8Array, owner: number): number[] | undefined {
  const pages = takePages(pool, Math.ceil(bytes.length / PAGE_BYTES), owner);
  for (const [i, page] of pages?.entries() ?? []) {
    pool.memory.set(bytes.subarray(i * PAGE_BYTES, (i + 1) * PAGE_BYTES), page * PAGE_BYTES);
  }
  return pages;
}

export function readPages({ memory }: PagePool, pages: readonly number[], target: Uint8Array): void {
  for (const [i, page] of pages.entries()) {
    const size = Math.min(PAGE_BYTES, target.length - i * PAGE_BYTES);
    target.set(memory.subarray(page * PAGE_BYTES, page * PAGE_BYTES + size), i * PAGE_BYTES);
  }
}

function freePage({ state }: PagePool, page: number, owner: number): void {
  if (Atomics.compareExchange(state, OWNERS + page, owner, 0) !== owner) return;
  Atomics.add(state, FREE_COUNT, 1);
  // Low pages are used again first, so that the high ones never need real memory.
  if (page < Atomics.load(state, SEARCH_START)) Atomics.store(state, SEARCH_START, page);
}

export function freePages(pool: PagePool, pages: readonly number[], owner: number): void {
  for (const page of pages) freePage(pool, page, owner);
}

export function freeAllPages(pool: PagePool, owner: number): void {
  const { state } = pool;
  for (let at = state.indexOf(owner, OWNERS); at >= 0; at = state.indexOf(owner, at + 1)) {
    freePage(pool, at - OWNERS, owner);
  }
}
