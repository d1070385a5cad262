// Sums and averages, the usual window aggregates, in one pass: rows are added as they enter the frame and taken
// away as they leave it. Doubles are only ever added, since taking away would round differently.

import { clearBit, isValid, newBitmap } from "../../../columns/bitmap.js";
import { smallLimit } from "../../../columns/decimal.js";
import { asFixed, asNumbers } from "../../../columns/layouts.js";
import { allocateValues, type FixedVector, type FlatVector, fixedVector } from "../../../columns/vector.js";
import { longAt, setLong, setSmallDecimal, smallDecimalAt, wordsOf } from "../../../columns/words.js";
import type { WindowFunction } from "../../../plan/expression.js";
import type { Segments, Spans } from "./segments.js";

/** The values as doubles. A long or a decimal that a double cannot hold is beyond 2^53, or NaN. */
function toDoubles({ type, values, length }: FixedVector): Float64Array {
  if (values instanceof Float64Array) return values;
  const numbers = new Float64Array(length);
  if (type.kind === "decimal") {
    const words = wordsOf(values);
    for (let row = 0; row < length; row++) numbers[row] = smallDecimalAt(words, row);
  } else if (values instanceof BigInt64Array) {
    const words = wordsOf(values);
    for (let row = 0; row < length; row++) numbers[row] = longAt(words, row);
  } else {
    numbers.set(asNumbers(values).subarray(0, length));
  }
  return numbers;
}

/** The rows of a column from the start of a partition up to a position that only moves forwards. */
class Prefix {
  position = -1;
  sum = 0;
  count = 0;
  /** The sum of the values' magnitudes, which bounds every sum of them. */
  magnitude = 0;
  private numbers: Float64Array = new Float64Array(0);
  private validity: Uint8Array | null = null;
  private start = 0;
  private end = 0;

  constructor(
    private readonly segments: Segments,
    private readonly column: number,
  ) {}

  restart(position: number): void {
    this.position = position;
    this.sum = 0;
    this.count = 0;
    this.magnitude = 0;
  }

  advance(to: number): void {
    for (; this.position < to; this.position++) {
      if (this.position >= this.end) this.load();
      const row = (this.position - this.start) | 0;
      if (!isValid(this.validity, row)) continue;
      this.sum += this.numbers[row];
      this.magnitude += Math.abs(this.numbers[row]);
      this.count++;
    }
  }

  private load(): void {
    const segment = this.segments.at(this.position);
    const vector = asFixed(this.segments.load(segment).columns[this.column]);
    this.numbers = toDoubles(vector);
    this.validity = vector.validity;
    this.start = segment.start;
    this.end = segment.end;
  }
}

export class MovingTotal {
  private readonly entered: Prefix;
  private readonly left: Prefix;
  private partitionStart = -1;

  constructor(
    private readonly call: WindowFunction,
    column: number,
    segments: Segments,
  ) {
    this.entered = new Prefix(segments, column);
    this.left = new Prefix(segments, column);
  }

  static takes({ name, type, frame, args }: WindowFunction): boolean {
    if (type.kind !== "double") return name === "sum" && (type.kind === "long" || type.kind === "decimal");
    return ["sum", "avg", "mean"].includes(name) && args[0].type.kind === "double" && frame.start.kind === "unbounded";
  }

  /** The result for each frame; `undefined` if the sums are too large for a double to hold exactly. */
  over({ starts, ends }: Spans, partitionStarts: Float64Array): FlatVector | undefined {
    const { entered, left } = this;
    const { name, type } = this.call;
    const values = allocateValues(type, starts.length);
    const words = wordsOf(values);
    const limit = type.kind === "decimal" ? smallLimit(type.precision) : Number.MAX_SAFE_INTEGER;
    let validity: Uint8Array | null = null;
    for (let row = 0; row < starts.length; row++) {
      if (partitionStarts[row] !== this.partitionStart) {
        this.partitionStart = partitionStarts[row];
        entered.restart(this.partitionStart);
        left.restart(this.partitionStart);
      }
      entered.advance(ends[row]);
      left.advance(starts[row]);
      const count = entered.count - left.count;
      if (count === 0) {
        validity ??= newBitmap(starts.length, true);
        clearBit(validity, row);
      } else if (values instanceof Float64Array) values[row] = name === "sum" ? entered.sum : entered.sum / count;
      else if (!(entered.magnitude < limit)) return undefined;
      else if (type.kind === "decimal") setSmallDecimal(words, row, entered.sum - left.sum);
      else setLong(words, row, entered.sum - left.sum);
    }
    return fixedVector(type, starts.length, validity, values);
  }
}
