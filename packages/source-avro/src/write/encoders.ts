// Pairs a vector with the Avro type that it is written as. Pairing an empty vector checks that the two go together.
import { fieldFinder } from "@millrace/conversions";
import {
  type DataType,
  type FlatVector,
  isValid,
  type ListVector,
  nullVector,
  type StructVector,
  typeName,
} from "@millrace/core/connector";
import { incompatible } from "../errors.js";
import { type AvroType, type RecordType, type UnionType, valueMembers } from "../schema/parse.js";
import { atomicType, mergedMember } from "../schema/sql-types.js";
import { bytesEncoder, type Encoder, fixedEncoder } from "./atomic-encoders.js";

export interface MatchRules {
  readonly caseSensitive: boolean;
  readonly isPositional: boolean;
}

/** Beside its own type, the types whose every value an Avro type holds. */
const NARROWER_KINDS: Partial<Record<DataType["kind"], readonly DataType["kind"][]>> = {
  int: ["byte", "short", "date", "year_month_interval"],
  long: ["byte", "short", "int", "day_time_interval"],
  double: ["float"],
};

function holds(avroType: AvroType, type: DataType): boolean {
  if (avroType.kind === "record") return type.kind === "struct";
  if (avroType.kind === "array" || avroType.kind === "map") return type.kind === avroType.kind;
  const own = atomicType(avroType);
  if (own.kind === "decimal" && type.kind === "decimal") {
    const hasRoom = avroType.kind !== "fixed" || 2 ** (8 * avroType.size - 1) >= 10 ** type.precision;
    return hasRoom && own.scale === type.scale && own.precision >= type.precision;
  }
  return own.kind === type.kind || NARROWER_KINDS[own.kind]?.includes(type.kind) === true;
}

function listEncoder({ offsets }: ListVector, item: Encoder): Encoder {
  return (row, out) => {
    const count = offsets[row + 1] - offsets[row];
    if (count > 0) out.addInt(count);
    for (let index = offsets[row]; index < offsets[row + 1]; index++) item(index, out);
    out.addByte(0);
  };
}

function allOf(encoders: readonly Encoder[]): Encoder {
  return (row, out) => {
    for (let index = 0; index < encoders.length; index++) encoders[index](row, out);
  };
}

function recordEncoder(vector: StructVector, record: RecordType, rules: MatchRules, path: string): Encoder {
  const fields = vector.type.kind === "struct" ? vector.type.fields : [];
  const find = fieldFinder(fields, rules.caseSensitive);
  const places = record.fields.map(({ name }, index) => (rules.isPositional ? index : find(name)));
  const used = new Set(places);
  const below = (name: string): string => (path === "" ? name : `${path}.${name}`);
  const leftOut = fields.find((_, index) => !used.has(index));
  if (leftOut !== undefined) throw incompatible("the Avro schema has no field for this column.", below(leftOut.name));
  return allOf(
    record.fields.map(({ name, type }, index) => {
      const child = vector.children[places[index]];
      const isNullable =
        valueMembers(type).length < (type.kind === "union" ? type.members.length : 0) || type.kind === "null";
      if (child === undefined && !isNullable)
        throw incompatible("no column has this field's name, and it cannot be null.", below(name));
      return encoderFor(child ?? nullVector({ kind: "void" }, 0), type, rules, below(name));
    }),
  );
}

function valueEncoder(vector: FlatVector, type: AvroType, rules: MatchRules, path: string): Encoder {
  if (holds(type, vector.type)) {
    if (vector.layout === "fixed") return fixedEncoder(vector, type);
    if (vector.layout === "bytes") return bytesEncoder(vector, type, path);
    if (vector.layout === "struct" && type.kind === "record") return recordEncoder(vector, type, rules, path);
    if (vector.layout === "list" && type.kind === "array")
      return listEncoder(vector, encoderFor(vector.child, type.items, rules, path));
    if (vector.layout === "list" && type.kind === "map" && vector.child.layout === "struct") {
      const [keys, values] = vector.child.children;
      const entry = allOf([
        encoderFor(keys, { kind: "string" }, rules, path),
        encoderFor(values, type.items, rules, path),
      ]);
      return listEncoder(vector, entry);
    }
  }
  throw incompatible(`${typeName(vector.type)} cannot be written as Avro's ${type.logicalType ?? type.kind}.`, path);
}

/** A union of several types is written from a struct with a field for each, of which one is not null. */
function membersEncoder(
  { children }: StructVector,
  union: UnionType,
  writeNull: Encoder,
  rules: MatchRules,
  path: string,
): Encoder {
  const members = valueMembers(union);
  if (members.length !== children.length)
    throw incompatible(`the union has ${members.length} types, and the struct ${children.length} fields.`, path);
  const encoders = members.map((member, index) => valueEncoder(children[index], member, rules, path));
  return (row, out) => {
    const isSet = ({ validity }: FlatVector): boolean => isValid(validity, row);
    const index = children.findIndex(isSet);
    if (index < 0) return writeNull(row, out);
    if (children.findLastIndex(isSet) !== index)
      throw incompatible("two members of a union have a value in one row.", path);
    out.addInt(union.members.indexOf(members[index]));
    encoders[index](row, out);
  };
}

function unionEncoder(
  vector: FlatVector,
  union: UnionType,
  writeNull: Encoder,
  rules: MatchRules,
  path: string,
): Encoder {
  const members = valueMembers(union);
  const isOfMembers = vector.layout === "struct" && mergedMember(members) === undefined;
  if (isOfMembers) return membersEncoder(vector, union, writeNull, rules, path);
  const member = members.find((candidate) => holds(candidate, vector.type)) ?? members[0] ?? union;
  const index = union.members.indexOf(member);
  const encode = valueEncoder(vector, member, rules, path);
  return (row, out) => {
    out.addInt(index);
    encode(row, out);
  };
}

/** The encoder of a vector's rows, null or not. Throws if the Avro type cannot hold the vector's type. */
export function encoderFor(vector: FlatVector, type: AvroType, rules: MatchRules, path: string): Encoder {
  const nullIndex = type.kind === "union" ? type.members.findIndex(({ kind }) => kind === "null") : -1;
  const writeNull: Encoder = (_row, out) => {
    if (nullIndex >= 0) out.addInt(nullIndex);
    else if (type.kind !== "null") throw incompatible("a value is null, and its Avro type has no null.", path);
  };
  if (vector.type.kind === "void") return writeNull;
  const encode =
    type.kind === "union"
      ? unionEncoder(vector, type, writeNull, rules, path)
      : valueEncoder(vector, type, rules, path);
  const { validity } = vector;
  return validity === null ? encode : (row, out) => (isValid(validity, row) ? encode(row, out) : writeNull(row, out));
}
