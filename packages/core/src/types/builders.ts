import {
  type ArrayType,
  arrayType,
  type DataType,
  type DecimalType,
  decimalType,
  type Field,
  type MapType,
  type Metadata,
  mapType,
  type Shape,
  type SimpleKind,
  type SimpleType,
  type Slot,
  type StructType,
  structType,
} from "./data-type.js";
import { parseType } from "./ddl.js";
import { MillraceError } from "./errors.js";
import { schemaToJson } from "./schema-json.js";
import { schemaToDdl, treeString, typeName } from "./type-text.js";

export interface SlotModifiers<Type extends DataType, Nullable extends boolean> {
  /** Declares that the column holds no null. Reading or making one is then an error. */
  notNull(): SlotBuilder<Type, false>;
  withMetadata(metadata: Metadata): SlotBuilder<Type, Nullable>;
}

export type SlotBuilder<Type extends DataType, Nullable extends boolean> = Slot<Type, Nullable> &
  SlotModifiers<Type, Nullable>;

/** A data type that can also be turned into a not-null field. */
export type TypeBuilder<Type extends DataType> = Type & SlotModifiers<Type, true>;

export interface SchemaMethods {
  fieldNames(): string[];
  /** As in `id BIGINT NOT NULL,name STRING`. */
  toDDL(): string;
  /** Spark's schema JSON. */
  json(): string;
  /** What `printSchema` prints. */
  treeString(): string;
  /** A new schema with one more field at the end. The type may be text, such as `"decimal(10,2)"`. */
  add(name: string, type: Member | string, nullable?: boolean): Schema;
  /** As in `struct<id:bigint,name:string>`. */
  toString(): string;
}

/** A struct type with the methods of a schema. */
export type Schema<Fields extends Shape = Shape> = TypeBuilder<StructType<Fields>> & SchemaMethods;

type Member = DataType | Slot;

type SlotOf<Given> = Given extends Slot
  ? Slot<Given["type"], Given["nullable"]>
  : Given extends SlotModifiers<infer Type, boolean>
    ? Slot<Type, true>
    : Slot<Extract<Given, DataType>, true>;

const INSPECT = Symbol.for("nodejs.util.inspect.custom");

/** Methods are hidden from enumeration, so that a built type stays plain data to cloning and comparison. */
function withMethods<Data extends object, Methods extends object>(data: Data, methods: Methods): Data & Methods {
  const copy = { ...data };
  for (const [name, value] of Object.entries(methods)) Object.defineProperty(copy, name, { value });
  if ("kind" in data) {
    const value = (): string => typeName(data as DataType);
    for (const name of ["toString", INSPECT])
      if (!Object.hasOwn(copy, name)) Object.defineProperty(copy, name, { value });
  }
  return copy as Data & Methods;
}

function modifiers<Type extends DataType, Nullable extends boolean>(
  slot: Slot<Type, Nullable> & { readonly metadata?: Metadata },
): SlotModifiers<Type, Nullable> {
  return {
    notNull: () => slotBuilder({ ...slot, nullable: false }),
    withMetadata: (metadata) => slotBuilder({ ...slot, metadata }),
  };
}

function slotBuilder<Type extends DataType, Nullable extends boolean>(
  slot: Slot<Type, Nullable> & { readonly metadata?: Metadata },
): SlotBuilder<Type, Nullable> {
  return withMethods(slot, modifiers(slot));
}

function typeBuilder<Type extends DataType>(type: Type): TypeBuilder<Type> {
  return withMethods(type, modifiers({ type, nullable: true }));
}

function toSlot(member: Member, place: string): Slot {
  if (typeof member === "object" && member !== null) {
    if ("kind" in member) return { type: member, nullable: true };
    if ("type" in member) return { ...member };
  }
  throw new MillraceError("INVALID_DATA_TYPE", `${place} is not a data type.`, {
    hint: "Call the builder, as in struct({ id: long() }).",
  });
}

function simple<Kind extends SimpleKind>(kind: Kind): () => TypeBuilder<SimpleType<Kind>> {
  return () => typeBuilder({ kind } as SimpleType<Kind>);
}

export const voidType = simple("void");
export const boolean = simple("boolean");
export const byte = simple("byte");
export const short = simple("short");
export const int = simple("int");
export const long = simple("long");
export const float = simple("float");
export const double = simple("double");
export const string = simple("string");
export const binary = simple("binary");
export const date = simple("date");
export const timestamp = simple("timestamp");
export const timestamp_ntz = simple("timestamp_ntz");

export function decimal(precision = 10, scale = 0): TypeBuilder<DecimalType> {
  return typeBuilder(decimalType(precision, scale));
}

export function array<Element extends Member>(
  element: Element,
): TypeBuilder<ArrayType<SlotOf<Element>["type"], SlotOf<Element>["nullable"]>>;
export function array(element: Member): TypeBuilder<ArrayType> {
  const { type, nullable } = toSlot(element, "an array's element");
  return typeBuilder(arrayType(type, nullable));
}

export function map<Key extends Member, Item extends Member>(
  key: Key,
  value: Item,
): TypeBuilder<MapType<SlotOf<Key>["type"], SlotOf<Item>["type"], SlotOf<Item>["nullable"]>>;
export function map(key: Member, value: Member): TypeBuilder<MapType> {
  const { type, nullable } = toSlot(value, "a map's value");
  return typeBuilder(mapType(toSlot(key, "a map's key").type, type, nullable));
}

/**
 * A schema, or the type of a nested column. JavaScript moves keys such as `2024` to the front of an object,
 * so give a list of fields where names are numbers.
 */
export function struct<Members extends Readonly<Record<string, Member>>>(
  members: Members,
): Schema<{ [Name in keyof Members]: SlotOf<Members[Name]> }>;
export function struct(fields: readonly Field[]): Schema;
export function struct(members: Readonly<Record<string, Member>> | readonly Field[]): Schema {
  const entries: [string, Member][] = Array.isArray(members)
    ? members.map((field: Field) => [field.name, field])
    : Object.entries(members);
  return toSchema(structType(entries.map(([name, member]) => ({ name, ...toSlot(member, `field "${name}"`) }))));
}

export function toSchema<Fields extends Shape>(type: StructType<Fields>): Schema<Fields> {
  return withMethods<StructType<Fields>, SlotModifiers<StructType<Fields>, true> & SchemaMethods>(type, {
    ...modifiers({ type, nullable: true }),
    fieldNames: () => type.fields.map((field) => field.name),
    toDDL: () => schemaToDdl(type),
    json: () => schemaToJson(type),
    treeString: () => treeString(type),
    add: (name, member, nullable) => {
      const slot = toSlot(typeof member === "string" ? parseType(member) : member, `field "${name}"`);
      return toSchema(structType([...type.fields, { name, ...slot, nullable: nullable ?? slot.nullable }]));
    },
    toString: () => typeName(type),
  });
}
