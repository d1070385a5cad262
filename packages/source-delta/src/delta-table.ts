import type { ActionOptions, DataFrame, Session } from "@millrace/core";
import {
  checkOptionNames,
  type FileSystem,
  MillraceError,
  type Options,
  option,
  parseOptions,
} from "@millrace/core/connector";
import { commitClock, readCommitInfo } from "./log/commit-times.js";
import { findLog, requireLog } from "./log/listing.js";
import { type VacuumOptions, type VacuumResult, vacuum } from "./vacuum.js";

const HISTORY_SCHEMA = `version bigint, timestamp timestamp, userId string, userName string, operation string,
  operationParameters map<string,string>, readVersion bigint, isolationLevel string, isBlindAppend boolean,
  operationMetrics map<string,string>, userMetadata string, engineInfo string`;

const VACUUM_OPTIONS = {
  retentionHours: option.number(0),
  dryRun: option.flag(),
  enforceRetentionDuration: option.flag(),
};

/** The options whose absence lets a vacuum delete more, and what then happens. */
const WITHOUT_VACUUM_OPTION = { dryRun: "deletes files", retentionHours: "keeps only the table's own retention" };

function textOf(json: unknown): string | null {
  if (json === undefined || json === null) return null;
  return typeof json === "string" ? json : JSON.stringify(json);
}

function textMapOf(json: unknown): Map<string, string | null> | null {
  if (typeof json !== "object" || json === null) return null;
  return new Map(Object.entries(json).map(([key, value]) => [key, textOf(value)]));
}

function historyRow(version: number, time: number, info: Readonly<Record<string, unknown>>): object {
  const texts = ["userId", "userName", "operation", "isolationLevel", "userMetadata", "engineInfo"];
  return {
    ...Object.fromEntries(texts.map((name) => [name, textOf(info[name])])),
    version,
    timestamp: new Date(time),
    operationParameters: textMapOf(info.operationParameters),
    operationMetrics: textMapOf(info.operationMetrics),
    readVersion: Number.isSafeInteger(info.readVersion) ? info.readVersion : null,
    isBlindAppend: typeof info.isBlindAppend === "boolean" ? info.isBlindAppend : null,
  };
}

function fileSystemOf(session: Session, path: string): FileSystem {
  if (typeof session?.connectorContext !== "function" || typeof path !== "string") {
    throw new MillraceError("INVALID_ARGUMENT", "a Delta table is named by a session and a path.", {
      hint: 'For example: DeltaTable.forPath(session, "tables/orders")',
    });
  }
  return session.connectorContext().fileSystem;
}

/** A Delta table's upkeep. Each call sees the table as it is at that time. */
export class DeltaTable {
  readonly #session: Session;
  readonly #root: string;

  private constructor(session: Session, root: string) {
    this.#session = session;
    this.#root = root;
  }

  /** Fails if there is no table at the path. */
  static async forPath(session: Session, path: string): Promise<DeltaTable> {
    return new DeltaTable(session, (await requireLog(fileSystemOf(session, path), path)).root);
  }

  static async isDeltaTable(session: Session, path: string): Promise<boolean> {
    const fileSystem = fileSystemOf(session, path);
    return (await findLog(fileSystem, fileSystem.resolve(path))) !== undefined;
  }

  /** The rows of the latest version. */
  toDF(options?: ActionOptions): Promise<DataFrame> {
    return this.#session.read.format("delta").load(this.#root, { ...options });
  }

  /** A row for each commit that the log still has, newest first; or for only the newest `limit`. */
  async history(limit = Infinity, options?: ActionOptions): Promise<DataFrame> {
    if (!(limit >= 0)) throw new MillraceError("INVALID_ARGUMENT", `history takes a number of commits, not ${limit}.`);
    const context = this.#session.connectorContext(options);
    const log = await requireLog(context.fileSystem, this.#root);
    const timeOf = await commitClock(log, context);
    const rows: object[] = [];
    for (const version of [...log.commits.keys()].reverse().slice(0, limit)) {
      rows.push(historyRow(version, await timeOf(version), await readCommitInfo(log.root, version, context)));
    }
    return this.#session.createDataFrame(rows, HISTORY_SCHEMA);
  }

  /** Deletes the data files that no version within the retention needs. */
  vacuum(options?: VacuumOptions): Promise<VacuumResult>;
  vacuum(retentionHours: number | undefined, options?: VacuumOptions): Promise<VacuumResult>;
  async vacuum(...args: [first?: number | VacuumOptions | undefined, second?: VacuumOptions]): Promise<VacuumResult> {
    const [first, second] = args;
    const hours = args.length > 0 && typeof first !== "object" ? { retentionHours: first } : undefined;
    const { signal, ...given } = { ...(hours ?? (first as VacuumOptions | undefined)), ...second };
    // A misspelt dryRun must not delete anything.
    const options = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)) as Options;
    checkOptionNames("vacuum", options, VACUUM_OPTIONS);
    const parsed = parseOptions(VACUUM_OPTIONS, options);
    const context = this.#session.connectorContext({ signal });
    for (const [name, effect] of Object.entries(WITHOUT_VACUUM_OPTION)) {
      if (parsed.dryRun || !(name in given) || name in parsed) continue;
      const message = `The option ${name} was given without a value, so this vacuum ${effect}. Give it a value, or leave it out if that is what you mean.`;
      context.warn({ code: "OPTION_WITHOUT_VALUE", message });
    }
    return vacuum(this.#root, parsed, context);
  }
}
