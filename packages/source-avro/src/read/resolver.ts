// Avro's schema resolution. A tree of columns has the shape of the reader's schema, and a tree of decoders that of the
// writer's. Each decoder adds the values that it reads to the column that they resolve to, so no object is made for a
// row. Without the option `avroSchema`, a file is its own reader.
import { corrupt, incompatible } from "../errors.js";
import { type AvroField, type AvroType, type RecordType, shortName, valueMembers } from "../schema/parse.js";
import { atomicType, mergedMember, type TypeMapper } from "../schema/sql-types.js";
import { bytesDecoder, type Decoder, enumDecoder, fixedDecoder } from "./atomic-decoders.js";
import { BytesColumn, type Column, FixedColumn, ListColumn, StructColumn } from "./columns.js";
import { defaultBytes } from "./defaults.js";
import { Input } from "./input.js";
import { readItems, skipperFor, unionDecoder } from "./skippers.js";

const PROMOTIONS: Partial<Record<AvroType["kind"], readonly AvroType["kind"][]>> = {
  int: ["long", "float", "double"],
  long: ["float", "double"],
  float: ["double"],
  string: ["bytes"],
  bytes: ["string"],
};

function hasName(writer: AvroType, reader: AvroType): boolean {
  if (!("name" in writer && "name" in reader)) return true;
  return [reader.name, ...reader.aliases].map(shortName).includes(shortName(writer.name));
}

/** Whether the stored values keep their meaning. A date is no timestamp, and a decimal needs its own scale. */
function keepsMeaning(writer: AvroType, reader: AvroType): boolean {
  if (writer === reader) return true;
  if (writer.kind === "fixed" && reader.kind === "fixed" && writer.size !== reader.size) return false;
  if (writer.logicalType === undefined || reader.logicalType === undefined) return true;
  const from = atomicType(writer);
  const to = atomicType(reader);
  if (from.kind === "decimal" && to.kind === "decimal")
    return from.scale === to.scale && from.precision <= to.precision;
  return (
    writer.logicalType === reader.logicalType || (from.kind.startsWith("timestamp") && to.kind.startsWith("timestamp"))
  );
}

function resolves(writer: AvroType, reader: AvroType): boolean {
  return (
    (writer.kind === reader.kind || PROMOTIONS[writer.kind]?.includes(reader.kind) === true) &&
    keepsMeaning(writer, reader)
  );
}

/** The member that takes the writer's values: the same type if there is one, or else the first that they promote to. */
function bestMember(writer: AvroType, members: readonly AvroType[]): number {
  const fitting = members.filter((member) => resolves(writer, member));
  const same = fitting.filter(({ kind }) => kind === writer.kind);
  const best = same.find((member) => member === writer) ?? same.find((member) => hasName(writer, member));
  return members.indexOf(best ?? fitting.find((member) => hasName(writer, member) || members.length === 1) ?? writer);
}

function mismatch(writer: AvroType, reader: AvroType, path: string): Error {
  const name = (type: AvroType): string =>
    type.kind === "union" ? `[${type.members.map(name).join(", ")}]` : (type.logicalType ?? type.kind);
  return incompatible(`the file holds ${name(writer)}, which cannot be read as ${name(reader)}.`, path);
}

function below(path: string, name: string): string {
  return path === "" ? name : `${path}.${name}`;
}

export class Resolver {
  private readonly skippers = new Map<AvroType, Decoder>();

  constructor(private readonly mapper: TypeMapper) {}

  /** `column` has the reader's type, but its structs may lack fields. `path` names it in errors. */
  decoder(writer: AvroType, reader: AvroType, column: Column, path: string): Decoder {
    if (writer.kind === "union") {
      return unionDecoder(writer.members.map((member) => this.memberDecoder(member, reader, column, path)));
    }
    const members = reader.kind === "union" ? reader.members : [reader];
    const member = members[bestMember(writer, members)];
    if (member === undefined) throw mismatch(writer, reader, path);
    if (writer.kind === "null") return () => column.addNull();
    const values = valueMembers(reader);
    const merged = mergedMember(values);
    if (merged !== undefined) return this.valueDecoder(writer, merged, column, path);
    if (!(column instanceof StructColumn)) throw new TypeError("a union of several types must be read into a struct");
    const name = this.mapper.memberName(member, values.indexOf(member));
    const own = column.children[column.names.indexOf(name)];
    const others = column.children.filter((child) => child !== own);
    const decode = own === undefined ? this.skipper(writer) : this.valueDecoder(writer, member, own, below(path, name));
    return (input) => {
      decode(input);
      for (const other of others) other.addNull();
      column.length++;
    };
  }

  /** A member of the writer's union that the reader cannot take is an error only if a row uses it. */
  private memberDecoder(member: AvroType, reader: AvroType, column: Column, path: string): Decoder {
    if (bestMember(member, reader.kind === "union" ? reader.members : [reader]) >= 0) {
      return this.decoder(member, reader, column, path);
    }
    return () => {
      throw mismatch(member, reader, path);
    };
  }

  private skipper(type: AvroType): Decoder {
    return skipperFor(type, this.skippers);
  }

  private valueDecoder(writer: AvroType, reader: AvroType, column: Column, path: string): Decoder {
    if (column instanceof FixedColumn) return fixedDecoder(writer, reader, column);
    if (column instanceof BytesColumn) {
      const isEnum = writer.kind === "enum" && reader.kind === "enum";
      return isEnum ? enumDecoder(writer, reader, column, path) : bytesDecoder(writer, column);
    }
    if (column instanceof StructColumn && writer.kind === "record" && reader.kind === "record") {
      return this.recordDecoder(writer, reader, column, path);
    }
    if (!(column instanceof ListColumn && "items" in writer && "items" in reader))
      throw corrupt("its schema is damaged.");
    const item =
      writer.kind === "array"
        ? this.decoder(writer.items, reader.items, column.child, path)
        : this.entryDecoder(writer.items, reader.items, column.child, path);
    return (input) => {
      readItems(input, item);
      column.add();
    };
  }

  private entryDecoder(writer: AvroType, reader: AvroType, entries: Column, path: string): Decoder {
    if (!(entries instanceof StructColumn)) throw new TypeError("the entries of a map must be structs");
    const [keys, values] = entries.children;
    const key = this.decoder({ kind: "string" }, { kind: "string" }, keys, path);
    const value = this.decoder(writer, reader, values, path);
    return (input) => {
      key(input);
      value(input);
      entries.length++;
    };
  }

  private recordDecoder(writer: RecordType, reader: RecordType, column: StructColumn, path: string): Decoder {
    const children = new Map(column.names.map((name, index) => [name, column.children[index]]));
    const places = new Map(writer.fields.map(({ name }, index) => [name, index]));
    const placeOf = ({ name, aliases }: AvroField): number | undefined =>
      [name, ...aliases].map((spelling) => places.get(spelling)).find((place) => place !== undefined);
    const steps = writer.fields.map(({ type }) => this.skipper(type));
    const taken = new Set<number>();
    for (const field of reader.fields) {
      const child = children.get(field.name);
      if (child === undefined) continue;
      const place = placeOf(field);
      const fieldPath = below(path, field.name);
      if (place === undefined) {
        const stored = new Input(defaultBytes(field.defaultValue, field.type, fieldPath));
        const decode = this.decoder(field.type, field.type, child, fieldPath);
        steps.push(() => {
          stored.position = 0;
          decode(stored);
        });
        continue;
      }
      if (taken.has(place))
        throw incompatible("two fields of the reader's schema name one field of the file.", fieldPath);
      taken.add(place);
      steps[place] = this.decoder(writer.fields[place].type, field.type, child, fieldPath);
    }
    return (input) => {
      for (let index = 0; index < steps.length; index++) steps[index](input);
      column.length++;
    };
  }
}
