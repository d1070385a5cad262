/** A file that has announced ranges which it has not asked for yet. */
export interface Prefetcher {
  /** Whether its reader has started on the announced ranges, and is not just waiting for its turn. */
  readonly isBeingRead: boolean;
  /** The size of the next request; `undefined` if there is none. */
  nextBytes(): number | undefined;
  fetchNext(): void;
}

/** Shares out the memory that one thread may fetch ahead. Files that are being read go first, and then the earliest. */
export class ReadBudget {
  private heldBytes = 0;
  private readonly files = new Set<Prefetcher>();

  constructor(readonly limitBytes: number) {}

  join(file: Prefetcher): void {
    this.files.add(file);
  }

  leave(file: Prefetcher): void {
    this.files.delete(file);
    this.refill();
  }

  /** Counts bytes as held, or with a negative number as freed. */
  count(bytes: number): void {
    this.heldBytes += bytes;
  }

  /** Starts as many requests as fit. Waiting files get half the budget, so that they cannot starve one that is read. */
  refill(): void {
    for (const file of this.files) if (file.isBeingRead && !this.feed(file, this.limitBytes)) return;
    for (const file of this.files) if (!this.feed(file, this.limitBytes / 2)) return;
  }

  /** Tells whether the file has got all that it wants. */
  private feed(file: Prefetcher, limit: number): boolean {
    for (let bytes = file.nextBytes(); bytes !== undefined; bytes = file.nextBytes()) {
      if (this.heldBytes + bytes > limit) return false;
      file.fetchNext();
    }
    return true;
  }
}
