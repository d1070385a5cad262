import { bigPowerOfTen, divideHalfUp, fitsPrecision, POWERS_OF_TEN, smallLimit } from "../../columns/decimal.js";
import { asFixed } from "../../columns/layouts.js";
import { intervalValue } from "../../columns/text/interval-text.js";
import { type Value, valueWriter } from "../../columns/values.js";
import { allocateValues, type FixedValues, type FlatVector, fixedVector } from "../../columns/vector.js";
import { longAt, setLong, setSmallDecimal, wordsOf } from "../../columns/words.js";
import type { AggregateCall } from "../../plan/expression.js";
import {
  type DataType,
  type DecimalType,
  DOUBLE,
  decimalType,
  INT,
  isIntegral,
  LONG,
  MAX_PRECISION,
} from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";
import { aggregate } from "../define.js";
import type { Accumulator, Family } from "../definition.js";
import { argumentType, INTERVAL, isInterval, NUMERIC, oneOf, type Parameter } from "../parameters.js";
import { RowFailures } from "../row-failures.js";
import { divideSmallHalfUp, overflowError } from "../scalar/arithmetic-kernels.js";
import { sumByGroup } from "../scalar/integer-kernels.js";
import { widestInterval } from "../time/operators.js";
import { Counts } from "./count.js";
import { Totals } from "./totals.js";

const SUM_EXTRA_DIGITS = 10;
const AVERAGE_EXTRA_DIGITS = 4;

class SumAccumulator implements Accumulator {
  private readonly counts = new Counts();
  private readonly totals = new Totals();

  constructor(
    private readonly call: AggregateCall,
    private readonly settings: Settings,
    private readonly isAverage: boolean,
  ) {}

  get byteLength(): number {
    return this.counts.byteLength + this.totals.byteLength;
  }

  resize(groupCount: number): void {
    this.counts.resize(groupCount);
    this.totals.resize(groupCount);
  }

  update(groups: Int32Array, args: readonly FlatVector[]): void {
    const { counts, groupCount } = this.counts;
    const batchTotals = sumByGroup(asFixed(args[0]), groups, groupCount);
    if (batchTotals !== undefined) {
      const words = wordsOf(batchTotals);
      for (let group = 0; group < groupCount; group++) {
        counts[group] += longAt(words, 2 * group + 1);
        this.totals.addLong(group, batchTotals, words, 2 * group);
      }
      return;
    }
    this.counts.update(groups, args);
    this.totals.add(groups, asFixed(args[0]));
  }

  state(): FlatVector[] {
    return [...this.counts.state(), ...this.totals.state(this.counts.groupCount)];
  }

  merge(groups: Int32Array, [counts, ...totals]: readonly FlatVector[]): void {
    this.counts.merge(groups, [counts]);
    this.totals.merge(groups, totals, this.call.type.kind !== "double");
  }

  finish(): FlatVector {
    const { counts, groupCount } = this.counts;
    const { type } = this.call;
    const values = allocateValues(type, groupCount);
    const [writeSmall, write] = [this.smallWriter(values), valueWriter(type, values)];
    const failures = new RowFailures(null, groupCount, false);
    for (let group = 0; group < groupCount; group++) {
      if (counts[group] > 0 && writeSmall(group, this.isAverage ? counts[group] : 1)) continue;
      const value = counts[group] === 0 ? null : this.exactResult(group, this.isAverage ? counts[group] : 1);
      if (value === null) failures.setNull(group);
      else write(group, value);
    }
    return fixedVector(type, groupCount, failures.validity, values);
  }

  /** The places that an average of decimals has beyond its argument's. */
  private get addedPlaces(): number {
    const { type, args } = this.call;
    return type.kind === "decimal" ? type.scale - (args[0].type as DecimalType).scale : 0;
  }

  /** Stores a group's total over `divisor` and gives true, if doubles can compute that exactly. */
  private smallWriter(values: FixedValues): (group: number, divisor: number) => boolean {
    const { totals } = this;
    const { type } = this.call;
    if (type.kind === "double") {
      return (group, divisor) => {
        values[group] = totals.sums[group] / divisor;
        return true;
      };
    }
    const words = wordsOf(values);
    const store = type.kind === "decimal" ? setSmallDecimal : setLong;
    const limit = type.kind === "decimal" ? smallLimit(type.precision) : type.kind === "long" ? Infinity : 0;
    const factor = POWERS_OF_TEN[this.addedPlaces];
    return (group, divisor) => {
      const total = totals.smallAt(group) * factor;
      if (!(Math.abs(total) < limit)) return false;
      store(words, group, divisor === 1 ? total : divideSmallHalfUp(total, divisor));
      return true;
    };
  }

  private exactResult(group: number, divisor: number): Value {
    const { type, name } = this.call;
    const result = divideHalfUp(this.totals.exactAt(group) * bigPowerOfTen(this.addedPlaces), BigInt(divisor));
    const wrapped = type.kind === "long" ? BigInt.asIntN(64, result) : null;
    if (type.kind === "decimal" ? fitsPrecision(result, type.precision) : wrapped === result) return result;
    const fits = "start" in type && intervalValue(type, this.totals.exactAt(group)) !== undefined;
    const interval = fits ? intervalValue(type, result) : undefined;
    if (interval !== undefined || name.startsWith("try_")) return interval ?? null;
    if (!this.settings.ansi && !isInterval(type)) return wrapped;
    throw overflowError(type, isInterval(type) ? undefined : "ARITHMETIC_OVERFLOW");
  }
}

function widened({ precision, scale }: DecimalType, digits: number, places: number): DecimalType {
  return decimalType(Math.min(MAX_PRECISION, precision + digits), Math.min(MAX_PRECISION, scale + places));
}

/** The type in which values are added up. Only a sum keeps integers exact. */
function addend(isAverage: boolean): Parameter {
  return (given, settings) => {
    const type = argumentType(oneOf(NUMERIC, INTERVAL), given, settings);
    if (type === undefined || type.kind === "decimal" || isInterval(type)) return type;
    return isAverage || !isIntegral(type) ? DOUBLE : type.kind === "long" ? LONG : INT;
  };
}

function sumType(type: DataType): DataType {
  return type.kind === "decimal" ? widened(type, SUM_EXTRA_DIGITS, 0) : isIntegral(type) ? LONG : type;
}

function averageType(type: DataType): DataType {
  if (isInterval(type)) return widestInterval(type);
  return type.kind === "decimal" ? widened(type, AVERAGE_EXTRA_DIGITS, AVERAGE_EXTRA_DIGITS) : type;
}

export const SUM_AND_AVERAGE: Family = () => [
  aggregate(
    "sum try_sum",
    { args: [addend(false)], type: ([type]) => sumType(type) },
    (call, settings) => new SumAccumulator(call, settings, false),
  ),
  aggregate(
    "avg mean try_avg",
    { args: [addend(true)], type: ([type]) => averageType(type) },
    (call, settings) => new SumAccumulator(call, settings, true),
  ),
];
