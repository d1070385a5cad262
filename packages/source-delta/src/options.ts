import { type OptionRule, type OptionSpec, option, type ParsedOptions } from "@millrace/core/connector";
import { parquetFormat } from "@millrace/source-parquet";
import { DATA_FILE_OPTIONS } from "@millrace/writer";
import { durationMillis } from "./log/properties.js";

const instant: OptionRule<string> = {
  expected: "a timestamp",
  parse: (value: unknown) => (value instanceof Date ? (value.toJSON() ?? undefined) : String(value)),
};

const long: OptionRule<bigint> = {
  expected: "a whole number of 64 bits",
  parse: (value) => {
    if (!/^-?\d+$/.test(String(value))) return undefined;
    const parsed = BigInt(String(value));
    return BigInt.asIntN(64, parsed) === parsed ? parsed : undefined;
  },
};

const duration: OptionRule<string> = {
  expected: 'a length of time, such as "interval 7 days"',
  parse: (value) => (durationMillis(String(value)) === undefined ? undefined : String(value)),
};

const versionOrLatest: OptionRule<number | "latest"> = {
  expected: 'a version, or "latest"',
  parse: (value) => (String(value).toLowerCase() === "latest" ? "latest" : option.integer(0).parse(value)),
};

export const READ_OPTIONS = {
  versionAsOf: option.integer(0),
  timestampAsOf: instant,
  readChangeFeed: option.flag("readChangeData"),
  startingVersion: versionOrLatest,
  startingTimestamp: instant,
  endingVersion: option.integer(0),
  endingTimestamp: instant,
  skipChangeCommits: option.flag(),
  ignoreDeletes: option.flag(),
  ignoreChanges: option.flag(),
  ignoreMissingFiles: option.flag(),
  ignoreCorruptFiles: option.flag(),
};

/** The properties that a new table can be given. */
export const TABLE_PROPERTIES = {
  "delta.appendOnly": option.flag(),
  "delta.checkpointInterval": option.integer(1),
  "delta.columnMapping.mode": option.choice(["none", "name", "id"]),
  "delta.dataSkippingNumIndexedCols": option.integer(-1),
  "delta.deletedFileRetentionDuration": duration,
  "delta.enableChangeDataFeed": option.flag(),
  "delta.logRetentionDuration": duration,
};

export const COMMIT_OPTIONS = {
  replaceWhere: option.text(),
  partitionOverwriteMode: option.choice(["static", "dynamic"]),
  mergeSchema: option.flag(),
  overwriteSchema: option.flag(),
  txnAppId: option.text(),
  txnVersion: long,
  userMetadata: option.text(),
  dataChange: option.flag(),
};

export const WRITE_OPTIONS: OptionSpec = {
  ...COMMIT_OPTIONS,
  ...TABLE_PROPERTIES,
  ...DATA_FILE_OPTIONS,
  ...parquetFormat.writeOptions,
};

export type CommitOptions = ParsedOptions<typeof COMMIT_OPTIONS>;
export type ReadOptions = ParsedOptions<typeof READ_OPTIONS>;
