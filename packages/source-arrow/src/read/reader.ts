import { commonType, fieldFinder, readConversion } from "@millrace/conversions";
import {
  BatchSizes,
  type ByteRange,
  type Context,
  type DecodedBatch,
  type DecodeRequest,
  type FormatReader,
  type ReadableFile,
  type ScanContext,
  type StructType,
  structType,
  throwIfAborted,
  type Vector,
} from "@millrace/core/connector";
import { corrupt } from "../errors.js";
import { DictionarySlot, HeaderKind } from "../metadata/layout.js";
import type { ArrowField } from "../metadata/schema.js";
import type { ReadOptions } from "../options.js";
import { ArrayReader } from "./array-reader.js";
import { storedBatch } from "./body.js";
import { type Message, messagesOf, readContents } from "./messages.js";
import { fieldOf } from "./types.js";

/** Where some of a file's batches are. */
type Piece = readonly ByteRange[];

/** A stored batch is handed on in slices of about this size. */
const SLICE_BYTES = 8 * 2 ** 20;

function withDescendants(field: ArrowField): ArrowField[] {
  return [field, ...field.children.flatMap(withDescendants)];
}

/** Slices start at a multiple of 8 rows, so that their bitmaps need no shift. */
function sliceRows({ body }: Message, length: number): number {
  const fitting = (SLICE_BYTES * length) / Math.max(1, body.end - body.start);
  return 8 * Math.max(1, Math.floor(Math.min(BatchSizes.MOST, fitting) / 8));
}

function warnOfRounding(column: string, file: ReadableFile, context: Context): void {
  const message = `Column "${column}" holds nanoseconds, which are rounded down to microseconds. Set the option nanosAsLong to true to keep them.`;
  context.warn({ code: "NANOSECONDS_DROPPED", message, column, file: file.path });
}

export class ArrowReader implements FormatReader<Piece> {
  constructor(private readonly options: ReadOptions) {}

  readonly commonType = commonType;

  async inferSchema(file: ReadableFile): Promise<StructType> {
    const { fields } = await readContents(file);
    return structType(fields.map((field) => fieldOf(field, this.options)));
  }

  /** A stream has no index, so it is read whole. */
  async split(file: ReadableFile, pieceBytes: number): Promise<Piece[] | undefined> {
    const { index } = await readContents(file);
    if (index === undefined) return undefined;
    const pieces: ByteRange[][] = [];
    for (const batch of index.batches) {
      const last = pieces.at(-1);
      if (last !== undefined && batch.end - last[0].start <= pieceBytes) last.push(batch);
      else pieces.push([batch]);
    }
    return pieces;
  }

  async readAhead(file: ReadableFile, piece: Piece | undefined): Promise<void> {
    file.willRead?.([{ start: piece?.[0].start ?? 0, end: piece?.at(-1)?.end ?? file.size }]);
  }

  async *decode(
    file: ReadableFile,
    piece: Piece | undefined,
    { schema }: DecodeRequest,
    context: ScanContext,
  ): AsyncGenerator<DecodedBatch> {
    const { caseSensitive } = context.settings;
    const contents = await readContents(file);
    const find = fieldFinder(contents.fields, caseSensitive);
    const wanted = schema.fields.map(({ name }) => find(name)).filter((index) => index >= 0);
    const stored = structType(wanted.map((index) => fieldOf(contents.fields[index], this.options)));
    const convert = readConversion(stored, schema, caseSensitive);
    const usedFields = wanted.flatMap((index) => withDescendants(contents.fields[index]));
    const reader = new ArrayReader((column) => warnOfRounding(column, file, context));

    for await (const message of messagesOf(file, contents, piece)) {
      throwIfAborted(context.signal);
      if (message.kind === HeaderKind.dictionaryBatch) {
        await this.readDictionary(file, message, usedFields, reader);
        continue;
      }
      if (message.kind !== HeaderKind.recordBatch) throw corrupt("a message is neither a batch nor a dictionary.");
      const { length, arrays } = storedBatch(file, message.header, message.body, contents.fields);
      context.metrics.rowGroupsRead++;
      const step = sliceRows(message, length);
      for (let start = 0; start < length; start += step) {
        const end = Math.min(length, start + step);
        const columns: Vector[] = [];
        for (const [place, index] of wanted.entries()) {
          columns.push(await reader.read(arrays[index], stored.fields[place].type, start, end));
        }
        yield { length: end - start, columns: convert(columns, end - start) };
      }
    }
  }

  /** Passes over a dictionary that none of the fields uses. */
  private async readDictionary(
    file: ReadableFile,
    { header, body }: Message,
    fields: readonly ArrowField[],
    reader: ArrayReader,
  ): Promise<void> {
    const id = header.integer(DictionarySlot.id, 8);
    const user = fields.find(({ dictionary }) => dictionary?.id === id);
    if (user === undefined) return;
    const data = header.table(DictionarySlot.data);
    if (data === undefined) throw corrupt("a dictionary has no entries.");
    const field = { ...user, dictionary: undefined };
    const [array] = storedBatch(file, data, body, [field]).arrays;
    const isDelta = header.integer(DictionarySlot.isDelta, 1) !== 0;
    await reader.setDictionary(id, array, fieldOf(field, this.options).type, isDelta);
  }
}
