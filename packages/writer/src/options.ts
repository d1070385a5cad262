import { type OptionRule, option, type ParsedOptions } from "@millrace/core/connector";

const wholeNumber: OptionRule<number> = { ...option.integer(-Infinity), expected: "a whole number" };

/** The options that `DataFileWriter` obeys. */
export const DATA_FILE_OPTIONS = {
  // As in Spark, zero or less means no limit.
  maxRecordsPerFile: wholeNumber,
  targetFileSize: option.bytes(),
  maxPartitions: option.integer(1),
  timeZone: option.text(),
};

export const WRITE_OPTIONS = {
  ...DATA_FILE_OPTIONS,
  partitionOverwriteMode: option.choice(["static", "dynamic"]),
  mergeSchema: option.flag(),
  singleFile: option.flag(),
  txnAppId: option.text(),
  txnVersion: option.integer(0, Number.MAX_SAFE_INTEGER),
};

export type WriteOptions = ParsedOptions<typeof WRITE_OPTIONS>;

export const DEFAULT_MAX_PARTITIONS = 20_000;
