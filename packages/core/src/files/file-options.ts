import type { Context } from "../connector/context.js";
import { option, type ParsedOptions } from "../connector/options.js";
import { MillraceError } from "../types/errors.js";

/** The options of every file format. */
export const FILE_READ_OPTIONS = {
  basePath: option.text(),
  mergeSchema: option.flag(),
  pathGlobFilter: option.text(),
  recursiveFileLookup: option.flag(),
  modifiedBefore: option.text(),
  modifiedAfter: option.text(),
  timeZone: option.text(),
  ignoreCorruptFiles: option.flag(),
  ignoreMissingFiles: option.flag(),
  allowNoMatches: option.flag(),
  badRecordsPath: option.text(),
  maxBadRecords: option.integer(0),
};

export type FileReadOptions = ParsedOptions<typeof FILE_READ_OPTIONS>;

/** Throws the error again, unless the options say to pass over such a file; then it warns. */
export function skipOrThrow(error: unknown, options: FileReadOptions, context: Context): void {
  if (!(error instanceof MillraceError) || error.file === undefined) throw error;
  const isMissing = error.code === "PATH_NOT_FOUND" && options.ignoreMissingFiles;
  const isCorrupt = error.code === "CORRUPT_FILE" && options.ignoreCorruptFiles;
  if (error.code === "PATH_NOT_FOUND" && !isMissing) {
    throw new MillraceError(error.code, "it was listed when the DataFrame was loaded, and is gone now.", {
      file: error.file,
      cause: error.cause,
      hint: "The data was overwritten or removed. Load it again, or set ignoreMissingFiles.",
    });
  }
  if (!isMissing && !isCorrupt) throw error;
  context.warn({ code: "FILE_SKIPPED", message: `Skipped ${error.file}: ${error.reason}`, file: error.file });
}
