import { newBitmap, setBit } from "../../../columns/bitmap.js";
import { joinBatches } from "../../../columns/concat.js";
import { groupRows } from "../../../columns/hash-rows.js";
import { allRows, flatten, takeWords } from "../../../columns/take.js";
import { BATCH_ROWS, type Batch, fixedVector, nullVector, type Vector } from "../../../columns/vector.js";
import type { Context } from "../../../connector/context.js";
import { compileCondition } from "../../../functions/evaluate.js";
import type { Frame } from "../../../functions/frame.js";
import type { Attribute } from "../../../plan/expression.js";
import type { JoinType } from "../../../plan/plan.js";
import { BOOLEAN } from "../../../types/data-type.js";
import { type Block, totalBytes, totalRows } from "../../memory/block-store.js";
import { Slicer } from "../../pipeline/slicer.js";
import { View } from "../../pipeline/view.js";
import type { JoinSide, JoinSpec } from "../../scheduler/stage.js";
import { indexKeys, type KeyIndex } from "./key-index.js";

export type Side = "left" | "right";

/** What the index takes for each row, at worst. */
const INDEX_BYTES = 40;

export function tableBytes(blocks: readonly Block[]): number {
  return totalBytes(blocks) + INDEX_BYTES * totalRows(blocks);
}

export function givesPairs(type: JoinType): boolean {
  return type !== "semi" && type !== "anti" && type !== "existence";
}

/** Whether the join must know which rows of this side have a match. */
export function tracksMatches(type: JoinType, side: Side): boolean {
  return type === "full" || (side === "right" ? type === "right" : type !== "inner" && type !== "right");
}

function nullRows(columns: readonly Attribute[], length: number): Batch {
  return { length, columns: columns.map(({ type }) => nullVector(type, length)) };
}

function rowsWhere(flags: Uint8Array, wanted: number): Int32Array {
  const rows = new Int32Array(flags.length + 1);
  let count = 0;
  for (let row = 0; row < flags.length; row++) {
    rows[count] = row;
    count += 1 ^ flags[row] ^ wanted;
  }
  return rows.subarray(0, count);
}

function rowsFound(ids: Int32Array): Int32Array {
  const rows = new Int32Array(ids.length + 1);
  let count = 0;
  for (let row = 0; row < ids.length; row++) {
    rows[count] = row;
    count += ~ids[row] >>> 31;
  }
  return rows.subarray(0, count);
}

function flagVector(flags: Uint8Array): Vector {
  const bits = newBitmap(flags.length);
  for (let row = 0; row < flags.length; row++) {
    if (flags[row] !== 0) setBit(bits, row);
  }
  return fixedVector(BOOLEAN, flags.length, null, bits);
}

function taken(items: Int32Array, places: Int32Array): Int32Array {
  const result = new Int32Array(places.length);
  takeWords(items, 1, places, result);
  return result;
}

/** Some pairs of a probing row and a built row, in the order of the probing rows. */
interface Pairs {
  readonly probeRows: Int32Array;
  readonly buildRows: Int32Array;
  /** The probing rows before this one have no pairs still to come. */
  readonly doneRows: number;
}

/** One side of a join in memory, which the rows of the other side probe. */
export class JoinTable {
  private readonly build: View;
  /** The number of built rows. An outer join has a row of nulls after them. */
  private readonly length: number;
  private readonly index: KeyIndex;
  private readonly starts: Int32Array;
  private readonly rows: Int32Array;
  private readonly passing: ((frame: Frame) => Int32Array | undefined) | undefined;
  private readonly slicer: Slicer;
  private readonly probeSide: JoinSide;
  private readonly tracksProbe: boolean;
  private readonly tracksBuild: boolean;
  /** Whether a probing row gives one row if its key is found, and else none. */
  private readonly isSimple: boolean;
  private readonly scratch = [new Int32Array(BATCH_ROWS), new Int32Array(BATCH_ROWS)];

  /** `buildMatched` has a zero for each built row, if the join tracks them. */
  constructor(
    private readonly spec: JoinSpec,
    private readonly buildSide: Side,
    batches: readonly Batch[],
    private readonly buildMatched: Uint8Array,
    { settings, memoryLimit }: Pick<Context, "settings" | "memoryLimit">,
  ) {
    const other = buildSide === "left" ? "right" : "left";
    const { columns, keys } = spec[buildSide];
    this.probeSide = spec[other];
    this.tracksProbe = tracksMatches(spec.type, other);
    this.tracksBuild = tracksMatches(spec.type, buildSide);
    const padding = Number(this.tracksProbe && givesPairs(spec.type));
    const whole = joinBatches(padding > 0 || batches.length === 0 ? [...batches, nullRows(columns, padding)] : batches);
    this.build = View.of(whole);
    this.length = whole.length - padding;
    const keyVectors = keys.map((column) => flatten(whole.columns[column]));
    const { index, ids } = indexKeys(keyVectors, whole.length, spec.isNullSafe);
    this.index = index;
    ({ starts: this.starts, rows: this.rows } = groupRows(ids.subarray(0, this.length), index.size));
    const both = [...spec.left.columns, ...spec.right.columns];
    this.passing = spec.residual && compileCondition(spec.residual, both, settings);
    this.slicer = new Slicer(spec.residual === undefined ? [] : [spec.residual], memoryLimit);
    const isUnique = this.rows.length === index.size && ids.every((id) => id >= 0);
    const isFilter = spec.type === "semi" && buildSide === "right";
    this.isSimple = keys.length > 0 && this.passing === undefined && (spec.type === "inner" ? isUnique : isFilter);
  }

  /**
   * Joins some rows of the other side, keeping their order. `matched` tells which of them have had a match, in this
   * table or an earlier one. Only the last table gives the rows that depend on that. Some views may be empty.
   */
  *probe(view: View, matched: Uint8Array, isLastTable: boolean, isOnlyTable: boolean): Generator<View> {
    const keys = this.probeSide.keys.map(view.column);
    const ids = this.index.find(keys, view.length);
    const { type } = this.spec;
    if (this.isSimple && isOnlyTable) return yield this.probeUnique(view, ids);
    if (!givesPairs(type) && this.passing === undefined) this.markByKeys(ids, matched);
    else {
      let done = 0;
      for (const candidates of this.candidates(ids, matched)) {
        const passed = this.passing && (yield* this.passingPairs(this.pairView(view, candidates), this.passing));
        let pairs = this.confirm(candidates, passed, matched);
        if (this.tracksProbe && isLastTable && givesPairs(type)) pairs = this.withUnmatched(pairs, done, matched);
        done = pairs.doneRows;
        yield givesPairs(type) ? this.pairView(view, pairs) : new View(0, []);
      }
    }
    if (!givesPairs(type) && this.tracksProbe && isLastTable) yield this.byMatches(view, matched);
  }

  /** The built rows that the join gives once all the other side has been seen. */
  *rest(): Generator<View> {
    for (let start = 0; this.tracksBuild && start < this.length; start += BATCH_ROWS) {
      const end = Math.min(this.length, start + BATCH_ROWS);
      const kept = this.byMatches(this.build.slice(start, end), this.buildMatched.subarray(start, end));
      if (!givesPairs(this.spec.type)) yield kept;
      else yield this.sideBySide(View.of(nullRows(this.probeSide.columns, kept.length)), kept);
    }
  }

  private probeUnique(view: View, ids: Int32Array): View {
    const probeRows = rowsFound(ids);
    const kept = probeRows.length === view.length ? view : view.select(probeRows);
    if (this.spec.type === "semi") return kept;
    return this.sideBySide(kept, this.build.select(taken(this.rows, kept === view ? ids : taken(ids, probeRows))));
  }

  private byMatches(view: View, matched: Uint8Array): View {
    const { type } = this.spec;
    if (type === "existence") return view.beside([flagVector(matched)]);
    return view.select(rowsWhere(matched, Number(type === "semi")));
  }

  private markByKeys(ids: Int32Array, matched: Uint8Array): void {
    const { starts, rows, buildMatched, tracksBuild } = this;
    for (let row = 0; row < ids.length; row++) {
      const id = ids[row];
      if (id < 0 || starts[id] === starts[id + 1]) continue;
      matched[row] = 1;
      if (!tracksBuild || buildMatched[rows[starts[id]]] !== 0) continue;
      for (let at = starts[id]; at < starts[id + 1]; at++) buildMatched[rows[at]] = 1;
    }
  }

  /** The pairs with equal keys, a batch at a time. */
  private *candidates(ids: Int32Array, matched: Uint8Array): Generator<Pairs> {
    const cursor = { row: 0, given: 0 };
    const [probeRows, buildRows] = this.scratch;
    do {
      const count = this.fillPairs(ids, matched, cursor, probeRows, buildRows);
      yield { probeRows: probeRows.slice(0, count), buildRows: buildRows.slice(0, count), doneRows: cursor.row };
    } while (cursor.row < ids.length);
  }

  private fillPairs(
    ids: Int32Array,
    matched: Uint8Array,
    cursor: { row: number; given: number },
    probeRows: Int32Array,
    buildRows: Int32Array,
  ): number {
    const { starts, rows } = this;
    const oneMatchIsEnough = this.tracksProbe && !givesPairs(this.spec.type);
    let { row, given } = cursor;
    let count = 0;
    for (; row < ids.length; row++, given = 0) {
      const id = ids[row];
      if (id < 0 || (oneMatchIsEnough && matched[row] !== 0)) continue;
      let at = starts[id] + given;
      const end = starts[id + 1];
      for (; at < end && count < BATCH_ROWS; at++, count++) {
        probeRows[count] = row;
        buildRows[count] = rows[at];
      }
      given = at - starts[id];
      if (at < end) break;
    }
    cursor.row = row;
    cursor.given = given;
    return count;
  }

  /** Returns the places of the pairs that pass the residual condition. It yields empty views, to let other work in. */
  private *passingPairs(pairs: View, passing: (frame: Frame) => Int32Array | undefined): Generator<View, Int32Array> {
    const placesIn = (slice: View): Int32Array => passing(slice) ?? allRows(slice.length);
    const whole = pairs.length === 0 ? allRows(0) : this.slicer.whole(pairs, placesIn);
    if (whole !== undefined) return whole;
    const passed: number[] = [];
    for (const places of this.slicer.slices(pairs, (slice, start) => placesIn(slice).map((place) => start + place))) {
      for (const place of places ?? []) passed.push(place);
      yield new View(0, []);
    }
    return Int32Array.from(passed);
  }

  /** The candidates at `passed`, or all of them. Their rows are marked as matched. */
  private confirm(candidates: Pairs, passed: Int32Array | undefined, matched: Uint8Array): Pairs {
    const probeRows = passed ? taken(candidates.probeRows, passed) : candidates.probeRows;
    const buildRows = passed ? taken(candidates.buildRows, passed) : candidates.buildRows;
    const { buildMatched } = this;
    if (this.tracksProbe) for (let i = 0; i < probeRows.length; i++) matched[probeRows[i]] = 1;
    if (this.tracksBuild) for (let i = 0; i < buildRows.length; i++) buildMatched[buildRows[i]] = 1;
    return { probeRows, buildRows, doneRows: candidates.doneRows };
  }

  /** Puts in the probing rows from `from` that have no match, each paired with the row of nulls. */
  private withUnmatched(pairs: Pairs, from: number, matched: Uint8Array): Pairs {
    const { doneRows } = pairs;
    const probeRows = new Int32Array(pairs.probeRows.length + doneRows - from);
    const buildRows = new Int32Array(probeRows.length).fill(this.length);
    let count = 0;
    for (let row = from, pair = 0; row <= doneRows; row++) {
      if (row < doneRows && matched[row] === 0) probeRows[count++] = row;
      for (; pair < pairs.probeRows.length && pairs.probeRows[pair] === row; pair++) {
        probeRows[count] = row;
        buildRows[count++] = pairs.buildRows[pair];
      }
    }
    return { probeRows: probeRows.subarray(0, count), buildRows: buildRows.subarray(0, count), doneRows };
  }

  private pairView(view: View, { probeRows, buildRows }: Pairs): View {
    const isEachRowOnce = probeRows.length === view.length && isIdentity(probeRows);
    return this.sideBySide(isEachRowOnce ? view : view.select(probeRows), this.build.select(buildRows));
  }

  private sideBySide(probe: View, build: View): View {
    return this.buildSide === "left" ? build.beside(probe) : probe.beside(build);
  }
}

function isIdentity(rows: Int32Array): boolean {
  for (let i = 0; i < rows.length; i++) {
    if (rows[i] !== i) return false;
  }
  return true;
}
