import type { Arena } from "./arena.js";

/** As in `assembly/text/zone.ts`. */
const OFFSET_CHANGES = -(2 ** 31);
const SECONDS_PER_DAY = 86_400;

/** What the kernels need of core's `TimeZone`. */
export interface ZoneRules {
  readonly fixedOffset: number | undefined;
  offsetAt(instant: number): number;
}

/** A time zone for the kernels. A call that is given `address` needs `offsetOfDay` among its callbacks. */
export interface KernelZone {
  readonly address: number;
  offsetOfDay(day: number): number;
}

/** Makes a zone that lives as long as the arena. */
export function kernelZone(arena: Arena, zone: ZoneRules): KernelZone {
  return {
    address: arena.adopt(arena.kernels.newZone(zone.fixedOffset ?? OFFSET_CHANGES)),
    // A day on the wall clock lies within the three days around the same date in UTC.
    offsetOfDay: (day) => {
      const [offset, ...later] = [-1, 0, 1, 2].map((days) => zone.offsetAt((day + days) * SECONDS_PER_DAY));
      return later.every((other) => other === offset) ? offset : OFFSET_CHANGES;
    },
  };
}
