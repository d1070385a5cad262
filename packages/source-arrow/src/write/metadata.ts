// Builds the FlatBuffers of the schema, of a batch's header and of the footer.
import {
  childType,
  type DataType,
  type Field,
  MillraceError,
  type StructType,
  typeName,
} from "@millrace/core/connector";
import { Builder } from "flatbuffers";
import {
  BatchSlot,
  FieldSlot,
  FooterSlot,
  HeaderKind,
  MessageSlot,
  SchemaSlot,
  TimeUnit,
  TypeId,
  VERSION_5,
} from "../metadata/layout.js";

/** A field of a table: its slot, its kind and its value. An offset points at something that has been built. */
type Entry = readonly [slot: number, kind: "int8" | "int16" | "int32" | "int64" | "offset", value: number];

/** What a batch's header says of its body. */
export interface BatchLayout {
  readonly length: number;
  /** The length and the number of nulls of each array. */
  readonly nodes: readonly (readonly number[])[];
  /** The offset and the length of each buffer. */
  readonly buffers: readonly (readonly number[])[];
  readonly bodyLength: number;
  readonly codec: number | undefined;
}

const INTEGER_BITS = { byte: 8, short: 16, int: 32, long: 64 };
const SINGLE_PRECISION = 1;
const DOUBLE_PRECISION = 2;

function addTable(builder: Builder, entries: readonly Entry[]): number {
  builder.startObject(Math.max(0, ...entries.map(([slot]) => slot + 1)));
  for (const [slot, kind, value] of entries) {
    if (kind === "offset") builder.addFieldOffset(slot, value, 0);
    else if (kind === "int8") builder.addFieldInt8(slot, value, null);
    else if (kind === "int16") builder.addFieldInt16(slot, value, null);
    else if (kind === "int32") builder.addFieldInt32(slot, value, null);
    else builder.addFieldInt64(slot, BigInt(value), null);
  }
  return builder.endObject();
}

/** A vector of structs of 64-bit integers. A 32-bit field and its padding are such an integer too. */
function addStructs(builder: Builder, structs: readonly (readonly number[])[]): number {
  builder.startVector(8 * (structs[0]?.length ?? 1), structs.length, 8);
  for (const value of structs.flat().reverse()) builder.addInt64(BigInt(value));
  return builder.endVector();
}

function typeEntries(builder: Builder, { name, type }: Field): [id: number, entries: Entry[]] {
  switch (type.kind) {
    case "void":
      return [TypeId.null, []];
    case "boolean":
      return [TypeId.bool, []];
    case "byte":
    case "short":
    case "int":
    case "long":
      return [
        TypeId.int,
        [
          [0, "int32", INTEGER_BITS[type.kind]],
          [1, "int8", 1],
        ],
      ];
    case "float":
      return [TypeId.float, [[0, "int16", SINGLE_PRECISION]]];
    case "double":
      return [TypeId.float, [[0, "int16", DOUBLE_PRECISION]]];
    case "decimal":
      return [
        TypeId.decimal,
        [
          [0, "int32", type.precision],
          [1, "int32", type.scale],
        ],
      ];
    case "string":
      return [TypeId.utf8, []];
    case "binary":
      return [TypeId.binary, []];
    case "date":
      return [TypeId.date, [[0, "int16", 0]]];
    case "timestamp":
      return [
        TypeId.timestamp,
        [
          [0, "int16", TimeUnit.microsecond],
          [1, "offset", builder.createString("UTC")],
        ],
      ];
    case "timestamp_ntz":
      return [TypeId.timestamp, [[0, "int16", TimeUnit.microsecond]]];
    case "year_month_interval":
      return [TypeId.interval, []];
    case "day_time_interval":
      return [TypeId.duration, [[0, "int16", TimeUnit.microsecond]]];
    case "array":
      return [TypeId.list, []];
    case "map":
      return [TypeId.map, []];
    case "struct":
      return [TypeId.struct, []];
    default:
      throw new MillraceError("UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE", `Arrow files cannot hold ${typeName(type)}.`, {
        column: name,
        hint: "Cast the column to string.",
      });
  }
}

function childrenOf(type: DataType): readonly Field[] {
  if (type.kind === "array") return [{ name: "element", type: type.element, nullable: type.containsNull }];
  if (type.kind === "map") return [{ name: "entries", type: childType(type), nullable: false }];
  return type.kind === "struct" ? type.fields : [];
}

function addFields(builder: Builder, fields: readonly Field[]): number {
  const tables = fields.map((field) => {
    const [id, entries] = typeEntries(builder, field);
    return addTable(builder, [
      [FieldSlot.name, "offset", builder.createString(field.name)],
      [FieldSlot.nullable, "int8", Number(field.nullable || field.type.kind === "void")],
      [FieldSlot.typeId, "int8", id],
      [FieldSlot.type, "offset", addTable(builder, entries)],
      [FieldSlot.children, "offset", addFields(builder, childrenOf(field.type))],
    ]);
  });
  builder.startVector(4, tables.length, 4);
  for (const table of tables.reverse()) builder.addOffset(table);
  return builder.endVector();
}

function addSchema(builder: Builder, { fields }: StructType): number {
  return addTable(builder, [[SchemaSlot.fields, "offset", addFields(builder, fields)]]);
}

function finished(builder: Builder, entries: readonly Entry[]): Uint8Array {
  builder.finish(addTable(builder, entries));
  return builder.asUint8Array();
}

function message(builder: Builder, kind: number, header: number, bodyLength: number): Uint8Array {
  return finished(builder, [
    [MessageSlot.version, "int16", VERSION_5],
    [MessageSlot.headerKind, "int8", kind],
    [MessageSlot.header, "offset", header],
    [MessageSlot.bodyLength, "int64", bodyLength],
  ]);
}

/** The first message. Throws at a type that Arrow files cannot hold. */
export function schemaMessage(schema: StructType): Uint8Array {
  const builder = new Builder();
  return message(builder, HeaderKind.schema, addSchema(builder, schema), 0);
}

/** The message before a batch's body. */
export function batchMessage({ length, nodes, buffers, bodyLength, codec }: BatchLayout): Uint8Array {
  const builder = new Builder();
  const header = addTable(builder, [
    [BatchSlot.length, "int64", length],
    [BatchSlot.nodes, "offset", addStructs(builder, nodes)],
    [BatchSlot.buffers, "offset", addStructs(builder, buffers)],
    [BatchSlot.compression, "offset", codec === undefined ? 0 : addTable(builder, [[0, "int8", codec]])],
  ]);
  return message(builder, HeaderKind.recordBatch, header, bodyLength);
}

/** A file's footer. Each block is a batch's position, and the sizes of its message and of its body. */
export function footer(schema: StructType, blocks: readonly (readonly number[])[]): Uint8Array {
  const builder = new Builder();
  return finished(builder, [
    [FooterSlot.version, "int16", VERSION_5],
    [FooterSlot.schema, "offset", addSchema(builder, schema)],
    [FooterSlot.dictionaries, "offset", addStructs(builder, [])],
    [FooterSlot.batches, "offset", addStructs(builder, blocks)],
  ]);
}
