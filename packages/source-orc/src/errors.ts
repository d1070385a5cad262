import { declarationHint } from "@millrace/conversions";
import { type DataType, MillraceError, typeName } from "@millrace/core/connector";

export const MISMATCH = "ORC_COLUMN_DATA_TYPE_MISMATCH";

export function corrupt(reason: string): MillraceError {
  return new MillraceError("CORRUPT_FILE", reason, { hint: "The file is cut off or damaged." });
}

export function unsupported(reason: string, hint: string): MillraceError {
  return new MillraceError("UNSUPPORTED_FEATURE", reason, { hint });
}

/** For a column that has a value, and whose type does not convert to the one that is asked for. */
export function mismatch(stored: DataType, type: DataType): MillraceError {
  const reason = `the file holds ${typeName(stored)}, which cannot be read as ${typeName(type)}.`;
  return new MillraceError(MISMATCH, reason, { hint: declarationHint(stored, type) });
}

/** For a decimal that does not fit the type that the decoder was given. */
export function doesNotFit(type: DataType): MillraceError {
  const hint = "Declare the column as a decimal with more digits.";
  return new MillraceError(MISMATCH, `a value does not fit ${typeName(type)}.`, { hint });
}
