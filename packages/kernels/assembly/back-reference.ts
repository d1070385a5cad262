// What the decoders of Snappy and LZ4 share.
import { copyVectors } from "./memory";

/** Copies from `distance` bytes before `to`, where the two runs may overlap. It overwrites up to 15 more bytes. */
// @inline
export function copyBack(to: usize, distance: u32, length: u32): void {
  if (distance >= 16 || distance >= length) copyVectors(to, to - distance, length);
  else if (distance >= 8) {
    for (let done: u32 = 0; done < length; done += 8) store<u64>(to + done, load<u64>(to + done - distance));
  } else {
    for (let done: u32 = 0; done < length; done++) store<u8>(to + done, load<u8>(to + done - distance));
  }
}

/** Why a block cannot be read. `src/snappy.ts` has the words for these. */
export const ENDS_TOO_EARLY = 1;
export const LARGER_THAN_STATED = 2;
export const COPY_OUTSIDE = 3;
