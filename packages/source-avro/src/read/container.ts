// A container file is a header, and then blocks of records. The header and each block end with the file's sync marker,
// so a reader can start anywhere: a piece has the blocks that follow the markers which start within it.
import { type ByteRange, bufferOf, MillraceError, type ReadableFile, readRange } from "@millrace/core/connector";
import { MAX_BLOCK_BYTES } from "../codecs.js";
import { corrupt } from "../errors.js";
import { Input } from "./input.js";

export const MAGIC: Uint8Array = Uint8Array.of(0x4f, 0x62, 0x6a, 0x01);
export const SYNC_BYTES = 16;

const FIRST_READ_BYTES = 16 * 1024;
const WINDOW_BYTES = 2 ** 20;
const MAX_HEADER_BYTES = 64 * 2 ** 20;
/** Two numbers start a block. */
const MAX_BLOCK_START_BYTES = 20;

export interface Header {
  readonly metadata: ReadonlyMap<string, string>;
  readonly sync: Uint8Array;
  /** Where the header's own marker starts. */
  readonly syncStart: number;
}

export interface Block {
  readonly rowCount: number;
  /** As stored, so maybe compressed. */
  readonly bytes: Uint8Array;
}

function parseHeader(bytes: Uint8Array): Header {
  const input = new Input(bytes);
  const text = (): string => bufferOf(bytes).toString("utf8", input.skip(input.int()), input.position);
  const metadata = new Map<string, string>();
  input.skip(MAGIC.length);
  for (let count = input.itemCount(); count > 0; count = input.itemCount()) {
    while (count-- > 0) metadata.set(text(), text());
  }
  const syncStart = input.skip(SYNC_BYTES);
  return { metadata, sync: bytes.slice(syncStart, input.position), syncStart };
}

/** Reads the header, whose length is known only once it has been parsed. */
export async function readHeader(file: ReadableFile): Promise<Header> {
  for (let size = FIRST_READ_BYTES; ; size *= 8) {
    const bytes = await readRange(file, 0, Math.min(size, file.size));
    if (!bufferOf(MAGIC).equals(bytes.subarray(0, MAGIC.length))) {
      throw new MillraceError("CORRUPT_FILE", "it is not an Avro container file.", {
        hint: "Check the path and the format.",
      });
    }
    try {
      return parseHeader(bytes);
    } catch {
      if (size >= Math.min(file.size, MAX_HEADER_BYTES)) throw corrupt("its header is not whole.");
    }
  }
}

/** Reads a file forward in large steps. */
class Window {
  private bytes: Uint8Array = new Uint8Array(0);
  private start = 0;

  constructor(private readonly file: ReadableFile) {}

  /** The bytes from a position on: at least `length` of them, unless the file ends sooner. */
  async from(position: number, length: number): Promise<Uint8Array> {
    const { file } = this;
    if (Math.min(position + length, file.size) > this.start + this.bytes.length) {
      const kept = this.bytes.subarray(position - this.start);
      this.bytes = new Uint8Array(Math.min(Math.max(length, WINDOW_BYTES), file.size - position));
      this.bytes.set(kept);
      this.start = position;
      const count = await file.readInto(this.bytes.subarray(kept.length), position + kept.length);
      if (kept.length + count < this.bytes.length) throw corrupt("it became shorter while it was read.");
    }
    return this.bytes.subarray(position - this.start);
  }
}

/** Where the first marker in the range starts, or the range's end. */
async function findSync(window: Window, sync: Uint8Array, { start, end }: ByteRange): Promise<number> {
  for (let position = start; position < end; ) {
    const bytes = await window.from(position, 2 * SYNC_BYTES);
    const found = bufferOf(bytes).indexOf(sync);
    if (found >= 0) return position + found;
    position += Math.max(1, bytes.length - SYNC_BYTES + 1);
  }
  return end;
}

/** The blocks of a piece, or of the whole file. A damaged marker is met by the piece that has the block before it. */
export async function* blocksOf(
  file: ReadableFile,
  { sync, syncStart }: Header,
  piece: ByteRange | undefined,
): AsyncGenerator<Block> {
  const window = new Window(file);
  const end = Math.min(piece?.end ?? Infinity, file.size - SYNC_BYTES);
  let marker = piece === undefined || piece.start <= syncStart ? syncStart : await findSync(window, sync, piece);
  while (marker < end) {
    const start = marker + SYNC_BYTES;
    const counts = new Input(await window.from(start, MAX_BLOCK_START_BYTES));
    const rowCount = counts.int();
    const size = counts.int();
    const length = counts.position + size;
    if (rowCount < 0 || size < 0 || size > MAX_BLOCK_BYTES) throw corrupt("the start of a block is damaged.");
    if (start + length + SYNC_BYTES > file.size) throw corrupt("it ends within a block.");
    const bytes = await window.from(start, length + SYNC_BYTES);
    if (!bufferOf(sync).equals(bytes.subarray(length, length + SYNC_BYTES)))
      throw corrupt("a block does not end with the file's marker.");
    yield { rowCount, bytes: bytes.subarray(counts.position, length) };
    marker = start + length;
  }
}
