import { isValid, setBit } from "../../columns/bitmap.js";
import { withRoom } from "../../columns/bytes.js";
import { asFixed, asNumbers } from "../../columns/layouts.js";
import { allocateValues, type FlatVector, fixedVector } from "../../columns/vector.js";
import { wordsOf } from "../../columns/words.js";
import type { DataType } from "../../types/data-type.js";
import { aggregate } from "../define.js";
import type { Accumulator, Family, FunctionDefinition } from "../definition.js";
import { INTEGRAL } from "../parameters.js";

type Combine = (a: number, b: number) => number;

class Bits implements Accumulator {
  private readonly width: number;
  private words: Int32Array = new Int32Array(0);
  private seen: Uint8Array = new Uint8Array(0);
  private groupCount = 0;

  constructor(
    private readonly type: DataType,
    private readonly combine: Combine,
  ) {
    this.width = type.kind === "long" ? 2 : 1;
  }

  get byteLength(): number {
    return this.words.byteLength + this.seen.byteLength;
  }

  resize(groupCount: number): void {
    this.groupCount = groupCount;
    this.words = withRoom(this.words, groupCount * this.width);
    this.seen = withRoom(this.seen, (groupCount + 7) >>> 3);
  }

  update(groups: Int32Array, [vector]: readonly FlatVector[]): void {
    const { words, width, seen } = this;
    const { values, validity } = asFixed(vector);
    const source = width === 2 ? wordsOf(values) : asNumbers(values);
    for (let row = 0; row < groups.length; row++) {
      if (!isValid(validity, row)) continue;
      for (let word = 0; word < width; word++) {
        const at = groups[row] * width + word;
        const bits = source[row * width + word];
        words[at] = isValid(seen, groups[row]) ? this.combine(words[at], bits) : bits;
      }
      setBit(seen, groups[row]);
    }
  }

  state(): FlatVector[] {
    return [this.finish()];
  }

  merge(groups: Int32Array, state: readonly FlatVector[]): void {
    this.update(groups, state);
  }

  finish(): FlatVector {
    const values = allocateValues(this.type, this.groupCount);
    const target = this.width === 2 ? wordsOf(values) : asNumbers(values);
    target.set(this.words.subarray(0, target.length));
    return fixedVector(this.type, this.groupCount, this.seen.slice(), values);
  }
}

function bitwise(name: string, combine: Combine): FunctionDefinition {
  return aggregate(name, { args: [INTEGRAL], type: "first" }, ({ type }) => new Bits(type, combine));
}

export const BITS: Family = () => [
  bitwise("bit_and", (a, b) => a & b),
  bitwise("bit_or", (a, b) => a | b),
  bitwise("bit_xor", (a, b) => a ^ b),
];
