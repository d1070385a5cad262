import { Connectors } from "../exec/connectors.js";
import { LocalExecutor } from "../exec/local-executor.js";
import type { Executor, JobContext, ScanProfile } from "../plan/executor.js";
import type { Tables } from "../plan/tables.js";
import { MillraceError } from "../types/errors.js";
import { redactUrls } from "../types/redact-urls.js";
import type { Settings } from "../types/settings.js";
import type { SessionConfig } from "./session-options.js";
import { WarehouseTables } from "./tables/warehouse-tables.js";
import { Views } from "./views.js";

export interface ActionOptions {
  /** Stops the action, which then fails with the code CANCELLED. */
  readonly signal?: AbortSignal | undefined;
}

/** What a session's frames, readers and writers share. */
export class SessionState {
  readonly settings: Settings;
  readonly executor: Executor;
  readonly tables: Tables;
  private readonly connectors: Connectors;
  readonly views: Views;
  /** The open sessions that share the executor. */
  private readonly family: Set<SessionState>;
  isClosed = false;

  /** With a `sibling`, the session shares its executor and its global views. */
  constructor(
    readonly config: SessionConfig,
    sibling?: SessionState,
  ) {
    this.settings = { ...config.settings };
    this.family = (sibling?.family ?? new Set()).add(this);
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
    this.tables = this.executor.catalog ?? new WarehouseTables(warehouse, this.connectors, this.executor);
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
    this.isClosed = true;
    this.family.delete(this);
    if (this.family.size === 0) await this.executor.close();
  }
}
