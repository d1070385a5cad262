// parquet-wasm reads whole files from memory. So each row group is copied into a file of its own, with only the columns
// that the scan needs. That file's schema says nothing of what the values mean: dates, decimals and strings are bare
// numbers and bytes, and INT96 is twelve bytes. parquet-wasm then only decodes, and cannot overflow on a late INT96 or
// overlook Spark's old calendar, and both engines give the values their meaning with the same code.
import { type ReadableFile, readRange } from "@millrace/core/connector";
import { ByteReader, ByteWriter, corrupt } from "../bytes.js";
import { pageChecksum } from "../checksum.js";
import {
  type ColumnChunkInfo,
  FILE_METADATA,
  MAGIC,
  PAGE_HEADER,
  Physical,
  type RowGroup,
  type SchemaElement,
} from "../metadata/structures.js";
import { chunkOf, type Footer } from "../read/footer.js";
import { chunkStart } from "../read/pages.js";
import type { LeafNode, SchemaNode } from "../read/schema.js";
import { movedChunk } from "./moved-chunk.js";

const INT96_BYTES = 12;

/** The leaves at or below a node, in the file's order. */
function leavesOf(node: SchemaNode): LeafNode[] {
  if (node.kind === "leaf") return [node];
  return node.kind === "struct" ? node.children.flatMap(leavesOf) : leavesOf(node.item);
}

function withoutMeaning(element: SchemaElement): SchemaElement {
  const { name, type, typeLength, repetition, childCount } = element;
  if (childCount || type === undefined) return element;
  if (type !== Physical.INT96) return { name, type, typeLength, repetition };
  return { name, repetition, type: Physical.FIXED_LEN_BYTE_ARRAY, typeLength: INT96_BYTES };
}

/** A column's elements follow its own in the footer's list, depth first. */
function elementsOf(column: SchemaNode, all: readonly SchemaElement[]): SchemaElement[] {
  const start = all.indexOf(column.element);
  let end = start;
  for (let missing = 1; missing > 0; end++) missing += (all[end].childCount ?? 0) - 1;
  return all.slice(start, end);
}

/** parquet-wasm passes over checksums. */
function checkPages(pages: Uint8Array, onBadChecksum: () => void): void {
  const input = new ByteReader(pages);
  while (input.remaining > 0) {
    const { crc, compressedSize } = PAGE_HEADER.read(input);
    // Early writers understated a chunk's size. Such a file is not damaged, and parquet-wasm refuses it.
    if (compressedSize > input.remaining) return;
    const body = input.take(compressedSize);
    if (crc !== undefined && pageChecksum(body) !== crc) onBadChecksum();
  }
}

/** What `rowGroupFile` copies. */
export interface RowGroupSelection {
  readonly footer: Footer;
  readonly group: RowGroup;
  /** Children of the schema's root. */
  readonly columns: readonly SchemaNode[];
  /** Without it, checksums are not computed. */
  readonly onBadChecksum: (() => void) | undefined;
}

/** A whole Parquet file that holds some columns of one row group. */
export async function rowGroupFile(file: ReadableFile, selection: RowGroupSelection): Promise<Uint8Array> {
  const { footer, group, columns, onBadChecksum } = selection;
  const output = new ByteWriter();
  output.append(Buffer.from(MAGIC));
  const chunks: ColumnChunkInfo[] = [];
  for (const leaf of columns.flatMap(leavesOf)) {
    const chunk = chunkOf(group, leaf);
    const start = chunkStart(chunk);
    if (chunk.compressedSize < 0 || start + chunk.compressedSize > file.size) {
      throw corrupt("a column reaches past the end of the file.");
    }
    const pages = await readRange(file, start, chunk.compressedSize);
    if (onBadChecksum !== undefined) checkPages(pages, onBadChecksum);
    const { type = chunk.type } = withoutMeaning(leaf.element);
    chunks.push(movedChunk({ ...chunk, type, statistics: undefined }, output.length));
    output.append(pages);
  }

  const root = { name: "root", childCount: columns.length };
  const elements = columns.flatMap((column) => elementsOf(column, footer.metadata.schema));
  const { rowCount, totalBytes } = group;
  const footerStart = output.length;
  FILE_METADATA.write(output, {
    version: footer.metadata.version,
    schema: [root, ...elements.map(withoutMeaning)],
    rowCount,
    rowGroups: [{ columns: chunks, rowCount, totalBytes }],
  });
  output.int32(output.length - footerStart);
  output.append(Buffer.from(MAGIC));
  return output.written();
}
