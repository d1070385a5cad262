// A writer's folder is named for its process, so that others can tell at once whether it has died.
import { createHash, randomUUID } from "node:crypto";
import { readFileSync, readlinkSync } from "node:fs";
import { hostname } from "node:os";

const OWNER_NAME = /^v1\.([\da-f]+)\.(\d+)\.(\d+)\.([\da-f]+)\.\d+$/;
/** In /proc/<pid>/stat, counting from the field after the command's name. */
const STATE_FIELD = 0;
const START_TIME_FIELD = 19;

/** `unknown`: the process is on another machine or in another container, or the name is of a later release. */
export type Liveness = "alive" | "dead" | "unknown";

/** Tells this copy of the module from those on other threads. */
const instance = randomUUID().slice(0, 8);
const activeNames = new Set<string>();
let namesGiven = 0;
let processSpace: string | undefined;

/** Only Linux has /proc. */
function fromProc(read: () => string): string | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

function processFields(pid: number): string[] | undefined {
  const text = fromProc(() => readFileSync(`/proc/${pid}/stat`, "utf8"));
  return text?.slice(text.lastIndexOf(")") + 2).split(" ");
}

/** Equal for processes that see the same process ids. */
function ownProcessSpace(): string {
  if (processSpace !== undefined) return processSpace;
  const boot = fromProc(() => readFileSync("/proc/sys/kernel/random/boot_id", "utf8"));
  const namespace = fromProc(() => readlinkSync("/proc/self/ns/pid"));
  processSpace = createHash("sha256").update([hostname(), boot, namespace].join()).digest("hex").slice(0, 16);
  return processSpace;
}

function isRunning(pid: number, startTime: string): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ESRCH") return false;
  }
  // The id may have gone to a new process, or belong to a dead one that its parent has not collected.
  const fields = processFields(pid);
  if (fields === undefined) return true;
  return fields[STATE_FIELD] !== "Z" && (startTime === "0" || fields[START_TIME_FIELD] === startTime);
}

export function takeOwnerName(): string {
  const startTime = processFields(process.pid)?.[START_TIME_FIELD] ?? "0";
  const name = ["v1", ownProcessSpace(), process.pid, startTime, instance, namesGiven++].join(".");
  activeNames.add(name);
  return name;
}

export function releaseOwnerName(name: string): void {
  activeNames.delete(name);
}

export function isOwnerName(name: string): boolean {
  return /^v\d+\./.test(name);
}

export function livenessOf(name: string): Liveness {
  const [, space, pid, startTime, owner] = OWNER_NAME.exec(name) ?? [];
  if (space !== ownProcessSpace()) return "unknown";
  const isAlive = owner === instance ? activeNames.has(name) : isRunning(Number(pid), startTime);
  return isAlive ? "alive" : "dead";
}
