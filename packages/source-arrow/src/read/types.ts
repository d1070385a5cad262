// Millrace's type for each of Arrow's.
import {
  arrayType,
  type DataType,
  decimalType,
  type Field,
  MillraceError,
  mapType,
  structType,
} from "@millrace/core/connector";
import { TimeUnit, TypeId } from "../metadata/layout.js";
import type { ArrowField } from "../metadata/schema.js";
import type { ReadOptions } from "../options.js";

const MAX_PRECISION = 38;
const INTEGERS: readonly DataType[] = [
  { kind: "byte" },
  { kind: "short" },
  { kind: "int" },
  { kind: "long" },
  decimalType(20, 0),
];

function knownType({ type, children }: ArrowField, options: ReadOptions): DataType | undefined {
  const { width = 0, precision = 0, scale = 0 } = type;
  if (type.unit === TimeUnit.nanosecond && options.nanosAsLong) return { kind: "long" };
  switch (type.id) {
    case TypeId.null:
      return { kind: "void" };
    case TypeId.bool:
      return { kind: "boolean" };
    case TypeId.int:
      // An unsigned integer gets the next wider type.
      return INTEGERS[Math.log2(width) + Number(!type.isSigned)];
    case TypeId.float:
      return { kind: width === 8 ? "double" : "float" };
    case TypeId.decimal: {
      const fits = precision >= 1 && precision <= MAX_PRECISION && scale >= 0 && scale <= precision;
      return fits ? decimalType(precision, scale) : undefined;
    }
    case TypeId.utf8:
    case TypeId.largeUtf8:
    case TypeId.utf8View:
      return { kind: "string" };
    case TypeId.binary:
    case TypeId.largeBinary:
    case TypeId.binaryView:
    case TypeId.fixedSizeBinary:
      return { kind: "binary" };
    case TypeId.date:
      return { kind: "date" };
    case TypeId.timestamp:
      return { kind: type.hasZone ? "timestamp" : "timestamp_ntz" };
    case TypeId.time:
      return { kind: "day_time_interval", start: "hour", end: "second" };
    case TypeId.duration:
      return { kind: "day_time_interval", start: "day", end: "second" };
    case TypeId.interval:
      return width === 4 ? { kind: "year_month_interval", start: "year", end: "month" } : undefined;
    case TypeId.list:
    case TypeId.largeList:
    case TypeId.fixedSizeList:
      return arrayType(fieldOf(children[0], options).type, true);
    case TypeId.map: {
      const [key, value] = children[0].children;
      return mapType(fieldOf(key, options).type, fieldOf(value, options).type, true);
    }
    case TypeId.struct:
      return structType(children.map((child) => fieldOf(child, options)));
    default:
      return undefined;
  }
}

/** The column that a field is read as. Throws if Millrace has no type for it. */
export function fieldOf(field: ArrowField, options: ReadOptions): Field {
  const type = knownType(field, options);
  if (type !== undefined) return { name: field.name, type, nullable: true };
  const { id, precision, scale } = field.type;
  const name = Object.entries(TypeId).find(([, own]) => own === id)?.[0];
  const shown = id === TypeId.decimal ? `decimal(${precision},${scale})` : name;
  throw new MillraceError("UNSUPPORTED_ARROWTYPE", `Arrow's type ${shown} has no counterpart.`, {
    column: field.name,
    hint: "Declare a schema without this column.",
  });
}
