// The built-ins that Spark does not have under our name, or not with our arguments. All others go as they are.
import type { WireExpression } from "../protocol/messages.js";
import { call, cast, extract, integer, lambda, raise, text, variable } from "./nodes.js";

type Rewrite = (...args: WireExpression[]) => WireExpression;

function renamedTo(name: string): Rewrite {
  return (...args) => call(name, ...args);
}

function datePart(field: string): Rewrite {
  return (source) => call("date_part", text(field), source);
}

/** Spark's json_tuple can only stand alone in a select list. Of repeated keys, the last that is not null counts. */
function jsonMember(json: WireExpression, name: WireExpression): WireExpression {
  const entries = call("map_entries", call("from_json", json, text("MAP<STRING, STRING>")));
  const [key, value] = ["key", "value"].map((field) => extract(variable("entry"), text(field)));
  const matches = call(
    "filter",
    entries,
    lambda(["entry"], call("and", call("=", key, name), call("isnotnull", value))),
  );
  return extract(call("try_element_at", matches, integer(-1)), text("value"));
}

function onlyRow(value: WireExpression, count: WireExpression): WireExpression {
  const tooMany = raise("SCALAR_SUBQUERY_TOO_MANY_ROWS", "a subquery used as a value gave more than one row.");
  return call("if", call(">", count, integer(1)), tooMany, value);
}

function counterContinues(...[value, previous, start, previousStart]: WireExpression[]): WireExpression {
  const isSameRun = call("not", call("coalesce", call(">", start, previousStart), call("isnull", value)));
  return call(
    "when",
    call("<", value, integer(0)),
    raise("COUNTER_DIFF_NEGATIVE_COUNTER_VALUE", "a counter is negative."),
    call("and", call("isnotnull", value), call("<", start, previousStart)),
    raise("COUNTER_DIFF_START_TIME_DECREASED", "a counter's start time goes back."),
    call("and", isSameRun, call(">=", value, previous)),
  );
}

/** A pattern cannot leave out zeros, so on Spark a timestamp always has six places. */
function rowToJson(row: WireExpression): WireExpression {
  const pattern = "yyyy-MM-dd'T'HH:mm:ss.SSSSSS";
  const options = ["timestampFormat", `${pattern}XXXXX`, "timestampNTZFormat", pattern];
  return call("to_json", row, call("map", ...options.map((option) => text(option))));
}

export const REWRITES: ReadonlyMap<string, Rewrite> = new Map(
  Object.entries<Rewrite>({
    counter_continues: counterContinues,
    date_plus_months: renamedTo("+"),
    decode_text: renamedTo("decode"),
    exact_second: datePart("SECOND"),
    extractansiintervaldays: (span) =>
      datePart("DAY")(cast(span, { kind: "day_time_interval", start: "day", end: "second" })),
    getitem: extract,
    interval_div: renamedTo("div"),
    interval_field: (interval, unit) => call("date_part", unit, interval),
    interval_over: renamedTo("/"),
    interval_times: renamedTo("*"),
    iso_weekday: datePart("DAYOFWEEK_ISO"),
    json_member: jsonMember,
    negate: renamedTo("negative"),
    only_row: onlyRow,
    parse_timestamp: renamedTo("to_timestamp"),
    parse_timestamp_ntz: renamedTo("to_timestamp_ntz"),
    session_end: (time, gap) => call("+", time, { cast: { expr: gap, typeStr: "interval" } }),
    to_json_with_micros: rowToJson,
    timestamp_minus: renamedTo("-"),
    timestamp_plus: renamedTo("+"),
    try_parse_timestamp: renamedTo("try_to_timestamp"),
    year_of_week: datePart("YEAROFWEEK"),
  }),
);

/** What `try_eval` around arithmetic on times or text is in Spark. */
export const LENIENT_FORMS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    "+": "try_add",
    "-": "try_subtract",
    "*": "try_multiply",
    "/": "try_divide",
    "%": "try_mod",
    date_add: "try_add",
    date_plus_months: "try_add",
    date_sub: "try_subtract",
    interval_over: "try_divide",
    interval_times: "try_multiply",
    timestamp_minus: "try_subtract",
    timestamp_plus: "try_add",
  }),
);
