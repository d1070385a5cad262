import type { Expression } from "../plan/expression.js";
import { BYTE, LONG } from "../types/data-type.js";
import { MillraceError } from "../types/errors.js";

/** For each set, the places of the keys that it groups by. */
export type GroupingSets = readonly (readonly number[])[];

const MOST_CUBE_KEYS = 12;

const MAX_SETS = 2 ** 16;

/** Several cubes or rollups in one GROUP BY multiply their sets. */
export function checkSetCount(count: number): void {
  if (count <= MAX_SETS) return;
  throw new MillraceError("GROUPING_SIZE_LIMIT_EXCEEDED", `GROUP BY takes at most ${MAX_SETS} grouping sets.`);
}

export function rollupSets(keyCount: number): GroupingSets {
  return Array.from({ length: keyCount + 1 }, (_, dropped) => [...Array(keyCount - dropped).keys()]);
}

export function cubeSets(keyCount: number): GroupingSets {
  if (keyCount > MOST_CUBE_KEYS) {
    throw new MillraceError("GROUPING_SIZE_LIMIT_EXCEEDED", `a cube takes at most ${MOST_CUBE_KEYS} keys.`);
  }
  const keys = [...Array(keyCount).keys()];
  return Array.from({ length: 2 ** keyCount }, (_, absent) =>
    keys.filter((key) => ((absent >>> (keyCount - 1 - key)) & 1) === 0),
  );
}

export function isGroupingFunction(name: string): boolean {
  return /^grouping(_id)?$/i.test(name);
}

/** Stands in until the aggregation replaces it with a column. */
export function groupingCall(written: string, args: readonly Expression[]): Expression {
  const name = written.toLowerCase();
  if (name === "grouping" && args.length !== 1) {
    throw new MillraceError("WRONG_NUM_ARGS", `grouping takes 1 argument, not ${args.length}.`);
  }
  return { kind: "aggregate", name, args, type: name === "grouping" ? BYTE : LONG, nullable: false, distinct: false };
}

/** A bit for each of `keys`, the first the highest, set where the grouping set lacks that key. */
export function absenceBits(keys: readonly number[], set: readonly number[]): bigint {
  return keys.reduce((bits, key) => 2n * bits + (set.includes(key) ? 0n : 1n), 0n);
}
