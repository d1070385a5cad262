import type { FileReadOptions, FileWriteOptions, Plugin } from "@millrace/core";
import { arrowFormat } from "./format.js";

export interface ArrowReadOptions extends FileReadOptions {
  /** Reads timestamps, times and durations that are stored in nanoseconds as bigint, with every digit. */
  nanosAsLong?: boolean;
}

export interface ArrowWriteOptions extends FileWriteOptions {
  /** Default: none, which lets other tools map the file into memory. */
  compression?: "none" | "uncompressed" | "lz4" | "zstd";
  /** Writes the IPC stream format, which has no footer, in files that end in `.arrows`. */
  stream?: boolean;
}

declare module "@millrace/core" {
  interface ReadOptionsByFormat {
    arrow: ArrowReadOptions;
  }
  interface WriteOptionsByFormat {
    arrow: ArrowWriteOptions;
  }
}

/**
 * Reads and writes Arrow IPC files and streams. A Feather file is such a file.
 *
 * ```ts
 * const orders = await createSession({ plugins: [arrow()] }).read.arrow("orders.feather");
 * ```
 */
export function arrow(): Plugin {
  return { name: "arrow", module: { url: import.meta.url, exportName: "arrow" }, formats: [arrowFormat] };
}
