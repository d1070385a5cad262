import { offsetOfDay } from "../host";
import { allocate } from "../memory";

/** In place of an offset, for a day on which the offset changes. */
export const OFFSET_CHANGES: i32 = i32.MIN_VALUE;
/** About 22 years. Each slot holds a day and its offset. */
const CACHED_DAYS: u32 = 8192;
const NO_DAY_BYTE: u8 = 0x7f;

/** A time zone. One whose offset changes is followed in memory by the offsets of the days that were last asked for. */
@unmanaged
export class Zone {
  fixedOffset: i32 = 0;
}

/** A zone that `free` frees. Its offsets come from `offsetOfDay` if `fixedOffset` is OFFSET_CHANGES. */
export function newZone(fixedOffset: i32): Zone {
  const cacheBytes = fixedOffset === OFFSET_CHANGES ? CACHED_DAYS << 3 : 0;
  const address = allocate(8 + cacheBytes);
  memory.fill(address + 8, NO_DAY_BYTE, cacheBytes);
  const zone = changetype<Zone>(address);
  zone.fixedOffset = fixedOffset;
  return zone;
}

/** The offset in seconds that holds all through a day, by the wall clock and in UTC alike; or OFFSET_CHANGES. */
// @inline
export function zoneOffset(zone: Zone, day: i32): i32 {
  if (zone.fixedOffset !== OFFSET_CHANGES) return zone.fixedOffset;
  const slot = changetype<usize>(zone) + 8 + ((day & (CACHED_DAYS - 1)) << 3);
  if (load<i32>(slot) !== day) {
    store<i32>(slot, offsetOfDay(day), 4);
    store<i32>(slot, day);
  }
  return load<i32>(slot, 4);
}
