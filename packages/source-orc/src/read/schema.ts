// The file's tree of types, and the data types that stand for them.
import {
  arrayType,
  type DataType,
  decimalType,
  type Field,
  mapType,
  parseSchema,
  type StructType,
  structType,
} from "@millrace/core/connector";
import { corrupt, unsupported } from "../errors.js";
import { KINDS, type Kind, SPARK_TYPE, type TypeEntry } from "../metadata/messages.js";
import { checkLimit } from "./limits.js";

export interface TypeNode {
  /** The number of the column. */
  readonly id: number;
  readonly kind: Kind;
  readonly children: readonly TypeNode[];
  /** The children's names, in a struct or a union. */
  readonly names: readonly string[];
  /** What it is read as if no schema says otherwise. */
  readonly type: DataType;
  /** True for a decimal that states no precision. */
  readonly isUnbounded?: boolean;
}

/** The field of a union's struct that tells which variant a row has. */
export const UNION_TAG = "tag";
/** The name of the one column of a file that has no struct at its root. */
export const ROOT_COLUMN = "value";

/** Hive 0.11 gave decimals no precision or scale. */
const UNBOUNDED_DECIMAL = decimalType(38, 10);
const SPARK_TYPES: Partial<Record<Kind, RegExp>> = {
  int: /^interval (year|month|year to month)$/,
  long: /^(timestamp_ntz|interval (day|hour|minute|second)( to (hour|minute|second))?)$/,
};

function fieldOf(name: string, type: DataType): Field {
  return { name, type, nullable: true };
}

function dataTypeOf(entry: TypeEntry, { kind, children, names }: Omit<TypeNode, "type">): DataType {
  const sparkType = entry.attributes?.find(({ key }) => key === SPARK_TYPE)?.value ?? "";
  if (SPARK_TYPES[kind]?.test(sparkType)) return parseSchema(`x ${sparkType}`).fields[0].type;
  const fields = names.map((name, index) => fieldOf(name, children[index].type));
  switch (kind) {
    case "struct":
      return structType(fields);
    case "union":
      return structType([fieldOf(UNION_TAG, { kind: "byte" }), ...fields]);
    case "array":
      return arrayType(children[0].type);
    case "map":
      return mapType(children[0].type, children[1].type);
    case "decimal":
      return entry.precision ? decimalType(entry.precision, entry.scale ?? 0) : UNBOUNDED_DECIMAL;
    case "varchar":
    case "char":
      return { kind: "string" };
    case "geometry":
    case "geography":
      return { kind: "binary" };
    case "instant":
      return { kind: "timestamp" };
    default:
      return { kind };
  }
}

function childCountOf(kind: Kind, { names = [], children = [] }: TypeEntry): number {
  const counts: Partial<Record<Kind, number>> = { struct: names.length, union: children.length, array: 1, map: 2 };
  return counts[kind] ?? 0;
}

/** The entries must be in pre-order, which rules out cycles. */
export function typeTreeOf(entries: readonly TypeEntry[]): TypeNode {
  let next = 0;
  const build = (id: number, depth: number): TypeNode => {
    if (id !== next++ || id >= entries.length) throw corrupt("its types do not form a tree.");
    checkLimit(depth, "levels of nesting");
    const entry = entries[id];
    const kind: Kind | undefined = KINDS[entry.kind ?? 0];
    if (kind === undefined) {
      throw unsupported(`ORC's type number ${entry.kind} is not supported.`, "Write the file again without it.");
    }
    const children = (entry.children ?? []).map((child) => build(child, depth + 1));
    if (children.length !== childCountOf(kind, entry)) throw corrupt(`a ${kind} type has ${children.length} parts.`);
    const variants = kind === "union" ? children.map((_, index) => `field${index}`) : [];
    const node = { id, kind, children, names: kind === "struct" ? (entry.names ?? []) : variants };
    return { ...node, type: dataTypeOf(entry, node), isUnbounded: kind === "decimal" && !entry.precision };
  };
  return build(0, 0);
}

export function schemaOf({ kind, type }: TypeNode): StructType {
  return kind === "struct" ? (type as StructType) : structType([fieldOf(ROOT_COLUMN, type)]);
}

/** The node's type, with `void` for each atomic column that `isEmpty` names by its number. */
export function valueType(node: TypeNode, isEmpty: (column: number) => boolean): DataType {
  const parts = node.children.map((child) => valueType(child, isEmpty));
  switch (node.kind) {
    case "struct":
      return structType(node.names.map((name, index) => fieldOf(name, parts[index])));
    case "array":
      return arrayType(parts[0]);
    case "map":
      return mapType(parts[0], parts[1]);
    case "union":
      return node.type;
    default:
      return isEmpty(node.id) ? { kind: "void" } : node.type;
  }
}
