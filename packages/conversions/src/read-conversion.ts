// Brings the columns of a file that states its own types to the schema that a scan asks for.
import { type DataType, MillraceError, type StructType, typeName } from "@millrace/core/connector";
import { type ColumnsConversion, columnsConversion } from "./convert-columns.js";
import { type Misfit, type ValuesConversion, valuesConversion } from "./convert-values.js";
import { declarationHint } from "./hints.js";

/** The readings that give the same stored values another meaning, which only a declared type asks for. */
const OTHER_READINGS: Partial<Record<DataType["kind"], readonly DataType["kind"][]>> = {
  timestamp: ["timestamp_ntz"],
  timestamp_ntz: ["timestamp"],
  year_month_interval: ["year_month_interval"],
  day_time_interval: ["day_time_interval"],
};

function convert(from: DataType, to: DataType, misfit: Misfit): ValuesConversion | undefined {
  if (OTHER_READINGS[from.kind]?.includes(to.kind)) return (vector) => ({ ...vector, type: to });
  return valuesConversion(from, to, misfit);
}

function misfit(column: string, from: DataType, to: DataType, text: string): Error {
  const reason = `the ${typeName(from)} value ${text} does not fit ${typeName(to)}.`;
  return new MillraceError("COLUMN_DATA_TYPE_MISMATCH", reason, { column, hint: declarationHint(from, to) });
}

/** Columns and nested fields go by name, and those that the file lacks are null. A value that would change is an error. */
export function readConversion(stored: StructType, wanted: StructType, caseSensitive: boolean): ColumnsConversion {
  return columnsConversion(stored, wanted, { caseSensitive, convert, misfit });
}
