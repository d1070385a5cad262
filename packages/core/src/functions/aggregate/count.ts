import { countBits } from "../../columns/bitmap.js";
import { withRoom } from "../../columns/bytes.js";
import { asDoubles } from "../../columns/layouts.js";
import { type FlatVector, fixedVector } from "../../columns/vector.js";
import { setLong, wordsOf } from "../../columns/words.js";
import { BOOLEAN, DOUBLE, LONG } from "../../types/data-type.js";
import { aggregate } from "../define.js";
import type { Accumulator, Family } from "../definition.js";
import { ANY, NUMERIC } from "../parameters.js";
import { allPresent } from "../row-failures.js";
import { trueBits } from "../scalar/logic.js";

/** Counts the rows of each group in which no argument is null. */
export class Counts implements Accumulator {
  counts: Float64Array = new Float64Array(0);
  groupCount = 0;

  get byteLength(): number {
    return this.counts.byteLength;
  }

  resize(groupCount: number): void {
    this.counts = withRoom(this.counts, groupCount);
    this.groupCount = groupCount;
  }

  update(groups: Int32Array, args: readonly FlatVector[]): void {
    const { counts } = this;
    const present = allPresent(args, groups.length);
    if (this.groupCount === 1) counts[0] += countBits(present, groups.length);
    else if (present === null) for (let row = 0; row < groups.length; row++) counts[groups[row]]++;
    else for (let row = 0; row < groups.length; row++) counts[groups[row]] += (present[row >>> 3] >>> (row & 7)) & 1;
  }

  state(): FlatVector[] {
    return [fixedVector(DOUBLE, this.groupCount, null, this.counts)];
  }

  merge(groups: Int32Array, [partial]: readonly FlatVector[]): void {
    const { values } = asDoubles(partial);
    for (let row = 0; row < groups.length; row++) this.counts[groups[row]] += values[row];
  }

  finish(): FlatVector {
    const values = new BigInt64Array(this.groupCount);
    const words = wordsOf(values);
    for (let group = 0; group < this.groupCount; group++) setLong(words, group, this.counts[group]);
    return fixedVector(LONG, this.groupCount, null, values);
  }
}

/** Counts the rows in which the argument is true. */
class TrueCounts extends Counts {
  override update(groups: Int32Array, [condition]: readonly FlatVector[]): void {
    super.update(groups, [{ ...condition, validity: trueBits(condition) }]);
  }
}

export const COUNT: Family = () => [
  aggregate("count", { args: [ANY], arity: [1, Infinity], type: LONG, nullable: false }, () => new Counts()),
  aggregate("count_if", { args: [BOOLEAN], type: LONG, nullable: false }, () => new TrueCounts()),
  aggregate("regr_count", { args: [NUMERIC, NUMERIC], type: LONG, nullable: false }, () => new Counts()),
];
