// MERGE, UPDATE, DELETE and OPTIMIZE replace whole files. The engine finds the files that hold a match, and gives the
// sink all the rows that replace them.
import type { Field } from "../types/data-type.js";
import type { DataFile } from "./data-file.js";
import type { ScanRequest, Table } from "./source.js";

/** Offered by a table whose sink takes a `Rewrite`. */
export interface Rewritable<Partition = unknown> {
  /** Whether the sink needs the old values of the rows that are updated or deleted. */
  readonly recordsChanges: boolean;
  /** The same version of the table, with only some of its `files`. */
  only(files: readonly DataFile[]): Table<Partition>;
}

/** What a row of a rewrite is. A row that is only copied has null instead. */
export type ChangeType = "insert" | "update_preimage" | "update_postimage" | "delete";

/** The part of a write request that makes it a rewrite. The last column of the batches holds each row's `ChangeType`. */
export interface Rewrite {
  readonly operation: "MERGE" | "UPDATE" | "DELETE" | "OPTIMIZE";
  /** The table's `version`. The sink must refuse the write if a later commit has changed what `scans` saw. */
  readonly version: unknown;
  /** The scans of the whole table by which the engine found the files. */
  readonly scans: readonly ScanRequest[];
  /** The files to remove. */
  readonly files: readonly DataFile[];
  /** For the table's history, such as the text of the condition. */
  readonly parameters: Readonly<Record<string, string>>;
}

/** A statement of SQL about a table's upkeep. */
export type TableCommand =
  | { readonly kind: "history"; readonly limit: number | undefined }
  | { readonly kind: "detail"; readonly name: string | undefined }
  | { readonly kind: "vacuum"; readonly retentionHours: number | undefined; readonly isDryRun: boolean }
  /** Gives a row `[key, value]` for each of the table's properties. */
  | { readonly kind: "properties" }
  /** `undefined` removes a property. */
  | { readonly kind: "setProperties"; readonly properties: Readonly<Record<string, string | undefined>> }
  | { readonly kind: "addColumns"; readonly fields: readonly Field[] }
  /** `asOf` has the option `versionAsOf` or `timestampAsOf`. */
  | { readonly kind: "restore"; readonly asOf: Readonly<Record<string, string>> };

/** The rows that a `TableCommand` gives. */
export interface CommandResult {
  /** In DDL. */
  readonly schema: string;
  /** As `createDataFrame` takes them. */
  readonly rows: readonly object[];
}
