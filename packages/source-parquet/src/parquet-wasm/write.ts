// parquet-wasm writes whole files in memory. So it encodes each row group as a file of its own, whose pages are copied to
// the real file. The real footer lists all of those pages under the schema that the other engine would write.
import {
  type ArrowConverter,
  arrowConverter,
  type Batch,
  type ByteSink,
  batchBytes,
  type DataType,
  type FileEncoder,
  type StructType,
  takeBatch,
} from "@millrace/core/connector";
import { ByteReader, ByteWriter } from "../bytes.js";
import type { CodecName } from "../compression.js";
import { type ColumnMetadata, FILE_METADATA, type FileMetadata, MAGIC, type RowGroup } from "../metadata/structures.js";
import { chunkStart } from "../read/pages.js";
import type { FileSetup } from "../write/file-encoder.js";
import { callLibrary, type Libraries, loadLibraries } from "./library.js";
import { movedChunk } from "./moved-chunk.js";

/** The footer's length and the magic bytes. */
const TAIL_BYTES = 8;

const COMPRESSIONS = {
  none: "UNCOMPRESSED",
  snappy: "SNAPPY",
  gzip: "GZIP",
  lzo: "LZO",
  brotli: "BROTLI",
  lz4: "LZ4",
  zstd: "ZSTD",
  lz4_raw: "LZ4_RAW",
} as const;

/** Intervals are stored as bare integers, as Spark stores them. */
function storedType(type: DataType): DataType {
  switch (type.kind) {
    case "year_month_interval":
      return { kind: "int" };
    case "day_time_interval":
      return { kind: "long" };
    case "array":
      return { ...type, element: storedType(type.element) };
    case "map":
      return { ...type, key: storedType(type.key), value: storedType(type.value) };
    case "struct":
      return { ...type, fields: type.fields.map((field) => ({ ...field, type: storedType(field.type) })) };
    default:
      return type;
  }
}

function footerOf(file: Uint8Array): FileMetadata {
  const end = file.length - TAIL_BYTES;
  const length = new ByteReader(file.subarray(end)).int32();
  return FILE_METADATA.read(new ByteReader(file.subarray(end - length, end)));
}

/** What all of a task's files share. */
interface LibrarySetup extends FileSetup, Libraries {
  readonly codecName: CodecName;
  readonly converter: ArrowConverter;
}

/** Writes one file. It holds the batches of a row group until the row group ends. */
class ParquetWasmEncoder implements FileEncoder {
  bufferedBytes = 0;
  private batches: Batch[] = [];
  private rows = 0;
  private offset = 0;
  private readonly rowGroups: RowGroup[] = [];
  private footer: FileSetup["footer"];

  constructor(
    private readonly sink: ByteSink,
    private readonly setup: LibrarySetup,
  ) {
    this.footer = setup.footer;
  }

  async write(batch: Batch, given?: Int32Array): Promise<void> {
    const { rowGroupRows, rowGroupBytes } = this.setup;
    const rows = given ?? Int32Array.from({ length: batch.length }, (_, row) => row);
    for (let start = 0; start < rows.length; ) {
      const taken = takeBatch(batch, rows.slice(start, start + rowGroupRows - this.rows));
      this.batches.push(taken);
      this.rows += taken.length;
      this.bufferedBytes += batchBytes(taken);
      start += taken.length;
      if (this.rows >= rowGroupRows || this.bufferedBytes >= rowGroupBytes) await this.flush();
    }
  }

  async flush(): Promise<void> {
    if (this.rows === 0) return;
    const file = callLibrary("write the rows", () => this.encode());
    const { rowGroups, schema, createdBy } = footerOf(file);
    // parquet-wasm chooses its own width for a decimal.
    const elements = this.setup.footer.schema.map((element, index) => {
      const { type, typeLength, repetition } = schema[index];
      return { ...element, type, typeLength, repetition };
    });
    this.footer = { ...this.footer, schema: elements, createdBy };
    if (this.offset === 0) await this.send(Buffer.from(MAGIC));
    for (const group of rowGroups) await this.copyRowGroup(file, group);
    this.batches = [];
    this.rows = 0;
    this.bufferedBytes = 0;
  }

  async finish(): Promise<void> {
    await this.flush();
    if (this.offset === 0) await this.send(Buffer.from(MAGIC));
    const { rowGroups } = this;
    const rowCount = rowGroups.reduce((sum, group) => sum + group.rowCount, 0);
    const tail = new ByteWriter();
    FILE_METADATA.write(tail, { ...this.footer, rowCount, rowGroups });
    tail.int32(tail.length);
    tail.append(Buffer.from(MAGIC));
    await this.send(tail.written());
  }

  private encode(): Uint8Array {
    const { parquet, arrow, converter, codecName, columns, pageBytes } = this.setup;
    const table = parquet.Table.fromIPCStream(arrow.tableToIPC(converter.table(this.batches), "stream"));
    const properties = new parquet.WriterPropertiesBuilder()
      .setCompression(parquet.Compression[COMPRESSIONS[codecName]])
      .setDictionaryEnabled(columns.every((column) => column.triesDictionary))
      .setStatisticsEnabled(parquet.EnabledStatistics.Chunk)
      .setDataPageSizeLimit(pageBytes)
      .setMaxRowGroupSize(this.rows);
    return parquet.writeParquet(table, properties.build());
  }

  private async copyRowGroup(file: Uint8Array, group: RowGroup): Promise<void> {
    const fileOffset = this.offset;
    const columns = [];
    for (const [index, { metadata }] of group.columns.entries()) {
      const chunk = metadata as ColumnMetadata;
      const start = chunkStart(chunk);
      columns.push(movedChunk({ ...chunk, path: this.setup.columns[index].leaf.path }, this.offset));
      await this.send(file.subarray(start, start + chunk.compressedSize));
    }
    this.rowGroups.push({ ...group, columns, fileOffset, compressedSize: this.offset - fileOffset });
  }

  private async send(bytes: Uint8Array): Promise<void> {
    this.offset += bytes.length;
    await this.sink.write(bytes);
  }
}

/** Loads parquet-wasm, and gives the function that starts each of a task's files. */
export async function parquetWasmEncoders(
  setup: FileSetup,
  codecName: CodecName,
): Promise<(sink: ByteSink) => FileEncoder> {
  const libraries = await loadLibraries();
  const converter = await arrowConverter(storedType(setup.schema) as StructType);
  const shared = { ...setup, ...libraries, codecName, converter };
  return (sink) => new ParquetWasmEncoder(sink, shared);
}
