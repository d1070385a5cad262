// Sources for rows that the session itself holds, and that no path names.
import type { Batch } from "../columns/vector.js";
import type { ScanContext } from "../connector/context.js";
import type { Source } from "../connector/source.js";
import { internalError } from "../types/errors.js";
import { appendToSpill, readFromSpill, type SpillFile } from "./memory/spill-file.js";

/** Where a value lies in a spill file. */
export interface Spooled {
  readonly position: number;
  readonly size: number;
}

/** Appends a value that `structuredClone` could copy. */
export function spool(file: SpillFile, value: unknown): Spooled {
  const bytes = process.getBuiltinModule("node:v8").serialize(value);
  return { position: appendToSpill(file, bytes), size: bytes.length };
}

/** Reads back what `spool` has appended. */
export function unspool<Value>(file: SpillFile, { position, size }: Spooled): Value {
  const bytes = new Uint8Array(size);
  readFromSpill(file, position, bytes);
  return process.getBuiltinModule("node:v8").deserialize(bytes) as Value;
}

const refuseLoad = (): Promise<never> => Promise.reject(internalError("this source cannot be loaded by name."));

/** Batches in a spill file, which any thread can read. */
export const SPOOL_SOURCE: Source<{ readonly file: SpillFile; readonly batches: readonly Spooled[] }> = {
  name: "(checkpoint)",
  contractVersion: 1,
  load: refuseLoad,
  read: async function* ({ file, batches }) {
    for (const batch of batches) yield unspool<Batch>(file, batch);
  },
};

/** Batches from a user's iterable. A partition is a function, so its scan stays on the main thread. */
export const ITERABLE_SOURCE: Source<(context: ScanContext) => AsyncIterable<Batch>> = {
  name: "(rows)",
  contractVersion: 1,
  load: refuseLoad,
  read: (batches, context) => batches(context),
};
