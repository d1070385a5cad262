// The commit of a MERGE, an UPDATE, a DELETE or an OPTIMIZE. It is planned against the version that the engine has read,
// so every later commit is checked for a conflict with it.
import {
  type Context,
  predicateColumns,
  type Rewrite,
  type ScanRequest,
  vectorFromValues,
} from "@millrace/core/connector";
import type { AddFile } from "../log/actions.js";
import { type LogListing, resolveUri } from "../log/listing.js";
import { loadSnapshot, type Snapshot } from "../log/snapshot.js";
import { partitionReader } from "../partition-values.js";
import { fileMayMatch } from "../read/file-skipping.js";
import type { LoadedVersion } from "../read/table.js";
import { tableSchemaOf } from "../table-schema.js";
import type { RowCounts } from "./change-writer.js";
import { conflictError } from "./conflicts.js";
import type { Scope } from "./overwrite.js";

/** The table as the statement has read it. */
export async function snapshotRead(
  root: string,
  log: LogListing | undefined,
  rewrite: Rewrite,
  context: Context,
): Promise<Snapshot> {
  const { tableId, version } = rewrite.version as LoadedVersion;
  const snapshot = log && version <= log.latest ? await loadSnapshot(log, "files", context, version) : undefined;
  if (snapshot?.metadata.id === tableId) return snapshot;
  const hint = "Nothing was written. Run the job again.";
  throw conflictError(
    root,
    log?.latest ?? 0,
    ["DELTA_METADATA_CHANGED", "belongs to a new table in this folder"],
    hint,
  );
}

/** Covers the files that the statement would have read, had they been there. A compaction rests on no other file. */
export function readScope({ scans, operation }: Rewrite, { metadata, root }: Snapshot, { settings }: Context): Scope {
  const schema = tableSchemaOf(metadata, root);
  const { fields } = schema.logical;
  const valuesOf = partitionReader(schema, settings);
  const mayRead = (file: AddFile, { predicates, partitionFilter }: ScanRequest): boolean => {
    const values = valuesOf(file);
    const columns = schema.partitionIndices.map((index, at) => vectorFromValues(fields[index].type, [values[at]]));
    if (partitionFilter?.({ length: 1, columns }).length === 0) return false;
    const own = predicates.filter((predicate) =>
      predicateColumns(predicate).every(({ path }) => fields.some(({ name }) => name === path[0])),
    );
    return fileMayMatch(file, values, own, schema);
  };
  return { covers: (file) => operation !== "OPTIMIZE" && scans.some((scan) => mayRead(file, scan)) };
}

/** The additions of the files that the statement replaces. */
export function replacedAdds({ files }: Rewrite, snapshot: Snapshot, { fileSystem }: Context): AddFile[] {
  const paths = new Set(files.map(({ path }) => path));
  return [...snapshot.files.values()].filter(({ path }) => paths.has(resolveUri(fileSystem, snapshot.root, path)));
}

/** The counts for the table's history, under the names that Spark gives them. */
export function rewriteMetrics(
  { operation }: Rewrite,
  counts: RowCounts,
  added: number,
  removed: number,
): Record<string, number> {
  const files = { numAddedFiles: added, numRemovedFiles: removed };
  switch (operation) {
    case "MERGE":
      return {
        numTargetRowsInserted: counts.insert,
        numTargetRowsUpdated: counts.update_postimage,
        numTargetRowsDeleted: counts.delete,
        numTargetRowsCopied: counts.copy,
        numTargetFilesAdded: added,
        numTargetFilesRemoved: removed,
      };
    case "UPDATE":
      return { ...files, numUpdatedRows: counts.update_postimage, numCopiedRows: counts.copy };
    case "DELETE":
      return { ...files, numDeletedRows: counts.delete, numCopiedRows: counts.copy };
    case "OPTIMIZE":
      return files;
  }
}
