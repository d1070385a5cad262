// The engine's type for each column of a result, and the SQL that gives and compares its values.
import {
  type DataType,
  decimalType,
  type Field,
  isNested,
  MillraceError,
  sameType,
  typeName,
} from "@millrace/core/connector";
import type { FieldPacket } from "mysql2";
import type { RemoteColumn } from "../../dialect.js";
import type { MysqlServer } from "../connect/server.js";
import { bytesOf, CONVERTED, quoteName, quoteText } from "../syntax.js";

/** The protocol's numbers for types. */
const Wire = {
  tiny: 1,
  short: 2,
  int: 3,
  float: 4,
  double: 5,
  null: 6,
  timestamp: 7,
  long: 8,
  medium: 9,
  date: 10,
  time: 11,
  datetime: 12,
  year: 13,
  bit: 16,
  json: 245,
  decimal: 246,
  varchar: 253,
} as const;

const UNSIGNED = 32;
const BINARY_CHARACTER_SET = 63;
const MAX_PRECISION = 38;
/** The server sorts and groups by only the first 1,024 bytes of a text. */
const MAX_SORTED_BYTES = 1020;
const INTEGER_SIZES: Readonly<Record<number, number>> = {
  [Wire.tiny]: 0,
  [Wire.short]: 1,
  [Wire.int]: 2,
  [Wire.long]: 3,
};
const INTEGERS: readonly DataType[] = [
  { kind: "byte" },
  { kind: "short" },
  { kind: "int" },
  { kind: "long" },
  decimalType(20, 0),
];

export interface ColumnRules {
  readonly server: MysqlServer;
  readonly prefersWallClock: boolean;
  readonly timeZone: string;
}

/** The type that holds every value of a column. */
export function naturalType(packet: FieldPacket, { tinyInt1isBit = true }: MysqlServer): DataType {
  const { columnType = 0, columnLength = 0, decimals, characterSet } = packet;
  const isUnsigned = (Number(packet.flags) & UNSIGNED) !== 0;
  if (columnLength === 1 && (columnType === Wire.bit || (columnType === Wire.tiny && tinyInt1isBit && !isUnsigned)))
    return { kind: "boolean" };
  // An unsigned integer gets the next wider type.
  if (columnType in INTEGER_SIZES) return INTEGERS[INTEGER_SIZES[columnType] + Number(isUnsigned)];
  switch (columnType) {
    case Wire.medium:
      return { kind: "int" };
    case Wire.year:
      return { kind: "short" };
    case Wire.float:
      return { kind: "float" };
    case Wire.double:
      return { kind: "double" };
    case Wire.decimal: {
      const precision = Math.max(1, decimals, columnLength - Number(decimals > 0) - Number(!isUnsigned));
      return precision <= MAX_PRECISION ? decimalType(precision, decimals) : { kind: "string" };
    }
    case Wire.date:
      return { kind: "date" };
    case Wire.timestamp:
      return { kind: "timestamp" };
    case Wire.datetime:
      return { kind: "timestamp_ntz" };
    case Wire.time:
    case Wire.json:
    case Wire.null:
      return { kind: "string" };
    default:
      return { kind: characterSet === BINARY_CHARACTER_SET ? "binary" : "string" };
  }
}

function valueSql(
  packet: FieldPacket,
  { kind }: DataType,
  { zeroDateTimeBehavior = "exception" }: MysqlServer,
): string {
  const name = quoteName(packet.name);
  // The server prints a float with 6 digits, and a double with a declared scale with only that many places.
  if (kind === "float" || kind === "double") return `(${name} + 0e0)`;
  if (kind === "boolean" && packet.columnType === Wire.bit) return `(${name} + 0)`;
  if (kind !== "date" && !kind.startsWith("timestamp")) return name;
  return zeroDateTimeBehavior === "exception"
    ? name
    : `IF(MONTH(${name}) > 0 AND DAYOFMONTH(${name}) > 0, ${name}, NULL)`;
}

function keyOf(value: string, { kind }: DataType, { columnLength = 0 }: FieldPacket): string | undefined {
  if (kind === "boolean") return `(${value} <> 0)`;
  if (kind !== "string" && kind !== "binary") return value;
  if (columnLength > MAX_SORTED_BYTES) return undefined;
  return kind === "string" ? bytesOf(value) : value;
}

/** `wanted` is the user's type for the column, if there is one. The column's text is then read as that type. */
export function remoteColumn(packet: FieldPacket, wanted: Field | undefined, rules: ColumnRules): RemoteColumn {
  const natural = naturalType(packet, rules.server);
  const type =
    wanted?.type ?? (natural.kind === "timestamp_ntz" && !rules.prefersWallClock ? { kind: "timestamp" } : natural);
  // An outer join or a zero date gives nulls in a column that is declared without them.
  const field = { name: packet.name, type, nullable: true };
  const value = valueSql(packet, natural, rules.server);
  if (sameType(type, natural)) {
    const key = keyOf(value, type, packet);
    const isVarchar = packet.columnType === Wire.varchar && type.kind === "string";
    return { field, remoteType: isVarchar ? "varchar" : typeName(type), value, equality: key, order: key };
  }
  if (isNested(type)) {
    throw new MillraceError("UNSUPPORTED_DATA_TYPE", `MySQL has no type that is read as ${typeName(type)}.`, {
      column: packet.name,
      hint: "Read it as string, and use from_json.",
    });
  }
  const isLocal = type.kind === "timestamp" && (natural.kind === "timestamp_ntz" || natural.kind === "date");
  const converted = isLocal ? `CONCAT(CAST(${value} AS DATETIME(6)), ${quoteText(` ${rules.timeZone}`)})` : value;
  return { field, remoteType: CONVERTED, value: converted, equality: undefined, order: undefined };
}

/** Plain data that changes when a column's name or type does. */
export function fingerprintOf(packets: readonly FieldPacket[]): string {
  return JSON.stringify(
    packets.map(({ name, columnType, flags, decimals }) => [name, columnType, Number(flags) & UNSIGNED, decimals]),
  );
}
