import type { ByteRange } from "@millrace/core/connector";
import type { ColumnMetadata, RowGroup } from "../metadata/structures.js";
import { chunkOf } from "./footer.js";
import { PageIndex } from "./page-index.js";
import { chunkStart } from "./pages.js";
import { type FileScan, wantedRows } from "./row-group-reader.js";

/** When a smaller share of a row group's rows is wanted, its pages are asked for one by one. */
const MIN_WANTED_SHARE = 1 / 8;

function chunkRange(chunk: ColumnMetadata, fileSize: number): ByteRange {
  const start = Math.min(fileSize, chunkStart(chunk));
  return { start, end: Math.min(fileSize, start + chunk.compressedSize) };
}

/** Tells a remote file which column chunks a scan of these row groups is going to read. */
export async function announceChunks(
  scan: Pick<FileScan, "file" | "plan" | "options">,
  groups: readonly RowGroup[],
): Promise<void> {
  const { file, plan } = scan;
  const wanted = await Promise.all(groups.map((group) => wantedRows(scan, group, new PageIndex(file))));
  for (const [index, group] of groups.entries()) {
    const rows = wanted[index].reduce((sum, { start, end }) => sum + end - start, 0);
    if (rows === 0 || rows < group.rowCount * MIN_WANTED_SHARE) continue;
    file.willRead?.(plan.leaves.map(({ node }) => chunkRange(chunkOf(group, node), file.size)));
  }
}
