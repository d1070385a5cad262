import type { KeyIndex } from "../syntax/key-index.js";

/** Keys that differ only in case. They are one field, unless an object has had two of them. */
export interface Namesakes {
  readonly members: Member[];
  areDistinct: boolean;
  /** The number of the last object that had one of them, and which. */
  lastObject: number;
  lastMember: Member | undefined;
}

/** The shape of the values of one key. */
export type Member = Shape & { readonly name: string; readonly namesakes: Namesakes };

/** What is known of the values at one place in the records, as plain data. */
export interface Findings {
  /** The place of the shape that holds it, in a list of all shapes that starts with that of the records themselves. */
  readonly parent: number;
  /** Its key; `undefined` for the elements of an array. */
  readonly name: string | undefined;
  /** Bits of `Seen`. */
  seen: number;
  /** The most digits before the point, and after it, of the numbers that were measured. */
  wholeDigits: number;
  scale: number;
  /** The first fraction with more digits than a double holds. */
  rounded: string | undefined;
}

/** One place in the records, with the places inside it. */
export interface Shape extends Findings {
  /** Its place in the list of all shapes. */
  readonly index: number;
  /** The address of the kernel's copy. */
  readonly address: number;
  readonly namesakes: Namesakes | undefined;
  element: Shape | undefined;
  /** By the name without its case. */
  readonly fields: Map<string, Namesakes>;
  keys: KeyIndex<Member> | undefined;
}
