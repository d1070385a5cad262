import type { KeyIndex } from "../syntax/key-index.js";

/** The kinds of value that were seen, as bits. */
export const SEEN = {
  boolean: 1,
  long: 2,
  /** A long that a double would round. */
  wideLong: 4,
  /** An integer that a long cannot hold. */
  hugeInteger: 8,
  /** A number with a point or an exponent. */
  fraction: 16,
  /** A number that no decimal can hold. */
  double: 32,
  timestamp: 64,
  string: 128,
  /** Such as `N/A`: null among numbers, and text among text. */
  nullWord: 256,
  emptyString: 512,
  array: 1024,
  object: 2048,
  /** Only with `prefersDecimal`. */
  quotedNumber: 4096,
} as const;

/** Keys that differ only in case. They are one field, unless an object has had two of them. */
export interface Namesakes {
  readonly members: Member[];
  areDistinct: boolean;
  /** The number of the last object that had one of them, and which. */
  lastObject: number;
  lastMember: Member | undefined;
}

export interface Member {
  readonly name: string;
  readonly shape: Shape;
  readonly namesakes: Namesakes;
}

/** All that is known of the values at one place in the records. */
export class Shape {
  seen = 0;
  /** The most digits before the point, and after it, of the numbers that were measured. */
  wholeDigits = 0;
  scale = 0;
  /** The first fraction with more digits than a double holds. */
  rounded: string | undefined;
  element: Shape | undefined;
  /** By the name without its case. */
  readonly fields = new Map<string, Namesakes>();
  keys: KeyIndex<Member> | undefined;
}
