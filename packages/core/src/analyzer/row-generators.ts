// stack and json_tuple, each as the array of structs that `inline` would spread into the same rows.
import { evaluateConstant, isConstant } from "../functions/evaluate.js";
import { coerce, resolveCall } from "../functions/resolve-call.js";
import { type Expression, literal } from "../plan/expression.js";
import { INT, STRING, sameType, VOID } from "../types/data-type.js";
import { MillraceError } from "../types/errors.js";
import type { Settings } from "../types/settings.js";

function arrayOfRows(rows: readonly (readonly Expression[])[], prefix: string, settings: Settings): Expression {
  const structs = rows.map((row) => {
    const args = row.flatMap((value, index) => [literal(STRING, `${prefix}${index}`), value]);
    return resolveCall("named_struct", args, settings);
  });
  return resolveCall("array", structs, settings);
}

export function stackedRows([count, ...values]: readonly Expression[], settings: Settings): Expression {
  const rowCount = count.type.kind === "int" && isConstant(count) ? Number(evaluateConstant(count, settings)) : 0;
  if (rowCount < 1)
    throw new MillraceError("DATATYPE_MISMATCH", "stack needs a constant, positive number of rows first.");
  const width = Math.ceil(values.length / rowCount);
  const types = Array.from({ length: width }, (_, column) => {
    const given = values.filter(({ type }, index) => index % width === column && type.kind !== "void");
    if (given.every(({ type }) => sameType(type, given[0].type))) return given[0]?.type ?? VOID;
    throw new MillraceError("DATATYPE_MISMATCH", `the values in column ${column + 1} of stack differ in type.`, {
      hint: "Cast them to one type.",
    });
  });
  const filledCount = Math.ceil(values.length / width);
  const rows = Array.from({ length: Math.min(rowCount, filledCount + 1) }, (_, row) =>
    types.map((type, column) => coerce(values[row * width + column] ?? literal(type, null), type, settings)),
  );
  const listed = arrayOfRows(rows, "col", settings);
  if (rows.length === rowCount) return listed;
  // The rows past the values are all null, and may be too many to write out.
  const blanks = resolveCall("array_repeat", [literal(VOID, null), literal(INT, rowCount - rows.length)], settings);
  return resolveCall("concat", [listed, blanks], settings);
}

export function jsonTuple([json, ...keys]: readonly Expression[], settings: Settings): Expression {
  if (![json, ...keys].every(({ type }) => type.kind === "string")) {
    throw new MillraceError("DATATYPE_MISMATCH", "json_tuple takes only strings.");
  }
  const values = keys.map((key) => resolveCall("json_member", [json, key], settings));
  return arrayOfRows([values], "c", settings);
}
