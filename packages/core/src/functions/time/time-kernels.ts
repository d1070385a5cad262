// Calls the date and time kernels, in `assembly/functions/times.ts`. They know the years 1 to 9999 and clocks with a
// fixed offset, so each function here gives `undefined` for a batch that needs the general code.

import { withArena } from "@millrace/kernels";
import { fillValues, MIN_KERNEL_ROWS, stageValues } from "../../columns/batch-memory.js";
import { isValid } from "../../columns/bitmap.js";
import { SAFE_TIMESTAMP_SECONDS } from "../../columns/calendar.js";
import { stageColumn } from "../../columns/kernel-column.js";
import { checkBytes } from "../../columns/slice-budget.js";
import { type PatternPart, patternParts } from "../../columns/text/datetime-pattern.js";
import type { TimeZone } from "../../columns/time-zone.js";
import { type BytesVector, type FixedValues, type FixedVector, fixedVector } from "../../columns/vector.js";
import { microsAfter, secondsAt, setMicros, wordsOf } from "../../columns/words.js";
import { INT, STRING } from "../../types/data-type.js";
import { newTextResult, textResult, withinSlice } from "../string/text-kernel.js";

/** The kernels' numbers for the fields of a time. */
export const TimeField = {
  YEAR: 0,
  QUARTER: 1,
  MONTH: 2,
  DAY: 3,
  HOUR: 4,
  MINUTE: 5,
  SECOND: 6,
  MICROS: 7,
  DAYS_SINCE_1970: 8,
} as const;
const TEXT_STEP = 9;
const TRIM_FRACTION_STEP = 10;

/** The field of each pattern letter that is a plain number, and the repetitions of the letter for which it is. */
const PATTERN_FIELDS: Readonly<Record<string, readonly [field: number, counts: string]>> = {
  y: [TimeField.YEAR, "4"],
  Q: [TimeField.QUARTER, "12"],
  M: [TimeField.MONTH, "12"],
  d: [TimeField.DAY, "12"],
  H: [TimeField.HOUR, "12"],
  m: [TimeField.MINUTE, "12"],
  s: [TimeField.SECOND, "12"],
  S: [TimeField.MICROS, "123456"],
};

/** The timestamps, shifted to the zone's wall clock unless one offset does that for them all. */
function onWallClock(times: FixedVector, zone: TimeZone): { times: FixedVector; offset: number } {
  if (zone.fixedOffset !== undefined) return { times, offset: zone.fixedOffset };
  const { type, length, validity } = times;
  const source = wordsOf(times.values);
  const shifted = new BigInt64Array(length);
  const target = wordsOf(shifted);
  for (let row = 0; row < length; row++) {
    if (!isValid(validity, row)) continue;
    const seconds = secondsAt(source, row);
    const offset = Math.abs(seconds) < SAFE_TIMESTAMP_SECONDS ? zone.offsetAt(seconds) : 0;
    setMicros(target, row, seconds + offset, microsAfter(source, row, seconds));
  }
  return { times: fixedVector(type, length, validity, shifted), offset: 0 };
}

/** A field, from YEAR to DAY, of each date. */
export function dateFields(dates: FixedVector, field: number): FixedValues | undefined {
  if (dates.length < MIN_KERNEL_ROWS) return undefined;
  return withArena((arena) =>
    fillValues(arena, INT, dates.length, (results) =>
      arena.kernels.dateFields(stageValues(arena, dates), dates.length, field, results),
    ),
  );
}

/** A field, from HOUR to DAYS_SINCE_1970, of each timestamp in a zone. */
export function clockFields(given: FixedVector, zone: TimeZone, field: number): FixedValues | undefined {
  if (given.length < MIN_KERNEL_ROWS) return undefined;
  const { times, offset } = onWallClock(given, zone);
  return withArena((arena) =>
    fillValues(arena, INT, times.length, (results) =>
      arena.kernels.clockFields(stageValues(arena, times), times.length, offset, field, results),
    ),
  );
}

function patternSteps(parts: readonly PatternPart[]): number[] | undefined {
  const steps: number[] = [];
  for (const part of parts) {
    if (part.kind === "optional") return undefined;
    if (part.kind === "text") {
      for (const byte of Buffer.from(part.text)) steps.push(TEXT_STEP, byte);
      continue;
    }
    const known = PATTERN_FIELDS[part.letter];
    if (!known?.[1].includes(`${part.count}`)) return undefined;
    steps.push(known[0], part.count);
  }
  return steps;
}

/** Writes timestamps by a valid pattern, if it has only plain text and numbers. If it ends in a fraction, that may be trimmed. */
export function numericFormatter(
  pattern: string,
  zone: TimeZone,
  trimsFraction = false,
): (times: FixedVector) => BytesVector | undefined {
  const steps = patternSteps(patternParts(pattern, false));
  if (trimsFraction) steps?.push(TRIM_FRACTION_STEP, 0);
  return (given) => {
    if (steps === undefined || given.length < MIN_KERNEL_ROWS) return undefined;
    checkBytes((steps.length / 2) * given.length);
    const { times, offset } = onWallClock(given, zone);
    return withinSlice(0, (arena) => {
      const result = newTextResult(arena);
      const program = arena.copyOf(Uint8Array.from(steps));
      const isDone = arena.kernels.formatTimes(
        result,
        times.length,
        stageColumn(arena, times),
        offset,
        program,
        steps.length / 2,
      );
      return isDone ? textResult(arena, result, STRING, times.validity) : undefined;
    });
  };
}
