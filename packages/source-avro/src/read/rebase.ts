// Spark 2 counts the days before 15 October 1582 in the Julian calendar, and so does a later Spark if it is told to.
import { type Calendar, type FlatVector, hybridCalendar, type Settings } from "@millrace/core/connector";
import type { ReadOptions } from "../options.js";
import type { Header } from "./container.js";

/** The calendar that a file's dates must be moved from, if any. */
export function legacyCalendar({ metadata }: Header, options: ReadOptions, settings: Settings): Calendar | undefined {
  const version = metadata.get("org.apache.spark.version");
  const isLegacy =
    version === undefined
      ? options.datetimeRebaseMode === "legacy"
      : Number.parseInt(version, 10) < 3 || metadata.has("org.apache.spark.legacyDateTime");
  return isLegacy ? hybridCalendar(metadata.get("org.apache.spark.timeZone") ?? settings.timeZone) : undefined;
}

/** The vector with its dates and timestamps, at any depth, in the proleptic Gregorian calendar. */
export function rebased(vector: FlatVector, calendar: Calendar): FlatVector {
  if (vector.layout === "list") return { ...vector, child: rebased(vector.child, calendar) };
  if (vector.layout === "struct")
    return { ...vector, children: vector.children.map((child) => rebased(child, calendar)) };
  if (vector.layout !== "fixed") return vector;
  const { type, values } = vector;
  if (type.kind === "date" && values instanceof Int32Array) return { ...vector, values: calendar.days(values) };
  return type.kind === "timestamp" && values instanceof BigInt64Array
    ? { ...vector, values: calendar.micros(values) }
    : vector;
}
