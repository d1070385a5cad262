// Reads the entries of a zip archive, by the directory at its end. Sizes and checksums are checked as the bytes go by.
import { pipeline } from "node:stream";
import { crc32, createInflateRaw } from "node:zlib";
import { bufferOf, MillraceError, plainBytes, type ReadableFile, readRange } from "@millrace/core/connector";
import { corrupt, unsupported } from "../errors.js";
import { DEFLATED, Signature, STORED, ZIP64_MARK } from "./layout.js";

interface Entry {
  readonly name: string;
  readonly isEncrypted: boolean;
  readonly method: number;
  readonly checksum: number;
  readonly size: number;
  readonly storedSize: number;
  readonly headerStart: number;
}

const END_BYTES = 22;
const MAX_COMMENT_BYTES = 0xffff;
const LOCATOR_BYTES = 20;
const ZIP64_END_BYTES = 56;
const ZIP64_EXTRA = 1;
const ENTRY_BYTES = 46;
const LOCAL_HEADER_BYTES = 30;
const MAX_DIRECTORY_BYTES = 16 * 2 ** 20;
const CHUNK_BYTES = 256 * 1024;
/** An entry up to this size may have any ratio. */
const ALWAYS_ALLOWED_BYTES = 16 * 2 ** 20;
const DEFAULT_MAX_RATIO = 200;

async function directoryOf(file: ReadableFile): Promise<Buffer> {
  const tailBytes = Math.min(file.size, LOCATOR_BYTES + END_BYTES + MAX_COMMENT_BYTES);
  const tail = bufferOf(await readRange(file, file.size - tailBytes, tailBytes));
  const end = tail.lastIndexOf(plainBytes(Uint32Array.of(Signature.end)), -END_BYTES);
  if (end < 0) throw corrupt("it starts as a zip archive, but does not end as one.");
  let size = tail.readUInt32LE(end + 12);
  let start = tail.readUInt32LE(end + 16);
  const locator = end - LOCATOR_BYTES;
  if (locator >= 0 && tail.readUInt32LE(locator) === Signature.zip64Locator) {
    const record = bufferOf(await readRange(file, Number(tail.readBigUInt64LE(locator + 8)), ZIP64_END_BYTES));
    size = Number(record.readBigUInt64LE(40));
    start = Number(record.readBigUInt64LE(48));
  }
  if (size > MAX_DIRECTORY_BYTES) throw corrupt("its zip directory is larger than a workbook's can be.");
  return bufferOf(await readRange(file, start, size));
}

/** The values that did not fit their 32 bits, in order. */
function wideValues(extra: Buffer): number[] {
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) !== ZIP64_EXTRA) continue;
    const count = Math.min(extra.readUInt16LE(at + 2), extra.length - at - 4) >>> 3;
    return Array.from({ length: count }, (_, index) => Number(extra.readBigUInt64LE(at + 4 + 8 * index)));
  }
  return [];
}

/** The names of a workbook's parts have no case. */
function keyOf(name: string): string {
  return name.replaceAll("\\", "/").replace(/^\//, "").toLowerCase();
}

function entriesOf(directory: Buffer): Map<string, Entry> {
  const entries = new Map<string, Entry>();
  for (let at = 0; at < directory.length; ) {
    const isEntry = at + ENTRY_BYTES <= directory.length && directory.readUInt32LE(at) === Signature.directoryEntry;
    if (!isEntry) throw corrupt("its zip directory is damaged.");
    const nameEnd = at + ENTRY_BYTES + directory.readUInt16LE(at + 28);
    const extraEnd = nameEnd + directory.readUInt16LE(at + 30);
    const wide = wideValues(directory.subarray(nameEnd, extraEnd));
    const [size, storedSize, headerStart] = [24, 20, 42].map((offset) => {
      const value = directory.readUInt32LE(at + offset);
      return value === ZIP64_MARK ? (wide.shift() ?? value) : value;
    });
    const name = directory.toString("utf8", at + ENTRY_BYTES, nameEnd);
    const isEncrypted = (directory.readUInt16LE(at + 8) & 1) !== 0;
    const method = directory.readUInt16LE(at + 10);
    entries.set(keyOf(name), {
      name,
      isEncrypted,
      method,
      checksum: directory.readUInt32LE(at + 16),
      size,
      storedSize,
      headerStart,
    });
    at = extraEnd + directory.readUInt16LE(at + 32);
  }
  return entries;
}

export class ZipArchive {
  private constructor(
    private readonly file: ReadableFile,
    private readonly entries: ReadonlyMap<string, Entry>,
    private readonly maxRatio: number,
  ) {}

  static async open(file: ReadableFile, maxRatio = DEFAULT_MAX_RATIO): Promise<ZipArchive> {
    return new ZipArchive(file, entriesOf(await directoryOf(file)), maxRatio);
  }

  has(name: string): boolean {
    return this.entries.has(keyOf(name));
  }

  /** An entry's bytes. Its checksum is tested after the last chunk. */
  async *read(name: string): AsyncGenerator<Uint8Array> {
    const entry = this.checkedEntry(name);
    let size = 0;
    let checksum = 0;
    try {
      const stored = this.storedChunks(entry);
      // A failure of either side reaches the loop through the stream itself.
      const chunks: AsyncIterable<Uint8Array> =
        entry.method === STORED ? stored : pipeline(stored, createInflateRaw({ chunkSize: CHUNK_BYTES }), () => {});
      for await (const chunk of chunks) {
        size += chunk.length;
        if (size > entry.size) break;
        checksum = crc32(chunk, checksum);
        yield chunk;
      }
    } catch (error) {
      throw error instanceof MillraceError ? error : corrupt(`its part ${entry.name} cannot be unpacked.`);
    }
    if (size !== entry.size || checksum !== entry.checksum)
      throw corrupt(`its part ${entry.name} has a wrong size or checksum.`);
  }

  private checkedEntry(name: string): Entry {
    const entry = this.entries.get(keyOf(name));
    if (entry === undefined) throw corrupt(`it lacks the part ${name}.`);
    if (entry.isEncrypted) throw unsupported("it is encrypted.", "Save it without a password.");
    if (entry.method !== STORED && entry.method !== DEFLATED) {
      throw unsupported(
        `its part ${name} is compressed by zip's method ${entry.method}.`,
        "Save it again from a spreadsheet program.",
      );
    }
    if (entry.size > Math.max(ALWAYS_ALLOWED_BYTES, this.maxRatio * Math.min(entry.storedSize, this.file.size))) {
      throw new MillraceError(
        "DECOMPRESSED_SIZE_EXCEEDED",
        `its part ${name} would grow more than ${this.maxRatio} times, as a zip bomb does.`,
        {
          hint: "If you trust the file, raise the option maxCompressionRatio.",
        },
      );
    }
    return entry;
  }

  private async *storedChunks({ headerStart, storedSize }: Entry): AsyncGenerator<Uint8Array> {
    const header = bufferOf(await readRange(this.file, headerStart, LOCAL_HEADER_BYTES));
    if (header.readUInt32LE(0) !== Signature.localHeader) throw corrupt("its zip directory is damaged.");
    const start = headerStart + LOCAL_HEADER_BYTES + header.readUInt16LE(26) + header.readUInt16LE(28);
    const end = start + storedSize;
    if (end <= this.file.size) this.file.willRead?.([{ start, end }]);
    for (let at = start; at < end; at += CHUNK_BYTES) yield readRange(this.file, at, Math.min(CHUNK_BYTES, end - at));
  }
}
