// Finds the messages of a file. A stream is a schema and then batches, one after another. A file is the same between
// two marks, with a footer that lists where each batch is.
import {
  type ByteRange,
  bufferOf,
  MillraceError,
  type ReadableFile,
  readRange,
  viewOf,
} from "@millrace/core/connector";
import { corrupt } from "../errors.js";
import { FlatTable } from "../metadata/flatbuffer.js";
import { CONTINUATION, FooterSlot, HeaderKind, MAGIC, MessageSlot, VERSION_4 } from "../metadata/layout.js";
import { type ArrowField, fieldsOf } from "../metadata/schema.js";

export interface Message {
  readonly kind: number;
  readonly header: FlatTable;
  readonly body: ByteRange;
}

/** What a file says before any batch is read. */
export interface Contents {
  readonly fields: readonly ArrowField[];
  /** Where a file's messages are. A stream has no such list. */
  readonly index?: { readonly dictionaries: readonly ByteRange[]; readonly batches: readonly ByteRange[] };
  /** Where a stream's messages go on after the schema. */
  readonly streamStart: number;
}

const MAX_METADATA_BYTES = 256 * 2 ** 20;
const TAIL_BYTES = 4 + MAGIC.length;

async function int32At(file: ReadableFile, position: number): Promise<number> {
  return viewOf(await readRange(file, position, 4)).getInt32(0, true);
}

async function readMetadata(file: ReadableFile, position: number, length: number): Promise<FlatTable> {
  if (length > MAX_METADATA_BYTES) throw corrupt("its metadata is damaged.");
  return FlatTable.root(await readRange(file, position, length));
}

/** The message at a position, or `undefined` at the end of a stream. */
export async function readMessage(file: ReadableFile, position: number): Promise<Message | undefined> {
  if (position === file.size) return undefined;
  const first = await int32At(file, position);
  const start = position + (first === CONTINUATION ? 8 : 4);
  const length = first === CONTINUATION ? await int32At(file, position + 4) : first;
  if (length === 0) {
    if (start < file.size) throw corrupt("bytes follow the end of its stream, as where two files have been joined.");
    return undefined;
  }
  const message = await readMetadata(file, start, length);
  const header = message.table(MessageSlot.header);
  const body = { start: start + length, end: start + length + message.integer(MessageSlot.bodyLength, 8) };
  if (header === undefined || message.integer(MessageSlot.version, 2) < VERSION_4)
    throw corrupt("a message is damaged.");
  if (body.end < body.start || body.end > file.size) throw corrupt("a batch goes past the end of the file.");
  return { kind: message.integer(MessageSlot.headerKind, 1), header, body };
}

async function readFooter(file: ReadableFile): Promise<Contents> {
  const tail = bufferOf(await readRange(file, file.size - TAIL_BYTES, TAIL_BYTES));
  if (tail.toString("latin1", 4) !== MAGIC) throw corrupt("it starts as an Arrow file, but does not end as one.");
  const length = tail.readInt32LE(0);
  const footer = await readMetadata(file, file.size - TAIL_BYTES - length, length);
  const schema = footer.table(FooterSlot.schema);
  if (schema === undefined) throw corrupt("its footer has no schema.");
  const blocks = (slot: number): ByteRange[] =>
    footer.structs(slot, [8, 4, 8]).map(([start, head, body]) => ({ start, end: start + head + body }));
  const index = { dictionaries: blocks(FooterSlot.dictionaries), batches: blocks(FooterSlot.batches) };
  return { fields: fieldsOf(schema), index, streamStart: 0 };
}

/** Reads the schema, and the index if there is one. */
export async function readContents(file: ReadableFile): Promise<Contents> {
  const start = bufferOf(await readRange(file, 0, Math.min(file.size, 8)));
  const mark = start.toString("latin1");
  if (mark.startsWith(MAGIC)) return readFooter(file);
  if (mark.startsWith("FEA1")) {
    throw new MillraceError("UNSUPPORTED_FEATURE", "it is a Feather file of version 1.", {
      hint: "Write it again as version 2, which is the default of pyarrow, pandas and R.",
    });
  }
  const first = start.length < 8 ? 0 : start.readInt32LE(0);
  const couldBeStream = first === CONTINUATION || (first > 0 && first < file.size);
  const message = couldBeStream ? await readMessage(file, 0) : undefined;
  if (message?.kind !== HeaderKind.schema) {
    throw new MillraceError("CORRUPT_FILE", "it is not an Arrow file or stream.", {
      hint: "Check the path and the format.",
    });
  }
  return { fields: fieldsOf(message.header), streamStart: message.body.end };
}

/** The dictionaries and batches in the order in which they apply. `batches` picks some of a file's. */
export async function* messagesOf(
  file: ReadableFile,
  { index, streamStart }: Contents,
  batches = index?.batches ?? [],
): AsyncGenerator<Message> {
  if (index === undefined) {
    let message = await readMessage(file, streamStart);
    for (; message !== undefined; message = await readMessage(file, message.body.end)) yield message;
    return;
  }
  for (const { start, end } of [...index.dictionaries, ...batches]) {
    const message = await readMessage(file, start);
    if (message?.body.end !== end) throw corrupt("its footer does not agree with its batches.");
    yield message;
  }
}
