// What a query has loaded. docs/incremental.md describes the files.
//
// A batch's increments are stored before any of its rows is written, and a mark follows once they all are. After a crash
// between the two, the same increments are written again under the same batch id, which the sink knows if it has them.
import type { FileSystem } from "../../connector/file-system.js";
import type { Increments } from "../../connector/increments.js";
import { joinPath, parentPath } from "../../files/paths.js";
import { MillraceError } from "../../types/errors.js";
import { checkpointInUse } from "./checkpoint-lock.js";
import { getRecord, NumberedFiles, putRecord, unreadableCheckpoint } from "./numbered-files.js";

/** After this many batches, one summary replaces their files. */
const BATCHES_PER_SUMMARY = 50;

/** One for each source, or `null` where a source has nothing. */
export type BatchIncrements = readonly unknown[];

interface Entry {
  readonly increments: BatchIncrements;
}

/** What identifies a source from one run to the next. */
export interface SourceName {
  readonly format: string;
  readonly paths: readonly string[];
}

interface Metadata {
  readonly id: string;
  readonly sources: readonly SourceName[];
}

/** The id of the checkpoint's query, which a new checkpoint gets here. Refuses a folder that holds another's. */
export async function claimCheckpoint(
  fileSystem: FileSystem,
  folder: string,
  sources: readonly SourceName[],
): Promise<string> {
  const path = joinPath(folder, "metadata");
  let metadata = await getRecord<Metadata>(fileSystem, path);
  if (metadata === undefined) {
    if ((await new NumberedFiles(fileSystem, joinPath(folder, "offsets")).numbers()).length > 0) {
      throw unreadableCheckpoint(path, "this part of the checkpoint is missing.");
    }
    await fileSystem.makeDirectory(folder);
    await putRecord(fileSystem, path, { id: crypto.randomUUID(), sources });
    await fileSystem.syncDirectory(parentPath(folder));
    metadata = (await getRecord<Metadata>(fileSystem, path)) as Metadata;
  }
  if (JSON.stringify(metadata.sources) === JSON.stringify(sources)) return metadata.id;
  const own = metadata.sources.map(({ format, paths }) => `${format} from ${paths.join(", ")}`).join(" and ");
  throw new MillraceError("INVALID_CHECKPOINT", `this checkpoint belongs to a query that reads ${own}.`, {
    file: folder,
    hint: "Read the same paths, or give this query a checkpointLocation of its own.",
  });
}

/** Only the holder of the checkpoint's lock uses it. */
export class CheckpointLog {
  /** The id of the batch that comes next. */
  batchId = 0;
  /** The increments of that batch, if an earlier run had begun it. */
  unfinished: BatchIncrements | undefined;
  private readonly offsets: NumberedFiles<Entry>;
  private readonly commits: NumberedFiles<object>;
  private readonly summaries: NumberedFiles<Entry>;
  private finished: BatchIncrements[] = [];

  constructor(
    private readonly fileSystem: FileSystem,
    private readonly folder: string,
    private readonly sources: readonly Increments[],
  ) {
    this.offsets = new NumberedFiles(fileSystem, joinPath(folder, "offsets"));
    this.commits = new NumberedFiles(fileSystem, joinPath(folder, "commits"));
    this.summaries = new NumberedFiles(fileSystem, joinPath(folder, "summaries"));
  }

  /** Reads what earlier runs have stored. */
  async open(): Promise<void> {
    const { offsets, commits, summaries } = this;
    for (const { folder } of [offsets, commits, summaries]) await this.fileSystem.makeDirectory(folder);
    await this.fileSystem.syncDirectory(this.folder);
    const summarized = (await summaries.numbers()).at(-1) ?? -1;
    if (summarized >= 0) this.finished.push(await this.incrementsIn(summaries, summarized));
    const committed = Math.max(summarized, (await commits.numbers()).at(-1) ?? -1);
    const last = Math.max(committed, (await offsets.numbers()).at(-1) ?? -1);
    for (let id = summarized + 1; id <= last; id++) this.finished.push(await this.incrementsIn(offsets, id));
    if (last > committed) this.unfinished = this.finished.pop();
    this.batchId = last > committed ? last : last + 1;
  }

  /** For each source, one increment that stands for all that it has given, or `null`. */
  done(): BatchIncrements {
    const merged = this.sources.map((source, index) => {
      const own = this.finished.map((batch) => batch[index]).filter((increment) => increment !== null);
      return own.length === 0 ? null : source.merge(own);
    });
    this.finished = [merged];
    return merged;
  }

  /** Stores the next batch's increments. */
  async begin(increments: BatchIncrements): Promise<void> {
    if (!(await this.offsets.put(this.batchId, { increments }))) throw checkpointInUse(this.folder);
    this.unfinished = increments;
  }

  /** Marks the batch that has begun as written. */
  async commit(): Promise<void> {
    const id = this.batchId++;
    await this.commits.put(id, {});
    this.finished.push(this.unfinished as BatchIncrements);
    this.unfinished = undefined;
    if (this.batchId % BATCHES_PER_SUMMARY !== 0) return;
    await this.summaries.put(id, { increments: this.done() });
    for (const files of [this.summaries, this.offsets, this.commits]) await files.removeBelow(id);
  }

  private async incrementsIn(files: NumberedFiles<Entry>, id: number): Promise<BatchIncrements> {
    const increments = (await files.get(id))?.increments;
    if (Array.isArray(increments) && increments.length === this.sources.length) return increments;
    throw unreadableCheckpoint(files.pathOf(id), "this part of the checkpoint is missing or damaged.");
  }
}
