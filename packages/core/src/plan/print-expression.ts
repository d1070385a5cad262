import { valueFormatter } from "../columns/text/format-value.js";
import { timeZone } from "../columns/time-zone.js";
import type { Value } from "../columns/values.js";
import type { Predicate } from "../connector/predicate.js";
import { type DataType, isNested } from "../types/data-type.js";
import { typeToSql } from "../types/type-text.js";
import type { Expression } from "./expression.js";

const INFIX = new Set("+ - * / % div = <=> < <= > >= and or & | ^ << >> >>>".split(" "));
const IN_CAPITALS = new Set(
  `acos acosh asin asinh atan atan2 atanh cbrt cos cosh cot csc degrees e exp expm1 hypot log log10 log1p log2 pi power
  radians regexp regexp_like rlike sec signum sin sinh spark_partition_id sqrt tan tanh`.split(/\s+/),
);
const RENAMED = new Map([
  ["array_agg", "collect_list"],
  ["curdate", "current_date"],
  ["current_database", "current_schema"],
  ["dateadd", "date_add"],
  ["random", "rand"],
  ["to_varchar", "to_char"],
]);
/** How many arguments a name shows, for the functions whose later ones are only settings. */
const SHOWN_ARGS = new Map([
  ["uuid", 0],
  ...`any_value approx_count_distinct first first_value last last_value from_json to_json schema_of_json shuffle
    from_csv to_csv schema_of_csv from_xml to_xml schema_of_xml`
    .split(/\s+/)
    .map((name): [string, number] => [name, 1]),
  ["ilike", 2],
  ["try_make_timestamp", 6],
]);
const NAMED_AFTER_TYPES = new Set(
  "boolean tinyint smallint int bigint float double decimal date timestamp binary string".split(" "),
);
const TRIM_SIDES = { trim: "BOTH", ltrim: "LEADING", rtrim: "TRAILING" };

/** The comparator that Spark fills in for array_sort, with `v` for each variable. */
const NATURAL_ORDER =
  "lambdafunction((IF(((v IS NULL) AND (v IS NULL)), 0, (IF((v IS NULL), 1, (IF((v IS NULL), -1, (IF((v < v), -1, (IF((v > v), 1, 0)))))))))), v, v)".replaceAll(
    "v",
    "namedlambdavariable()",
  );

function printValue(type: DataType, value: Value, zone: string): string {
  if (value === null) return "NULL";
  if (value instanceof Uint8Array) return `X'${Buffer.from(value).toString("hex").toUpperCase()}'`;
  const text = valueFormatter(type, timeZone(zone))(value);
  return ["date", "timestamp", "timestamp_ntz"].includes(type.kind) ? `${typeToSql(type)} '${text}'` : text;
}

function printCase(args: readonly string[]): string {
  const words = args.map((arg, i) => `${i % 2 === 1 ? "THEN" : i === args.length - 1 ? "ELSE" : "WHEN"} ${arg}`);
  return `CASE ${words.join(" ")} END`;
}

/** The calls that Spark does not print as `name(arguments)`. */
function printSpecial(name: string, args: readonly string[]): string | undefined {
  const [first, second, third] = args;
  if (INFIX.has(name)) return `(${first} ${name === "div" ? name : name.toUpperCase()} ${second})`;
  if (NAMED_AFTER_TYPES.has(name)) return first;
  switch (name) {
    case "window":
    case "session_window":
      return name;
    case "not":
      return `(NOT ${first})`;
    case "negate":
      return `(- ${first})`;
    case "positive":
      return `(+ ${first})`;
    case "~":
      return `~${first}`;
    case "isnull":
      return `(${first} IS NULL)`;
    case "isnotnull":
      return `(${first} IS NOT NULL)`;
    case "in":
      return `(${first} IN (${args.slice(1).join(", ")}))`;
    case "when":
      return printCase(args);
    case "if":
      return `(IF(${args.join(", ")}))`;
    case "getitem":
      return `${first}[${second}]`;
    case "like":
      return `${first} LIKE ${second}${third === undefined || third === "\\" ? "" : ` ESCAPE '${third}'`}`;
    case "extract":
    case "datepart":
      return `${name}(${first} FROM ${second})`;
    case "trim":
    case "ltrim":
    case "rtrim":
      return second === undefined ? undefined : `TRIM(${TRIM_SIDES[name]} ${first} FROM ${second})`;
    case "ceil":
    case "floor":
      return second === undefined ? `${name.toUpperCase()}(${first})` : undefined;
    case "percentile_cont":
    case "percentile_disc":
      return `${name}(${second}) WITHIN GROUP (ORDER BY ${first}${third === "true" ? " DESC" : ""})`;
    case "mode":
      return second === "true"
        ? `mode() WITHIN GROUP (ORDER BY ${first}${third === "true" ? "" : " DESC"})`
        : `mode(${first})`;
    case "array_sort":
      return second === undefined ? `array_sort(${first}, ${NATURAL_ORDER})` : undefined;
    default:
      return undefined;
  }
}

export function printCall(name: string, args: readonly Expression[], zone: string, distinct = false): string {
  // An empty label marks an argument that the user did not write and Spark does not show.
  const printed = args.filter(({ label }) => label !== "").map((arg) => printExpression(arg, zone));
  const shownName = IN_CAPITALS.has(name) ? name.toUpperCase() : (RENAMED.get(name) ?? name);
  const shownArgs = printed.slice(0, SHOWN_ARGS.get(name));
  return printSpecial(name, printed) ?? `${shownName}(${distinct ? "DISTINCT " : ""}${shownArgs.join(", ")})`;
}

/** The name that Spark gives to a column computed by this expression. */
export function printExpression(expression: Expression, zone: string): string {
  if (expression.label !== undefined) return expression.label;
  switch (expression.kind) {
    case "attribute":
      return expression.name;
    case "literal":
      return printValue(expression.type, expression.value, zone);
    case "cast": {
      const child = printExpression(expression.args[0], zone);
      if (expression.isImplicit || isNested(expression.type)) return child;
      return `${expression.mode === "try" ? "TRY_CAST" : "CAST"}(${child} AS ${typeToSql(expression.type)})`;
    }
    case "field":
      return `${printExpression(expression.args[0], zone)}.${expression.name}`;
    case "variable":
      return "namedlambdavariable()";
    case "lambda":
      return printCall("lambdafunction", [...expression.args, ...expression.parameters], zone);
    case "aggregate":
      return printCall(expression.name, expression.args, zone, expression.distinct);
    case "call":
      if (expression.name === "from_json" && expression.type.kind === "map") return "entries";
      return printCall(expression.name, expression.args, zone);
  }
}

export function printPredicate(predicate: Predicate, zone: string): string {
  if (predicate.op === "not") return `NOT (${printPredicate(predicate.child, zone)})`;
  if (!("column" in predicate)) {
    const [left, right] = [predicate.left, predicate.right].map((side) => printPredicate(side, zone));
    return `(${left} ${predicate.op.toUpperCase()} ${right})`;
  }
  const { path, type } = predicate.column;
  const name = path.join(".");
  const show = (value: Value): string => (typeof value === "string" ? `'${value}'` : printValue(type, value, zone));
  if (predicate.op === "isNull") return `${name} IS NULL`;
  if (predicate.op === "in") return `${name} IN (${predicate.values.map(show).join(", ")})`;
  return `${name} ${predicate.op} ${show(predicate.value)}`;
}
