// Definition and repetition levels, as 16-bit numbers with one for each entry of a column.
//
// A column is taken apart from the top down. An entry that has stopped at a null or at an empty list has its final
// definition level. The others have REACHES, and each of those has a row of the vector at hand, in the list `rows`.
// The address 0 stands for definition levels that are all REACHES, and for repetition levels that are all 0.
import { bitAt, storeWord, wordAt } from "../bits";
import { Buffer, reserve } from "../memory";

const REACHES: u32 = 0xffff;

// @inline
function levelAt(levels: usize, entry: u32, fallback: u32): u32 {
  return levels === 0 ? fallback : u32(load<u16>(levels + (entry << 1)));
}

/** Stops the entries whose row is null at `level`. Gives the number of rows that are left in `keptRows`. */
export function stopAtNulls(
  count: u32,
  rows: usize,
  definitions: usize,
  validity: usize,
  level: u32,
  keptRows: usize,
  newDefinitions: usize,
): u32 {
  let kept: u32 = 0;
  let taken: u32 = 0;
  for (let entry: u32 = 0; entry < count; entry++) {
    let definition = levelAt(definitions, entry, REACHES);
    if (definition === REACHES) {
      // Nulls come in no order that could be predicted, so there is no branch on them.
      const row = wordAt(rows, taken++);
      const isPresent = bitAt(validity, row);
      definition = level | (0 - isPresent);
      storeWord(keptRows, kept, row);
      kept += isPresent;
    }
    store<u16>(newDefinitions + (entry << 1), definition);
  }
  return kept;
}

/** The total length of the lists, or of the byte arrays, at some rows. */
export function totalLength(rows: usize, rowCount: u32, offsets: usize): f64 {
  let total: u64 = 0;
  for (let index: u32 = 0; index < rowCount; index++) {
    const row = wordAt(rows, index);
    total += wordAt(offsets, row + 1) - wordAt(offsets, row);
  }
  return f64(total);
}

/**
 * Gives each item of a list an entry. An empty list stops at `level`, and every item but a list's first repeats at
 * `repetition`. Gives the new number of entries.
 */
export function expandLists(
  count: u32,
  rows: usize,
  definitions: usize,
  repetitions: usize,
  offsets: usize,
  level: u32,
  repetition: u32,
  itemRows: usize,
  newDefinitions: usize,
  newRepetitions: usize,
): u32 {
  let made: u32 = 0;
  let taken: u32 = 0;
  let items: u32 = 0;
  for (let entry: u32 = 0; entry < count; entry++) {
    let definition = levelAt(definitions, entry, REACHES);
    let item: u32 = 0;
    let end: u32 = 0;
    if (definition === REACHES) {
      const row = wordAt(rows, taken++);
      item = wordAt(offsets, row);
      end = wordAt(offsets, row + 1);
      if (item === end) definition = level;
    }
    let repeats = levelAt(repetitions, entry, 0);
    do {
      store<u16>(newDefinitions + (made << 1), definition);
      store<u16>(newRepetitions + (made << 1), repeats);
      made++;
      repeats = repetition;
      if (item < end) storeWord(itemRows, items++, item++);
    } while (item < end);
  }
  return made;
}

/** Appends `count` levels, with `maxLevel` in place of REACHES. The address 0 stands for `maxLevel` throughout. */
export function appendLevels(levels: usize, count: u32, maxLevel: u32, output: Buffer): void {
  const target = reserve(output, count << 1);
  const limits = i16x8.splat(i16(maxLevel));
  for (let done: u32 = 0; done < count << 1; done += 16) {
    v128.store(target + done, levels === 0 ? limits : i16x8.min_u(v128.load(levels + done), limits));
  }
  output.length += count << 1;
}
