import { randomUUID } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { fieldFinder, gradeOf } from "@millrace/conversions";
import {
  asNullable,
  baseName,
  type Context,
  checkSafeToOverwrite,
  type Field,
  type FileFormat,
  type FolderRecord,
  fieldIndex,
  MillraceError,
  parsePartitionSegment,
  readFolderRecord,
  type StructType,
  sameType,
  structType,
  timeZone,
  type Write,
  type WriteRequest,
  type WriteResult,
} from "@millrace/core/connector";
import { isStoredTable, storedTable } from "./catalog/stored-table.js";
import { checkDialect, type Dialect, dialectOf } from "./checks/dialect.js";
import { checkExistingData, type ExistingData } from "./checks/existing-data.js";
import { conflict, storedType } from "./checks/fit-columns.js";
import { alreadyExists, checkNotDeltaTable, isAtRest } from "./checks/target.js";
import { checkNoUnreadFiles } from "./checks/unread-files.js";
import type { Selection } from "./commit/changes.js";
import { type FolderCommit, folderCommit, type Staging } from "./commit/folder-commit.js";
import type { FolderJob } from "./converting-writer.js";
import type { DataFileJob, WrittenFile } from "./data/data-file-writer.js";
import { checkPartitionCount } from "./data/partition-router.js";
import { clearUp, summarize, writeEmptyFile } from "./finish-write.js";
import { DEFAULT_MAX_PARTITIONS, type WriteOptions } from "./options.js";
import { matchingPartitions, writtenPartitions } from "./replaced-partitions.js";
import { isRepeat, transactionsAfter } from "./transactions.js";

/** A write that has passed the checks that need no disk. */
export interface CheckedWrite {
  readonly format: FileFormat;
  readonly request: WriteRequest;
  readonly options: WriteOptions;
  /** Absolute, with no link in it. */
  readonly target: string;
}

/** A write to a folder, in any save mode. */
class FolderWrite {
  private readonly id = randomUUID();
  private partitionFields: readonly Field[];
  /** Whether an overwrite replaces only the partitions that get rows. */
  private readonly isDynamic: boolean;
  private readonly keepsData: boolean;
  private existing: ExistingData | undefined;
  private checkedCommit: string | undefined;
  /** The request's, on top of the folder's as the write found it. */
  private dialect: Dialect | undefined;

  constructor(
    private readonly write: CheckedWrite,
    private readonly context: Context,
  ) {
    const { schema, partitionBy, mode, replacePartition } = write.request;
    this.partitionFields = partitionBy.map((name) => schema.fields[fieldIndex(schema.fields, name, true)]);
    const hasFreeColumns = Object.keys(replacePartition ?? {}).length < partitionBy.length;
    this.isDynamic = mode === "overwrite" && write.options.partitionOverwriteMode === "dynamic" && hasFreeColumns;
    this.keepsData = mode === "append" || this.isDynamic || replacePartition !== undefined;
  }

  async begin(): Promise<Write<DataFileJob, WrittenFile[]> | null> {
    const { context } = this;
    const { target, request } = this.write;
    await this.checkExisting();
    const folder = await folderCommit(target, this.id, context);
    const leave = (): Promise<void> => clearUp(context, () => folder.leave());
    try {
      if (!(await folder.join(() => this.isWanted(folder)))) return await leave().then(() => null);
    } catch (error) {
      await leave();
      throw error;
    }
    const job = this.jobIn(folder.staging);
    const { partitionBy, sortBy = [], buckets } = request;
    return {
      job,
      tasks: sortBy.length === 0 && (partitionBy.length > 0 || buckets) ? "fewest" : "ordered",
      orderBy: sortBy.length > 0 ? [...new Set([...partitionBy, ...sortBy])] : undefined,
      commit: async (messages) => {
        const result = await this.commit(folder, job, messages.flat()).catch(async (error: unknown) => {
          throw await folder.explain(error);
        });
        await leave();
        return result;
      },
      abort: leave,
    };
  }

  private async commit(folder: FolderCommit, job: DataFileJob, written: readonly WrittenFile[]): Promise<WriteResult> {
    const { format, request, options } = this.write;
    const needsFile = written.length === 0 && request.partitionBy.length === 0 && this.existing === undefined;
    const files = needsFile ? await writeEmptyFile(format, job, this.context) : written;
    const directories = new Set(files.map((file) => file.directory));
    checkPartitionCount(directories, request.partitionBy, options.maxPartitions ?? DEFAULT_MAX_PARTITIONS);

    await folder.lock();
    if (!(await this.isWanted(folder))) return summarize([]);
    const previous = this.keepsData ? await readFolderRecord(this.context.fileSystem, this.write.target) : undefined;
    if (previous?.id !== this.checkedCommit) {
      await this.checkExisting();
      this.checkWrittenTypes(job.schema);
    }
    const zone = job.timeZone as string;
    this.checkZone(zone);
    const replaced = this.replaced(zone, directories);
    if (replaced !== undefined) await checkNoUnreadFiles(request, this.write.target, replaced, this.context);
    await folder.publish(files, replaced, this.record(zone, previous));
    return summarize(files);
  }

  /** Needs the lock. */
  private async isWanted(folder: FolderCommit): Promise<boolean> {
    const { mode } = this.write.request;
    if (await isRepeat(this.write.target, this.write.options, this.context)) return false;
    if (mode === "append" || mode === "overwrite" || !(await folder.targetExists())) return true;
    if (mode === "ignore") return false;
    throw alreadyExists(this.write.target);
  }

  private async checkExisting(): Promise<void> {
    if (!this.keepsData) return;
    const { write, context } = this;
    this.checkedCommit = (await readFolderRecord(context.fileSystem, write.target))?.id;
    this.existing = await checkExistingData({ ...write, mergeSchema: write.options.mergeSchema ?? false }, context);
    this.partitionFields = this.existing?.partitionFields ?? this.partitionFields;
    if (write.options.timeZone !== undefined) this.checkZone(write.options.timeZone);
    const { record, dataSchema } = this.existing ?? {};
    this.dialect ??= { ...record?.options, ...dialectOf(write.format, write.request.options) };
    if (record?.options !== undefined && dataSchema !== undefined) {
      const dialects = { own: record.options, given: this.dialect, schema: dataSchema, file: write.target };
      await checkDialect(write.format, dialects, context.settings);
    }
    const table = record?.table;
    const [own, given] = [isStoredTable(table) ? table.buckets : undefined, write.request.buckets];
    if (own && given && !isDeepStrictEqual(own, given)) {
      throw conflict(`its files are in ${own.count} buckets by (${own.columns.join(", ")}).`, { file: write.target });
    }
  }

  /** The request's columns, with the types in which the folder stores them. */
  private storedSchema(): StructType {
    const { schema } = this.write.request;
    if (this.existing === undefined) return schema;
    const stored = structType([...this.existing.dataSchema.fields, ...this.partitionFields]);
    return storedType(schema, stored, this.context.settings.caseSensitive) as StructType;
  }

  /** Another writer may have given the folder other types while this write's files were being written. */
  private checkWrittenTypes(written: StructType): void {
    const { fields } = this.storedSchema();
    const changed = written.fields.find(({ type }, index) => gradeOf(type, fields[index].type) !== "exact");
    if (changed === undefined) return;
    throw conflict("another write has given this column another type in the meantime.", {
      file: this.write.target,
      column: changed.name,
      hint: "Nothing was written. Run the write again.",
    });
  }

  /** The zone that the folder's names are in already, if any of them is a timestamp. */
  private existingZone(): string | undefined {
    const hasTimes = this.partitionFields.some(({ type }) => type.kind === "timestamp");
    return hasTimes && this.context.settings.defaults !== "spark" ? this.existing?.record?.timeZone : undefined;
  }

  private checkZone(zone: string): void {
    const own = this.existingZone() ?? zone;
    if (own === zone) return;
    throw conflict(`its partitions are named in the time zone ${own}, and this write's in ${zone}.`, {
      file: this.write.target,
      hint: `Set the option timeZone to "${own}".`,
    });
  }

  private jobIn(staging: Staging): FolderJob {
    const { schema: input, partitionBy, buckets } = this.write.request;
    const options = { ...this.dialect, ...this.write.request.options };
    const { settings } = this.context;
    // In the order of the files that are there, since some readers match columns by position.
    const find = fieldFinder(input.fields, settings.caseSensitive);
    const columns = this.existing?.dataSchema.fields.flatMap(({ name }) => input.fields[find(name)]?.name ?? []);
    const schema = this.storedSchema();
    const mayWiden = this.write.options.mergeSchema ?? false;
    const conversion = sameType(input, schema) ? undefined : { input, target: this.write.target, mayWiden };
    const zone = this.existingZone() ?? this.write.options.timeZone ?? settings.timeZone;
    return {
      ...staging,
      id: this.id,
      schema,
      conversion,
      partitionBy,
      options,
      buckets,
      columns,
      timeZone: zone,
    };
  }

  private replaced(zone: string, directories: ReadonlySet<string>): Selection | undefined {
    const { mode, replacePartition } = this.write.request;
    if (mode !== "overwrite") return undefined;
    if (this.isDynamic) return writtenPartitions(this.partitionFields, timeZone(zone), directories);
    return replacePartition ? matchingPartitions(this.partitionFields, timeZone(zone), replacePartition) : () => "all";
  }

  private record(zone: string, previous: FolderRecord | undefined): FolderRecord {
    const { format, request } = this.write;
    const { partitionBy, table } = request;
    const data =
      this.existing?.dataSchema.fields ?? request.schema.fields.filter(({ name }) => !partitionBy.includes(name));
    return {
      id: this.id,
      format: format.name,
      transactions: transactionsAfter(previous, this.write.options),
      schema: asNullable(structType([...data, ...this.partitionFields])),
      partitionBy,
      options: this.dialect ?? dialectOf(format, request.options),
      timeZone: zone,
      table: table ? storedTable(table) : previous?.table,
    };
  }
}

/** As in Spark, a dynamic overwrite without partition columns replaces everything, which is seldom what was meant. */
async function warnOfIdleDynamicMode({ request, options, target }: CheckedWrite, context: Context): Promise<void> {
  if (options.partitionOverwriteMode !== "dynamic" || request.partitionBy.length > 0) return;
  const entries = await context.fileSystem.list(target).catch(() => []);
  if (!entries.some(({ path, isDirectory }) => isDirectory && parsePartitionSegment(baseName(path)))) return;
  const message = `This dynamic overwrite has no partitionBy, so it replaces every partition of ${target}. Give partitionBy to replace only those that get rows.`;
  context.warn({ code: "OVERWRITE_NOT_PARTITIONED", message, file: target });
}

export async function beginFolderWrite(
  write: CheckedWrite,
  context: Context,
): Promise<Write<DataFileJob, WrittenFile[]> | null> {
  const { fileSystem } = context;
  const { target } = write;
  const { mode, table } = write.request;
  if (mode === "overwrite") await checkSafeToOverwrite(fileSystem, target);
  // To replace a managed table is to drop it, whatever its format was.
  const mayHarmDelta = mode === "overwrite" && table?.isExternal !== false;
  const [status] = await Promise.all([fileSystem.stat(target), mayHarmDelta && checkNotDeltaTable(fileSystem, target)]);
  // With nothing to recover, these two modes need no permission to write.
  if ((mode === "ignore" || mode === "error") && status !== undefined && (await isAtRest(fileSystem, target))) {
    if (mode === "ignore") return null;
    throw alreadyExists(target);
  }
  if (status?.isDirectory === false) {
    throw new MillraceError("NOT_A_FOLDER", "it is a file, and this write makes a folder of files.", {
      file: target,
      hint: "Set the option singleFile to replace the file, or write somewhere else.",
    });
  }
  if (status !== undefined && mode === "overwrite") await warnOfIdleDynamicMode(write, context);
  return new FolderWrite(write, context).begin();
}
