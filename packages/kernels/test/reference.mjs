// Plain versions of Parquet's encodings, written from the format's description, and what the tests of kernels share.
import fc from "fast-check";

const RUNS = Number(process.env.MILLRACE_FUZZ_RUNS ?? 150);

/** Checks a property on seeded inputs. */
export function check(arbitrary, predicate) {
  fc.assert(fc.property(arbitrary, predicate), { seed: 13, numRuns: RUNS });
}

/** Lists in which a value often repeats many times, as in real columns. */
export function withRuns(value) {
  const run = fc.tuple(value, fc.oneof({ weight: 4, arbitrary: fc.constant(1) }, fc.integer({ min: 1, max: 70 })));
  return fc.array(run, { maxLength: 40, size: "max" }).map((runs) => runs.flatMap(([item, n]) => Array(n).fill(item)));
}

/** Short byte strings that often share a prefix. */
export const byteArrays = withRuns(
  fc
    .tuple(fc.constantFrom(0, 7, 8, 15, 16, 40), fc.array(fc.constantFrom(0, 1, 97, 127, 128, 255), { maxLength: 3 }))
    .map(([shared, rest]) => Buffer.from([...Array(shared).fill(97), ...rest])),
);

export function wordsAt({ memory }, address, count) {
  return [...new Uint32Array(memory.copyOut(address, 4 * count).buffer)];
}

export function bitsAt({ memory }, address, count) {
  return Array.from({ length: count }, (_, index) => (memory.bytes[address + (index >> 3)] >> (index & 7)) & 1);
}

export function varint(value) {
  const rest = BigInt(value) >> 7n;
  return rest === 0n ? [Number(value)] : [Number(BigInt(value) & 127n) | 128, ...varint(rest)];
}

/** Each value takes `width` bits, least significant first. */
export function packBits(values, width) {
  const bytes = Array(Math.ceil((values.length * width) / 8)).fill(0);
  for (let bit = 0; bit < values.length * width; bit++) {
    bytes[bit >> 3] |= Number((BigInt(values[Math.floor(bit / width)]) >> BigInt(bit % width)) & 1n) << (bit & 7);
  }
  return bytes;
}

export function plainByteArrays(values) {
  return Buffer.concat(values.flatMap((value) => [Buffer.from(Uint32Array.of(value.length).buffer), value]));
}

/** A run wherever eight values are equal, and else a packed group of eight. */
export function encodeHybrid(values, width) {
  const bytes = [];
  for (let start = 0; start < values.length; ) {
    let end = start;
    while (values[end] === values[start]) end++;
    if (end - start >= 8) bytes.push(...varint(2 * (end - start)), ...packBits([values[start]], width));
    else {
      end = start + 8;
      const group = Array.from({ length: 8 }, (_, index) => values[start + index] ?? 0);
      bytes.push(...varint(3), ...packBits(group, width));
    }
    start = end;
  }
  return Uint8Array.from(bytes);
}

export function decodeHybrid(bytes, width, count) {
  const values = [];
  let bit = 0;
  const read = (bits) => {
    let value = 0;
    for (let place = 0; place < bits; place++, bit++) value += ((bytes[bit >> 3] >> (bit & 7)) & 1) * 2 ** place;
    return value;
  };
  const readVarint = () => {
    const byte = read(8);
    return byte < 128 ? byte : byte - 128 + 128 * readVarint();
  };
  while (bit < 8 * bytes.length) {
    const header = readVarint();
    if (header % 2 === 0) values.push(...Array(header / 2).fill(read(8 * Math.ceil(width / 8))));
    else values.push(...Array.from({ length: 4 * (header - 1) }, () => read(width)));
  }
  return values.slice(0, count);
}

export const MINIBLOCKS = 4;
export const MINIBLOCK_SIZE = 32;

/** DELTA_BINARY_PACKED for integers of `bits` bits, without the three counts that start a page. */
export function encodeDeltas(values, bits) {
  const zigzag = (value) => varint(value < 0n ? -2n * value - 1n : 2n * value);
  const differences = values.slice(1).map((value, index) => BigInt.asIntN(bits, value - values[index]));
  const bytes = zigzag(values[0] ?? 0n);
  while (differences.length > 0) {
    const block = differences.splice(0, MINIBLOCKS * MINIBLOCK_SIZE);
    const least = BigInt64Array.from(block).sort()[0];
    const miniblocks = Array.from({ length: MINIBLOCKS }, (_, miniblock) =>
      Array.from(
        { length: MINIBLOCK_SIZE },
        (_, index) => (block[miniblock * MINIBLOCK_SIZE + index] ?? least) - least,
      ),
    );
    const widths = miniblocks.map((own) => Math.max(...own.map((value) => (value ? value.toString(2).length : 0))));
    bytes.push(...zigzag(least), ...widths, ...miniblocks.flatMap((own, index) => packBits(own, widths[index])));
  }
  return Uint8Array.from(bytes);
}
