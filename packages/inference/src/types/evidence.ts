import type { Observation } from "./classifier.js";
import { Trait } from "./traits.js";

/** A column with more distinct fractions than this holds measures, not codes. */
const MAX_DISTINCT_FRACTIONS = 4096;

/**
 * What the values of one column have shown: bits, extremes and first examples. The evidence of the parts of a file,
 * or of several files, merges into that of the whole. A value for which `isNews` is false may be left out.
 */
export class Evidence {
  traits = 0;
  /** The length of the longest integer beyond 64 bits. */
  hugeDigits = 0;
  /** The fewest digits after the decimal mark, among the values that have any. */
  fewestPlaces = Infinity;
  /** The most digits after the decimal mark, among the values that end in a zero. */
  mostPaddedPlaces = 0;
  /** The first text that showed each trait. */
  readonly examples = new Map<number, string>();
  /** Two texts that are one double, such as `1.1` and `1.10`. */
  twins: readonly [string, string] | undefined;
  /** The first spelling of each fraction, in its plain form and as written. */
  private readonly fractions = new Map<string, readonly [plain: string, text: string]>();

  /** Whether there is still a point in handing `add` the fractions that are no news. */
  get looksForTwins(): boolean {
    return this.twins === undefined && this.fractions.size < MAX_DISTINCT_FRACTIONS && !(this.traits & Trait.text);
  }

  /** Whether a fraction ends in a zero that a shorter one does without. Programs never write both. */
  get hasUnevenZeros(): boolean {
    return this.mostPaddedPlaces > this.fewestPlaces;
  }

  /** Whether the observation would change a bit or an extreme. */
  isNews({ traits, hugeDigits, places, isPadded }: Observation): boolean {
    if (traits & ~this.traits || hugeDigits > this.hugeDigits) return true;
    return places > 0 && (places < this.fewestPlaces || (isPadded && places > this.mostPaddedPlaces));
  }

  /** Adds the observation of a cell that holds `text`. */
  add({ traits, hugeDigits, places, isPadded, plain }: Observation, text: string): void {
    for (let bits = traits & ~this.traits; bits !== 0; bits &= bits - 1) this.examples.set(bits & -bits, text);
    this.traits |= traits;
    this.hugeDigits = Math.max(this.hugeDigits, hugeDigits);
    if (places === 0) return;
    this.fewestPlaces = Math.min(this.fewestPlaces, places);
    if (isPadded && places > this.mostPaddedPlaces) {
      this.mostPaddedPlaces = places;
      this.examples.set(Trait.padded, text);
    }
    this.addFraction(plain, text);
  }

  /** Adds the evidence of later values. `traits` may be given in place of its own, once a file has settled them. */
  merge(later: Evidence, traits = later.traits): void {
    this.traits |= traits;
    this.hugeDigits = Math.max(this.hugeDigits, later.hugeDigits);
    this.fewestPlaces = Math.min(this.fewestPlaces, later.fewestPlaces);
    this.mostPaddedPlaces = Math.max(this.mostPaddedPlaces, later.mostPaddedPlaces);
    for (const [trait, text] of later.examples) if (!this.examples.has(trait)) this.examples.set(trait, text);
    this.twins ??= later.twins;
    for (const [plain, text] of later.fractions.values()) this.addFraction(plain, text);
  }

  private addFraction(plain: string, text: string): void {
    if (!this.looksForTwins) return;
    // The sign is part of the key, because `-0.0` and `0.0` are two doubles.
    const key = `${plain[0] === "-" ? "-" : ""}${Math.abs(Number(plain))}`;
    const known = this.fractions.get(key);
    if (known === undefined) this.fractions.set(key, [plain, text]);
    else if (known[0].replace(/^[+-]?0?/, "") !== plain.replace(/^[+-]?0?/, "")) this.twins = [known[1], text];
  }
}
