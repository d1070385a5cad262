// Spark's type for each of Avro's.
import {
  arrayType,
  type DataType,
  decimalType,
  type Field,
  MillraceError,
  mapType,
  parseSchema,
  structType,
} from "@millrace/core/connector";
import type { ReadOptions } from "../options.js";
import { type AvroType, shortName, valueMembers } from "./parse.js";

const MAX_PRECISION = 38;
/** Named types can be used many times within one another, so a short schema could stand for billions of fields. */
const MAX_FIELDS = 200_000;

function decimalOf({ logicalType, precision = 0, scale = 0 }: AvroType): DataType | undefined {
  // As the specification says, a logical type that is not valid is passed over.
  if (logicalType !== "decimal" || precision < 1 || scale > precision) return undefined;
  if (precision <= MAX_PRECISION) return decimalType(precision, scale);
  throw new MillraceError(
    "DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION",
    `a decimal has ${precision} digits, and the most is ${MAX_PRECISION}.`,
    {
      hint: "Declare a schema without this column.",
    },
  );
}

function sparkTypeOf({ sparkType }: AvroType, kinds: readonly string[]): DataType | undefined {
  if (sparkType === undefined || !/^(interval [a-z ]+|timestamp_ntz)$/.test(sparkType)) return undefined;
  const [{ type }] = parseSchema(`value ${sparkType}`).fields;
  return kinds.includes(type.kind) ? type : undefined;
}

/** The type of a value that is no record, array, map or union. */
export function atomicType(type: AvroType): DataType {
  const { kind, logicalType = "" } = type;
  switch (kind) {
    case "int":
      return logicalType === "date" ? { kind: "date" } : (sparkTypeOf(type, ["year_month_interval"]) ?? { kind });
    case "long":
      if (/^timestamp-(millis|micros)$/.test(logicalType)) return { kind: "timestamp" };
      if (/^local-timestamp-(millis|micros)$/.test(logicalType)) return { kind: "timestamp_ntz" };
      return sparkTypeOf(type, ["day_time_interval", "timestamp_ntz"]) ?? { kind };
    case "bytes":
    case "fixed":
      return decimalOf(type) ?? { kind: "binary" };
    case "string":
    case "enum":
      return { kind: "string" };
    case "boolean":
    case "float":
    case "double":
      return { kind };
    default:
      return { kind: "void" };
  }
}

/** Whether a timestamp counts milliseconds. */
export function countsMillis({ kind, logicalType = "" }: AvroType): boolean {
  return kind === "long" && logicalType.endsWith("timestamp-millis");
}

/** The one type that the members of a union are read as, if they are not read as a struct. */
export function mergedMember(members: readonly AvroType[]): AvroType | undefined {
  if (members.length <= 1) return members[0] ?? { kind: "null" };
  const kinds = members
    .map(({ kind, logicalType }) => logicalType ?? kind)
    .sort()
    .join();
  if (kinds === "int,long") return { kind: "long" };
  return kinds === "double,float" ? { kind: "double" } : undefined;
}

/** Maps the types of one schema. */
export class TypeMapper {
  private fieldsLeft = MAX_FIELDS;

  constructor(private readonly options: ReadOptions) {}

  /** `undefined` for a record that lies too deep within itself. `within` has the records around the type. */
  typeOf(type: AvroType, within: readonly AvroType[] = []): DataType | undefined {
    if (--this.fieldsLeft < 0)
      throw new MillraceError("UNSUPPORTED_FEATURE", `its schema has more than ${MAX_FIELDS} fields.`);
    switch (type.kind) {
      case "record":
        if (this.isTooDeep(type.name, within.filter((outer) => outer === type).length)) return undefined;
        return structType(type.fields.flatMap((field) => this.fieldOf(field.name, field.type, [...within, type])));
      case "array":
      case "map": {
        const items = this.typeOf(type.items, within);
        return items && (type.kind === "array" ? arrayType(items, true) : mapType({ kind: "string" }, items, true));
      }
      case "union": {
        const members = valueMembers(type);
        const merged = mergedMember(members);
        if (merged !== undefined) return this.typeOf(merged, within);
        return structType(
          members.flatMap((member, index) => this.fieldOf(this.memberName(member, index), member, within)),
        );
      }
      default:
        return atomicType(type);
    }
  }

  /** The field of the struct that a union's member is read into. */
  memberName(member: AvroType, index: number): string {
    const { enableStableIdentifiersForUnionType, stableIdentifierPrefixForUnionType = "member_" } = this.options;
    if (!enableStableIdentifiersForUnionType) return `member${index}`;
    return stableIdentifierPrefixForUnionType + ("name" in member ? shortName(member.name) : member.kind);
  }

  private fieldOf(name: string, avroType: AvroType, within: readonly AvroType[]): Field[] {
    const type = this.typeOf(avroType, within);
    return type === undefined ? [] : [{ name, type, nullable: true }];
  }

  private isTooDeep(name: string, depth: number): boolean {
    const { recursiveFieldMaxDepth = -1 } = this.options;
    if (depth === 0 || recursiveFieldMaxDepth > 0) return depth > 0 && depth >= recursiveFieldMaxDepth;
    throw new MillraceError("UNSUPPORTED_FEATURE", `the record ${name} holds itself, which no column can.`, {
      hint: "Set the option recursiveFieldMaxDepth to the number of levels to read. Deeper ones are left out.",
    });
  }
}
