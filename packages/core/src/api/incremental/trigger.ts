import { MillraceError } from "../../types/errors.js";
import type { Trigger } from "./stream-writer.js";

const UNIT_MS = new Map([
  ["millisecond", 1],
  ["second", 1000],
  ["minute", 60_000],
  ["hour", 3_600_000],
  ["day", 86_400_000],
]);

function millisecondsOf(given: string | number): number {
  if (typeof given === "number") return given;
  const words = String(given).toLowerCase().replace("interval", "").trim().split(/\s+/);
  let total = 0;
  for (let at = 0; at < words.length; at += 2) {
    total += Number(words[at]) * (UNIT_MS.get(words[at + 1]?.replace(/s$/, "")) ?? Number.NaN);
  }
  return total;
}

/** The time between two batches, or `undefined` for a trigger that ends by itself. */
export function intervalOf(trigger: Trigger = { processingTime: 0 }): number | undefined {
  const entries = Object.entries(trigger).filter(([, value]) => value !== undefined);
  const [name, value] = entries.length === 1 ? entries[0] : [];
  if ((name === "availableNow" || name === "once") && value === true) return undefined;
  if (name === "continuous") throw new MillraceError("UNSUPPORTED_FEATURE", "the continuous trigger is not supported.");
  const interval = name === "processingTime" ? millisecondsOf(value) : Number.NaN;
  if (interval >= 0) return interval;
  throw new MillraceError("INVALID_OPTION", "this is not a trigger.", {
    hint: 'Give { availableNow: true }, or an interval such as { processingTime: "30 seconds" }.',
  });
}
