import { isValid } from "../../columns/bitmap.js";
import { checkGrowth, checkTime, ELEMENT_BYTES } from "../../columns/slice-budget.js";
import { UNIT_SIZES } from "../../columns/text/interval-text.js";
import { valueReader } from "../../columns/values.js";
import { allocateValues, type FixedValues, fixedVector } from "../../columns/vector.js";
import type { Call, Expression } from "../../plan/expression.js";
import { arrayType, type DataType, isIntegral } from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";
import { commonTypes } from "../coercion.js";
import { scalar } from "../define.js";
import type { Family, Kernel } from "../definition.js";
import { isInterval, isTime } from "../parameters.js";
import { allPresent, invalidParameter } from "../row-failures.js";
import { type Compute, rowKernel } from "../row-kernel.js";
import { addToInstant, localTime, zoneOf } from "../time/clock.js";
import { checkedSize } from "./arrays.js";
import { listVector } from "./elementwise.js";

const STEPS_PER_TIME_CHECK = 1024;
const SHORTEST_MONTH = 28n * UNIT_SIZES.day;

function sequenceTypes(args: readonly Expression[], settings: Settings): DataType[] | undefined {
  const step = args[2]?.type;
  if (step !== undefined && isInterval(step)) {
    const ends = commonTypes(args.slice(0, 2), settings);
    return ends && isTime(ends[0]) ? [...ends, step] : undefined;
  }
  const types = commonTypes(args, settings);
  return types && (isIntegral(types[0]) || (isTime(types[0]) && step === undefined)) ? types : undefined;
}

/** How many steps of at least this size reach from `start` to `stop`, with the start itself. */
function stepCount(start: bigint, stop: bigint, step: bigint, elementBytes: number): number {
  if (start === stop) return 1;
  if (step === 0n || step > 0n !== stop > start)
    throw invalidParameter("sequence", "the step leads away from the end.");
  return checkedSize("sequence", Number((stop - start) / step) + 1, elementBytes);
}

function timeSequence({ args }: Call, settings: Settings): Compute {
  const zone = zoneOf(args[0].type, settings);
  const isDate = args[0].type.kind === "date";
  return (first: number | bigint, last: number | bigint, given?: number | bigint) => {
    const [start, stop] = [first, last].map((end) => BigInt(end) * (isDate ? UNIT_SIZES.day : 1n));
    const step = given ?? (start <= stop ? UNIT_SIZES.day : -UNIT_SIZES.day);
    const [months, span] = typeof step === "number" ? [step, 0n] : [0, step];
    if (isDate && months === 0 && span / UNIT_SIZES.day === 0n)
      throw invalidParameter("sequence", "dates need a step of a day or more.");
    // A change of offset may fit one more step in.
    const length =
      stepCount(start, stop, BigInt(months) * SHORTEST_MONTH + span, 2 * ELEMENT_BYTES) + +(start !== stop);
    const [days, rest] = [Number(span / UNIT_SIZES.day), span % UNIT_SIZES.day];
    const times = Array.from({ length }, (_, i) => {
      if ((i + 1) % STEPS_PER_TIME_CHECK === 0) checkTime();
      return addToInstant(start, zone, i * months, i * days, BigInt(i) * rest);
    });
    const within = times.filter((time) => (start <= stop ? time <= stop : time >= stop));
    return isDate ? within.map((time) => localTime(time, zone).days) : within;
  };
}

function fillSteps(values: FixedValues, from: number, to: number, start: bigint, step: bigint): void {
  if (values instanceof BigInt64Array) {
    values[from] = start;
    for (let at = from + 1; at < to; at++) values[at] = BigInt.asIntN(64, values[at - 1] + step);
    return;
  }
  const stride = Number(step);
  for (let at = from, value = Number(start); at < to; at++, value += stride) values[at] = value;
}

/** Writes straight into the result's buffer, so that a long sequence needs no object for each element. */
function integerSequence({ type, args: [{ type: elementType }] }: Call): Kernel {
  const elementBytes = allocateValues(elementType, 1).byteLength;
  return (args, length) => {
    const validity = allPresent(args, length);
    const [readStart, readStop, readStep] = args.map((arg) => valueReader(arg) as (row: number) => number | bigint);
    const startAt = (row: number): bigint => BigInt(readStart(row));
    const stepAt = (row: number): bigint => BigInt(readStep?.(row) ?? (readStart(row) <= readStop(row) ? 1 : -1));
    const offsets = new Int32Array(length + 1);
    for (let row = 0; row < length; row++) {
      const count = isValid(validity, row)
        ? stepCount(startAt(row), BigInt(readStop(row)), stepAt(row), elementBytes)
        : 0;
      checkGrowth((offsets[row] + count) * elementBytes);
      offsets[row + 1] = offsets[row] + count;
    }
    const values = allocateValues(elementType, offsets[length]);
    for (let row = 0; row < length; row++) {
      if (isValid(validity, row)) fillSteps(values, offsets[row], offsets[row + 1], startAt(row), stepAt(row));
    }
    return listVector(type, { offsets, validity }, fixedVector(elementType, offsets[length], null, values));
  };
}

export const SEQUENCE: Family = () => [
  scalar("sequence", {
    args: sequenceTypes,
    arity: [2, 3],
    type: ([type]) => arrayType(type, false),
    kernel: (call, settings) =>
      isTime(call.args[0].type) ? rowKernel(call, timeSequence(call, settings)) : integerSequence(call),
  }),
];
