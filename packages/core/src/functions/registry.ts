import { APPROXIMATE } from "./aggregate/approximate.js";
import { BITMAPS } from "./aggregate/bitmaps.js";
import { BITS } from "./aggregate/bits.js";
import { CHOOSING } from "./aggregate/choose.js";
import { COLLECTING } from "./aggregate/collect.js";
import { COUNT } from "./aggregate/count.js";
import { HISTOGRAM } from "./aggregate/histogram.js";
import { MOMENTS } from "./aggregate/moments.js";
import { PERCENTILES } from "./aggregate/percentile.js";
import { SUM_AND_AVERAGE } from "./aggregate/sum.js";
import { ACCESS } from "./collection/access.js";
import { ARRAYS } from "./collection/arrays.js";
import { CONSTRUCTORS } from "./collection/construct.js";
import { FLOAT_VECTORS } from "./collection/float-vectors.js";
import { FOLDING } from "./collection/folding.js";
import { HIGHER_ORDER } from "./collection/higher-order.js";
import { MAPS } from "./collection/maps.js";
import { SEQUENCE } from "./collection/sequence.js";
import { FROM_CSV } from "./csv/from-csv.js";
import { TO_CSV } from "./csv/to-csv.js";
import type { Family, FunctionDefinition } from "./definition.js";
import { FROM_JSON } from "./json/from-json.js";
import { JSON_PATHS } from "./json/json-path.js";
import { SCHEMA_OF_JSON } from "./json/schema-of-json.js";
import { TO_JSON } from "./json/to-json.js";
import { AES } from "./scalar/aes.js";
import { ARITHMETIC } from "./scalar/arithmetic.js";
import { BITWISE } from "./scalar/bitwise.js";
import { COMPARISONS } from "./scalar/comparison.js";
import { CONDITIONALS } from "./scalar/conditional.js";
import { CONVERSIONS } from "./scalar/conversions.js";
import { COUNTER_STEP } from "./scalar/counter-step.js";
import { HASHES } from "./scalar/hashes.js";
import { LOGIC } from "./scalar/logic.js";
import { MATH } from "./scalar/math.js";
import { MEMBERSHIP } from "./scalar/membership.js";
import { ROUNDING } from "./scalar/rounding.js";
import { SESSION_USER } from "./scalar/session-user.js";
import { SUBQUERIES } from "./scalar/subquery.js";
import { VOLATILE } from "./scalar/volatile.js";
import { ENCODING } from "./string/encoding.js";
import { JOINING } from "./string/joining.js";
import { LENGTH_CHECKS } from "./string/length-checks.js";
import { LIKE } from "./string/like.js";
import { NUMBER_FORMAT } from "./string/number-format.js";
import { PRINTF } from "./string/printf.js";
import { REGEX } from "./string/regex.js";
import { SEARCH } from "./string/search.js";
import { SLICING } from "./string/slicing.js";
import { TEXT } from "./string/text.js";
import { URLS } from "./string/url.js";
import { MAKING } from "./time/making.js";
import { TIME_OPERATORS } from "./time/operators.js";
import { PARTS } from "./time/parts.js";
import { PATTERNS } from "./time/patterns.js";
import { SHIFTING } from "./time/shifting.js";
import { TIME_BUCKET } from "./time/time-bucket.js";
import { TIME_WINDOWS } from "./time/time-windows.js";
import { refuseSparkOnly, unknownFunction } from "./unknown-function.js";
import { USER_DEFINED } from "./user/definitions.js";
import { FROM_XML } from "./xml/from-xml.js";
import { SCHEMA_OF_XML } from "./xml/schema-of-xml.js";
import { TO_XML } from "./xml/to-xml.js";
import { XPATH } from "./xml/xpath.js";

/** The built-ins, under the headings of the function reference. */
export const BUILT_INS: Readonly<Record<string, readonly Family[]>> = {
  "Operators and logic": [ARITHMETIC, COMPARISONS, MEMBERSHIP, LOGIC, BITWISE],
  Conditionals: [CONDITIONALS],
  Conversions: [CONVERSIONS],
  Mathematics: [MATH, ROUNDING],
  Strings: [SLICING, JOINING, SEARCH, LIKE, TEXT, PRINTF, NUMBER_FORMAT, ENCODING, URLS],
  "Regular expressions": [REGEX],
  "Dates, times and intervals": [PARTS, SHIFTING, PATTERNS, MAKING, TIME_OPERATORS],
  "Time windows": [TIME_WINDOWS, TIME_BUCKET],
  "Arrays, maps and structs": [CONSTRUCTORS, ACCESS, ARRAYS, SEQUENCE, MAPS],
  "Higher-order functions": [HIGHER_ORDER, FOLDING],
  JSON: [FROM_JSON, TO_JSON, JSON_PATHS, SCHEMA_OF_JSON],
  CSV: [FROM_CSV, TO_CSV],
  XML: [FROM_XML, TO_XML, SCHEMA_OF_XML, XPATH],
  Hashes: [HASHES],
  Encryption: [AES],
  Bitmaps: [BITMAPS],
  Vectors: [FLOAT_VECTORS],
  "Random numbers and tasks": [VOLATILE],
  "The user": [SESSION_USER],
  Aggregates: [COUNT, SUM_AND_AVERAGE, CHOOSING, MOMENTS, BITS, COLLECTING, PERCENTILES, APPROXIMATE, HISTOGRAM],
};

const BY_NAME = new Map<string, FunctionDefinition>();
/** The families that no lookup has needed yet. Operators and aggregates, which nearly every job has, come first. */
const unread: Family[] = [
  ...new Set([...BUILT_INS["Operators and logic"], ...BUILT_INS.Aggregates, ...Object.values(BUILT_INS).flat()]),
];
unread.push(() => [...SUBQUERIES, ...USER_DEFINED], LENGTH_CHECKS, COUNTER_STEP);

function lookUp(written: string): FunctionDefinition | undefined {
  const wanted = written.toLowerCase();
  while (!BY_NAME.has(wanted) && unread.length > 0) {
    for (const definition of unread.shift()?.() ?? []) {
      for (const name of definition.names) BY_NAME.set(name, definition);
    }
  }
  return BY_NAME.get(wanted);
}

export function findFunction(name: string): FunctionDefinition {
  const definition = lookUp(name);
  if (definition !== undefined) return definition;
  refuseSparkOnly(name);
  const known = Object.values(BUILT_INS)
    .flat()
    .flatMap((family) => family())
    .flatMap(({ names, isInternal }) => (isInternal ? [] : names));
  throw unknownFunction(name, known);
}

export function isAggregateName(name: string): boolean {
  return lookUp(name)?.kind === "aggregate";
}

/** Whether the registry has a function of this name. */
export function hasFunction(name: string): boolean {
  return lookUp(name) !== undefined;
}
