// For inference: passes over a value only if it can tell nothing new of its column.
import { COMMA, covers, type Evidence, MINUS, POINT, Trait, ZERO } from "@millrace/inference";
import type { Dialect } from "../read/dialect.js";
import type { Rules } from "../read/rules.js";
import { generateRecordReader, type RecordPlan, type RecordReader } from "./record-code.js";
import { textCode } from "./text-code.js";
import {
  atDecimalMark,
  BOOLEAN_CODE,
  NEXT_FOUR_ARE_DIGITS,
  NEXT_IS_DIGIT,
  separatesWithinValues,
  timeCode,
} from "./value-code.js";

/** What a column's values are checked for. */
export type Check =
  "text" | "int" | "long" | "wideLong" | "point" | "comma" | "boolean" | "date" | "timestamp" | "none";

/** Where the times that are checked get stored. */
const SCRATCH = { values: new Int32Array(2), validity: new Uint8Array(0) };
const MAX_PLACES = 1000;
const DIGITS = `while (${NEXT_FOUR_ARE_DIGITS}) at += 4; while (${NEXT_IS_DIGIT}) at++;`;

function wholeDigits(most: number): string {
  return `
    if (bytes[at] === ${MINUS}) at++;
    const first = at;
    let digit = 0;
    ${DIGITS}
    if (at === first || (bytes[first] === ${ZERO} && at - first > 1)) break quick;
    if (at - first > ${most}${most === 18 ? ` + +(bytes[first] < ${ZERO + 9})` : ""}) break quick;`;
}

/** A check, and for fractions the numbers of places that are no news: `fewestPlaces` and `mostPaddedPlaces`. */
export type ColumnCheck = readonly [check: Check, fewestPlaces: number, mostPaddedPlaces: number];

/** The check that passes only values which add nothing to the evidence. */
export function checkFor({ traits, fewestPlaces, mostPaddedPlaces }: Evidence): ColumnCheck {
  const check = checkOf(traits);
  const isFraction = check === "point" || check === "comma";
  return isFraction ? [check, Math.min(fewestPlaces, MAX_PLACES), mostPaddedPlaces] : [check, 0, 0];
}

/** Leaves to the general code the fractions that a double may round, by the bounds of `losesDigits`. */
function placesCode(fewestPlaces: number, mostPaddedPlaces: number): string {
  return `
    const point = at++;
    ${DIGITS}
    const places = at - point - 1;
    if (places < ${fewestPlaces} || (places > ${mostPaddedPlaces} && bytes[at - 1] === ${ZERO})) break quick;
    if (at - first > 16) {
      let lead = first;
      while (lead === point || bytes[lead] === ${ZERO}) lead++;
      if (point - first > 10 || at - lead - +(lead < point) > 17) break quick;
    }`;
}

function checkOf(traits: number): Check {
  if (traits & Trait.text) return "text";
  if (covers(traits, Trait.fraction | Trait.pointMark)) return "point";
  if (covers(traits, Trait.fraction | Trait.commaMark)) return "comma";
  if (traits & Trait.long) return traits & Trait.inexact ? "wideLong" : "long";
  if (traits & Trait.int) return "int";
  if (traits & Trait.boolean) return "boolean";
  if (traits & Trait.timestamp) return "timestamp";
  return traits & Trait.date ? "date" : "none";
}

function checkCode([check, ...places]: ColumnCheck, dialect: Dialect, rules: Rules): string {
  if (check === "text") return textCode(dialect);
  switch (separatesWithinValues(dialect) ? "none" : check) {
    case "int":
      return wholeDigits(9);
    case "long":
      return wholeDigits(15);
    case "wideLong":
      return wholeDigits(18);
    case "point":
    case "comma":
      return `${wholeDigits(15)} if (${atDecimalMark(check === "point" ? POINT : COMMA, dialect)}) { ${placesCode(...places)} }`;
    case "boolean":
      return BOOLEAN_CODE;
    case "date":
      return timeCode("date", rules);
    case "timestamp":
      return timeCode("timestamp", rules);
    default:
      return "break quick;";
  }
}

export function checkingReader(
  plan: Omit<RecordPlan, "fields" | "constants">,
  checks: readonly ColumnCheck[],
  rules: Rules,
): RecordReader {
  return generateRecordReader({
    ...plan,
    fields: checks.map((check) => ({ empty: "", value: checkCode(check, plan.dialect, rules), arrays: SCRATCH })),
    constants: { zone: rules.zone },
  });
}
