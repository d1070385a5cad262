import type { ColumnOrName } from "./basic.js";
import { BINARY, builtIn, gives, LONG, ONE, takes } from "./declare.js";

type CipherArguments = [input: ColumnOrName, key: ColumnOrName, mode?: ColumnOrName, padding?: ColumnOrName];

const TO_DECRYPT = takes<[...CipherArguments, aad?: ColumnOrName]>();
const BITMAP = gives<"binary", false>();

/** The mode is GCM unless it is given: `aes_encrypt("card", lit(key)).alias("card")`. */
export const aes_encrypt = builtIn(
  "aes_encrypt",
  takes<[...CipherArguments, iv?: ColumnOrName, aad?: ColumnOrName]>(),
  BINARY,
);
export const aes_decrypt = builtIn("aes_decrypt", TO_DECRYPT, BINARY);
export const try_aes_decrypt = builtIn("try_aes_decrypt", TO_DECRYPT, BINARY);

export const bitmap_bit_position = builtIn("bitmap_bit_position", ONE, LONG);
export const bitmap_bucket_number = builtIn("bitmap_bucket_number", ONE, LONG);
export const bitmap_count = builtIn("bitmap_count", ONE, LONG);
export const bitmap_construct_agg = builtIn("bitmap_construct_agg", ONE, BITMAP);
export const bitmap_or_agg = builtIn("bitmap_or_agg", ONE, BITMAP);
export const bitmap_and_agg = builtIn("bitmap_and_agg", ONE, BITMAP);
