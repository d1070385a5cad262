import { compareValues } from "../../columns/compare.js";
import type { Value } from "../../columns/values.js";
import { BOOLEAN } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import { scalar } from "../define.js";
import type { Family } from "../definition.js";
import { ANY } from "../parameters.js";

/** Whether a counter has run on from its previous reading without a reset. */
function continues(
  value: number | bigint | null,
  previous: Value,
  start: bigint | null,
  previousStart: bigint | null,
): boolean {
  if (value === null) return false;
  if (value < 0) throw new MillraceError("COUNTER_DIFF_NEGATIVE_COUNTER_VALUE", "a counter is negative.");
  if (start !== null && previousStart !== null && start !== previousStart) {
    if (start > previousStart) return false;
    throw new MillraceError("COUNTER_DIFF_START_TIME_DECREASED", "a counter's start time goes back.");
  }
  return previous !== null && compareValues(value, previous) >= 0;
}

/** What the analyzer builds counter_diff on. */
export const COUNTER_STEP: Family = () => [
  scalar("counter_continues", {
    isInternal: true,
    args: [ANY, ANY, ANY, ANY],
    type: BOOLEAN,
    nullable: false,
    takesNull: true,
    compute: continues,
  }),
];
