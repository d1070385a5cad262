// Ben-Haim and Tom-Tov's streaming histogram. Each value becomes a bin, and while there are too many bins, the two that are
// closest become one at their weighted mean. The result depends on the order of the rows, as it does in Spark.
import { decimalFromText, decimalToText } from "../../columns/decimal.js";
import type { Value } from "../../columns/values.js";
import { arrayType, type DataType, DOUBLE, INT, structType } from "../../types/data-type.js";
import { aggregate, literalValue } from "../define.js";
import type { Family } from "../definition.js";
import { INTERVAL, isTime, NUMERIC, oneOf, only } from "../parameters.js";
import { type Fold, Folded } from "./folded.js";

type Bin = [center: number, height: number];

const BIN_BYTES = 64;
/** Ties are broken by `java.util.Random` with Spark's seed, so that the same rows in the same order give Spark's bins. */
const MULTIPLIER = 0x5deece66dn;
const FIRST_STATE = 31183n ^ MULTIPLIER;

function centerAs(type: DataType, center: number): Value {
  switch (type.kind) {
    case "double":
      return center;
    case "float":
      return Math.fround(center);
    case "decimal":
      return decimalFromText(String(center), type.scale);
    case "long":
    case "timestamp":
    case "timestamp_ntz":
    case "day_time_interval":
      return center >= 2 ** 63 ? 2n ** 63n - 1n : BigInt(Math.trunc(center));
    default:
      return Math.trunc(center);
  }
}

class Histogram implements Fold {
  private bins: Bin[] = [];
  private randomState = FIRST_STATE;

  constructor(
    private readonly type: DataType,
    private readonly maxBins: number,
  ) {}

  get byteLength(): number {
    return BIN_BYTES * this.bins.length;
  }

  add(value: number | bigint): void {
    const { bins, type } = this;
    const center = Number(type.kind === "decimal" ? decimalToText(value as bigint, type.scale) : value);
    let low = 0;
    for (let high = bins.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (bins[middle][0] < center) low = middle + 1;
      else high = middle;
    }
    if (bins[low]?.[0] === center) bins[low][1]++;
    else bins.splice(low, 0, [center, 1]);
    this.trim();
  }

  merge(others: readonly Bin[]): void {
    const heights = new Map(this.bins);
    for (const [center, height] of others) heights.set(center, height + (heights.get(center) ?? 0));
    this.bins = [...heights].sort((a, b) => a[0] - b[0]);
    this.trim();
  }

  state(): Value {
    return this.bins;
  }

  result(): Value {
    return this.bins.length === 0 ? null : this.bins.map(([center, height]) => [centerAs(this.type, center), height]);
  }

  private trim(): void {
    const { bins } = this;
    while (bins.length > this.maxBins) {
      const at = this.closestPair();
      const [left, right] = bins.slice(at, at + 2);
      const height = left[1] + right[1];
      bins.splice(at, 2, [left[0] * (left[1] / height) + (right[0] / height) * right[1], height]);
    }
  }

  private closestPair(): number {
    const { bins } = this;
    let closest = 0;
    let smallestGap = bins[1][0] - bins[0][0];
    let ties = 1;
    for (let at = 1; at < bins.length - 1; at++) {
      const gap = bins[at + 1][0] - bins[at][0];
      if (gap < smallestGap) {
        smallestGap = gap;
        closest = at;
        ties = 1;
      } else if (gap === smallestGap && this.random() <= 1 / ++ties) closest = at;
    }
    return closest;
  }

  private random(): number {
    return (this.randomBits(26n) * 2 ** 27 + this.randomBits(27n)) / 2 ** 53;
  }

  private randomBits(count: bigint): number {
    this.randomState = BigInt.asUintN(48, this.randomState * MULTIPLIER + 11n);
    return Number(this.randomState >> (48n - count));
  }
}

function binsType(center: DataType): DataType {
  return arrayType(
    structType([
      { name: "x", type: center, nullable: true },
      { name: "y", type: DOUBLE, nullable: true },
    ]),
  );
}

export const HISTOGRAM: Family = () => [
  aggregate(
    "histogram_numeric",
    {
      args: [oneOf(NUMERIC, INTERVAL, only(isTime)), INT],
      constants: [1],
      type: ([type], [, count]) => (Number(literalValue(count)) >= 2 ? binsType(type) : undefined),
    },
    ({ type, args }) =>
      new Folded(type, binsType(DOUBLE), () => new Histogram(args[0].type, Number(literalValue(args[1])))),
  ),
];
