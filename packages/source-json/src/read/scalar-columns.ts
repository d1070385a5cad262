import { allocateValues, bytesVector, type FixedValues, type FlatVector, fixedVector } from "@millrace/core/connector";
import { POINT } from "@millrace/inference";
import { kernelZone, plainValueKind, ValueKind } from "@millrace/kernels";
import type { Token } from "../syntax/scanner.js";
import { Column, type Decoding, lengthen, OffsetsColumn, type Place } from "./column.js";
import { type Conversion, conversionFor, type Store, trimToken } from "./conversions.js";

type ValuesClass = new (buffer: ArrayBufferLike, byteOffset: number, length: number) => FixedValues;

const BASE64 = /^[A-Za-z0-9+/]*={0,2}$/;

/** A column of values of one width. Booleans have a byte for each row until they are drained. */
export class FixedColumn extends Column {
  private readonly buffer = this.arena.buffer();
  private readonly oneRow = allocateValues(this.type, 1);
  private readonly trims: boolean;
  private conversion: Conversion | undefined;
  private storeToken: Store | undefined;

  constructor(
    place: Place,
    decoding: Decoding,
    private readonly isKey: boolean,
  ) {
    super(place, decoding);
    const { arena, type } = this;
    const { rules } = decoding;
    this.trims = !rules.isSpark;
    const { precision, scale } = type.kind === "decimal" ? type : { precision: 0, scale: 0 };
    const zone = type.kind === "timestamp" ? kernelZone(arena, rules.zone).address : 0;
    arena.kernels.setValueKind(this.address, plainValueKind(type.kind, rules.patterns), POINT, precision, scale, zone);
  }

  store(token: Token, row: number): boolean {
    if (token === "string" && this.trims) trimToken(this.scanner);
    this.conversion ??= conversionFor(this.type, this.place.path, this.decoding, this.isKey || this.trims);
    this.storeToken ??= this.conversion(this.asValues(this.buffer.view()));
    return this.storeToken(token, row);
  }

  protected grow(rows: number): number {
    this.storeToken = undefined;
    return lengthen(this.arena, this.buffer, rows * this.oneRow.byteLength);
  }

  protected vector(length: number, validity: Uint8Array | null, isLent: boolean): FlatVector {
    const { arena, type, buffer } = this;
    if (type.kind === "boolean") arena.kernels.packFlags(buffer.data, length);
    const bytes = type.kind === "boolean" ? (length + 7) >>> 3 : length * this.oneRow.byteLength;
    return fixedVector(type, length, validity, this.asValues(arena.memory.handOut(buffer.data, bytes, isLent)));
  }

  private asValues({ buffer, byteOffset, length }: Uint8Array): FixedValues {
    const Values = this.oneRow.constructor as ValuesClass;
    return new Values(buffer, byteOffset, length / this.oneRow.BYTES_PER_ELEMENT);
  }
}

/** Strings, which take any value as the text that it is written with; and binary, which takes base64. */
export class TextColumn extends OffsetsColumn {
  private readonly text = this.arena.buffer();

  constructor(place: Place, decoding: Decoding) {
    super(place, decoding, place.type.kind === "string" ? ValueKind.Text : ValueKind.General);
    this.arena.kernels.setJsonContents(this.address, this.text.address, 0);
  }

  store(token: Token, row: number): boolean {
    const { scanner } = this;
    if (this.type.kind === "binary") return token === "string" && this.storeBase64(row);
    if (token === "string") this.storeBytes(row, scanner.text, scanner.start, scanner.end);
    else {
      const start = scanner.tokenStart;
      scanner.finish(token);
      this.storeBytes(row, scanner.bytes, start, scanner.at);
    }
    return true;
  }

  storeBytes(row: number, source: Uint8Array, start: number, end: number): void {
    const { text, offsets } = this;
    text.length = offsets[row];
    let to = text.reserve(end - start);
    const { bytes } = this.arena.memory;
    for (let at = start; at < end; at++) bytes[to++] = source[at];
    offsets[row + 1] = offsets[row] + end - start;
    this.valid[row] = 1;
  }

  protected vector(length: number, validity: Uint8Array | null, isLent: boolean): FlatVector {
    const offsets = this.drainOffsets(length, isLent);
    const text = this.arena.memory.handOut(this.text.data, offsets[length], isLent);
    return bytesVector(this.type, length, validity, offsets, text);
  }

  private storeBase64(row: number): boolean {
    const text = this.scanner.string().replace(/\s/g, "");
    if (text.length % 4 !== 0 || !BASE64.test(text)) return false;
    const bytes = Buffer.from(text, "base64");
    this.storeBytes(row, bytes, 0, bytes.length);
    return true;
  }
}
