import { MillraceError } from "@millrace/core/connector";
import type * as Arrow from "apache-arrow";
import type * as ParquetWasm from "parquet-wasm";
import { unsupported } from "../bytes.js";

/** parquet-wasm takes and gives its rows as Arrow's IPC stream, which apache-arrow reads and writes. */
export interface Libraries {
  readonly parquet: typeof ParquetWasm;
  readonly arrow: typeof Arrow;
}

/** The hint for whatever this engine cannot do. */
export const OTHER_ENGINE_HINT = 'Set the option engine to "millrace", the default.';

/** Loads parquet-wasm, which is an optional peer dependency. */
export async function loadLibraries(): Promise<Libraries> {
  const arrow = await import("apache-arrow");
  try {
    return { parquet: await import("parquet-wasm"), arrow };
  } catch (cause) {
    throw new MillraceError("DATA_SOURCE_NOT_FOUND", 'the engine "parquet-wasm" is not installed.', {
      hint: "Install it with `npm install parquet-wasm`.",
      cause,
    });
  }
}

/** Runs a call into parquet-wasm. Its errors do not tell a damaged file from a feature that it lacks. */
export function callLibrary<Result>(task: string, call: () => Result): Result {
  try {
    return call();
  } catch (error) {
    const reason = error instanceof Error ? error.message : String(error);
    throw unsupported(`parquet-wasm cannot ${task}: ${reason}.`, OTHER_ENGINE_HINT);
  }
}
