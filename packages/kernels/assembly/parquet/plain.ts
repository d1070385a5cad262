// Each function appends the values at `rows` in Parquet's PLAIN encoding.
import { bitAt, wordAt } from "../bits";
import { Buffer, copyVectors, reserve } from "../memory";

// @inline
function gather<Source, Target>(values: usize, stride: u32, rows: usize, count: u32, output: Buffer): void {
  const target = reserve(output, count * sizeof<Target>());
  for (let index: u32 = 0; index < count; index++) {
    store<Target>(target + index * sizeof<Target>(), load<Source>(values + wordAt(rows, index) * stride) as Target);
  }
  output.length += count * sizeof<Target>();
}

/** Values that lie `stride` bytes apart, as 32 bits: narrower integers are widened, and a decimal gives its low word. */
export function appendPlain32(values: usize, stride: u32, rows: usize, count: u32, output: Buffer): void {
  if (stride === 1) gather<i8, i32>(values, 1, rows, count, output);
  else if (stride === 2) gather<i16, i32>(values, 2, rows, count, output);
  else gather<i32, i32>(values, stride, rows, count, output);
}

/** The low 64 bits of values that lie `stride` bytes apart. */
export function appendPlain64(values: usize, stride: u32, rows: usize, count: u32, output: Buffer): void {
  gather<i64, i64>(values, stride, rows, count, output);
}

/** 128-bit decimals, with the most significant byte first. */
export function appendPlain128(values: usize, rows: usize, count: u32, output: Buffer): void {
  const target = reserve(output, count << 4);
  for (let index: u32 = 0; index < count; index++) {
    const value = v128.load(values + (wordAt(rows, index) << 4));
    v128.store(
      target + (index << 4),
      i8x16.shuffle(value, value, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0),
    );
  }
  output.length += count << 4;
}

/** Booleans as a byte each, which `appendPackedFlags` packs when the page ends. */
export function appendFlags(bits: usize, rows: usize, count: u32, output: Buffer): void {
  const target = reserve(output, count);
  for (let index: u32 = 0; index < count; index++) store<u8>(target + index, bitAt(bits, wordAt(rows, index)));
  output.length += count;
}

/** Appends a bit for each byte of a buffer. */
export function appendPackedFlags(flags: Buffer, output: Buffer): void {
  const count = flags.length;
  v128.store(reserve(flags, 16), i8x16.splat(0));
  const target = reserve(output, (count + 7) >> 3);
  for (let done: u32 = 0; done < count; done += 16) {
    store<u16>(target + (done >> 3), i8x16.bitmask(i8x16.shl(v128.load(flags.data + done), 7)));
  }
  output.length += (count + 7) >> 3;
}

/** Strings or binary values, each after its length. */
export function appendByteArrays(offsets: usize, data: usize, rows: usize, count: u32, output: Buffer): void {
  let to = output.data + output.length;
  let limit = output.data + output.capacity;
  for (let index: u32 = 0; index < count; index++) {
    const row = wordAt(rows, index);
    const start = wordAt(offsets, row);
    const length = wordAt(offsets, row + 1) - start;
    if (length + 4 > limit - to) {
      output.length = to - output.data;
      to = reserve(output, 4 + length);
      limit = output.data + output.capacity;
    }
    store<u32>(to, length);
    copyVectors(to + 4, data + start, length);
    to += 4 + length;
  }
  output.length = to - output.data;
}
