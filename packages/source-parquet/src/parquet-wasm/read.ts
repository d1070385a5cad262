import { BATCH_ROWS, batchFromArrow, type DecodedBatch, flatten, structType } from "@millrace/core/connector";
import { corrupt } from "../bytes.js";
import { assemble } from "../read/assemble.js";
import { type FileScan, storedBytes } from "../read/row-group-reader.js";
import type { SchemaNode } from "../read/schema.js";
import { callLibrary, loadLibraries } from "./library.js";
import { physicalType, project } from "./project.js";
import { rowGroupFile } from "./row-group-file.js";

/** The physical values of some columns of a row group. */
async function* physicalBatches(scan: FileScan, index: number, columns: SchemaNode[]): AsyncGenerator<DecodedBatch> {
  const { file, plan, metrics, onBadChecksum } = scan;
  const { parquet, arrow } = await loadLibraries();
  const { footer } = plan;
  const group = footer.metadata.rowGroups[index];
  metrics.rowGroupsRead++;
  if (columns.length === 0 || group.rowCount === 0) {
    metrics.bytesSkipped += storedBytes(group);
    for (let row = 0; row < group.rowCount; row += BATCH_ROWS) {
      yield { length: Math.min(BATCH_ROWS, group.rowCount - row), columns: [] };
    }
    return;
  }

  const bytes = await rowGroupFile(file, { footer, group, columns, onBadChecksum });
  metrics.bytesSkipped += Math.max(0, storedBytes(group) - bytes.length);
  const decode = (): Uint8Array => parquet.readParquet(bytes, { batchSize: BATCH_ROWS }).intoIPCStream();
  const table = arrow.tableFromIPC(callLibrary("read the file", decode));
  if (table.numRows !== group.rowCount) throw corrupt("a column does not have the rows of its row group.");
  const types = columns.map((node, position) => physicalType(node, table.schema.fields[position].type, arrow));
  const schema = structType(types.map((type, position) => ({ name: `${position}`, type, nullable: true })));
  for (const batch of table.batches) yield batchFromArrow(batch, schema);
}

/** Decodes the row groups with these numbers in parquet-wasm, each as a whole. */
export async function* readRowGroups(scan: FileScan, indexes: readonly number[]): AsyncGenerator<DecodedBatch> {
  const { plan } = scan;
  const nodes = [...new Set(plan.columns.flatMap((column) => ("node" in column ? [column.node] : [])))];
  const positions = new Map(nodes.map((node, position) => [node, position]));
  for (const index of indexes) {
    let firstRow = plan.footer.firstRows[index];
    for await (const { length, columns: physical } of physicalBatches(scan, index, nodes)) {
      const columns = plan.columns.map((column) => {
        if (!("node" in column)) return assemble(column, [], length, firstRow);
        return project(column, flatten(physical[positions.get(column.node) as number]), plan.leaves);
      });
      yield { length, columns, firstRow };
      firstRow += length;
    }
  }
}
