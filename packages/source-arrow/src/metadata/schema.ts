// A file's fields as Arrow describes them.
import { MillraceError } from "@millrace/core/connector";
import { corrupt } from "../errors.js";
import type { FlatTable } from "./flatbuffer.js";
import { EncodingSlot, FieldSlot, SchemaSlot, TimeUnit, TypeId } from "./layout.js";

/** The parameters of a type. Those that it lacks are left out. */
export interface ArrowType {
  readonly id: number;
  /** The bytes of one value, where they are fixed. */
  readonly width?: number;
  readonly isSigned?: boolean;
  readonly unit?: number;
  readonly precision?: number;
  readonly scale?: number;
  readonly hasZone?: boolean;
  /** The items of a list of fixed size. */
  readonly size?: number;
  readonly isDense?: boolean;
}

export interface ArrowField {
  readonly name: string;
  readonly nullable: boolean;
  /** With a dictionary, the type of its entries. */
  readonly type: ArrowType;
  readonly children: readonly ArrowField[];
  readonly dictionary: { readonly id: number; readonly indexType: ArrowType } | undefined;
}

const MAX_DEPTH = 64;
const INT_32: ArrowType = { id: TypeId.int, width: 4, isSigned: true };
const WITH_ONE_CHILD: readonly number[] = [TypeId.list, TypeId.largeList, TypeId.fixedSizeList, TypeId.map];

function oneOf(value: number, allowed: readonly number[]): number {
  if (!allowed.includes(value)) throw corrupt("a type in its schema is damaged.");
  return value;
}

function unitOf(table: FlatTable, fallback: number): number {
  return oneOf(table.integer(0, 2, fallback), Object.values(TimeUnit));
}

function sizeOf(table: FlatTable): number {
  const size = table.integer(0, 4);
  if (size < 0) throw corrupt("a type in its schema is damaged.");
  return size;
}

function typeOf(id: number, table: FlatTable): ArrowType {
  switch (id) {
    case TypeId.int:
      return { id, width: oneOf(table.integer(0, 4) / 8, [1, 2, 4, 8]), isSigned: table.integer(1, 1) !== 0 };
    case TypeId.float:
      return { id, width: 2 << oneOf(table.integer(0, 2), [0, 1, 2]) };
    case TypeId.decimal: {
      const width = oneOf(table.integer(2, 4, 128) / 8, [4, 8, 16, 32]);
      return { id, precision: table.integer(0, 4), scale: table.integer(1, 4), width };
    }
    case TypeId.date:
      return { id, width: 4 << oneOf(table.integer(0, 2, 1), [0, 1]) };
    case TypeId.time:
      return { id, unit: unitOf(table, TimeUnit.millisecond), width: oneOf(table.integer(1, 4, 32) / 8, [4, 8]) };
    case TypeId.timestamp:
      return { id, unit: unitOf(table, TimeUnit.second), hasZone: table.text(1) !== "", width: 8 };
    case TypeId.duration:
      return { id, unit: unitOf(table, TimeUnit.millisecond), width: 8 };
    case TypeId.interval:
      return { id, width: 4 << oneOf(table.integer(0, 2), [0, 1, 2]) };
    case TypeId.fixedSizeBinary:
      return { id, width: sizeOf(table) };
    case TypeId.fixedSizeList:
      return { id, size: sizeOf(table) };
    case TypeId.union:
      return { id, isDense: table.integer(0, 2) === 1 };
    default:
      return { id: oneOf(id, Object.values(TypeId)) };
  }
}

/** Tables may point at one another many times, so `budget` bounds the fields by the size of the metadata. */
function fieldOf(table: FlatTable, depth: number, budget: { left: number }): ArrowField {
  const typeTable = table.table(FieldSlot.type);
  if (typeTable === undefined || depth > MAX_DEPTH || --budget.left < 0) throw corrupt("its schema is damaged.");
  const type = typeOf(table.integer(FieldSlot.typeId, 1), typeTable);
  const children = table.tables(FieldSlot.children).map((child) => fieldOf(child, depth + 1, budget));
  if (WITH_ONE_CHILD.includes(type.id)) oneOf(children.length, [1]);
  if (type.id === TypeId.map) oneOf(children[0].type.id === TypeId.struct ? children[0].children.length : 0, [2]);
  const encoding = table.table(FieldSlot.dictionary);
  const indexTable = encoding?.table(EncodingSlot.indexType);
  const indexType = indexTable === undefined ? INT_32 : typeOf(TypeId.int, indexTable);
  return {
    name: table.text(FieldSlot.name),
    nullable: table.integer(FieldSlot.nullable, 1) !== 0,
    type,
    children,
    dictionary: encoding && { id: encoding.integer(EncodingSlot.id, 8), indexType },
  };
}

/** The fields of a Schema table. */
export function fieldsOf(schema: FlatTable): ArrowField[] {
  if (schema.integer(SchemaSlot.endianness, 2) !== 0) {
    throw new MillraceError("UNSUPPORTED_FEATURE", "its numbers are big-endian.", {
      hint: "Write it again on a little-endian machine.",
    });
  }
  const budget = { left: schema.bufferBytes / 4 };
  return schema.tables(SchemaSlot.fields).map((field) => fieldOf(field, 0, budget));
}
