import { bufferOf, MillraceError, type ReadableFile, readRange } from "@millrace/core/connector";
import { ByteReader, corrupt, unsupported } from "../bytes.js";
import { ARROW_SCHEMA_KEY, type DurationUnit, durationUnits } from "../metadata/arrow-schema.js";
import { namedRangeIndex, PANDAS_KEY, type RangeIndex } from "../metadata/pandas-index.js";
import {
  type ColumnMetadata,
  ENCRYPTED_MAGIC,
  FILE_METADATA,
  type FileMetadata,
  MAGIC,
  type RowGroup,
  WRITER_NAME,
} from "../metadata/structures.js";
import { type LeafNode, type SchemaTree, schemaTreeOf } from "./schema.js";

const TAIL_BYTES = 8;
const LARGEST_FOOTER = 512 * 2 ** 20;
const DECRYPT_HINT = "Decrypt it with the tool that wrote it.";

export interface Footer extends SchemaTree {
  readonly metadata: FileMetadata;
  readonly keyValues: ReadonlyMap<string, string>;
  /** Whether Millrace wrote the file. */
  readonly isOurs: boolean;
  /** For each row group, the number of rows before it; then the number of all rows. */
  readonly firstRows: readonly number[];
  /** By the index of a leaf: its unit, if Arrow's schema calls it a duration. */
  readonly durationUnits: readonly (DurationUnit | undefined)[];
  readonly rangeIndex: RangeIndex | undefined;
}

async function readMetadata(file: ReadableFile): Promise<FileMetadata> {
  const tail = bufferOf(await readRange(file, Math.max(0, file.size - TAIL_BYTES), Math.min(file.size, TAIL_BYTES)));
  const magic = tail.toString("latin1", 4);
  if (magic === ENCRYPTED_MAGIC) throw unsupported("encrypted Parquet files cannot be read.", DECRYPT_HINT);
  if (magic !== MAGIC) {
    const head = bufferOf(await readRange(file, 0, Math.min(file.size, MAGIC.length))).toString("latin1");
    if (head === MAGIC) throw corrupt("this Parquet file has no footer.");
    throw new MillraceError("CORRUPT_FILE", file.size === 0 ? "the file is empty." : "this is not a Parquet file.", {
      hint: "Name the file's real format, or leave it out with pathGlobFilter or ignoreCorruptFiles.",
    });
  }
  const length = tail.readUInt32LE();
  if (length > Math.min(LARGEST_FOOTER, file.size - TAIL_BYTES)) throw corrupt(`its footer claims ${length} bytes.`);
  return FILE_METADATA.read(new ByteReader(await readRange(file, file.size - TAIL_BYTES - length, length)));
}

/** `count()` trusts the row counts, so they must agree with the columns' own. */
function checkRowGroup({ columns, rowCount }: RowGroup, leaves: readonly LeafNode[]): void {
  if (columns.length !== leaves.length) throw corrupt("a row group does not have the schema's columns.");
  if (!Number.isSafeInteger(rowCount) || rowCount < 0) throw corrupt(`a row group claims ${rowCount} rows.`);
  for (const { index, element, repetition } of leaves) {
    const { metadata } = columns[index];
    if (metadata === undefined) continue;
    if (metadata.type !== element.type) throw corrupt(`a row group has the wrong type for "${element.name}".`);
    const agrees = repetition === 0 ? metadata.valueCount === rowCount : metadata.valueCount >= rowCount;
    if (!agrees) throw corrupt(`a row group of ${rowCount} rows has ${metadata.valueCount} of "${element.name}".`);
  }
}

export async function readFooter(file: ReadableFile): Promise<Footer> {
  const metadata = await readMetadata(file);
  const tree = schemaTreeOf(metadata.schema);
  const firstRows = [0];
  let rows = 0;
  for (const group of metadata.rowGroups) {
    checkRowGroup(group, tree.leaves);
    rows += group.rowCount;
    firstRows.push(rows);
  }
  // Early writers left the total at 0.
  if (metadata.rowCount > rows) throw corrupt(`it claims ${metadata.rowCount} rows, and its row groups hold ${rows}.`);
  const keyValues = new Map(metadata.keyValues?.map(({ key, value = "" }) => [key, value]));
  const arrowSchema = keyValues.get(ARROW_SCHEMA_KEY);
  const pandas = keyValues.get(PANDAS_KEY);
  return {
    ...tree,
    metadata,
    firstRows,
    keyValues,
    durationUnits: arrowSchema === undefined ? [] : durationUnits(arrowSchema, tree.leaves.length),
    rangeIndex: pandas === undefined ? undefined : namedRangeIndex(pandas, rows),
    isOurs: metadata.createdBy?.startsWith(`${WRITER_NAME} `) ?? false,
  };
}

/** The chunk of a column that is about to be read. */
export function chunkOf(group: RowGroup, leaf: LeafNode): ColumnMetadata {
  const { metadata, encryption, filePath } = group.columns[leaf.index];
  if (encryption !== undefined) throw unsupported("encrypted columns cannot be read.", DECRYPT_HINT);
  if (filePath) throw unsupported(`its data lies in another file, ${filePath}.`, "Read that file instead.");
  if (metadata === undefined) throw corrupt("a column has no metadata.");
  return metadata;
}
