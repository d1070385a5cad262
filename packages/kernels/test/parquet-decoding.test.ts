import { withArena } from "@millrace/kernels";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  bitsAt,
  byteArrays,
  check,
  encodeDeltas,
  encodeHybrid,
  MINIBLOCK_SIZE,
  MINIBLOCKS,
  plainByteArrays,
  withRuns,
  wordsAt,
} from "./reference.mjs";

const MARGIN = 256;

/** Gives a decoder some bytes that lie between two margins filled with `filler`. */
function decode(decoder, bytes, parameters, filler = 0) {
  return withArena((arena) => {
    const padded = Buffer.alloc(bytes.length + 2 * MARGIN, filler);
    padded.set(bytes, MARGIN);
    return decoder(arena, arena.copyOf(padded) + MARGIN, bytes.length, parameters);
  });
}

function hybridWords(arena, start, length, { width, count, step }) {
  const decoder = arena.adopt(arena.kernels.newHybridDecoder());
  const target = arena.allocate(4 * count);
  arena.kernels.startHybrid(decoder, start, length, width);
  for (let done = 0; done < count; done += step) {
    const fault = arena.kernels.readHybrid(decoder, target + 4 * done, Math.min(step, count - done), 2 ** 32 - 1);
    if (fault !== 0) return { fault };
  }
  return wordsAt(arena, target, count);
}

function hybridBits(arena, start, length, { count, step }) {
  const decoder = arena.adopt(arena.kernels.newHybridDecoder());
  const bitmap = arena.allocate(count);
  arena.kernels.startHybrid(decoder, start, length, 1);
  for (let done = 0; done < count; done += step) {
    const fault = arena.kernels.readHybridBits(decoder, Math.min(step, count - done), bitmap, done);
    if (fault !== 0) return { fault };
  }
  return bitsAt(arena, bitmap, count);
}

function deltas(arena, start, length, { bits, count }) {
  const output = arena.buffer();
  const used = arena.kernels.appendDeltas(start, length, MINIBLOCKS, MINIBLOCK_SIZE, count, bits / 8, output.address);
  if (used < 0) return { fault: used };
  const { buffer } = arena.memory.copyOut(output.data, output.length);
  return Array.from(bits === 32 ? new Int32Array(buffer) : new BigInt64Array(buffer), BigInt);
}

function plainStrings(arena, start, length, { count }) {
  if (length < 4 * count) return { fault: "too short" };
  const offsets = arena.buffer();
  const data = arena.buffer();
  const used = arena.kernels.readByteArrays(start, length, count, offsets.address, data.address);
  if (used < 0) return { fault: used };
  const ends = wordsAt(arena, offsets.data, count);
  return ends.map((end, index) => Buffer.from(data.view().subarray(ends[index - 1] ?? 0, end)));
}

/** The input is the lengths of the prefixes, those of the suffixes, and then the suffixes. */
function deltaStrings(arena, start, length, { count }) {
  if (length < 8 * count) return { fault: "too short" };
  const output = arena.buffer();
  const suffixes = start + 8 * count;
  const suffixBytes = length - 8 * count;
  const fault = arena.kernels.appendDeltaStrings(
    start,
    start + 4 * count,
    count,
    suffixes,
    suffixBytes,
    true,
    output.address,
  );
  return fault === 0 ? Buffer.from(output.view()) : { fault };
}

function encodeDeltaStrings(values) {
  const prefixes = values.map((value, index) => {
    let shared = 0;
    while (shared < value.length && values[index - 1]?.[shared] === value[shared]) shared++;
    return shared;
  });
  const suffixes = values.map((value, index) => value.subarray(prefixes[index]));
  const lengths = Uint32Array.from([...prefixes, ...suffixes.map((suffix) => suffix.length)]);
  return Buffer.concat([Buffer.from(lengths.buffer), ...suffixes]);
}

const step = fc.integer({ min: 1, max: 200 });
const sample = (expected, bytes, parameters) => ({ expected, bytes, parameters });
const hybridPages = (width) =>
  fc
    .tuple(withRuns(fc.integer({ min: 0, max: 2 ** width - 1 })), step)
    .map(([values, step]) => sample(values, encodeHybrid(values, width), { width, count: values.length, step }));
const deltaPages = (bits) =>
  withRuns(fc.bigInt({ min: -(2n ** BigInt(bits - 1)), max: 2n ** BigInt(bits - 1) - 1n })).map((values) =>
    sample(values, encodeDeltas(values, bits), { bits, count: values.length }),
  );
const stringPages = (expected, encode) =>
  byteArrays.map((values) => sample(expected(values), encode(values), { count: values.length }));

describe.each([
  ["hybrid numbers", hybridWords, fc.integer({ min: 1, max: 32 }).chain(hybridPages)],
  ["hybrid bits", hybridBits, hybridPages(1)],
  ["deltas", deltas, fc.constantFrom(32, 64).chain(deltaPages)],
  ["plain strings", plainStrings, stringPages((values) => values, plainByteArrays)],
  ["delta strings", deltaStrings, stringPages(plainByteArrays, encodeDeltaStrings)],
])("%s", (_, decoder, pages) => {
  test("are decoded to the values that a plain encoder was given", () => {
    check(pages, ({ expected, bytes, parameters }) => {
      expect(decode(decoder, bytes, parameters)).toEqual(expected);
    });
  });

  test("that are damaged or cut give a fault or values, and never depend on the bytes around them", () => {
    const changes = fc.array(fc.tuple(fc.nat(), fc.oneof(fc.constantFrom(0, 0x7f, 0xff), fc.nat(255))), {
      maxLength: 3,
    });
    check(fc.tuple(pages, changes, fc.nat(12)), ([{ bytes, parameters }, changes, cut]) => {
      const damaged = Uint8Array.from(bytes).subarray(0, Math.max(0, bytes.length - cut));
      for (const [at, byte] of changes) damaged[at % damaged.length] = byte;
      expect(decode(decoder, damaged, parameters, 0xff)).toEqual(decode(decoder, damaged, parameters, 0));
    });
  });
});

test("split byte streams are joined into their values", () => {
  check(fc.tuple(fc.constantFrom(2, 4, 8, 16), fc.uint8Array({ maxLength: 400, size: "max" })), ([size, bytes]) => {
    const count = Math.floor(bytes.length / size);
    const expected = Array.from(
      { length: count * size },
      (_, at) => bytes[(at % size) * count + Math.floor(at / size)],
    );
    withArena((arena) => {
      const output = arena.buffer();
      arena.kernels.joinStreams(arena.copyOf(bytes), count, size, output.address);
      expect([...output.view()]).toEqual(expected);
    });
  });
});
