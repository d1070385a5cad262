import { namesOf } from "../analyzer/session-names.js";
import type { Batch } from "../columns/vector.js";
import type { FileFormat } from "../connector/file-format.js";
import type { WriteRequest, WriteResult } from "../connector/write.js";
import { Connectors } from "../exec/connectors.js";
import { LocalExecutor } from "../exec/local-executor.js";
import type { Executor, JobContext, ScanProfile } from "../plan/executor.js";
import type { Plan } from "../plan/plan.js";
import type { Tables } from "../plan/tables.js";
import { relationsOf } from "../plan/traverse.js";
import { MillraceError } from "../types/errors.js";
import { redactUrls } from "../types/redact-urls.js";
import type { Settings } from "../types/settings.js";
import { withBadRecordCount } from "./bad-record-count.js";
import { type MetricsListener, Observers } from "./observation.js";
import type { SessionConfig } from "./session-options.js";
import { Resources } from "./streams/resources.js";
import { SessionDatabases } from "./tables/databases.js";
import { withDynamicOverwrite } from "./tables/table-options.js";
import { WarehouseTables } from "./tables/warehouse-tables.js";
import { Views } from "./views.js";

export interface ActionOptions {
  /** Stops the action, which then fails with the code CANCELLED. */
  readonly signal?: AbortSignal | undefined;
}

export const OVERWRITE_MODE_KEY = "spark.sql.sources.partitionOverwriteMode";

function notOnSpark(feature: string): MillraceError {
  return new MillraceError("UNSUPPORTED_ON_SPARK", `${feature} is not supported on Spark.`, {
    hint: "Run this step in a session on this machine.",
  });
}

function checkNotStreaming(plan: Plan): void {
  if (!relationsOf(plan).some((relation) => relation.isStreaming)) return;
  throw new MillraceError(
    "STREAMING_ACTION_NOT_ALLOWED",
    "this frame comes from readStream, and has no rows of its own.",
    {
      hint: "Run it with writeStream. To look at the rows, read the same source with session.read.",
    },
  );
}

/** What a session's frames, readers and writers share. */
export class SessionState {
  /** Replaced, never changed, so that a running job keeps the settings that it began with. */
  settings: Settings;
  /** What SET and `conf.set` have given, as text. */
  readonly configValues = new Map<string, string>();
  readonly executor: Executor;
  readonly tables: Tables;
  readonly databases: SessionDatabases;
  private readonly connectors: Connectors;
  readonly views: Views;
  /** The open sessions that share the executor. */
  private readonly family: Set<SessionState>;
  /** The plans that `cache` was called on, in any session of the family. */
  private readonly cached: Set<Plan>;
  readonly resources: Resources;
  /** How to stop each of the session's streaming queries. */
  readonly queries = new Set<() => Promise<void>>();
  isClosed = false;

  /** With a `sibling`, the session shares its executor and its global views. */
  constructor(
    readonly config: SessionConfig,
    sibling?: SessionState,
  ) {
    this.settings = { ...config.settings };
    this.family = (sibling?.family ?? new Set()).add(this);
    this.cached = sibling?.cached ?? new Set();
    this.resources = sibling?.resources ?? new Resources();
    this.views = new Views(this.settings.caseSensitive, sibling?.views.global);
    this.connectors = sibling?.connectors ?? new Connectors(config.plugins);
    this.executor =
      sibling?.executor ??
      config.plugins.findLast((plugin) => plugin.executor)?.executor?.() ??
      new LocalExecutor(this.connectors);
    if (this.settings.allowPaths !== undefined && config.plugins.some((plugin) => plugin.executor)) {
      throw new MillraceError("UNSUPPORTED_OPERATION", "allowPaths cannot be enforced on a remote executor.", {
        hint: "Leave out allowPaths and restrict the cluster itself, or run on this machine.",
      });
    }
    const warehouse = this.newJob().fileSystem.resolve(config.warehouse);
    const access = { load: this.executor.load.bind(this.executor), write: this.write.bind(this) };
    this.databases = new SessionDatabases(warehouse, this.connectors, namesOf(this.settings));
    this.tables = this.executor.catalog ?? new WarehouseTables(this.databases, this.connectors, access);
  }

  /**
   * The engine on this machine, for a feature that no other executor has.
   * @internal
   */
  localEngine(feature: string): LocalExecutor {
    if (this.executor instanceof LocalExecutor) return this.executor;
    throw notOnSpark(feature);
  }

  /** Whether the session's `partitionOverwriteMode` is dynamic. */
  get prefersDynamic(): boolean {
    return this.configValues.get(OVERWRITE_MODE_KEY)?.toLowerCase() === "dynamic";
  }

  /** Whether tables are the warehouse's, and not those of an executor's own catalog. */
  get hasWarehouse(): boolean {
    return this.tables instanceof WarehouseTables;
  }

  /** The warehouse's tables, for a feature that an executor's own catalog does not offer. */
  warehouse(feature: string): WarehouseTables {
    if (this.tables instanceof WarehouseTables) return this.tables;
    throw notOnSpark(feature);
  }

  /** The format of single files that has this name. `use` completes "cannot be …". */
  async fileFormat(name: string, use: string): Promise<FileFormat> {
    await this.connectors.prepare("read", name);
    const format = this.connectors.fileFormat(name);
    if (format !== undefined) return format;
    throw new MillraceError("UNSUPPORTED_OPERATION", `"${name}" is no format of single files, and cannot be ${use}.`);
  }

  /** Runs an action that gives rows. */
  async *execute(plan: Plan, job: JobContext): AsyncGenerator<Batch> {
    checkNotStreaming(plan);
    const observers = new Observers(this.executor, plan);
    try {
      yield* this.executor.execute(plan, job);
      await observers.report(job);
    } catch (error) {
      observers.fail(error);
      throw error;
    } finally {
      observers.release();
    }
  }

  /** Runs an action that writes. */
  write(plan: Plan, format: string, given: WriteRequest, job: JobContext): Promise<WriteResult> {
    // A table's writes decide for themselves, since one that replaces the table must replace all of it.
    const isDynamic = this.prefersDynamic && given.mode === "overwrite" && given.partitionBy.length > 0 && !given.table;
    const request = isDynamic ? { ...given, options: withDynamicOverwrite(given.options) } : given;
    const write = async (own: JobContext): Promise<WriteResult> => {
      checkNotStreaming(plan);
      const isUpsert = Object.keys(request.options).some((name) => name.toLowerCase() === "upsertkeys");
      if (!isUpsert) return this.executor.write(plan, format, request, own);
      const { upsert } = await import("./changes/upsert.js");
      return upsert(this, plan, format, request, own);
    };
    return withBadRecordCount(plan, job, (own) => this.observing(plan, own, () => write(own)));
  }

  /** Does some work with a plan, and then reports the metrics of the frames in it that are observed. */
  async observing<Result>(
    plan: Plan,
    job: JobContext,
    work: () => Promise<Result>,
    listener?: MetricsListener,
  ): Promise<Result> {
    const observers = new Observers(this.executor, plan, listener);
    try {
      const result = await work();
      await observers.report(job);
      return result;
    } catch (error) {
      observers.fail(error);
      throw error;
    } finally {
      observers.release();
    }
  }

  setCached(plan: Plan, isCached: boolean): void {
    if (isCached) this.cached.add(plan);
    else this.cached.delete(plan);
    this.executor.setCached?.(plan, isCached);
  }

  clearCache(): void {
    for (const plan of this.cached) this.setCached(plan, false);
  }

  newJob(options: ActionOptions = {}, scanned: (profile: ScanProfile) => void = () => {}): JobContext {
    this.checkOpen();
    const { threads, memoryLimit, tempDir, onProgress, onWarning } = this.config;
    const signal = options.signal ?? new AbortController().signal;
    const seen = new Set<string>();
    return {
      settings: this.settings,
      fileSystem: this.connectors.fileSystemFor({ settings: this.settings, signal, threads, memoryLimit, tempDir }),
      threads,
      memoryLimit,
      tempDir,
      signal,
      warn: (warning) => {
        const { code, message, file, column } = warning;
        const key = column === undefined ? message : JSON.stringify([code, file, column]);
        if (!seen.has(key))
          onWarning({ ...warning, message: redactUrls(message), ...(file && { file: redactUrls(file) }) });
        seen.add(key);
      },
      progress: onProgress,
      scanned: (profile) => scanned({ ...profile, paths: profile.paths.map(redactUrls) }),
    };
  }

  newSibling(): SessionState {
    this.checkOpen();
    return new SessionState(this.config, this);
  }

  private checkOpen(): void {
    if (this.isClosed) throw new MillraceError("SESSION_CLOSED", "the session is closed.");
  }

  async close(): Promise<void> {
    if (this.isClosed) return;
    const stopping = [...this.queries].map((stop) => stop());
    this.isClosed = true;
    this.family.delete(this);
    if (stopping.length > 0) await Promise.all(stopping);
    if (this.family.size > 0) return;
    await this.executor.close();
    this.resources.releaseAll();
  }
}
