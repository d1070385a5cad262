// Aggregates that keep a small sketch of each group.

import { isValid } from "../../columns/bitmap.js";
import { withRoom } from "../../columns/bytes.js";
import { asBytes } from "../../columns/layouts.js";
import { valueReader, vectorFromValues } from "../../columns/values.js";
import { bytesVector, type FlatVector } from "../../columns/vector.js";
import type { AggregateCall } from "../../plan/expression.js";
import { arrayType, BINARY, DOUBLE, LONG } from "../../types/data-type.js";
import { aggregate, intLiteral, literalValue } from "../define.js";
import type { Accumulator, Family } from "../definition.js";
import { INTEGRAL, INTERVAL, isTime, NUMERIC, ORDERED, oneOf, only } from "../parameters.js";
import { invalidParameter } from "../row-failures.js";
import { type Hasher, XXHASH_SEED, xxhasher } from "../scalar/xxhash64.js";
import { eachFraction, FRACTIONS, percentileType, toDoubles } from "./percentile.js";
import { QuantileSummary } from "./quantile-summary.js";

const DEFAULT_ACCURACY = 10_000;
const DEFAULT_DEVIATION = 0.05;
const MOST_INDEX_BITS = 20;

class Quantiles implements Accumulator {
  private readonly summaries: (QuantileSummary | undefined)[] = [];
  byteLength = 0;

  constructor(private readonly call: AggregateCall) {}

  resize(groupCount: number): void {
    while (this.summaries.length < groupCount) this.summaries.push(undefined);
  }

  update(groups: Int32Array, [vector]: readonly FlatVector[]): void {
    const { values, validity } = toDoubles(vector);
    this.change(groups, validity, (summary, row) => summary.add(values[row]));
  }

  state(): FlatVector[] {
    return [
      vectorFromValues(
        arrayType(DOUBLE),
        this.summaries.map((summary) => summary?.toNumbers() ?? null),
      ),
    ];
  }

  merge(groups: Int32Array, [state]: readonly FlatVector[]): void {
    const read = valueReader(state);
    this.change(groups, state.validity, (summary, row) => summary.merge(read(row) as number[]));
  }

  finish(): FlatVector {
    const { type, args } = this.call;
    const fractions = literalValue(args[1]) ?? [];
    const isEmpty = Array.isArray(fractions) && fractions.length === 0;
    return vectorFromValues(
      type,
      this.summaries.map((summary) =>
        summary === undefined || isEmpty
          ? null
          : eachFraction(type, fractions, (fraction) => summary.quantile(fraction)),
      ),
    );
  }

  private change(
    groups: Int32Array,
    validity: Uint8Array | null,
    apply: (summary: QuantileSummary, row: number) => void,
  ): void {
    const relativeError = 1 / Number(literalValue(this.call.args[2]));
    for (let row = 0; row < groups.length; row++) {
      if (!isValid(validity, row)) continue;
      this.byteLength -= this.summaries[groups[row]]?.byteLength ?? 0;
      const summary = this.summaries[groups[row]] ?? new QuantileSummary(relativeError);
      this.summaries[groups[row]] = summary;
      apply(summary, row);
      this.byteLength += summary.byteLength;
    }
  }
}

/** HyperLogLog over Spark's hash. A register has the most leading zeros, plus one, among the hashes that chose it. */
class DistinctEstimates implements Accumulator {
  private registers: Uint8Array = new Uint8Array(0);
  private groupCount = 0;
  private readonly size: number;

  constructor(
    private readonly hash: Hasher,
    private readonly indexBits: number,
  ) {
    this.size = 2 ** indexBits;
  }

  get byteLength(): number {
    return this.registers.byteLength;
  }

  resize(groupCount: number): void {
    this.groupCount = groupCount;
    this.registers = withRoom(this.registers, groupCount * this.size);
  }

  update(groups: Int32Array, [vector]: readonly FlatVector[]): void {
    const { registers, indexBits } = this;
    const read = valueReader(vector);
    for (let row = 0; row < groups.length; row++) {
      if (!isValid(vector.validity, row)) continue;
      const hash = this.hash(read(row), XXHASH_SEED);
      const high = Number(hash >> 32n);
      const zeros =
        high << indexBits === 0
          ? 32 - indexBits + Math.clz32(Number(hash & 0xffffffffn))
          : Math.clz32(high << indexBits);
      const at = groups[row] * this.size + (high >>> (32 - indexBits));
      registers[at] = Math.max(registers[at], zeros + 1);
    }
  }

  state(): FlatVector[] {
    const offsets = new Int32Array(this.groupCount + 1).map((_, group) => group * this.size);
    return [bytesVector(BINARY, this.groupCount, null, offsets, this.registers.slice(0, this.groupCount * this.size))];
  }

  merge(groups: Int32Array, [state]: readonly FlatVector[]): void {
    const { registers, size } = this;
    const { data, offsets } = asBytes(state);
    for (let row = 0; row < groups.length; row++) {
      for (let i = 0, at = groups[row] * size; i < size; i++, at++)
        registers[at] = Math.max(registers[at], data[offsets[row] + i]);
    }
  }

  finish(): FlatVector {
    return vectorFromValues(
      LONG,
      Array.from({ length: this.groupCount }, (_, group) => BigInt(Math.round(this.estimate(group)))),
    );
  }

  /** While many registers are empty, their number is the better guide. */
  private estimate(group: number): number {
    const { size } = this;
    let [empty, sum] = [0, 0];
    for (const register of this.registers.subarray(group * size, (group + 1) * size)) {
      empty += +(register === 0);
      sum += 2 ** -register;
    }
    const correction = [0.673, 0.697, 0.709][this.indexBits - 4] ?? 0.7213 / (1 + 1.079 / size);
    const estimate = (correction * size * size) / sum;
    return empty > 0 && estimate <= 2.5 * size ? size * Math.log(size / empty) : estimate;
  }
}

function indexBitsFor({ args }: AggregateCall): number {
  const bits = Math.ceil(2 * Math.log2(1.106 / Number(literalValue(args[1]) ?? DEFAULT_DEVIATION)));
  if (bits >= 4 && bits <= MOST_INDEX_BITS) return bits;
  throw invalidParameter("approx_count_distinct", "the relative deviation must be from 0.0011 to 0.39.");
}

export const APPROXIMATE: Family = () => [
  aggregate(
    "percentile_approx approx_percentile",
    {
      args: [oneOf(NUMERIC, INTERVAL, only(isTime)), FRACTIONS, INTEGRAL],
      defaults: [intLiteral(DEFAULT_ACCURACY)],
      constants: [1, 2],
      type: ([type], [, fractions, accuracy]) =>
        Number(literalValue(accuracy)) > 0 ? percentileType(type, fractions) : undefined,
    },
    (call) => new Quantiles(call),
  ),
  aggregate(
    "approx_count_distinct",
    { args: [ORDERED, DOUBLE], arity: [1, 2], constants: [1], type: LONG, nullable: false },
    (call) => new DistinctEstimates(xxhasher(call.args[0].type), indexBitsFor(call)),
  ),
];
