import { type OptionRule, option, type ParsedOptions } from "@millrace/core/connector";

const ENGINES = ["millrace", "parquet-wasm"] as const;
const REBASE_MODES = ["CORRECTED", "LEGACY", "EXCEPTION"] as const;

/** `alias` is the name under which Spark passes the option on to its Parquet library. */
function size(alias: string): OptionRule<number> {
  return { ...option.integer(1), aliases: [alias] };
}

/** Lets an option also be given as `name#column`. */
function perColumn<Parsed>(rule: OptionRule<Parsed>): OptionRule<Parsed> {
  return { ...rule, isPerColumn: true };
}

export const READ_OPTIONS = {
  engine: option.choice(ENGINES),
  datetimeRebaseMode: option.choice(REBASE_MODES),
  int96RebaseMode: option.choice(REBASE_MODES),
  binaryAsString: option.flag(),
  nanosAsLong: option.flag(),
  matchByFieldId: option.flag(),
  pandasIndex: option.flag(),
  verifyChecksums: option.flag("parquet.page.verify-checksum.enabled"),
  usePageIndex: option.flag("parquet.filter.columnindex.enabled"),
  useBloomFilters: option.flag("parquet.filter.bloom.enabled"),
};

/** Each may be given for one column too, as in `parquet.bloom.filter.enabled#id`. */
export const BLOOM_FILTER_OPTIONS = {
  "parquet.bloom.filter.enabled": perColumn(option.flag()),
  "parquet.bloom.filter.expected.ndv": perColumn(option.integer(1)),
  "parquet.bloom.filter.fpp": perColumn(option.number(Number.EPSILON, 0.99)),
  "parquet.bloom.filter.max.bytes": option.integer(32, 128 * 2 ** 20),
  // Filters fit their values anyway, unless the number of those is stated.
  "parquet.bloom.filter.adaptive.enabled": perColumn(option.flag()),
};

export const WRITE_OPTIONS = {
  ...BLOOM_FILTER_OPTIONS,
  engine: option.choice(ENGINES),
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
