// What to tell a user whose value does not fit its column.
import { type DataType, type Field, SpelledTime, timeZone, valueParser } from "@millrace/core/connector";
import type { TimeKind, ValueRules } from "./rules.js";
import { cellOf } from "./values/cell.js";
import { PATTERN_OPTIONS, patternAdvice, patternFor } from "./values/patterns.js";
import { COMMA, type DecimalMark, POINT, SpelledNumber } from "./values/spelled-number.js";

const NUMERIC_KINDS = new Set(["byte", "short", "int", "long", "float", "double", "decimal"]);

/** The clause that states a decimal mark, such as `the option decimalSeparator to ","`. */
export function markSetting(mark: DecimalMark, { markOption }: ValueRules): string {
  const values = markOption === "locale" ? { comma: "de-DE", point: "en-US" } : { comma: ",", point: "." };
  return `the option ${markOption} to "${mark === COMMA ? values.comma : values.point}"`;
}

/** The clause that tells how to keep the rows in which `field`, or no particular column, cannot be read. */
export function keepRowsAdvice(field?: Pick<Field, "nullable">): string {
  const allowNull = field?.nullable === false ? "declare it without notNull() and " : "";
  return `${allowNull}set mode to "permissive" to keep such rows.`;
}

/** The hint for a not-null column. `isUnreadable` is true if the null stands for a value that could not be read. */
export function notNullHint(isUnreadable: boolean): string {
  if (isUnreadable) {
    return "Declare the column as string to keep the value, or without notNull() to keep the row with a null.";
  }
  return 'Declare the column without notNull(), or set mode to "dropMalformed" to leave such rows out.';
}

function timeAdvice(kind: TimeKind, text: string, rules: ValueRules): string | undefined {
  const cell = cellOf(text);
  const time = new SpelledTime();
  const order = time.scan(cell.text, cell.start, cell.end) ? time.order : "either";
  if (order === "either" && patternFor(text, "dayFirst") !== patternFor(text, "monthFirst")) {
    return `The day or the month could come first. ${patternAdvice(kind, text, undefined, rules)}`;
  }
  const name = PATTERN_OPTIONS[kind];
  // A pattern for this one value would not read the column's other values, which the user's pattern does.
  if (rules.options[name] !== undefined) return `It does not follow ${name}, which is "${rules.options[name]}".`;
  return /\d/.test(text) ? `If it is a ${kind}, set the option ${name} to its pattern.` : undefined;
}

function numberAdvice(type: DataType, text: string, rules: ValueRules): string | undefined {
  if (rules.decimalMark !== undefined || !/[.,]/.test(text)) return undefined;
  const number = new SpelledNumber();
  const parse = valueParser(type, timeZone("UTC"));
  const marks: DecimalMark[] = [POINT, COMMA];
  const settings = marks
    .filter((mark) => number.scan(cellOf(text), mark) && parse(number.text().replace(/\.0*$/, "")) !== undefined)
    .map((mark) => `${markSetting(mark, rules)} to read it as ${number.scan(cellOf(text), mark) && number.text()}`);
  return settings.length === 0 ? undefined : `Set ${settings.join(", or ")}.`;
}

/** The hint for a text that is no value of the column's type, when the read fails fast. */
export function valueHint(field: Pick<Field, "type" | "nullable">, text: string, rules: ValueRules): string {
  const { type } = field;
  const wayOut = `the column as string, or ${keepRowsAdvice(field)}`;
  let advice: string | undefined;
  if (Object.hasOwn(PATTERN_OPTIONS, type.kind)) advice = timeAdvice(type.kind as TimeKind, text, rules);
  else if (NUMERIC_KINDS.has(type.kind)) advice = numberAdvice(type, text, rules);
  return advice === undefined ? `Declare ${wayOut}` : `${advice} Otherwise declare ${wayOut}`;
}
