// The one warning, if any, about the type that inference gave a column.
import type { Warning } from "@millrace/core";
import type { DataType } from "@millrace/core/connector";
import { markSetting } from "../hints.js";
import { quoted } from "../notices.js";
import type { ValueRules } from "../rules.js";
import { describeThousands } from "../values/number-reader.js";
import { patternAdvice } from "../values/patterns.js";
import { COMMA, POINT } from "../values/spelled-number.js";
import type { Evidence } from "./evidence.js";
import { doubtOf, settled, spellingOf, Trait } from "./traits.js";

/** The names of columns in which `1.10` comes after `1.9`. */
const NUMBERING_NAME = /(^|[^a-z])(ver|version|release|rev|revision|build|section|chapter|clause|code|id|no)$/i;
const KEEP_TEXT = "declare the column as string, or set the option inferSchema to false.";

function warning(code: string, column: string, description: string): Warning {
  return { code, column, message: `Column ${quoted(column)} ${description}` };
}

function exampleOf({ examples }: Evidence, ...traits: number[]): string {
  return traits.map((trait) => examples.get(trait)).find((text) => text !== undefined) ?? "";
}

function keptAsText(name: string, evidence: Evidence, traits: number, rules: ValueRules): Warning | undefined {
  const doubt = doubtOf(traits);
  if (doubt === undefined) return undefined;
  if (doubt === "decimalMark") {
    const example = exampleOf(evidence, Trait.commaInDoubt, Trait.pointInDoubt, Trait.spaced);
    const advice = `To read numbers, set ${markSetting(POINT, rules)}, or ${markSetting(COMMA, rules)}.`;
    return warning(
      "AMBIGUOUS_COLUMN",
      name,
      `is kept as text, because ${quoted(example)} can be read in more than one way. ${advice}`,
    );
  }
  const example = exampleOf(evidence, Trait.orderInDoubt, Trait.shortYear);
  const reason =
    traits & Trait.contraryOrder ? "does not follow the pattern that is set" : "can be read in more than one way";
  const advice = patternAdvice(
    example.includes(":") ? "timestamp" : "date",
    example,
    spellingOf(traits).dateOrder,
    rules,
  );
  return warning("AMBIGUOUS_COLUMN", name, `is kept as text, because ${quoted(example)} ${reason}. ${advice}`);
}

/** The warning for a column of doubles, one of which has more digits than a double holds. */
export function roundingWarning(column: string, example: string): Warning {
  const advice = "Declare the column as a decimal or as string to keep every digit.";
  return warning(
    "DIGITS_DROPPED",
    column,
    `is a double, which reads ${quoted(example)} without its last digits. ${advice}`,
  );
}

/**
 * The warning for a decimal mark that is likely, but against the custom that the file's separator suggests, or that
 * only another column shows. `traits` are settled.
 */
export function decimalMarkWarning(
  name: string,
  evidence: Evidence,
  traits: number,
  separator: string,
  rules: ValueRules,
): Warning | undefined {
  if (rules.decimalMark !== undefined) return undefined;
  const hasComma = spellingOf(traits).decimalMark === COMMA;
  const isOddComma = hasComma && (separator === "," || (separator !== ";" && traits & Trait.borrowedMark));
  const example = isOddComma
    ? exampleOf(evidence, Trait.commaInDoubt, Trait.commaMark)
    : exampleOf(evidence, Trait.pointInDoubt);
  if (example === "" || (!isOddComma && !(separator === ";" && traits & Trait.pointInDoubt))) return undefined;
  const [mark, other] = isOddComma ? ([COMMA, POINT] as const) : ([POINT, COMMA] as const);
  const reading = `reads the ${isOddComma ? "comma" : "point"} in ${quoted(example)} as the decimal mark.`;
  const advice = `If that is right, set ${markSetting(mark, rules)}. If not, set ${markSetting(other, rules)}.`;
  return warning("DECIMAL_SEPARATOR_ASSUMED", name, `${reading} ${advice}`);
}

function groupingWarning(name: string, evidence: Evidence, traits: number, rules: ValueRules): Warning | undefined {
  if (rules.decimalMark !== undefined || traits & Trait.groupedFraction) return undefined;
  if (traits & Trait.groupedInteger) {
    const example = exampleOf(evidence, Trait.groupedInteger);
    const advice = `If it is one, set ${markSetting(example.includes(".") ? COMMA : (spellingOf(traits).decimalMark ?? POINT), rules)}. If not, ${KEEP_TEXT}`;
    return warning("NUMBERS_ASSUMED", name, `reads ${quoted(example)} as one number. ${advice}`);
  }
  if (!(traits & Trait.assumedThousands)) return undefined;
  const likely = spellingOf(traits).decimalMark === COMMA ? Trait.pointInDoubt : Trait.commaInDoubt;
  const example = exampleOf(evidence, likely, Trait.pointInDoubt);
  return warning("DECIMAL_SEPARATOR_ASSUMED", name, describeThousands(example, rules));
}

/** Numbers whose spelling suggests that they are codes. */
function codeWarning(name: string, evidence: Evidence, traits: number, type: DataType): Warning | undefined {
  const asNumber = (reading: string): Warning =>
    warning("NUMBERS_ASSUMED", name, `reads ${reading}. To keep the texts as they are, ${KEEP_TEXT}`);
  const oneValue = (trait: number): Warning => {
    const example = exampleOf(evidence, trait);
    return asNumber(
      `${quoted(example)} as the number ${example.replace(/^\+/, "").replace(/.*[eE.].*/, (text) => String(Number(text)))}`,
    );
  };
  const { twins } = evidence;
  if (twins !== undefined && !(traits & Trait.assumedThousands)) {
    return asNumber(`${quoted(twins[0])} and ${quoted(twins[1])} as the same number`);
  }
  const words = name.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2");
  const hasPoint = spellingOf(traits).decimalMark !== COMMA;
  if (evidence.hasUnevenZeros && hasPoint && NUMBERING_NAME.test(words)) return oneValue(Trait.padded);
  if (traits & Trait.bareExponent && evidence.fewestPlaces === Infinity && !(traits & Trait.usualExponent)) {
    return oneValue(Trait.bareExponent);
  }
  return traits & Trait.plusSign && type.kind !== "double" ? oneValue(Trait.plusSign) : undefined;
}

/** The warning about a column that was inferred as `type`. `separator` is the file's, or empty if it has none. */
export function columnWarning(
  name: string,
  evidence: Evidence,
  type: DataType,
  separator: string,
  rules: ValueRules,
): Warning | undefined {
  const traits = settled(evidence.traits);
  if (type.kind === "string") return keptAsText(name, evidence, traits, rules);
  if (rules.isSpark) return undefined;
  if (traits & Trait.rounded) return roundingWarning(name, exampleOf(evidence, Trait.rounded));
  return (
    groupingWarning(name, evidence, traits, rules) ??
    codeWarning(name, evidence, traits, type) ??
    (type.kind === "double" ? decimalMarkWarning(name, evidence, traits, separator, rules) : undefined)
  );
}
