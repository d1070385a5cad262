import { option, type ParsedOptions } from "@millrace/core/connector";

const SHARED_OPTIONS = { avroSchema: option.text(), positionalFieldMatching: option.flag() };

export const READ_OPTIONS = {
  ...SHARED_OPTIONS,
  datetimeRebaseMode: option.choice(["corrected", "legacy"]),
  enableStableIdentifiersForUnionType: option.flag(),
  stableIdentifierPrefixForUnionType: option.text(),
  recursiveFieldMaxDepth: option.integer(-1, 15),
};

export const WRITE_OPTIONS = {
  ...SHARED_OPTIONS,
  recordName: option.text(),
  recordNamespace: option.text(),
  compression: option.choice(["none", "uncompressed", "snappy", "deflate", "zstandard", "zstd"]),
};

export type ReadOptions = ParsedOptions<typeof READ_OPTIONS>;
export type WriteOptions = ParsedOptions<typeof WRITE_OPTIONS>;
