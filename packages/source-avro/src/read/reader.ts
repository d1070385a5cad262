import { commonType, fieldFinder, readConversion } from "@millrace/conversions";
import {
  BatchSizes,
  type ByteRange,
  type Context,
  type DecodedBatch,
  type DecodeRequest,
  type Field,
  type FormatReader,
  type ReadableFile,
  type ScanContext,
  type StructType,
  structType,
  throwIfAborted,
} from "@millrace/core/connector";
import { decompressorFor } from "../codecs.js";
import { corrupt } from "../errors.js";
import type { ReadOptions } from "../options.js";
import { type AvroField, type AvroType, parseAvroSchema, type RecordType } from "../schema/parse.js";
import { TypeMapper } from "../schema/sql-types.js";
import type { Decoder } from "./atomic-decoders.js";
import { StructColumn } from "./columns.js";
import { blocksOf, type Header, readHeader } from "./container.js";
import { Input } from "./input.js";
import { legacyCalendar, rebased } from "./rebase.js";
import { Resolver } from "./resolver.js";

/** A batch ends once its records have taken this many bytes. */
const BATCH_BYTES = 4 * 2 ** 20;
/** Records of nulls take no bytes, so the size of a block does not bound their number. */
const MAX_EMPTY_RECORDS = 2 ** 24;

/** A file of values that are no records has one column, `value`. */
function asRecord(type: AvroType): RecordType {
  if (type.kind === "record") return type;
  return {
    kind: "record",
    name: "",
    aliases: [],
    fields: [{ name: "value", aliases: [], type, defaultValue: undefined }],
  };
}

function writerOf({ metadata }: Header): RecordType {
  return asRecord(parseAvroSchema(metadata.get("avro.schema") ?? "", "file"));
}

/** Decodes up to `count` records, and gives their number. The loop is apart from the generator, so that V8 optimizes it. */
function decodeRecords(decode: Decoder, input: Input, count: number, stopAt: number): number {
  let done = 0;
  for (; done < count && input.position <= stopAt; done++) decode(input);
  if (input.position > input.bytes.length) throw corrupt("a record goes past the end of its block.");
  return done;
}

export class AvroReader implements FormatReader<ByteRange> {
  private readonly readerSchema: RecordType | undefined;
  private readonly sizes = new BatchSizes();

  constructor(private readonly options: ReadOptions) {
    const { avroSchema } = options;
    this.readerSchema = avroSchema === undefined ? undefined : asRecord(parseAvroSchema(avroSchema, "option"));
  }

  readonly commonType = commonType;

  async inferSchema(file: ReadableFile): Promise<StructType> {
    const record = this.readerSchema ?? writerOf(await readHeader(file));
    return structType(this.columnsOf(record, record.fields));
  }

  async split(file: ReadableFile, pieceBytes: number): Promise<ByteRange[]> {
    const count = Math.ceil(file.size / pieceBytes);
    const cut = (index: number): number => Math.floor((file.size * index) / count);
    return Array.from({ length: count }, (_, index) => ({ start: cut(index), end: cut(index + 1) }));
  }

  async readAhead(file: ReadableFile, piece: ByteRange | undefined): Promise<void> {
    file.willRead?.([piece ?? { start: 0, end: file.size }]);
  }

  async *decode(
    file: ReadableFile,
    piece: ByteRange | undefined,
    request: DecodeRequest,
    context: ScanContext,
  ): AsyncGenerator<DecodedBatch> {
    const header = await readHeader(file);
    const decompress = await decompressorFor(header.metadata.get("avro.codec") ?? "null");
    const { rows, decode, takeBatch } = this.plan(header, request, context);
    let batchBytes = 0;
    for await (const block of blocksOf(file, header, piece)) {
      throwIfAborted(context.signal);
      const input = new Input(await decompress(block.bytes));
      if (block.rowCount > Math.max(input.bytes.length, MAX_EMPTY_RECORDS))
        throw corrupt("a block has more records than bytes.");
      for (let left = block.rowCount; left > 0; ) {
        const start = input.position;
        const count = Math.min(left, Math.max(1, this.sizes.next - rows.length));
        left -= decodeRecords(decode, input, count, Math.min(input.bytes.length, start + BATCH_BYTES));
        batchBytes += input.position - start;
        if (rows.length < this.sizes.next && batchBytes < BATCH_BYTES) continue;
        batchBytes = 0;
        yield takeBatch();
      }
      if (input.position < input.bytes.length) throw corrupt("a block has bytes after its last record.");
    }
    if (rows.length > 0) yield takeBatch();
  }

  private columnsOf(record: RecordType, fields: readonly AvroField[]): Field[] {
    const mapper = new TypeMapper(this.options);
    return fields.flatMap(({ name, type: avroType }) => {
      const type = mapper.typeOf(avroType, [record]);
      return type === undefined ? [] : [{ name, type, nullable: true }];
    });
  }

  /** The columns that the scan needs, and the decoder that fills them. */
  private plan(
    header: Header,
    { schema, fileSchema }: DecodeRequest,
    { settings }: Context,
  ): { rows: StructColumn; decode: Decoder; takeBatch(): DecodedBatch } {
    const writer = writerOf(header);
    const reader = this.readerSchema ?? writer;
    const find = fieldFinder(
      this.options.positionalFieldMatching ? fileSchema.fields : reader.fields,
      settings.caseSensitive,
    );
    const pairs = schema.fields.flatMap(({ name }) => {
      const field = reader.fields[find(name)];
      return this.columnsOf(reader, field === undefined ? [] : [field]).map((own) => ({ own, name }));
    });
    const rows = new StructColumn(structType(pairs.map(({ own }) => own)));
    const decode = new Resolver(new TypeMapper(this.options)).decoder(writer, reader, rows, "");
    const convert = readConversion(
      structType(pairs.map(({ own, name }) => ({ ...own, name }))),
      schema,
      settings.caseSensitive,
    );
    const calendar = legacyCalendar(header, this.options, settings);
    const takeBatch = (): DecodedBatch => {
      const { length } = rows;
      const columns = rows.children.map((child) => (calendar ? rebased(child.take(), calendar) : child.take()));
      rows.length = 0;
      this.sizes.count(length);
      return { length, columns: convert(columns, length) };
    };
    return { rows, decode, takeBatch };
  }
}
