import type { Mapping, Spelling } from "@millrace/inference";
import type { Dialect } from "./dialect.js";

/** All that decoding needs to know of one file. Plain data; files with equal plans share a decoder. */
export interface FilePlan extends Mapping {
  readonly dialect: Dialect;
  readonly spellings: readonly Spelling[];
}
