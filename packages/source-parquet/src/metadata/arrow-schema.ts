// Arrow's writers store a duration as a bare INT64, and its unit only in their own schema in the footer. That schema is
// a FlatBuffers message in base64. Only the path to the units is read here: Message, Schema, Field, Duration.

export const ARROW_SCHEMA_KEY = "ARROW:schema";

/** In the order of Arrow's enumeration `TimeUnit`. */
const UNITS = ["seconds", "millis", "micros", "nanos"] as const;
export type DurationUnit = (typeof UNITS)[number];

/** The numbers of the fields in Arrow's Message.fbs and Schema.fbs. */
const Slot = { MESSAGE_HEADER: 2, SCHEMA_FIELDS: 1, FIELD_TYPE_ID: 2, FIELD_TYPE: 3, FIELD_CHILDREN: 5, UNIT: 0 };
const DURATION_TYPE_ID = 18;
const CONTINUATION_MARK = 0xffffffff;

/** A FlatBuffers table. A position outside the buffer throws a RangeError. */
class FlatTable {
  private readonly position: number;

  /** `pointer` is the position of the offset that leads to the table. */
  constructor(
    private readonly view: DataView,
    pointer: number,
  ) {
    this.position = pointer + view.getUint32(pointer, true);
  }

  /** A field whose values fit its lowest byte. */
  small(slot: number, fallback: number): number {
    const at = this.find(slot);
    return at === undefined ? fallback : this.view.getUint8(at);
  }

  table(slot: number): FlatTable | undefined {
    const at = this.find(slot);
    return at === undefined ? undefined : new FlatTable(this.view, at);
  }

  tables(slot: number): FlatTable[] {
    const at = this.find(slot);
    if (at === undefined) return [];
    const start = at + this.view.getUint32(at, true);
    const count = this.view.getUint32(start, true);
    const tables: FlatTable[] = [];
    while (tables.length < count) tables.push(new FlatTable(this.view, start + 4 * (tables.length + 1)));
    return tables;
  }

  private find(slot: number): number | undefined {
    const { view, position } = this;
    const vtable = position - view.getInt32(position, true);
    const entry = 4 + 2 * slot;
    const offset = entry < view.getUint16(vtable, true) ? view.getUint16(vtable + entry, true) : 0;
    return offset === 0 ? undefined : position + offset;
  }
}

/** For each of the file's leaves, its unit if it is a duration. Empty if the schema is damaged or has other leaves. */
export function durationUnits(base64: string, leafCount: number): readonly (DurationUnit | undefined)[] {
  const bytes = Buffer.from(base64, "base64");
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const units: (DurationUnit | undefined)[] = [];
  const visit = (field: FlatTable): void => {
    if (units.length > leafCount) throw new RangeError("the schema has too many leaves");
    const children = field.tables(Slot.FIELD_CHILDREN);
    for (const child of children) visit(child);
    if (children.length > 0) return;
    const type = field.small(Slot.FIELD_TYPE_ID, 0) === DURATION_TYPE_ID ? field.table(Slot.FIELD_TYPE) : undefined;
    units.push(type && UNITS[type.small(Slot.UNIT, UNITS.indexOf("millis"))]);
  };
  try {
    const message = new FlatTable(view, view.getUint32(0, true) === CONTINUATION_MARK ? 8 : 4);
    for (const field of message.table(Slot.MESSAGE_HEADER)?.tables(Slot.SCHEMA_FIELDS) ?? []) visit(field);
  } catch (error) {
    if (error instanceof RangeError) return [];
    throw error;
  }
  return units.length === leafCount ? units : [];
}
