import {
  baseName,
  type Context,
  type FileSystem,
  joinPath,
  MillraceError,
  type Sink,
  structType,
  type WriteRequest,
} from "@millrace/core/connector";
import { findLog, logPath } from "../log/listing.js";
import { loadSnapshot } from "../log/snapshot.js";
import { WRITE_OPTIONS } from "../options.js";
import { openSinkTask, type TaskOutput } from "./change-writer.js";
import { commitOptions, isRepeat, planWrite, transactionOf } from "./plan.js";
import { snapshotRead } from "./rewrite.js";
import type { DeltaJob } from "./task-writer.js";
import { alreadyExists, DeltaWrite } from "./transaction.js";

/** A first write makes the log's folder before any file, so files without that folder are someone else's. */
async function holdsOtherData(fileSystem: FileSystem, root: string): Promise<boolean> {
  const status = await fileSystem.stat(root);
  if (!status?.isDirectory) return status !== undefined;
  const names = (await fileSystem.list(root)).map(({ path }) => baseName(path));
  const hasFiles = names.some((name) => !name.startsWith(".") && name !== "lost+found");
  return hasFiles && (await fileSystem.stat(logPath(root))) === undefined;
}

/** Two writers could both win a version on a store that ignores the condition of a put. */
export async function checkStore(fileSystem: FileSystem, root: string, id: string): Promise<void> {
  const store = await fileSystem.objectStore?.(root);
  const scratch = joinPath(root, `.probe.${id.slice(0, 8)}.upload`);
  let mayHavePut = store !== undefined;
  try {
    mayHavePut = (await store?.checkConditionalPuts(scratch)) ?? false;
  } finally {
    // Vacuum removes a probe that stays.
    if (mayHavePut) await store?.removeAll([scratch]).catch(() => {});
  }
}

async function begin(given: WriteRequest, context: Context): Promise<DeltaWrite | null> {
  const { rewrite } = given;
  const request = rewrite ? { ...given, schema: structType(given.schema.fields.slice(0, -1)) } : given;
  const { fileSystem } = context;
  const { mode } = request;
  const options = commitOptions(request);
  if (request.path === undefined) throw new MillraceError("PATH_NOT_GIVEN", "writing delta needs a path.");
  const root = fileSystem.resolve(request.path);
  const log = await findLog(fileSystem, root);
  const isTaken = log !== undefined || (await holdsOtherData(fileSystem, root));
  if (isTaken && mode === "ignore") return null;
  const snapshot = rewrite
    ? await snapshotRead(root, log, rewrite, context)
    : log && (await loadSnapshot(log, mode === "overwrite" ? "files" : "metadata", context));
  const txn = transactionOf(options);
  if (txn && isRepeat(txn, snapshot?.transactions.get(txn.appId))) return null;
  if (isTaken && mode === "error") throw alreadyExists(root);
  if (isTaken && log === undefined) {
    throw new MillraceError("DELTA_MISSING_TRANSACTION_LOG", "it holds other files, and is not a Delta table.", {
      file: root,
      hint: "Write the table to a new or empty folder.",
    });
  }
  const plan = await planWrite(root, snapshot, request, options, context);
  const madeFolder = (await fileSystem.stat(root)) === undefined;
  await checkStore(fileSystem, root, plan.job.id);
  if (log === undefined) await fileSystem.makeDirectory(logPath(root));
  return new DeltaWrite(plan, madeFolder, context);
}

export const deltaSink: Sink<DeltaJob, TaskOutput> = {
  writeOptions: WRITE_OPTIONS,
  takesRewrites: true,
  begin,
  openTask: openSinkTask,
};
