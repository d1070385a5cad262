import type { StoreAccess } from "./block-store.js";
import { freeAllPages, newPagePool, type PagePool } from "./page-pool.js";
import { closeSpillFile, newSpillFile, type SpillFile } from "./spill-file.js";

const MEGABYTE = 2 ** 20;
/** A thread costs memory of its own, so a low limit allows fewer of them. */
const LIMIT_PER_LANE = 128 * MEGABYTE;
const LARGEST_BUDGET = 512 * MEGABYTE;
const SMALLEST_BUDGET = 16 * 1024;
/** Blocks that hold their own bytes are copied to every thread of the next stage, so a worker makes few of them. */
const MAX_WORKER_INLINE_BYTES = 8 * 1024;
/** A pool that no job has used for this long is let go. */
const IDLE_MS = 10_000;

/** How a job shares out `memoryLimit`. Half is for stored blocks, and the rest for the operators of its lanes. */
export interface MemoryShares {
  readonly lanes: number;
  /** What one operator may hold on one lane. It needs as much again while it grows or hands its rows on. */
  readonly budget: number;
}

export function memoryShares(limit: number, threads: number): MemoryShares {
  const lanes = Math.min(threads, Math.max(2, Math.floor(limit / LIMIT_PER_LANE)));
  return { lanes, budget: Math.max(SMALLEST_BUDGET, Math.min(LARGEST_BUDGET, limit / 4 / lanes)) };
}

/** One job's stored blocks. */
export class JobStore implements StoreAccess {
  readonly spillFile: SpillFile;
  readonly inlineBytes: number;
  private usedPool: PagePool | undefined;

  constructor(
    private readonly sharedPool: () => PagePool,
    readonly owner: number,
    limit: number,
    tempDir: string,
  ) {
    this.spillFile = newSpillFile(tempDir);
    this.inlineBytes = Math.min(MEGABYTE / 4, limit / 64);
  }

  get pool(): PagePool {
    this.usedPool ??= this.sharedPool();
    return this.usedPool;
  }

  /** The same as plain data, for a worker. */
  share(): StoreAccess {
    const { pool, spillFile, owner } = this;
    return { pool, spillFile, owner, inlineBytes: Math.min(this.inlineBytes, MAX_WORKER_INLINE_BYTES) };
  }

  release(): void {
    closeSpillFile(this.spillFile);
    if (this.usedPool !== undefined) freeAllPages(this.usedPool, this.owner);
  }
}

/** The memory that a session's jobs share. */
export class SessionMemory {
  private pool: PagePool | undefined;
  private idleTimer: NodeJS.Timeout | undefined;
  private lastOwner = 0;
  private readonly open = new Set<JobStore>();

  openStore(limit: number, tempDir: string): JobStore {
    const sharedPool = (): PagePool => {
      this.pool ??= newPagePool(limit / 2);
      return this.pool;
    };
    const store = new JobStore(sharedPool, ++this.lastOwner, limit, tempDir);
    this.open.add(store);
    clearTimeout(this.idleTimer);
    return store;
  }

  /** No lane may be using the store. */
  closeStore(store: JobStore): void {
    if (this.open.delete(store)) store.release();
    if (this.open.size > 0 || this.pool === undefined) return;
    clearTimeout(this.idleTimer);
    this.idleTimer = setTimeout(() => this.close(), IDLE_MS).unref();
  }

  close(): void {
    for (const store of this.open) closeSpillFile(store.spillFile);
    this.open.clear();
    clearTimeout(this.idleTimer);
    this.pool = undefined;
  }
}
