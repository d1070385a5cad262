import { type OptionRule, option, type ParsedOptions } from "@millrace/core/connector";

const REBASE_MODES = ["CORRECTED", "LEGACY", "EXCEPTION"] as const;

/** `alias` is the name under which Spark passes the option on to its Parquet library. */
function size(alias: string): OptionRule<number> {
  return { ...option.integer(1), aliases: [alias] };
}

export const READ_OPTIONS = {
  datetimeRebaseMode: option.choice(REBASE_MODES),
  int96RebaseMode: option.choice(REBASE_MODES),
  binaryAsString: option.flag(),
  nanosAsLong: option.flag(),
  matchByFieldId: option.flag(),
  pandasIndex: option.flag(),
  verifyChecksums: option.flag("parquet.page.verify-checksum.enabled"),
};

export const WRITE_OPTIONS = {
  compression: option.choice(
    ["none", "uncompressed", "snappy", "gzip", "brotli", "zstd", "lz4", "lz4_raw"],
    "parquet.compression",
  ),
  rowGroupRows: size("parquet.block.row.count.limit"),
  rowGroupBytes: size("parquet.block.size"),
  pageBytes: size("parquet.page.size"),
  dictionary: option.flag("parquet.enable.dictionary"),
};

export type ReadOptions = ParsedOptions<typeof READ_OPTIONS>;
export type WriteOptions = ParsedOptions<typeof WRITE_OPTIONS>;
