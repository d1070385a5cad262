// Functions that read and write dates and timestamps by a pattern.

import { isValid } from "../../columns/bitmap.js";
import { MICROS_PER_SECOND } from "../../columns/calendar.js";
import { asBytes, asFixed } from "../../columns/layouts.js";
import { patternPrinter } from "../../columns/text/format-datetime.js";
import { PatternReader } from "../../columns/text/parse-datetime.js";
import type { RowPrinter } from "../../columns/text/print-value.js";
import { type Value, valueReader } from "../../columns/values.js";
import { fixedVector } from "../../columns/vector.js";
import { wordsOf } from "../../columns/words.js";
import type { Call, Expression } from "../../plan/expression.js";
import { DATE, type DataType, isNested, LONG, STRING, TIMESTAMP, TIMESTAMP_NTZ } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import type { Settings } from "../../types/settings.js";
import { derived, intLiteral, literalValue, remembering, scalar, stringLiteral, trying } from "../define.js";
import type { Builder, Family, FunctionDefinition, Kernel, ScalarFunction } from "../definition.js";
import { isTime } from "../parameters.js";
import { allPresent, quoted, RowFailures } from "../row-failures.js";
import { buildBytes } from "../string/build-bytes.js";
import { zoneOf } from "./clock.js";
import { numericFormatter } from "./time-kernels.js";

const DEFAULT_PATTERN = stringLiteral("yyyy-MM-dd HH:mm:ss");

function parseKernel({ type, args: [, patternArg] }: Call, settings: Settings): Kernel {
  const zone = type.kind === "timestamp" ? zoneOf(type, settings) : undefined;
  const readerOf = remembering((pattern) => Object.assign(new PatternReader(pattern), { dropsZone: true }));
  const constant = literalValue(patternArg);
  return (args, length) => {
    const { data, offsets } = asBytes(args[0]);
    const [readText, readPattern] = args.map(valueReader);
    const failures = new RowFailures(allPresent(args, length), length, settings.ansi);
    const results = new BigInt64Array(length);
    const words = wordsOf(results);
    for (let row = 0; row < length; row++) {
      if (!isValid(failures.validity, row)) continue;
      const pattern = (constant ?? readPattern(row)) as string;
      if (readerOf(pattern).readTimestamp(data, offsets[row], offsets[row + 1], zone, words, row)) continue;
      failures.fail(row, () => {
        const reason = `${quoted(readText(row) as string)} does not match the pattern ${quoted(pattern)}.`;
        const hint = "Use try_to_timestamp or try_to_date, or set ansi: false, to get null for such values.";
        return new MillraceError("CANNOT_PARSE_TIMESTAMP", reason, { hint });
      });
    }
    return fixedVector(type, length, failures.validity, results);
  };
}

function formatKernel({ args: [, patternArg] }: Call, settings: Settings): Kernel {
  const printerFor = remembering((pattern) => patternPrinter(pattern, TIMESTAMP, zoneOf(TIMESTAMP, settings)));
  const constant = literalValue(patternArg);
  const formatterFor = remembering((pattern) => numericFormatter(pattern, zoneOf(TIMESTAMP, settings)));
  return (args, length) => {
    const quick = typeof constant === "string" ? formatterFor(constant)(asFixed(args[0])) : undefined;
    if (quick !== undefined) return quick;
    const printerOf = (pattern: Value): RowPrinter => printerFor(pattern as string)(asFixed(args[0]));
    const readPattern = valueReader(args[1]);
    const print: RowPrinter =
      typeof constant === "string" ? printerOf(constant) : (row, out) => printerOf(readPattern(row))(row, out);
    return buildBytes(STRING, length, allPresent(args, length), print);
  };
}

function parsing(type: DataType): ScalarFunction {
  return scalar(`parse_${type.kind}`, {
    isInternal: true,
    args: [STRING, STRING],
    type,
    nullable: "unless ansi",
    kernel: parseKernel,
  });
}

/** Without a pattern it is a cast. A value that is already a time needs no pattern. */
function converted(
  type: DataType,
  isLenient: boolean,
  [value, pattern]: readonly Expression[],
  build: Builder,
): Expression {
  const mode = isLenient ? "try" : undefined;
  if (pattern !== undefined && !isTime(value.type)) {
    const name = `${isLenient ? "try_" : ""}parse_${type.kind === "date" ? "timestamp" : type.kind}`;
    return build.cast(build.call(name, value, pattern), type);
  }
  const isNumberOfSeconds = type.kind === "timestamp" && value.type.kind !== "boolean";
  return build.cast(isTime(value.type) || isNumberOfSeconds ? value : build.cast(value, STRING), type, mode);
}

function conversion(names: string, type: DataType, isLenient = false): FunctionDefinition {
  return derived(names, [1, 2], (args, build) =>
    isNested(args[0].type) ? undefined : converted(type, isLenient, args, build),
  );
}

function unixTimestamp(args: readonly Expression[], build: Builder): Expression | undefined {
  if (!isTime(args[0].type) && !["string", "void"].includes(args[0].type.kind)) return undefined;
  const seconds = build.call(
    "div",
    build.call("unix_micros", converted(TIMESTAMP, false, args, build)),
    intLiteral(MICROS_PER_SECOND),
  );
  return { ...seconds, nullable: !build.settings.ansi || args.some((arg) => arg.nullable) };
}

export const PATTERNS: Family = () => [
  parsing(TIMESTAMP),
  trying("try_parse_timestamp", parsing(TIMESTAMP)),
  parsing(TIMESTAMP_NTZ),
  conversion("to_date", DATE),
  conversion("try_to_date", DATE, true),
  conversion("to_timestamp to_timestamp_ltz", TIMESTAMP),
  conversion("try_to_timestamp", TIMESTAMP, true),
  conversion("to_timestamp_ntz", TIMESTAMP_NTZ),
  derived("to_unix_timestamp", [1, 2], unixTimestamp, { defaults: [DEFAULT_PATTERN] }),
  derived("unix_timestamp", [0, 2], unixTimestamp, {
    complete: ([time, pattern = DEFAULT_PATTERN], build) => [time ?? build.call("current_timestamp"), pattern],
  }),
  scalar("date_format", { args: [TIMESTAMP, STRING], type: STRING, kernel: formatKernel }),
  derived(
    "from_unixtime",
    [1, 2],
    ([seconds, pattern], build) => ({
      ...build.call("date_format", build.call("timestamp_seconds", build.cast(seconds, LONG)), pattern),
      nullable: true,
    }),
    { defaults: [DEFAULT_PATTERN] },
  ),
];
