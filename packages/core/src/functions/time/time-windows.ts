// `window` and `session_window` change a query's rows, so they are only checked here. analyzer/time-window.ts plans them.
import { intervalFromUnits, UNIT_SIZES } from "../../columns/text/interval-text.js";
import { type Expression, literal } from "../../plan/expression.js";
import { type DataType, isIntegral, STRING, sameType, structType } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import { derived, literalValue, remembering, scalar, stringLiteral } from "../define.js";
import type { Builder, Family } from "../definition.js";
import { ANY, ANY_TIMESTAMP, only } from "../parameters.js";
import { quoted } from "../row-failures.js";
import { addToInstant, zoneOf } from "./clock.js";

/** Days are kept apart from microseconds, since a day on the wall clock is not always 24 hours. */
interface Duration {
  months: number;
  days: number;
  micros: bigint;
}

/** All in microseconds. */
export interface WindowSizes {
  readonly duration: bigint;
  readonly slide: bigint;
  readonly offset: bigint;
}

export const MICROSECOND = literal({ kind: "day_time_interval", start: "second", end: "second" }, 1n);

function parseDuration(text: string): Duration {
  const invalid = (): MillraceError =>
    new MillraceError("CANNOT_PARSE_INTERVAL", `${quoted(text)} is not a duration.`, {
      hint: "Write it like '10 minutes' or '1 day 12 hours'.",
    });
  const body = text.trim().replace(/^interval\s+/i, "");
  const matches = [...body.matchAll(/([+-]?\s*[\d.]+)\s+([a-z]+)(?:\s+|$)/giy)];
  if (body === "" || matches.map(([match]) => match).join("") !== body) throw invalid();
  const duration: Duration = { months: 0, days: 0, micros: 0n };
  for (const [, amount, unit] of matches) {
    const part = intervalFromUnits([[amount, unit]]);
    if (part === undefined) throw invalid();
    if (typeof part.value === "number") duration.months += part.value;
    else if (part.type.start === "day") duration.days += Number(part.value / UNIT_SIZES.day);
    else duration.micros += part.value;
  }
  return duration;
}

function fixedMicros(arg: Expression): bigint {
  const value = literalValue(arg) ?? null;
  if (value !== null && isIntegral(arg.type)) return BigInt(value as number | bigint);
  if (typeof value !== "string") {
    throw new MillraceError("DATATYPE_MISMATCH", "the durations of window are constant text, such as '10 minutes'.");
  }
  const { months, days, micros } = parseDuration(value);
  if (months === 0) return BigInt(days) * UNIT_SIZES.day + micros;
  throw new MillraceError("DATATYPE_MISMATCH", "a window has a fixed length, so it cannot be months or years.", {
    hint: "Group by time_bucket or date_trunc.",
  });
}

/** The checked durations among the arguments of `window`. */
export function windowSizes(args: readonly Expression[]): WindowSizes {
  const [duration, slide, offset] = args.slice(1).map(fixedMicros);
  if (slide > 0n && slide <= duration && offset < slide && -offset < slide) return { duration, slide, offset };
  throw new MillraceError(
    "DATATYPE_MISMATCH",
    "a window's slide must be positive and at most its duration, and its start time must be shorter than the slide.",
  );
}

function windowType(time: DataType): DataType {
  return structType(["start", "end"].map((name) => ({ name, type: time, nullable: true })));
}

/** The last microsecond of a window, or `undefined` if the argument is no window. */
function lastInstant(window: Expression, build: Builder): Expression | undefined {
  const type = window.type.kind === "struct" ? window.type.fields[0]?.type : undefined;
  if (!type?.kind.startsWith("timestamp") || !sameType(window.type, windowType(type))) return undefined;
  return build.call("-", { kind: "field", args: [window], name: "end", type, nullable: true }, MICROSECOND);
}

function misplaced(): never {
  throw new MillraceError("UNSUPPORTED_FEATURE", "a time window can only be selected, or be a key of a grouping.", {
    hint: "Add it as a column first.",
  });
}

export const TIME_WINDOWS: Family = () => [
  scalar("window", {
    args: [ANY_TIMESTAMP, ANY],
    arity: [2, 4],
    constants: [1, 2, 3],
    complete: ([time, duration, slide = duration, offset = stringLiteral("0 seconds")], build) => [
      lastInstant(time, build) ?? time,
      duration,
      slide,
      offset,
    ],
    type: ([time], args) => windowSizes(args) && windowType(time),
    nullable: (args) => windowSizes(args).slide < windowSizes(args).duration,
    kernel: misplaced,
  }),
  scalar("session_window", {
    args: [ANY_TIMESTAMP, only(({ kind }) => kind === "string")],
    complete: ([time, gap], build) => [lastInstant(time, build) ?? time, gap],
    type: ([time]) => windowType(time),
    nullable: false,
    kernel: misplaced,
  }),
  derived("window_time", [1, 1], ([window], build) => lastInstant(window, build)),
  scalar("session_end", {
    isInternal: true,
    args: [ANY_TIMESTAMP, STRING],
    type: "first",
    prepare: ({ type }, settings) => {
      const zone = zoneOf(type, settings);
      const durationOf = remembering(parseDuration);
      return (time: bigint, gap: string) => {
        const { months, days, micros } = durationOf(gap);
        return addToInstant(time, zone, months, days, micros);
      };
    },
  }),
];
