import { isAscii } from "node:buffer";
import { isValid } from "../columns/bitmap.js";
import { bufferOf } from "../columns/bytes.js";
import { asBytes } from "../columns/layouts.js";
import { rangeBytes } from "../columns/row-sizes.js";
import { checkGrowth, checkTime, ELEMENT_BYTES } from "../columns/slice-budget.js";
import { type Value, valueReader, vectorFromValues } from "../columns/values.js";
import { type FlatVector, layoutOf } from "../columns/vector.js";
import type { Expression } from "../plan/expression.js";
import type { DataType } from "../types/data-type.js";
import type { Kernel } from "./definition.js";
import { usedBytes } from "./string/build-bytes.js";

const LONGEST_DECODED = 1 << 24;
const ROWS_PER_TIME_CHECK = 16;
/** What each unit of a result's `length` takes, by the result's layout. */
const UNIT_BYTES = { fixed: 0, bytes: 1, list: 8, struct: 8 };

/** Takes one row's arguments, each declared as the kind of Value that its type has. It must not change them. */
export type Compute = (...values: never[]) => Value;

/** ASCII is decoded for the whole batch at once, since slicing a string costs far less than decoding one. */
function reader(vector: FlatVector): (row: number) => Value {
  if (vector.layout === "list") checkGrowth(ELEMENT_BYTES * (vector.offsets[vector.length] - vector.offsets[0]));
  const bytes = vector.layout === "bytes" && vector.type.kind === "string" ? usedBytes(vector) : undefined;
  if (bytes === undefined || bytes.length > LONGEST_DECODED || !isAscii(bytes)) return valueReader(vector);
  const { offsets, validity } = asBytes(vector);
  const text = bufferOf(bytes).toString("latin1");
  return (row) =>
    isValid(validity, row) ? text.slice(offsets[row] - offsets[0], offsets[row + 1] - offsets[0]) : null;
}

/**
 * A kernel that works on single values, and unless it `takesNull` gives null wherever an argument is null.
 * It makes objects for each row, so functions that ETL leans on work on the buffers instead.
 */
export function rowKernel(
  call: { readonly type: DataType; readonly args?: readonly Expression[] },
  compute: Compute,
  takesNull = false,
): Kernel {
  const unitBytes = UNIT_BYTES[layoutOf(call.type)];
  return (args, length) => {
    const readers = args.map((vector, i) => {
      const arg = call.args?.[i];
      return arg?.kind === "literal" ? () => arg.value : reader(vector);
    });
    const inputBytes = args.reduce((sum, vector) => sum + rangeBytes(vector, 0, length), 0);
    const values: Value[] = args.map(() => null);
    const results: Value[] = new Array(length);
    let outputBytes = 0;
    for (let row = 0; row < length; row++) {
      for (let i = 0; i < readers.length; i++) values[i] = readers[i](row);
      const result = !takesNull && values.includes(null) ? null : compute(...(values as never[]));
      results[row] = result;
      if (unitBytes > 0 && result !== null) {
        outputBytes += unitBytes * (result as ArrayLike<unknown>).length;
        if (outputBytes > inputBytes) checkGrowth(outputBytes - inputBytes);
      }
      if ((row + 1) % ROWS_PER_TIME_CHECK === 0) checkTime();
    }
    return vectorFromValues(call.type, results);
  };
}
