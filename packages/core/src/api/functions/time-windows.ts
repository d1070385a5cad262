import { callSyntax } from "../../plan/syntax.js";
import { Column } from "../column.js";
import type { ColumnOrName } from "./basic.js";
import { inputSyntax, type Text, valueSyntax, written } from "./declare.js";

/**
 * The fixed windows that hold a time, as a struct `window` of `start` and `end`. A row is repeated for each of its
 * windows, and left out if its time is null: `events.groupBy(window("at", "10 minutes", "5 minutes")).count()`.
 */
export function window(
  time: ColumnOrName,
  duration: string,
  slide: string = duration,
  startTime = "0 seconds",
): Column {
  return new Column(callSyntax("window", inputSyntax(time), ...[duration, slide, startTime].map(valueSyntax)));
}

/** A key for rows that are at most `gap` apart: `clicks.groupBy("user", session_window("at", "30 minutes")).count()`. */
export function session_window(time: ColumnOrName, gap: Text): Column {
  return new Column(callSyntax("session_window", inputSyntax(time), valueSyntax(gap)));
}

/** The last microsecond of a window: `window_time("window")`. */
export function window_time(column: ColumnOrName): Column {
  return new Column(callSyntax("window_time", inputSyntax(column)));
}

/** The start of the bucket that a time falls in: `time_bucket(expr("INTERVAL 15 MINUTES"), "at")`. */
export function time_bucket(size: Column, time: ColumnOrName, origin?: Column): Column {
  return new Column(callSyntax("time_bucket", ...written([size, time, origin]).map(inputSyntax)));
}
