// One stripe's streams, of which only those that a decoder asks for are read.
import { type ByteRange, type ReadableFile, readRange } from "@millrace/core/connector";
import { CHUNK_HEADER_BYTES } from "../compression.js";
import { corrupt } from "../errors.js";
import {
  Encoding,
  ROW_INDEX,
  type RowIndex,
  STRIPE_FOOTER,
  StreamKind,
  type StripeFooter,
} from "../metadata/messages.js";
import { BitDecoder, ByteDecoder } from "./encodings/bytes.js";
import { IntegerDecoder, type IntegerStyle } from "./encodings/integers.js";
import { InputStream, type Positions } from "./input-stream.js";
import { readMetadata, type StripePlace, type Tail } from "./tail.js";

/** The last values of a row group may lie in runs that reach this far past the start of the next. */
const OVERHANG_BYTES = 16 * 1024;

interface Extent {
  readonly offset: number;
  readonly length: number;
}

interface OpenStream extends Extent {
  readonly column: number;
  readonly input: InputStream;
  readonly decoder: { seek(positions: Positions): void };
  /** Where the stream's own numbers start in an entry of the row index. */
  readonly firstPosition: number;
}

const NO_STREAM: Extent = { offset: 0, length: 0 };

/** A column's decoders must be asked for in the order in which its row index lists their positions. */
export class Stripe {
  private readonly extents = new Map<string, Extent>();
  private readonly streams: OpenStream[] = [];
  private readonly positionCounts = new Map<number, number>();
  private readonly indexes = new Map<number, RowIndex>();
  /** The bytes that have been read, beside the footer. */
  bytesRead = 0;

  private constructor(
    private readonly file: ReadableFile,
    readonly tail: Tail,
    readonly place: StripePlace,
    readonly footer: StripeFooter,
  ) {
    let { offset } = place;
    for (const { column = 0, kind = 0, length = 0 } of footer.streams ?? []) {
      this.extents.set(`${column} ${kind}`, { offset, length });
      offset += length;
    }
    if (offset > place.offset + place.indexBytes + place.dataBytes) throw corrupt("a stream lies outside its stripe.");
  }

  static async open(file: ReadableFile, tail: Tail, place: StripePlace): Promise<Stripe> {
    const offset = place.offset + place.indexBytes + place.dataBytes;
    const footer = STRIPE_FOOTER.decode(await readMetadata(file, tail.compression, offset, place.footerBytes));
    return new Stripe(file, tail, place, footer);
  }

  /** The stored size of the streams that have decoders. */
  get wantedBytes(): number {
    return this.streams.reduce((sum, { length }) => sum + length, 0);
  }

  get decodedColumns(): number[] {
    return [...this.positionCounts.keys()];
  }

  /** Where the stripe's footer and all the streams of some columns lie. */
  rangesOf(columns: readonly number[]): ByteRange[] {
    const wanted = new Set(columns);
    const ranges: ByteRange[] = [];
    let start = this.place.offset;
    for (const { column = 0, length = 0 } of this.footer.streams ?? []) {
      if (wanted.has(column)) ranges.push({ start, end: start + length });
      start += length;
    }
    const footerStart = this.place.offset + this.place.indexBytes + this.place.dataBytes;
    return [...ranges, { start: footerStart, end: footerStart + this.place.footerBytes }];
  }

  has(column: number, kind: number): boolean {
    return this.extents.has(`${column} ${kind}`);
  }

  encodingOf(column: number): { isVersion2: boolean; dictionarySize: number | undefined } {
    const encoding = this.footer.encodings?.[column];
    const { kind = Encoding.DIRECT, dictionarySize = 0 } = encoding ?? {};
    if (encoding === undefined || kind > Encoding.DICTIONARY_V2) throw corrupt("a column has no known encoding.");
    const hasDictionary = kind === Encoding.DICTIONARY || kind === Encoding.DICTIONARY_V2;
    return { isVersion2: kind >= Encoding.DIRECT_V2, dictionarySize: hasDictionary ? dictionarySize : undefined };
  }

  raw(column: number, kind: number): InputStream {
    return this.register(column, kind, 0, (input) => input);
  }

  bytes(column: number, kind: number): ByteDecoder {
    return this.register(column, kind, 1, (input) => new ByteDecoder(input));
  }

  bits(column: number, kind: number): BitDecoder {
    return this.register(column, kind, 2, (input) => new BitDecoder(input));
  }

  integers(column: number, kind: number, { isSigned = false, isWide = false }: Partial<IntegerStyle>): IntegerDecoder {
    const { isVersion2 } = this.encodingOf(column);
    return this.register(column, kind, 1, (input) => new IntegerDecoder(input, { isVersion2, isSigned, isWide }));
  }

  /** A stream that has no positions. */
  async whole(column: number, kind: number): Promise<InputStream> {
    const { offset, length } = this.extentOf(column, kind);
    return new InputStream(this.tail.compression).load(await this.read(offset, length));
  }

  /** False if a column lacks an entry for each of the row groups. */
  async loadIndexes(columns: readonly number[], groupCount: number): Promise<boolean> {
    for (const column of columns) {
      if (this.indexes.has(column)) continue;
      const { entries = [] } = ROW_INDEX.decode((await this.whole(column, StreamKind.ROW_INDEX)).rest());
      if (entries.length !== groupCount) return false;
      this.indexes.set(column, entries);
    }
    return true;
  }

  indexEntry(column: number, group: number): RowIndex[number] | undefined {
    return this.indexes.get(column)?.[group];
  }

  /** Whether the loaded indexes have the positions that the decoders expect, no more and no fewer. */
  get canSeek(): boolean {
    return [...this.positionCounts].every(([column, count]) =>
      this.indexes.get(column)?.every(({ positions }) => positions?.length === count),
    );
  }

  /** Reads the bytes for the row groups from `first` up to `end`. Without indexes, that is all of them. */
  async load(first: number, end: number): Promise<void> {
    const { codec, blockBytes } = this.tail.compression;
    const chunks = 1 + Math.ceil(OVERHANG_BYTES / blockBytes);
    const overhang = codec === undefined ? OVERHANG_BYTES : (chunks + 1) * (blockBytes + CHUNK_HEADER_BYTES);
    for (const { column, offset, length, input, firstPosition } of this.streams) {
      const startOf = (group: number): number => this.indexEntry(column, group)?.positions?.[firstPosition] ?? length;
      const from = first === 0 ? 0 : Math.min(length, startOf(first));
      const to = Math.min(length, startOf(end) + overhang);
      input.load(await this.read(offset + from, to - from), from);
    }
  }

  seek(group: number): void {
    for (const { column, decoder, firstPosition } of this.streams) {
      const positions = this.indexEntry(column, group)?.positions ?? [];
      let next = firstPosition;
      decoder.seek(() => positions[next++]);
    }
  }

  private extentOf(column: number, kind: number): Extent {
    return this.extents.get(`${column} ${kind}`) ?? NO_STREAM;
  }

  private async read(offset: number, length: number): Promise<Uint8Array> {
    this.bytesRead += length;
    return length === 0 ? new Uint8Array(0) : readRange(this.file, offset, length);
  }

  private register<Decoder extends OpenStream["decoder"]>(
    column: number,
    kind: number,
    ownPositions: number,
    makeDecoder: (input: InputStream) => Decoder,
  ): Decoder {
    const { compression } = this.tail;
    const input = new InputStream(compression);
    const decoder = makeDecoder(input);
    const firstPosition = this.positionCounts.get(column) ?? 0;
    this.positionCounts.set(column, firstPosition + (compression.codec === undefined ? 1 : 2) + ownPositions);
    this.streams.push({ ...this.extentOf(column, kind), column, input, decoder, firstPosition });
    return decoder;
  }
}
