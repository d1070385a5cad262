import { setTimeout as sleep } from "node:timers/promises";
import {
  baseName,
  type Context,
  type FileStatus,
  type FileSystem,
  joinPath,
  MillraceError,
  throwIfAborted,
} from "@millrace/core/connector";
import { isOwnerName, livenessOf, releaseOwnerName, takeOwnerName } from "@millrace/liveness";

const HEARTBEAT_MS = 2000;
/** How long a writer that may be alive can be silent before it loses the lock, or without a lock its files. */
export const LOCK_LEASE_MS = 20_000;
export const STAGING_LEASE_MS = 10 * 60_000;
const LONGEST_PAUSE_MS = 200;
const JOIN_ATTEMPTS = 10;

export function isNotFound(error: unknown): boolean {
  return error instanceof MillraceError && error.code === "PATH_NOT_FOUND";
}

export async function listIfThere(fileSystem: FileSystem, folder: string): Promise<FileStatus[]> {
  try {
    return await fileSystem.list(folder);
  } catch (error) {
    if (isNotFound(error)) return [];
    throw error;
  }
}

/** Makes a folder whose parents a departing writer may be removing at this moment. */
export async function makeContestedFolder(fileSystem: FileSystem, folder: string): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await fileSystem.makeDirectory(folder);
    } catch (error) {
      if (!isNotFound(error) || attempt === JOIN_ATTEMPTS) throw error;
    }
  }
}

async function membersOf(fileSystem: FileSystem, shared: string): Promise<FileStatus[]> {
  return (await listIfThere(fileSystem, shared)).filter((entry) => isOwnerName(baseName(entry.path)));
}

function hasLeft(member: FileStatus, now: number): boolean {
  const liveness = livenessOf(baseName(member.path));
  return liveness === "dead" || (liveness === "unknown" && now - member.modified > STAGING_LEASE_MS);
}

export async function hasLiveWriter(fileSystem: FileSystem, shared: string): Promise<boolean> {
  return (await membersOf(fileSystem, shared)).some((member) => !hasLeft(member, Date.now()));
}

/**
 * One writer's folder within the hidden folder that all writers of a target share. Whatever a writer publishes is
 * renamed out of its own folder, so one whose folder has been removed can change nothing more, even if it was
 * wrongly taken for dead.
 */
export class WorkArea {
  readonly own: string;
  private readonly name = takeOwnerName();
  private readonly fileSystem: FileSystem;
  private heartbeat: NodeJS.Timeout | undefined;
  private beating: Promise<void> = Promise.resolve();

  constructor(
    readonly shared: string,
    private readonly context: Context,
  ) {
    this.own = joinPath(shared, this.name);
    this.fileSystem = context.fileSystem;
  }

  async join(): Promise<void> {
    await makeContestedFolder(this.fileSystem, this.own);
    this.heartbeat = setInterval(() => {
      // A missed beat at worst ends this write with an error.
      this.beating = this.beating.then(() => this.beat()).catch(() => {});
    }, HEARTBEAT_MS).unref();
  }

  /**
   * Each writer shows its lock file and then looks for others', so two that overlap cannot both find none. No lock
   * is ever taken over. The caller unlocks, or leaves.
   */
  async lock(): Promise<void> {
    const lock = joinPath(this.own, "lock");
    for (let pause = 4; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
      throwIfAborted(this.context.signal);
      await (await this.fileSystem.create(lock)).close();
      if (await this.sweepRivals()) return;
      await this.unlock();
      await sleep(Math.random() * pause);
    }
  }

  unlock(): Promise<void> {
    return this.fileSystem.remove(joinPath(this.own, "lock"));
  }

  /** Whether another writer has removed this one's folder. */
  async isEvicted(): Promise<boolean> {
    return (await this.fileSystem.stat(this.own)) === undefined;
  }

  /** Says why a file of this writer's was not found, if that is the failure. */
  async explain(error: unknown): Promise<unknown> {
    if (!isNotFound(error) || !(await this.isEvicted())) return error;
    return new MillraceError("CONCURRENT_WRITE", "this write's staged files were removed before it could commit.", {
      file: this.shared,
      cause: error,
      hint: "The folder was deleted, or the process stood still for so long that it was taken for dead. Write again.",
    });
  }

  /** Removes the writer's own folder, and with it any lock. */
  async leave(): Promise<void> {
    clearInterval(this.heartbeat);
    await this.beating;
    releaseOwnerName(this.name);
    await this.fileSystem.remove(this.own);
  }

  /** Changes the folder's modification time. */
  private async beat(): Promise<void> {
    const path = joinPath(this.own, "beat");
    await this.fileSystem.remove(path);
    await (await this.fileSystem.create(path)).close();
  }

  /** Removes the folders of writers that are gone, and tells whether all the others are without a lock. */
  private async sweepRivals(): Promise<boolean> {
    const { fileSystem } = this;
    const members = await membersOf(fileSystem, this.shared);
    // The file system's clock, which is the same for every machine.
    const now = members.find((member) => member.path === this.own)?.modified ?? 0;
    let isFree = true;
    for (const member of members.filter(({ path }) => path !== this.own)) {
      if (livenessOf(baseName(member.path)) === "dead") {
        await fileSystem.remove(member.path).catch((error: MillraceError) => {
          this.context.warn({
            code: "CLEANUP_FAILED",
            message: `Could not clear up after a dead writer: ${error.reason}`,
          });
        });
        continue;
      }
      const hasLock = (await fileSystem.stat(joinPath(member.path, "lock"))) !== undefined;
      if (hasLock ? now - member.modified > LOCK_LEASE_MS : hasLeft(member, now)) await fileSystem.remove(member.path);
      else if (hasLock) isFree = false;
    }
    return isFree;
  }
}
