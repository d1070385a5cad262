import { ANY_TIMESTAMP, argumentType } from "../functions/parameters.js";
import { castNode, coerce, resolveCall } from "../functions/resolve-call.js";
import { type Expression, literal } from "../plan/expression.js";
import { isNumeric, STRING, TIMESTAMP } from "../types/data-type.js";
import { MillraceError } from "../types/errors.js";
import type { Settings } from "../types/settings.js";
import { resolveMember } from "./resolve-name.js";

/**
 * counter_diff in terms of the previous row that has a reading. `lastPresent` gives an expression's last value that is not
 * null among the earlier rows of the window.
 */
export function counterDiff(
  [value, start = literal(TIMESTAMP, null)]: readonly Expression[],
  lastPresent: (expression: Expression) => Expression,
  settings: Settings,
): Expression {
  const startType = argumentType(ANY_TIMESTAMP, start.type, settings);
  if (!isNumeric(value.type) || startType === undefined) {
    throw new MillraceError("DATATYPE_MISMATCH", "counter_diff takes a number, and optionally a timestamp.");
  }
  const call = (name: string, ...args: Expression[]): Expression => resolveCall(name, args, settings);
  const time = coerce(start, startType, settings);
  const reading = call("named_struct", literal(STRING, "value"), value, literal(STRING, "start"), time);
  const previous = lastPresent(call("when", call("isnotnull", value), reading));
  const [previousValue, previousTime] = ["value", "start"].map((name) => resolveMember(previous, name, settings));
  const difference = castNode(call("-", value, previousValue), value.type, "ansi", true);
  return call("when", call("counter_continues", value, previousValue, time, previousTime), difference);
}
