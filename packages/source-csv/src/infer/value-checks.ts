// Tells the kernel which values of a column can add nothing to its evidence, so that it passes over them.
import { COMMA, covers, type Evidence, POINT, Trait } from "@millrace/inference";
import { type Arena, kernelZone, ValueKind } from "@millrace/kernels";
import type { Rules } from "../read/rules.js";

const MAX_INT = 2n ** 31n - 1n;
const MAX_LONG = 2n ** 63n - 1n;
/** A double holds every integer of 15 digits. */
const MAX_EXACT_INTEGER = 10n ** 15n - 1n;
/** More places than any value that the kernel passes over. */
const MAX_PLACES = 1000;

interface Check {
  readonly kind: ValueKind;
  readonly mark?: number;
  readonly maxMagnitude?: bigint;
}

function checkOf(traits: number, { patterns }: Rules): Check {
  if (traits & Trait.text) return { kind: ValueKind.Ignored };
  const fraction = { kind: ValueKind.CheckFraction, maxMagnitude: MAX_EXACT_INTEGER };
  if (covers(traits, Trait.fraction | Trait.pointMark)) return { ...fraction, mark: POINT };
  if (covers(traits, Trait.fraction | Trait.commaMark)) return { ...fraction, mark: COMMA };
  if (traits & Trait.long) {
    return { kind: ValueKind.CheckInteger, maxMagnitude: traits & Trait.inexact ? MAX_LONG : MAX_EXACT_INTEGER };
  }
  if (traits & Trait.int) return { kind: ValueKind.CheckInteger, maxMagnitude: MAX_INT };
  if (traits & Trait.boolean) return { kind: ValueKind.CheckBoolean };
  if (traits & Trait.timestamp) return { kind: patterns.timestamp ? ValueKind.General : ValueKind.CheckTimestamp };
  return { kind: traits & Trait.date && !patterns.date ? ValueKind.CheckDate : ValueKind.General };
}

/** A `ValueColumn` that stores nothing, and declines every value until `updateCheck` is called. */
export function newCheck(arena: Arena): number {
  return arena.adopt(arena.kernels.newValueColumn(true, 0, 0, 0));
}

/** Makes the check at `column` pass only values that are no news to the evidence. */
export function updateCheck(arena: Arena, column: number, evidence: Evidence, rules: Rules): void {
  const { kind, mark = POINT, maxMagnitude = 0n } = checkOf(evidence.traits, rules);
  arena.kernels.setValueKind(column, kind, mark, 0, 0, kernelZone(arena, rules.zone).address);
  const fewestPlaces = Math.min(evidence.fewestPlaces, MAX_PLACES);
  const hasShownDoubt = (evidence.traits & (mark === POINT ? Trait.pointInDoubt : Trait.commaInDoubt)) !== 0;
  const passesDoubtful = hasShownDoubt || rules.isSpark || rules.decimalMark !== undefined;
  arena.kernels.setCheckBounds(column, maxMagnitude, fewestPlaces, evidence.mostPaddedPlaces, passesDoubtful);
}
