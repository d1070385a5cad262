import { Arena, withArena } from "./arena.js";
import { KernelDictionary } from "./dictionary.js";
import { type SourceVector, type StagedVector, stageRows, stageVector } from "./staging.js";

/** As in `assembly/routing.ts`. */
const VARIABLE = -1;

/** The fields of the `KeyColumn` structure. */
function keyColumnFields(vector: StagedVector): number[] {
  const values = vector.layout === "dictionary" ? vector.dictionary : vector;
  const indices = vector.layout === "dictionary" ? vector.indices : 0;
  const first = [Number(vector.validity !== undefined), vector.validity ?? 0, indices];
  if (values.layout === "fixed") return [...first, values.width, values.values, 0];
  if (values.layout === "bytes") return [...first, VARIABLE, values.offsets, values.data];
  throw new TypeError(`A ${values.layout} cannot be a key for routing.`);
}

/** Finds the destinations of rows by their keys, which are columns of atomic types. */
export class KeyRouter {
  private readonly arena = new Arena();
  private readonly keys = new KernelDictionary(this.arena, "variable");
  /** The destination of each key, by the key's id. */
  private readonly destinations = this.arena.buffer();

  /**
   * The destination of each of `rows`, or of the first `length`. `destinationOf` is asked once for each key, with the
   * first row that has it. After a throw, the router can only be released.
   */
  route(
    columns: readonly SourceVector[],
    length: number,
    rows: Int32Array | undefined,
    destinationOf: (row: number) => number,
  ): Int32Array {
    const { keys, destinations } = this;
    const { kernels, memory } = this.arena;
    const count = rows?.length ?? length;
    return withArena((scratch) => {
      const fields = columns.flatMap((column) => keyColumnFields(stageVector(scratch, column, 0, length)));
      const plain = scratch.buffer();
      const rowsAddress = stageRows(scratch, rows, count);
      kernels.appendKeys(scratch.copyOf(Int32Array.from(fields)), columns.length, rowsAddress, count, plain.address);
      const ids = scratch.allocate(4 * count);
      const knownKeys = keys.size;
      keys.intern(plain.data, count, ids);
      for (let key = knownKeys, position = 0; key < keys.size; key++) {
        position = kernels.findWord(ids, position, key);
        destinations.append(Int32Array.of(destinationOf(rows?.[position] ?? position)));
      }
      kernels.lookUpWords(destinations.data, ids, count, ids);
      return new Int32Array(memory.copyOut(ids, 4 * count).buffer);
    }, memory);
  }

  /** Frees its memory. It cannot be used again. */
  release(): void {
    this.arena.release();
  }
}

export interface Grouping {
  readonly count: number;
  readonly first?: number;
  readonly widthBits?: number;
  /** The row that each id belongs to. Default: the id's own position. */
  readonly rows?: Int32Array | undefined;
}

/**
 * The rows of each group, by group. The row of `ids[i]` is in group `(ids[i] >> widthBits) - first`, which must be
 * below `count`. Rows keep their order within a group.
 */
export function groupRows(ids: Int32Array, { count, first = 0, widthBits = 0, rows }: Grouping): Int32Array[] {
  return withArena((arena) => {
    const { kernels, memory } = arena;
    const ends = arena.allocateZeros(4 * count);
    const sorted = arena.allocate(4 * ids.length);
    const rowsAddress = stageRows(arena, rows, ids.length);
    kernels.groupRows(arena.copyOf(ids), rowsAddress, ids.length, widthBits, first, count, ends, sorted);
    const allRows = new Int32Array(memory.copyOut(sorted, 4 * ids.length).buffer);
    const endOf = (group: number): number => (group < 0 ? 0 : memory.words[ends / 4 + group]);
    return Array.from({ length: count }, (_, group) => allRows.subarray(endOf(group - 1), endOf(group)));
  });
}
