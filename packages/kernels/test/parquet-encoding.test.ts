import { KernelDictionary, withArena } from "@millrace/kernels";
import fc from "fast-check";
import { expect, test } from "vitest";
import xxhash from "xxhash-wasm";
import { byteArrays, check, decodeHybrid, packBits, plainByteArrays, withRuns, wordsAt } from "./reference.mjs";

/** The bytes that a kernel appends to an empty buffer. */
function output(write) {
  return withArena((arena) => {
    const buffer = arena.buffer();
    write(arena.kernels, (view) => arena.copyOf(view), buffer.address, arena);
    return Buffer.from(buffer.view());
  });
}

const bytesOf = (array) => Buffer.from(array.buffer);
const numbers = (maxWidth) =>
  fc
    .integer({ min: 1, max: maxWidth })
    .chain((width) => fc.tuple(fc.constant(width), withRuns(fc.integer({ min: 0, max: 2 ** width - 1 }))));
/** Values, and some of their rows in any order. */
const withRows = (values) =>
  values
    .filter((own) => own.length > 0)
    .chain((own) => fc.tuple(fc.constant(own), fc.array(fc.nat(own.length - 1), { maxLength: 60, size: "max" })));

test("levels and dictionary ids are written as a plain decoder reads them", () => {
  check(numbers(8), ([width, levels]) => {
    const bytes = output((kernels, copy, to) =>
      kernels.appendHybridLevels(copy(Uint16Array.from(levels)), levels.length, width, to),
    );
    expect(decodeHybrid(bytes, width, levels.length)).toEqual(levels);
  });
  check(numbers(31), ([width, ids]) => {
    const bytes = output((kernels, copy, to) =>
      kernels.appendHybridIds(copy(Uint32Array.from(ids)), ids.length, width, to),
    );
    expect([bytes[0], ...decodeHybrid(bytes.subarray(1), width, ids.length)]).toEqual([width, ...ids]);
  });
});

test.each([Int8Array, Int16Array, Int32Array])("the chosen rows of an %o are written as 32 bits", (Type) => {
  check(withRows(withRuns(fc.integer()).map((values) => Type.from(values))), ([values, rows]) => {
    const bytes = output((kernels, copy, to) =>
      kernels.appendPlain32(copy(values), Type.BYTES_PER_ELEMENT, copy(Int32Array.from(rows)), rows.length, to),
    );
    expect(bytes).toEqual(bytesOf(Int32Array.from(rows, (row) => values[row])));
  });
});

test("the chosen decimals are written as their low 64 bits, or whole with the most significant byte first", () => {
  check(withRows(fc.array(fc.uint8Array({ minLength: 16, maxLength: 16 }))), ([values, rows]) => {
    const stage = (copy) => [copy(Buffer.concat(values)), copy(Int32Array.from(rows))];
    const low = output((kernels, copy, to) =>
      kernels.appendPlain64(stage(copy)[0], 16, stage(copy)[1], rows.length, to),
    );
    const whole = output((kernels, copy, to) => kernels.appendPlain128(...stage(copy), rows.length, to));
    expect(low).toEqual(Buffer.concat(rows.map((row) => values[row].subarray(0, 8))));
    expect(whole).toEqual(Buffer.concat(rows.map((row) => values[row].toReversed())));
  });
});

test("the chosen booleans are written as bits", () => {
  check(withRows(withRuns(fc.nat(1))), ([values, rows]) => {
    const bytes = output((kernels, copy, to, arena) => {
      const flags = arena.buffer();
      kernels.appendFlags(
        copy(Uint8Array.from(packBits(values, 1))),
        copy(Int32Array.from(rows)),
        rows.length,
        flags.address,
      );
      kernels.appendPackedFlags(flags.address, to);
    });
    const chosen = rows.map((row) => values[row]);
    expect([...bytes]).toEqual(packBits(chosen, 1));
  });
});

test("the chosen strings are written after their lengths", () => {
  check(withRows(byteArrays), ([values, rows]) => {
    const offsets = new Int32Array(values.length + 1);
    for (const [row, value] of values.entries()) offsets[row + 1] = offsets[row] + value.length;
    const bytes = output((kernels, copy, to) =>
      kernels.appendByteArrays(
        copy(offsets),
        copy(Buffer.concat(values)),
        copy(Int32Array.from(rows)),
        rows.length,
        to,
      ),
    );
    expect(bytes).toEqual(plainByteArrays(rows.map((row) => values[row])));
  });
});

const byValue = (a, b) => Number(a > b) - Number(a < b);
const typed = (Type) => (values) => bytesOf(Type.from(values));
const bigEndian = (values) =>
  Buffer.from(values.map((value) => BigInt.asUintN(128, value).toString(16).padStart(32, "0")).join(""), "hex");
const signed = (bits) => withRuns(fc.bigInt({ min: -(2n ** (bits - 1n)), max: 2n ** (bits - 1n) - 1n }));
const nonZero = (arbitrary) => withRuns(arbitrary.filter((value) => value !== 0));

test.each([
  ["appendFlagExtremes", withRuns(fc.nat(1)), typed(Uint8Array), byValue],
  ["appendInt32Extremes", withRuns(fc.integer()), typed(Int32Array), byValue],
  ["appendInt64Extremes", signed(64n), typed(BigInt64Array), byValue],
  ["appendInt128Extremes", signed(128n), bigEndian, byValue],
  ["appendFloatExtremes", nonZero(fc.float({ noNaN: true })), typed(Float32Array), byValue],
  ["appendDoubleExtremes", nonZero(fc.double({ noNaN: true })), typed(Float64Array), byValue],
  ["appendByteArrayExtremes", byteArrays, plainByteArrays, Buffer.compare],
])("%s gives the first and the last of the sorted values", (name, lists, encode, compare) => {
  check(
    lists.filter((values) => values.length > 0),
    (values) => {
      const plain = encode(values);
      const sorted = values.toSorted(compare);
      const bytes = output((kernels, copy, to) => kernels[name](copy(plain), plain.length, to));
      expect(bytes).toEqual(encode([sorted[0], sorted.at(-1)]));
    },
  );
});

test("bounds of zero take in both signs, and NaN anywhere makes both bounds NaN", () => {
  const extremes = (...values) => {
    const bytes = output((kernels, copy, to) =>
      kernels.appendDoubleExtremes(copy(Float64Array.from(values)), 8 * values.length, to),
    );
    return [bytes.readDoubleLE(0), bytes.readDoubleLE(8)];
  };
  expect(extremes(0)).toEqual([-0, 0]);
  expect(extremes(-1, -0)).toEqual([-1, 0]);
  expect(extremes(Number.NaN, 1)).toEqual([Number.NaN, Number.NaN]);
  expect(extremes(1, Number.NaN, 2)).toEqual([Number.NaN, Number.NaN]);
});

test.each([
  [4, fc.array(fc.integer({ min: -150, max: 150 }), { maxLength: 600, size: "max" }), typed(Int32Array)],
  [8, signed(64n), typed(BigInt64Array)],
  ["variable", byteArrays, plainByteArrays],
])("a dictionary of width %s numbers values as a Map does", (width, lists, encode) => {
  check(fc.array(lists, { maxLength: 3 }), (batches) => {
    const ids = new Map();
    const distinct = [];
    const idOf = (value) => {
      const key = encode([value]).toString("hex");
      if (!ids.has(key)) ids.set(key, distinct.push(value) - 1);
      return ids.get(key);
    };
    withArena((arena) => {
      const dictionary = new KernelDictionary(arena, width);
      for (const values of batches) {
        const target = arena.allocate(4 * values.length);
        dictionary.intern(arena.copyOf(encode(values)), values.length, target);
        expect(wordsAt(arena, target, values.length)).toEqual(values.map(idOf));
      }
      expect(Buffer.from(dictionary.values.view())).toEqual(encode(distinct));
    });
  });
});

test("a bloom filter's hashes are those of the reference xxHash, and it holds each of its values", async () => {
  const { h64Raw } = await xxhash();
  check(fc.array(fc.uint8Array({ maxLength: 100, size: "max" })), (values) => {
    withArena((arena) => {
      const { kernels } = arena;
      const plain = plainByteArrays(values);
      const hashes = arena.buffer();
      kernels.appendValueHashes(arena.copyOf(plain), plain.length, 0, hashes.address);
      expect(Buffer.from(hashes.view())).toEqual(bytesOf(BigUint64Array.from(values, (value) => h64Raw(value))));
      const filter = arena.allocateZeros(96);
      kernels.fillBloomFilter(filter, 96, hashes.address);
      for (const value of values)
        expect(kernels.bloomFilterMayHold(filter, 96, arena.copyOf(value), value.length)).toBe(1);
    });
  });
});
