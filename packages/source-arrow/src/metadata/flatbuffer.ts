// Reads FlatBuffers tables. The library's reader checks no bounds, so that a damaged length becomes a loop of billions.
import { bufferOf, viewOf } from "@millrace/core/connector";
import { corrupt } from "../errors.js";

/** A table, whose fields are found by their slot. A field that is left out has its default. */
export class FlatTable {
  private constructor(
    private readonly bytes: Uint8Array,
    private readonly view: DataView,
    private readonly position: number,
  ) {}

  /** The table that a buffer starts with a pointer to. */
  static root(bytes: Uint8Array): FlatTable {
    const start = new FlatTable(bytes, viewOf(bytes), 0);
    return start.tableAt(0);
  }

  /** The size of the whole buffer, which bounds how much it can honestly describe. */
  get bufferBytes(): number {
    return this.bytes.length;
  }

  /** An integer of 1, 2, 4 or 8 bytes. A boolean has one byte. */
  integer(slot: number, width: 1 | 2 | 4 | 8, fallback = 0): number {
    const position = this.fieldAt(slot);
    return position === undefined ? fallback : this.integerAt(position, width);
  }

  table(slot: number): FlatTable | undefined {
    const position = this.fieldAt(slot);
    return position === undefined ? undefined : this.tableAt(position);
  }

  text(slot: number): string {
    const { start, count } = this.vectorAt(slot, 1);
    return bufferOf(this.bytes).toString("utf8", start, start + count);
  }

  tables(slot: number): FlatTable[] {
    const { start, count } = this.vectorAt(slot, 4);
    return Array.from({ length: count }, (_, index) => this.tableAt(start + 4 * index));
  }

  /** A vector of structs, each of which is integers of these widths at multiples of 8 bytes. */
  structs(slot: number, widths: readonly (4 | 8)[]): number[][] {
    const structBytes = 8 * widths.length;
    const { start, count } = this.vectorAt(slot, structBytes);
    return Array.from({ length: count }, (_, index) =>
      widths.map((width, field) => this.integerAt(start + index * structBytes + 8 * field, width)),
    );
  }

  private checkRange(position: number, length: number): void {
    if (position < 0 || length < 0 || position + length > this.bytes.length) throw corrupt("its metadata is damaged.");
  }

  private integerAt(position: number, width: 1 | 2 | 4 | 8): number {
    this.checkRange(position, width);
    if (width === 1) return this.view.getInt8(position);
    if (width === 2) return this.view.getInt16(position, true);
    return width === 4 ? this.view.getInt32(position, true) : Number(this.view.getBigInt64(position, true));
  }

  private tableAt(pointer: number): FlatTable {
    return new FlatTable(this.bytes, this.view, pointer + this.integerAt(pointer, 4));
  }

  private fieldAt(slot: number): number | undefined {
    const vtable = this.position - this.integerAt(this.position, 4);
    const entry = 4 + 2 * slot;
    const offset = entry < this.integerAt(vtable, 2) ? this.integerAt(vtable + entry, 2) : 0;
    return offset === 0 ? undefined : this.position + offset;
  }

  private vectorAt(slot: number, itemBytes: number): { start: number; count: number } {
    const pointer = this.fieldAt(slot);
    if (pointer === undefined) return { start: 0, count: 0 };
    const position = pointer + this.integerAt(pointer, 4);
    const count = this.integerAt(position, 4);
    this.checkRange(position + 4, count * itemBytes);
    return { start: position + 4, count };
  }
}
