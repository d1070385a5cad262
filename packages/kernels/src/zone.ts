import { Arena } from "./arena.js";
import type { KernelMemory } from "./memory.js";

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

/** A zone remembers the offsets of the days that it has met, so each is kept for as long as its rules are. */
const knownZones = new WeakMap<KernelMemory, WeakMap<ZoneRules, KernelZone & { readonly arena: Arena }>>();

/** The zone with these rules in the arena's memory. It is valid for as long as the caller holds the rules. */
export function kernelZone({ memory }: Arena, rules: ZoneRules): KernelZone {
  const zones = knownZones.get(memory) ?? new WeakMap();
  const known = zones.get(rules);
  if (known !== undefined) return known;
  const arena = new Arena(memory);
  const zone = {
    arena,
    address: arena.adopt(arena.kernels.newZone(rules.fixedOffset ?? OFFSET_CHANGES)),
    // A day on the wall clock lies within the three days around the same date in UTC.
    offsetOfDay: (day: number): number => {
      const [offset, ...later] = [-1, 0, 1, 2].map((days) => rules.offsetAt((day + days) * SECONDS_PER_DAY));
      return later.every((other) => other === offset) ? offset : OFFSET_CHANGES;
    },
  };
  knownZones.set(memory, zones.set(rules, zone));
  return zone;
}
