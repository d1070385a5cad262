// Bitmaps of 32,768 bits. A whole number is a bucket and a position in that bucket's bitmap, so distinct numbers can be
// counted exactly from bitmaps that were stored earlier.
import { BINARY, LONG } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import { aggregate, scalar } from "../define.js";
import type { Family, FunctionDefinition } from "../definition.js";
import { only } from "../parameters.js";
import { type Fold, Folded } from "./folded.js";

const BITMAP_BYTES = 4096;
const BITMAP_BITS = 32_768n;

class Bitmap implements Fold {
  readonly byteLength = BITMAP_BYTES;
  private readonly bytes = new Uint8Array(BITMAP_BYTES);

  constructor(private readonly isIntersection: boolean) {
    if (isIntersection) this.bytes.fill(0xff);
  }

  /** Takes a position or a bitmap. */
  add(value: bigint | Uint8Array): void {
    if (typeof value !== "bigint") this.merge(value);
    else if (value >= 0n && value < BITMAP_BITS) this.bytes[Number(value) >> 3] |= 1 << (Number(value) & 7);
    else {
      throw new MillraceError("INVALID_BITMAP_POSITION", `a bitmap has no position ${value}.`, {
        hint: "Pass bitmap_bit_position() of the number, and group by bitmap_bucket_number().",
      });
    }
  }

  merge(other: Uint8Array): void {
    const { bytes, isIntersection } = this;
    for (let at = 0; at < BITMAP_BYTES; at++) {
      const byte = at < other.length ? other[at] : 0;
      bytes[at] = isIntersection ? bytes[at] & byte : bytes[at] | byte;
    }
  }

  state(): Uint8Array {
    return this.bytes;
  }

  result(): Uint8Array {
    return this.bytes;
  }
}

function countBits(bytes: Uint8Array): bigint {
  let count = 0;
  for (const byte of bytes) for (let rest = byte; rest !== 0; rest &= rest - 1) count++;
  return BigInt(count);
}

function bitmapAggregate(name: string, takes: "positions" | "bitmaps", isIntersection = false): FunctionDefinition {
  return aggregate(
    name,
    { args: [takes === "positions" ? LONG : only(({ kind }) => kind === "binary")], type: BINARY, nullable: false },
    () => new Folded(BINARY, BINARY, () => new Bitmap(isIntersection)),
  );
}

export const BITMAPS: Family = () => [
  scalar("bitmap_bucket_number", {
    args: [LONG],
    type: LONG,
    compute: (value: bigint) => (value > 0n ? 1n + (value - 1n) / BITMAP_BITS : value / BITMAP_BITS),
  }),
  scalar("bitmap_bit_position", {
    args: [LONG],
    type: LONG,
    compute: (value: bigint) => (value > 0n ? value - 1n : -value) % BITMAP_BITS,
  }),
  scalar("bitmap_count", { args: [only(({ kind }) => kind === "binary")], type: LONG, compute: countBits }),
  bitmapAggregate("bitmap_construct_agg", "positions"),
  bitmapAggregate("bitmap_or_agg", "bitmaps"),
  bitmapAggregate("bitmap_and_agg", "bitmaps", true),
];
