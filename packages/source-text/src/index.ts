import type { FileReadOptions, FileWriteOptions, Plugin } from "@millrace/core";
import { binaryFileFormat } from "./binary-file.js";
import { textFormat } from "./format.js";

export interface TextReadOptions extends FileReadOptions {
  /** Gives each file as one row. */
  wholetext?: boolean;
  /** What ends a line. Default: any of `\n`, `\r\n` and `\r`. */
  lineSep?: string;
  /** Default: detected, as for CSV. */
  encoding?: string;
  /** With an `encoding`, "permissive" reads bytes that it lacks as U+FFFD. Default: "failFast". */
  mode?: "permissive" | "failFast";
  /** A compressed file that grows more than this many times is refused. */
  maxCompressionRatio?: number;
}

export interface TextWriteOptions extends FileWriteOptions {
  /** Default: `\n`. */
  lineSep?: string;
  /** Default: UTF-8. */
  encoding?: string;
  compression?: "none" | "uncompressed" | "gzip" | "deflate" | "zstd" | "snappy" | "lz4";
}

declare module "@millrace/core" {
  interface ReadOptionsByFormat {
    text: TextReadOptions;
    binaryFile: FileReadOptions;
  }
  interface WriteOptionsByFormat {
    text: TextWriteOptions;
  }
}

/**
 * Gives the formats `text`, with a row for each line, and `binaryFile`, with a row for each file.
 *
 * ```ts
 * const lines = await createSession({ plugins: [text()] }).read.text("logs");
 * ```
 */
export function text(): Plugin {
  const module = { url: import.meta.url, exportName: "text" };
  return { name: "text", module, formats: [textFormat, binaryFileFormat] };
}
