import { option, type ParsedOptions } from "@millrace/core/connector";

export const READ_OPTIONS = { nanosAsLong: option.flag() };

export const WRITE_OPTIONS = {
  compression: option.choice(["none", "uncompressed", "lz4", "zstd"]),
  stream: option.flag(),
};

export type ReadOptions = ParsedOptions<typeof READ_OPTIONS>;
export type WriteOptions = ParsedOptions<typeof WRITE_OPTIONS>;
