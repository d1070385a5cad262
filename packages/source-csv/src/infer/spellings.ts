// Finds how a file spells its numbers and dates, where the schema is given.
import type { Context, Field, TextFile } from "@millrace/core/connector";
import {
  decimalMarkWarning,
  type Spelling,
  settled,
  spellingOf,
  TIME,
  Trait,
  withFileSpelling,
} from "@millrace/inference";
import type { Layout } from "../detect/layout.js";
import { separatorText } from "../read/dialect.js";
import type { Rules } from "../read/rules.js";
import type { Window } from "../read/window.js";
import { type Surveyor, Tally } from "./survey.js";

const GLANCED_RECORDS = 8;
/** A file up to this size is read through whenever its first records leave anything open. */
const SMALL_FILE = 2 ** 20;
const IN_DOUBT = Trait.pointInDoubt | Trait.commaInDoubt | Trait.orderInDoubt;

const INTEGERS = new Set(["byte", "short", "int", "long"]);
const FRACTIONALS = new Set(["float", "double", "decimal"]);
const TIMES = new Set(["date", "timestamp", "timestamp_ntz"]);

export interface SpelledFile {
  readonly text: TextFile;
  readonly size: number;
  readonly layout: Layout;
  readonly sample: Window;
  /** For each field of a record, its column. */
  readonly fields: readonly (Field | undefined)[];
}

/** Goes by the first records; and by the whole file, if they leave something open that could matter. */
export async function findSpellings(
  { text, size, layout, sample, fields }: SpelledFile,
  surveyor: Surveyor,
  rules: Rules,
  context: Context,
): Promise<Spelling[]> {
  const kinds = fields.map((field) => field?.type.kind ?? "string");
  const isWanted = kinds.map((kind) => INTEGERS.has(kind) || FRACTIONALS.has(kind) || TIMES.has(kind));
  const separator = separatorText(layout.dialect);
  const tally = new Tally(layout, isWanted);
  const spelled = (): number[] => withFileSpelling(tally.traits, separator === ",", rules.dateOrder).map(settled);
  const isOpen = (traits: number, index: number): boolean => {
    // What another column shows yields to what the column itself shows further down.
    const leansOnOthers = traits & Trait.borrowedOrder && tally.columns[index].traits & Trait.orderInDoubt;
    if (traits & (IN_DOUBT | Trait.borrowedMark) || leansOnOthers) return true;
    if (TIMES.has(kinds[index])) return !(traits & TIME) && size <= SMALL_FILE;
    const lacksMark =
      FRACTIONALS.has(kinds[index]) && (rules.decimalMark ?? spellingOf(traits).decimalMark) === undefined;
    return lacksMark && (separator !== "," || size <= SMALL_FILE);
  };
  surveyor.glance(tally, sample, GLANCED_RECORDS);
  if (spelled().some(isOpen)) await surveyor.survey(tally, text, context);

  const shown = spelled();
  return fields.map((field, index) => {
    const traits = shown[index] ?? 0;
    if (field !== undefined && FRACTIONALS.has(kinds[index]) && traits & (Trait.pointInDoubt | Trait.borrowedMark)) {
      const warning = decimalMarkWarning(field.name, tally.columns[index], traits, separator, rules);
      if (warning !== undefined) context.warn(warning);
    }
    return isWanted[index] ? spellingOf(traits) : {};
  });
}
