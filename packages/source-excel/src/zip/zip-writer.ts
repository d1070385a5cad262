// Writes a zip archive from front to back. An entry's sizes follow its bytes, so nothing has to be held.
import { constants, crc32, deflateRawSync } from "node:zlib";
import { type ByteSink, MillraceError } from "@millrace/core/connector";
import { DEFLATED, Signature, ZIP64_MARK } from "./layout.js";

const VERSION = 20;
const SIZES_FOLLOW = 8;
/** 1 January 1980, the first day that zip knows, so that the same rows give the same bytes. */
const DATE = 0x21;
const LEVEL = 3;
const LAST_BLOCK = deflateRawSync(new Uint8Array(0));

function shorts(...values: number[]): Uint8Array {
  return new Uint8Array(Uint16Array.from(values).buffer);
}

function words(...values: number[]): Uint8Array {
  if (values.some((value) => value > ZIP64_MARK)) {
    throw new MillraceError("VALUE_TOO_LARGE", "the sheet is larger than 4 GB.", {
      hint: "Write a folder, and set the option maxRecordsPerFile.",
    });
  }
  return new Uint8Array(Uint32Array.from(values).buffer);
}

export class ZipWriter {
  private readonly directory: Uint8Array[] = [];
  private position = 0;
  private entry = { name: Buffer.alloc(0), start: 0, checksum: 0, size: 0, storedSize: 0 };

  constructor(private readonly sink: ByteSink) {}

  async startEntry(text: string): Promise<void> {
    const name = Buffer.from(text);
    this.entry = { name, start: this.position, checksum: 0, size: 0, storedSize: 0 };
    await this.send(
      words(Signature.localHeader),
      shorts(VERSION, SIZES_FOLLOW, DEFLATED, 0, DATE),
      words(0, 0, 0),
      shorts(name.length, 0),
      name,
    );
  }

  /** Each call is compressed on its own, so it should bring some hundred kilobytes. */
  async write(bytes: Uint8Array): Promise<void> {
    const stored = deflateRawSync(bytes, { level: LEVEL, finishFlush: constants.Z_SYNC_FLUSH });
    this.entry.checksum = crc32(bytes, this.entry.checksum);
    this.entry.size += bytes.length;
    this.entry.storedSize += stored.length;
    await this.send(stored);
  }

  async endEntry(): Promise<void> {
    const { name, start, checksum, size, storedSize } = this.entry;
    const sizes = words(checksum, storedSize + LAST_BLOCK.length, size);
    await this.send(LAST_BLOCK, words(Signature.dataDescriptor), sizes);
    const method = shorts(VERSION, VERSION, SIZES_FOLLOW, DEFLATED, 0, DATE);
    this.directory.push(
      Buffer.concat([
        words(Signature.directoryEntry),
        method,
        sizes,
        shorts(name.length, 0, 0, 0, 0),
        words(0, start),
        name,
      ]),
    );
  }

  async addEntry(name: string, text: string): Promise<void> {
    await this.startEntry(name);
    await this.write(Buffer.from(text));
    await this.endEntry();
  }

  async finish(): Promise<void> {
    const count = this.directory.length;
    const directory = Buffer.concat(this.directory);
    await this.send(
      directory,
      words(Signature.end),
      shorts(0, 0, count, count),
      words(directory.length, this.position),
      shorts(0),
    );
  }

  private async send(...parts: Uint8Array[]): Promise<void> {
    const bytes = parts.length === 1 ? parts[0] : Buffer.concat(parts);
    this.position += bytes.length;
    await this.sink.write(bytes);
  }
}
