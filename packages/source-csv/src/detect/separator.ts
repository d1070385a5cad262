// Chooses the separator, and the manner of quoting, under which a file's first records make the best table.

import { bufferOf, MillraceError } from "@millrace/core/connector";
import { commonest, countTitles, type Expected, hasExpectedNames, kindOf } from "@millrace/inference";
import { type Dialect, withSeparator } from "../read/dialect.js";
import type { Rules } from "../read/rules.js";
import type { Window } from "../read/window.js";
import { type SampleRecord, sampleRecords } from "./sample.js";

export const SAMPLED_RECORDS = 40;
const CANDIDATES = [",", ";", "\t", "|"];
const BACKSLASH = 0x5c;
/** Another candidate, used as a separator would be and not as in a sentence. */
const LEFT_OVER = /[;,|](?! )|\t/;

export interface Reading {
  readonly dialect: Dialect;
  readonly records: readonly SampleRecord[];
}

function faultCount({ records }: Reading): number {
  const usual = commonest(records.map(({ cells }) => cells.length));
  return records.filter(({ cells, isBroken }) => isBroken || cells.length !== usual).length;
}

/** Allows spaces before quotes, or Spark's backslashes, where the records ask for that. */
export function readSample(
  window: Window,
  from: number,
  dialect: Dialect,
  { options, isSpark, isForeign }: Rules,
): Reading {
  const read = (changes: Partial<Dialect>): Reading => {
    const changed = { ...dialect, ...changes };
    return { dialect: changed, records: sampleRecords(window, changed, from, SAMPLED_RECORDS) };
  };
  const plain = read({});
  if (isSpark || isForeign) return plain;
  if (options.ignoreLeadingWhiteSpace === undefined && plain.records.some(({ hasLateQuote }) => hasLateQuote)) {
    const spaced = read({ spaceBeforeQuote: true });
    if (spaced.records.length > 0 && faultCount(spaced) <= faultCount(plain)) return spaced;
  }
  if (options.escape === undefined && plain.records.some(({ isBroken }) => isBroken)) {
    const escaped = read({ escape: BACKSLASH, escapeOfEscape: BACKSLASH });
    if (escaped.records.length > 0 && !escaped.records.some(({ isBroken }) => isBroken)) return escaped;
  }
  return plain;
}

/** Figures that are compared in order; more is better. `undefined` if the reading gives no table. */
function meritOf({ records }: Reading, rules: Rules, expected: Expected | undefined): number[] | undefined {
  const titles = countTitles(records, rules.options.header, expected);
  const table = records.slice(titles);
  const [first] = table;
  if (first === undefined || first.cells.length < 2 || first.isBroken) return undefined;
  const share = (count: number, total = table.length): number => Math.round((10 * count) / total);
  const fits = table.filter(
    ({ cells, filled, isBroken }) => !isBroken && cells.length >= first.filled && filled <= first.cells.length,
  );
  const isSplit = table.filter(({ cells }) => cells.length > 1);
  if (share(isSplit.length) < 5) return undefined;
  const cells = table.flatMap((record) => record.cells);
  const kinds = cells.map(kindOf);
  const clean = cells.filter((cell, index) => kinds[index] !== "text" || !LEFT_OVER.test(cell));
  return [
    Number(hasExpectedNames(first.cells, expected)),
    // Titles above a header that holds another separator are likelier the true header, which this one does not split.
    Number(titles === 0 || !first.cells.some((cell) => LEFT_OVER.test(cell))),
    share(fits.length),
    Number(clean.length === cells.length),
    Number(first.cells.length === expected?.names.length),
    -titles,
    share(kinds.filter((kind) => kind !== "text" && kind !== "empty").length, cells.length),
    first.cells.length,
  ];
}

function compareMerits(a: readonly number[], b: readonly number[]): number {
  return a.map((figure, index) => b[index] - figure).find((difference) => difference !== 0) ?? 0;
}

export function chooseSeparator(
  window: Window,
  from: number,
  stated: Dialect,
  rules: Rules,
  expected: Expected | undefined,
): Reading {
  const read = (separator: string): Reading => readSample(window, from, withSeparator(stated, separator), rules);
  const byComma = read(",");
  const { records } = byComma;
  const start = bufferOf(window.bytes).subarray(from, records.at(-1)?.end ?? window.limit);
  const rivals = CANDIDATES.slice(1).filter(
    (separator) => start.includes(separator) && separator !== rules.marks.quote,
  );
  const isPlain =
    records.length > 1 &&
    records[0].cells.length > 1 &&
    faultCount(byComma) === 0 &&
    records[0].filled === records[1].filled;
  const firstLines = start.subarray(0, (records[0]?.end ?? from) - from);
  if (isPlain && !rivals.some((separator) => firstLines.includes(separator))) return byComma;

  const ranked = [byComma, ...rivals.map(read)]
    .flatMap((reading, index) => {
      const merit = rivals.length === 0 ? undefined : meritOf(reading, rules, expected);
      return merit === undefined ? [] : [{ reading, merit, separator: [",", ...rivals][index] }];
    })
    .sort((a, b) => compareMerits(a.merit, b.merit));
  const [best, second] = ranked;
  if (best === undefined) return isOneColumnWithDecimalCommas(records, expected) ? read(";") : byComma;
  if (second === undefined || compareMerits(best.merit, second.merit) !== 0) return best.reading;
  const both = `${JSON.stringify(best.separator)} and ${JSON.stringify(second.separator)}`;
  throw new MillraceError("AMBIGUOUS_SEPARATOR", `${both} could each be the separator.`, {
    hint: "Set the option sep.",
  });
}

function isOneColumnWithDecimalCommas(
  [first, ...rest]: readonly SampleRecord[],
  expected: Expected | undefined,
): boolean {
  if (first?.cells.length !== 1 || kindOf(first.cells[0]) !== "text" || (expected?.names.length ?? 1) > 1) return false;
  const numbers = rest.map(({ cells }) => cells.join());
  const withComma = numbers.filter((text) => text.includes(",")).length;
  // Without a schema, a comma in every line could as well be a separator.
  const isClear = withComma > 0 && (expected !== undefined || withComma < numbers.length);
  return isClear && numbers.every((text) => /^-?\d[\d.]*(,\d+)?$/.test(text));
}
