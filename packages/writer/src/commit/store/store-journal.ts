// On a store the journal is also the lock. Every change of it is a put that holds only if the journal is still the
// one that the writer last saw, so a writer whose lock was taken over can never commit. The journal is never removed:
// not every store has a conditional delete, and readers rely on its version to tell that nothing has moved.
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import {
  bufferOf,
  type CommitJournal,
  commitPaths,
  MillraceError,
  type ObjectStore,
  parseCommitJournal,
  throwIfAborted,
} from "@millrace/core/connector";
import { livenessOf } from "@millrace/liveness";
import { LOCK_LEASE_MS } from "../work-area.js";

const HEARTBEAT_MS = 4000;
const LONGEST_PAUSE_MS = 500;

/** A journal on a store. Readers need only the fields that it has on a disk. */
export interface StoreEntry extends CommitJournal {
  /** The writer that holds the lock. */
  readonly owner?: string | undefined;
  /** Counts the owner's puts, so that each has a new version. */
  readonly beat?: number | undefined;
  /** Before the commit point, the ticket of each hidden file. */
  readonly tickets?: readonly string[] | undefined;
}

export interface Seen {
  readonly entry: StoreEntry;
  readonly version: string;
}

/** Hides nothing. Its id is new, so that a reader can tell it from every earlier journal. */
export function idleEntry(): StoreEntry {
  return { version: 1, id: randomUUID(), hidden: [], folders: [] };
}

/** Whether the journal asks for any work. */
export function isUnsettled({ hidden, folders, record }: StoreEntry): boolean {
  return hidden.length > 0 || folders.length > 0 || record !== undefined;
}

/** Whether a put or a publication may have happened in spite of this error. */
export function isUnknownOutcome(error: unknown): error is MillraceError {
  return error instanceof MillraceError && error.code === "COMMIT_STATE_UNKNOWN";
}

/** A target's journal on a store, as one writer uses it. */
export class StoreJournal {
  private readonly path: string;
  /** What this writer last put, while it believes that it holds the lock. */
  private held: Seen | undefined;
  private beats = 0;
  private heartbeat: NodeJS.Timeout | undefined;
  /** Puts are made one after another, since each needs the version of the last. */
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    target: string,
    private readonly owner: string,
    private readonly store: ObjectStore,
  ) {
    this.path = commitPaths(target).journal;
  }

  async read(): Promise<Seen | undefined> {
    const object = await this.store.get(this.path);
    return (
      object && { entry: parseCommitJournal(bufferOf(object.bytes).toString(), this.path), version: object.version }
    );
  }

  /**
   * Takes the lock, and gives what the journal said. It waits while the owner lives, which one that is not known to
   * be dead shows by changing the journal within each lease. `guess` is an earlier reading, which saves a request.
   */
  async lock(guess: Seen | undefined, signal: AbortSignal): Promise<StoreEntry> {
    let seen = guess?.entry.owner === undefined ? guess : await this.read();
    let seenSince = performance.now();
    for (let pause = 20; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
      throwIfAborted(signal);
      const owner = seen?.entry.owner;
      const isFree = owner === undefined || owner === this.owner || livenessOf(owner) === "dead";
      if (isFree || performance.now() - seenSince > LOCK_LEASE_MS) {
        const entry = seen?.entry ?? idleEntry();
        if (await this.tryLock(entry, seen?.version ?? null)) return entry;
      } else await sleep(pause * (0.5 + Math.random() / 2));
      const next = await this.read();
      if (next?.version !== seen?.version) seenSince = performance.now();
      seen = next;
    }
  }

  /** Replaces the journal, and keeps the lock. */
  put(entry: StoreEntry): Promise<void> {
    return this.inTurn(() => this.replace({ ...entry, owner: this.owner, beat: ++this.beats }));
  }

  /** Leaves an idle journal that has no owner. A writer that has taken the lock over keeps it. */
  async unlock(): Promise<void> {
    this.stopBeating();
    await this.inTurn(() => this.replace(idleEntry())).catch((error: MillraceError) => {
      if (error.code !== "CONCURRENT_WRITE" && !isUnknownOutcome(error)) throw error;
    });
    this.held = undefined;
  }

  /** For a write that ends without its lock released. The next writer takes it over. */
  stopBeating(): Promise<unknown> {
    clearInterval(this.heartbeat);
    return this.queue;
  }

  private async tryLock(entry: StoreEntry, expected: string | null): Promise<boolean> {
    const own = { ...entry, owner: this.owner, beat: ++this.beats };
    const version = await this.store
      .put(this.path, Buffer.from(JSON.stringify(own)), expected)
      .catch((error: unknown) => {
        // The next reading shows who has the lock.
        if (!isUnknownOutcome(error)) throw error;
      });
    if (version === undefined) return false;
    this.held = { entry: own, version };
    clearInterval(this.heartbeat);
    const beat = async (): Promise<void> => this.held && this.replace({ ...this.held.entry, beat: ++this.beats });
    // A missed beat at worst ends this write with an error.
    this.heartbeat = setInterval(() => this.inTurn(beat).catch(() => {}), HEARTBEAT_MS).unref();
    return true;
  }

  private async replace(entry: StoreEntry): Promise<void> {
    const bytes = Buffer.from(JSON.stringify(entry));
    for (let expected = this.held?.version; expected !== undefined; ) {
      const version = await this.store.put(this.path, bytes, expected);
      if (version !== undefined) {
        this.held = { entry, version };
        return;
      }
      // An earlier put of this writer's may have arrived after it was given up.
      const current = await this.read();
      expected = current?.entry.owner === this.owner && current.version !== expected ? current.version : undefined;
    }
    this.held = undefined;
    throw new MillraceError("CONCURRENT_WRITE", "another writer has taken the lock over.", {
      file: this.path,
      hint: "This process stood still for so long that it was taken for dead. Nothing was written. Write again.",
    });
  }

  private inTurn(step: () => Promise<void>): Promise<void> {
    const done = this.queue.then(step);
    this.queue = done.catch(() => {});
    return done;
  }
}
