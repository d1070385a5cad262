// Each writer on a store has a hidden folder, named for its process and its write:
//
//   .millrace-write/<owner>_<write id>/started     put before the write's first upload
//                                     /alive       put again every half minute
//                                     /0-1, …      drafts, where the store cannot hold an upload back
//
// The folder is how a later write finds the uploads of one that died, since their keys hold the write's id.
import {
  type Context,
  type FileStatus,
  joinPath,
  MillraceError,
  type ObjectStore,
  type UnfinishedUpload,
} from "@millrace/core/connector";
import { livenessOf, releaseOwnerName, takeOwnerName } from "@millrace/liveness";
import { isNotFound, STAGING_LEASE_MS } from "../work-area.js";
import { allEnded, eachAtOnce, listAll } from "./requests.js";

const HEARTBEAT_MS = 30_000;
const WRITER_FOLDER = /^(.*\.millrace-write)\/(v\d+\.[^/_]+)_([\da-f-]{36})\//;

/** A write that has a folder. */
export interface Writer {
  readonly shared: string;
  readonly owner: string;
  readonly id: string;
  readonly objects: FileStatus[];
}

/** Tells whether an unfinished upload is that of a writer that has ended. `live` are the writers that go on. */
export type UploadTest = (upload: UnfinishedUpload, ended: Writer, live: readonly Writer[]) => boolean;

/** The writers whose folders are in a listing. */
export function writersIn(listing: readonly FileStatus[]): Writer[] {
  const writers = new Map<string, Writer>();
  for (const object of listing) {
    const [folder, shared, owner, id] = WRITER_FOLDER.exec(object.path) ?? [];
    if (folder === undefined || object.isDirectory) continue;
    const writer = writers.get(folder) ?? { shared, owner, id, objects: [] };
    writer.objects.push(object);
    writers.set(folder, writer);
  }
  return [...writers.values()];
}

/** Whether a writer has died, or is elsewhere and has been silent for long. `now` is by the store's clock. */
export function hasLeft({ owner, objects }: Writer, now: number): boolean {
  const liveness = livenessOf(owner);
  return (
    liveness === "dead" ||
    (liveness === "unknown" && objects.every(({ modified }) => now - modified > STAGING_LEASE_MS))
  );
}

/** One writer's folder on a store. */
export class StoreArea {
  readonly owner = takeOwnerName();
  readonly own: string;
  /** The store's time when this writer started, once the folder has been listed. */
  now = 0;
  private heartbeat: NodeJS.Timeout | undefined;
  private beating: Promise<unknown> = Promise.resolve();

  /** `uploadPrefix` starts the paths of all the uploads of this folder's writers. */
  constructor(
    private readonly place: { readonly shared: string; readonly uploadPrefix: string; readonly isUploadOf: UploadTest },
    private readonly id: string,
    private readonly store: ObjectStore,
    private readonly context: Context,
  ) {
    this.own = joinPath(place.shared, `${this.owner}_${id}`);
  }

  /** Shows this writer, makes sure that the store can be trusted with a commit, and clears up after dead writers. */
  async join(): Promise<void> {
    const { store } = this;
    const show = (name: string): Promise<unknown> =>
      store.put(joinPath(this.own, name), Buffer.from(`${Date.now()}\n`));
    const enter = async (): Promise<void> => {
      await show("started");
      this.heartbeat = setInterval(() => {
        // A missed beat at worst ends this write with an error.
        this.beating = this.beating.then(() => show("alive")).catch(() => {});
      }, HEARTBEAT_MS).unref();
      const writers = await this.listWriters();
      this.now = writers.find(({ id }) => id === this.id)?.objects[0].modified ?? 0;
      if (!writers.some((writer) => hasLeft(writer, this.now))) return;
      await this.clear((writer) => hasLeft(writer, this.now)).catch((error: MillraceError) => {
        this.context.warn({
          code: "CLEANUP_FAILED",
          message: `Could not clear up after a dead writer: ${error.reason}`,
        });
      });
    };
    await allEnded([enter(), store.checkConditionalPuts(joinPath(this.own, "probe"))]);
  }

  /** Says why an upload of this writer's was not found, if that is the failure. */
  explain(error: unknown): unknown {
    if (!isNotFound(error)) return error;
    return new MillraceError("CONCURRENT_WRITE", "this write's uploads were removed before it could commit.", {
      file: this.place.shared,
      cause: error,
      hint: "They were aborted, or the process stood still for so long that it was taken for dead. Write again.",
    });
  }

  /** Removes the writer's folder and its unfinished uploads. Even a write that succeeded has one if an answer was lost. */
  async clearOwn(): Promise<void> {
    clearInterval(this.heartbeat);
    await this.beating;
    await this.clear(({ id }) => id === this.id);
  }

  /** From now on other writers in this process take this one for dead, and clear up whatever it has left. */
  release(): void {
    clearInterval(this.heartbeat);
    releaseOwnerName(this.owner);
  }

  /** Discards the uploads of writers that have ended, and only then removes the folders that lead to those uploads. */
  async clear(hasEnded: (writer: Writer) => boolean, known?: readonly Writer[]): Promise<void> {
    const { store, place } = this;
    // A writer's folder is older than its uploads, so in this order no upload is seen without its writer.
    const uploads = await store.listUploads(place.uploadPrefix).catch((error: MillraceError) => {
      if (error.code !== "PERMISSION_DENIED") throw error;
      return [];
    });
    const writers = known ?? (await this.listWriters());
    const ended = writers.filter(hasEnded);
    const live = writers.filter((writer) => !hasEnded(writer) && !hasLeft(writer, this.now));
    const abandoned = uploads.filter((upload) => ended.some((writer) => place.isUploadOf(upload, writer, live)));
    await eachAtOnce(abandoned, ({ path, ticket }) => store.discard(path, ticket));
    await store.removeAll(ended.flatMap(({ objects }) => objects.map(({ path }) => path)));
  }

  private async listWriters(): Promise<Writer[]> {
    return writersIn(await listAll(this.store, `${this.place.shared}/`));
  }
}
