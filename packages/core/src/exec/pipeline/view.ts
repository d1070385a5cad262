import { flatten, rowRange, sharedSlice, take, takeNumbers } from "../../columns/take.js";
import { BATCH_ROWS, type Batch, type Vector } from "../../columns/vector.js";
import type { Frame, Task } from "../../functions/frame.js";
import type { DataType } from "../../types/data-type.js";

/** The rows of `vector` at `rows`, or all of them. */
export interface LazyColumn {
  vector: Vector;
  rows: Int32Array | undefined;
  /** True if `vector` belongs to a join's table, so that only copies of its rows may leave the pipeline. */
  readonly isBorrowed?: boolean | undefined;
}

/** For each row its place in `rows`, or 0 if it has none. `undefined` unless the rows ascend, and so do not repeat. */
function placesIn(rows: Int32Array, length: number): Int32Array | undefined {
  const places = new Int32Array(length);
  for (let place = 0, last = -1; place < rows.length; place++) {
    if (rows[place] <= last) return undefined;
    last = rows[place];
    places[last] = place;
  }
  return places;
}

/** What passes from step to step. A column is copied only when it is read, however many steps pick rows. */
export class View implements Frame {
  constructor(
    readonly length: number,
    readonly sources: readonly LazyColumn[],
    readonly task?: Task | undefined,
  ) {}

  static of({ length, columns }: Batch, task?: Task): View {
    return new View(
      length,
      columns.map((vector) => ({ vector, rows: undefined })),
      task,
    );
  }

  get types(): DataType[] {
    return this.sources.map((source) => source.vector.type);
  }

  readonly column = (index: number): Vector => {
    const source = this.sources[index];
    if (source.rows !== undefined) {
      source.vector = take(source.vector, source.rows);
      source.rows = undefined;
    }
    return source.vector;
  };

  /** These rows, in this order. `rows` must not change afterwards. */
  select(rows: Int32Array): View {
    const composed = new Map<Int32Array | undefined, Int32Array>([[undefined, rows]]);
    const through = (earlier: Int32Array | undefined): Int32Array => {
      let both = composed.get(earlier);
      if (both === undefined) {
        both = takeNumbers(earlier as Int32Array, rows);
        composed.set(earlier, both);
      }
      return both;
    };
    return new View(
      rows.length,
      this.sources.map((source) => ({
        vector: source.vector,
        rows: through(source.rows),
        isBorrowed: source.isBorrowed,
      })),
      this.task,
    );
  }

  /** The same rows, with columns that can be read without changing those of this view. */
  detached(): View {
    return new View(
      this.length,
      this.sources.map((source) => ({ ...source })),
      this.task,
    );
  }

  slice(start: number, end: number): View {
    return start === 0 && end >= this.length ? this : this.select(rowRange(start, Math.min(end, this.length)));
  }

  /** The same rows with more columns. */
  beside(other: View | readonly Vector[]): View {
    const added = other instanceof View ? other.sources : other.map((vector) => ({ vector, rows: undefined }));
    return new View(this.length, [...this.sources, ...added], this.task ?? (other as Partial<View>).task);
  }

  /**
   * A view of which this one is the rows at `rows`, if that takes less copying: most columns still wait for one
   * selection, which keeps most of their rows. The other columns are spread out to match.
   */
  beforeSelection(): { view: View; rows: Int32Array } | undefined {
    const first = this.sources.find((source) => source.rows !== undefined);
    if (first?.rows === undefined) return undefined;
    const { rows } = first;
    const { length } = first.vector;
    const isWaiting = (source: LazyColumn): boolean =>
      source.rows === rows && source.vector.length === length && !source.isBorrowed;
    if (2 * rows.length < length || 2 * this.sources.filter(isWaiting).length <= this.sources.length) return undefined;
    const places = placesIn(rows, length);
    if (places === undefined) return undefined;
    const sources = this.sources.map((source, index) =>
      isWaiting(source) ? { vector: source.vector, rows: undefined } : { vector: this.column(index), rows: places },
    );
    return { view: new View(length, sources, this.task), rows };
  }

  /** For use outside the engine, where a dictionary of numbers saves nothing. */
  toOutput(): Batch {
    const isSpread = (vector: Vector): boolean =>
      vector.layout === "dictionary" && vector.dictionary.layout === "fixed" && vector.dictionary.length > 1;
    return {
      length: this.length,
      columns: this.toBatch().columns.map((vector) => (isSpread(vector) ? flatten(vector) : vector)),
    };
  }

  toBatch(): Batch {
    return { length: this.length, columns: this.sources.map((_, index) => this.column(index)) };
  }
}

export type Views = AsyncIterable<View> | Iterable<View>;

/** A large batch in pieces of the usual size, which share its memory. */
export function* piecesOf(batch: Batch): Generator<View> {
  for (let start = 0; start < batch.length; start += BATCH_ROWS) {
    const end = Math.min(start + BATCH_ROWS, batch.length);
    if (end - start === batch.length) yield View.of(batch);
    else
      yield View.of({ length: end - start, columns: batch.columns.map((column) => sharedSlice(column, start, end)) });
  }
}
