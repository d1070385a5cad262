// The guesses that connectors make about text which people saved. Three rules hold for all of them:
//
// 1. What the user states is never overruled.
// 2. A guess that could be wrong gives one warning, with the column, an example and the option that settles it.
// 3. Doing what a hint says gets the data unchanged, and a hint never suggests what is already set.
export { type CellKind, commonest, isBlank, kindOf } from "./header/cell-kinds.js";
export { columnNames, headerKey, nameKey } from "./header/column-names.js";
export {
  ambiguousHeader,
  type Expected,
  hasExpectedNames,
  headerWarning,
  isHeaderVerdict,
  judgeHeader,
  matchCount,
  type Verdict,
} from "./header/judge-header.js";
export { type HeaderLayout, type Mapping, mapColumns } from "./header/map-columns.js";
export { cellsOf, countTitles, type SampleRecord, titleWarning } from "./header/titles.js";
export { keepRowsAdvice, notNullHint, valueHint } from "./hints.js";
export { Notices, quoted } from "./notices.js";
export { type TimeKind, type ValueOptions, type ValueRules, valueRulesOf } from "./rules.js";
export { Classifier, namedDouble, type Observation } from "./types/classifier.js";
export { columnWarning, decimalMarkWarning, roundingWarning } from "./types/column-warnings.js";
export { Evidence } from "./types/evidence.js";
export {
  covers,
  hasConflict,
  type Spelling,
  settled,
  spellingOf,
  TIME,
  Trait,
  typeOf,
  withFileSpelling,
} from "./types/traits.js";
export { type ByteSpan, cellOf, type TextCell } from "./values/cell.js";
export { type Converter, converterFor } from "./values/converters.js";
export { losesDigits } from "./values/double-digits.js";
export { NumberReader, QuotedNumberReader } from "./values/number-reader.js";
export { PATTERN_OPTIONS, patternWarnings } from "./values/patterns.js";
export { COMMA, type DecimalMark, MINUS, POINT, ZERO } from "./values/spelled-number.js";
export { isFullDate, STARTS_WITH_DATE, TimeWatcher } from "./values/time-watcher.js";
