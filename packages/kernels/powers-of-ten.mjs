// The table that converts between decimal text and doubles, computed exactly when the kernels are built.

const MIN_POWER = -342;
const MAX_POWER = 324;
const WORD = 2n ** 64n;

/** The first 128 bits of 10^power, rounded down. */
function significand(power) {
  const magnitude = 10n ** BigInt(Math.abs(power));
  const bits = BigInt(magnitude.toString(2).length);
  return power >= 0 ? (magnitude << 128n) >> bits : (1n << (bits + 127n)) / magnitude;
}

/** AssemblyScript source that declares the table. */
export function powersOfTenSource() {
  const words = [];
  for (let power = MIN_POWER; power <= MAX_POWER; power++) {
    const value = significand(power);
    words.push(`0x${(value / WORD).toString(16)}, 0x${(value % WORD).toString(16)}`);
  }
  return `export const MIN_POWER: i32 = ${MIN_POWER};
export const MAX_POWER: i32 = ${MAX_POWER};
/** For each power from MIN_POWER, its first 128 bits, rounded down: the high word and then the low word. */
export const POWER_SIGNIFICANDS: usize = memory.data<u64>([\n${words.join(",\n")}\n]);
`;
}
