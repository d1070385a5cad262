// What to tell a user whose file does not fit the type that it is read as.
import { type DataType, isNested, MillraceError, typeName } from "@millrace/core/connector";
import type { Misfit } from "./convert-values.js";
import { commonType, gradeOf } from "./table.js";

/** Names a type that holds the file's values, and also those of any other files that `wanted` was meant for. */
export function declarationHint(stored: DataType, wanted: DataType): string {
  const common = commonType(stored, wanted);
  if (common !== undefined && [stored, wanted].every((type) => gradeOf(type, common) === "exact")) {
    return `Declare the column as ${typeName(common)}.`;
  }
  if (isNested(wanted) || gradeOf(stored, { kind: "string" }) !== "text") {
    return `Declare the column as ${typeName(stored)}.`;
  }
  return `Declare the column as string, or as ${typeName(stored)} if every file has that type.`;
}

/** The error for a stored value that the type `wanted` would change. `code` is the format's own. */
export function readMisfit(code: string, stored: DataType, wanted: DataType): Misfit {
  return (text) => {
    const reason = `the ${typeName(stored)} value ${text} does not fit ${typeName(wanted)}.`;
    return new MillraceError(code, reason, { hint: declarationHint(stored, wanted) });
  };
}
