// pandas stores a RangeIndex as three numbers in the footer, and not as a column.

export const PANDAS_KEY = "pandas";

/** Row `i` of the file has the value `start + i * step`. */
export interface RangeIndex {
  readonly name: string;
  readonly start: bigint;
  readonly step: bigint;
}

/** The bounds may be 64-bit ids, which `JSON.parse` would round, so they are put in quotes first. */
const BOUND = /("(?:start|stop|step)":\s*)(-?\d+)/g;

/** The index, if it has a name and as many values as the file has rows. An index without a name only counts rows. */
export function namedRangeIndex(json: string, rows: number): RangeIndex | undefined {
  try {
    const [index] = JSON.parse(json.replace(BOUND, '$1"$2"')).index_columns;
    if (index.kind !== "range" || typeof index.name !== "string") return undefined;
    const [start, stop, step] = [index.start, index.stop, index.step].map(BigInt);
    const count = (stop - start + step - (step > 0n ? 1n : -1n)) / step;
    return count === BigInt(rows) ? { name: index.name, start, step } : undefined;
  } catch {
    // The metadata is only advice, and other tools copy and change it.
    return undefined;
  }
}
