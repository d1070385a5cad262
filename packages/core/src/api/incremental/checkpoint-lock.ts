// Keeps a second run off a checkpoint. The lock is a folder of numbered files, of which the highest names the holder.
// To take, renew or release it is to make the next number, which only one of two rivals can do. A holder on this
// machine is asked whether it lives, and any other is dead once it has not renewed the lock for a whole lease.
import { setTimeout as sleep } from "node:timers/promises";
import { livenessOf, releaseOwnerName, takeOwnerName } from "@millrace/liveness";
import type { Context } from "../../connector/context.js";
import { parentPath } from "../../files/paths.js";
import { MillraceError } from "../../types/errors.js";
import { NumberedFiles } from "./numbered-files.js";

const LEASE_MS = 20_000;
const RENEWAL_MS = 4000;
const POLL_MS = 250;

interface Holder {
  /** `null` once the lock is released. */
  readonly owner: string | null;
}

/** The error for a checkpoint that another run has. */
export function checkpointInUse(file: string): MillraceError {
  return new MillraceError("CONCURRENT_QUERY", "another run is using this checkpoint.", {
    file,
    hint: "Wait until it has ended, or stop it. A different job needs a checkpointLocation of its own.",
  });
}

export class CheckpointLock {
  private readonly files: NumberedFiles<Holder>;
  private readonly owner = takeOwnerName();
  private number = -1;
  private timer: NodeJS.Timeout | undefined;
  private renewal: Promise<void> = Promise.resolve();

  constructor(
    folder: string,
    private readonly context: Context,
  ) {
    this.files = new NumberedFiles(context.fileSystem, folder);
  }

  /** Throws if another run lives. `onLost` is called if a later run takes this one for dead. */
  async take(onLost: (error: unknown) => void): Promise<void> {
    try {
      await this.context.fileSystem.makeDirectory(this.files.folder);
      do this.number = await this.waitUntilFree();
      while (!(await this.advance(this.owner)));
    } catch (error) {
      releaseOwnerName(this.owner);
      throw error;
    }
    const renew = async (): Promise<void> => {
      if (!(await this.advance(this.owner))) throw this.inUse();
    };
    this.timer = setInterval(() => {
      this.renewal = this.renewal.then(renew).catch(onLost);
    }, RENEWAL_MS).unref();
  }

  async release(): Promise<void> {
    clearInterval(this.timer);
    try {
      await this.renewal;
      await this.advance(null);
    } finally {
      releaseOwnerName(this.owner);
    }
  }

  private inUse(): MillraceError {
    return checkpointInUse(parentPath(this.files.folder));
  }

  /** Gives the highest number, once its holder is gone. */
  private async waitUntilFree(): Promise<number> {
    let watched: { readonly number: number; readonly since: number } | undefined;
    for (;;) {
      const number = (await this.files.numbers()).at(-1);
      if (number === undefined) return -1;
      const holder = await this.files.get(number);
      if (holder === undefined) continue;
      const liveness = holder.owner === null ? "dead" : livenessOf(holder.owner);
      if (liveness === "dead") return number;
      watched ??= { number, since: performance.now() };
      if (liveness === "alive" || number !== watched.number) throw this.inUse();
      if (performance.now() - watched.since > LEASE_MS) return number;
      await sleep(POLL_MS, undefined, { signal: this.context.signal });
    }
  }

  /** A number that has been removed can be made again, so only the highest counts as won. */
  private async advance(owner: string | null): Promise<boolean> {
    const next = this.number + 1;
    if (!(await this.files.put(next, { owner })) || (await this.files.numbers()).at(-1) !== next) return false;
    this.number = next;
    await this.files.removeBelow(next);
    return true;
  }
}
