import type { Options, OptionValue } from "../connector/options.js";
import { optionsArgument } from "./argument-checks.js";
import { setOptions } from "./session-options.js";

/** Option types for reading, by format. A connector adds its own by declaration merging. */
// biome-ignore lint/suspicious/noEmptyInterface: connectors fill it in
export interface ReadOptionsByFormat {}

/** Option types for writing, by format. A connector adds its own by declaration merging. */
// biome-ignore lint/suspicious/noEmptyInterface: connectors fill it in
export interface WriteOptionsByFormat {}

/** The options of every file format when reading. */
export interface FileReadOptions {
  /** Where partition discovery starts, if above the paths given. */
  basePath?: string;
  /** Allows files with differing columns. */
  mergeSchema?: boolean;
  /** A glob that file names must match. */
  pathGlobFilter?: string;
  /** Reads all folders below, and discovers no partitions. */
  recursiveFileLookup?: boolean;
  /** `2024-03-09T10:30:00`, in `timeZone`. */
  modifiedBefore?: string;
  modifiedAfter?: string;
  /** Default: the session's. */
  timeZone?: string;
  ignoreCorruptFiles?: boolean;
  ignoreMissingFiles?: boolean;
  /** With a declared schema, a glob that matches nothing gives no rows, and no error. */
  allowNoMatches?: boolean;
  /** For CSV and JSON: a folder for the records that do not fit the schema, which are then left out of the rows. */
  badRecordsPath?: string;
  /** The job fails, before it commits, once more records than this have gone to `badRecordsPath`. */
  maxBadRecords?: number;
}

/** The options of every file format when writing. The writer plugin adds them by declaration merging. */
// biome-ignore lint/suspicious/noEmptyInterface: the writer fills it in
export interface FileWriteOptions {}

export type AnyOptions = Readonly<Record<string, OptionValue | null | undefined>>;

export type ReadOptions<Format> = Format extends keyof ReadOptionsByFormat ? ReadOptionsByFormat[Format] : AnyOptions;
export type WriteOptions<Format> = Format extends keyof WriteOptionsByFormat
  ? WriteOptionsByFormat[Format]
  : AnyOptions;

/** A later option replaces an earlier one of the same name in any case, and null unsets it. */
export function mergeOptions(earlier: Options, given: object): Options {
  const later = optionsArgument(given);
  const replaced = new Set(Object.keys(later).map((name) => name.toLowerCase()));
  const kept = Object.entries(earlier).filter(([name]) => !replaced.has(name.toLowerCase()));
  return { ...Object.fromEntries(kept), ...setOptions(later) };
}

/** Spark also takes the path as an option. */
export function splitPathOption(all: Options): { path: string | undefined; options: Options } {
  const path = Object.entries(all).find(([name]) => name.toLowerCase() === "path")?.[1];
  return { path: path?.toString(), options: mergeOptions(all, { path: null }) };
}
