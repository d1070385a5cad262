import { type DataType, MillraceError, type StructType, typeName } from "@millrace/core/connector";
import { KINDS, type Kind, MAX_NESTING, SPARK_TYPE, type TypeEntry } from "../metadata/messages.js";

/** As Spark stores the types that ORC lacks. */
const STAND_INS: Partial<Record<DataType["kind"], Kind>> = {
  timestamp_ntz: "long",
  day_time_interval: "long",
  year_month_interval: "int",
};

export function partsOf(type: DataType): DataType[] {
  if (type.kind === "struct") return type.fields.map((field) => field.type);
  if (type.kind === "map") return [type.key, type.value];
  return type.kind === "array" ? [type.element] : [];
}

/** In pre-order. Throws on a type that cannot be stored. */
export function typeEntriesOf(schema: StructType): TypeEntry[] {
  const entries: TypeEntry[] = [];
  const add = (type: DataType, column: string | undefined, depth: number): number => {
    if (depth > MAX_NESTING) {
      throw new MillraceError(
        "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE",
        `it is nested more than ${MAX_NESTING} levels deep.`,
        {
          column,
          hint: "Flatten the column, or store it as text with to_json.",
        },
      );
    }
    const standIn = STAND_INS[type.kind];
    const kind = KINDS.indexOf(standIn ?? (type.kind as Kind));
    if (kind < 0) {
      throw new MillraceError("UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE", `ORC cannot hold the type ${typeName(type)}.`, {
        column,
        hint: "Cast the column to another type, or drop it.",
      });
    }
    const id = entries.push({}) - 1;
    const names = type.kind === "struct" ? type.fields.map(({ name }) => name) : undefined;
    entries[id] = {
      kind,
      names,
      children: partsOf(type).map((part, index) => add(part, column ?? names?.[index], depth + 1)),
      attributes: standIn && [{ key: SPARK_TYPE, value: typeName(type) }],
      ...(type.kind === "decimal" && { precision: type.precision, scale: type.scale }),
    };
    return id;
  };
  add(schema, undefined, 0);
  return entries;
}
