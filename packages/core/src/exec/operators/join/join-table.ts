import { newBitmap, setBit } from "../../../columns/bitmap.js";
import { allRows, rowRange, take, takeNumbers } from "../../../columns/take.js";
import { BATCH_ROWS, fixedVector, type Vector } from "../../../columns/vector.js";
import type { Context } from "../../../connector/context.js";
import { compileCondition } from "../../../functions/evaluate.js";
import type { Frame } from "../../../functions/frame.js";
import type { JoinType } from "../../../plan/plan.js";
import { BOOLEAN } from "../../../types/data-type.js";
import { Slicer } from "../../pipeline/slicer.js";
import { type LazyColumn, View } from "../../pipeline/view.js";
import type { JoinSide, JoinSpec } from "../../scheduler/stage.js";
import { type BuildSide, keyFinder, matchAll, nullRows } from "./build-side.js";
import type { Matches } from "./key-index.js";

export type Side = "left" | "right";

/** A column of strings in a build side of up to this many rows is handed on as a dictionary. */
const MAX_DICTIONARY_ROWS = 4096;

export function givesPairs(type: JoinType): boolean {
  return type !== "semi" && type !== "anti" && type !== "existence";
}

/** Whether the join must know which rows of this side have a match. */
export function tracksMatches(type: JoinType, side: Side): boolean {
  return type === "full" || (side === "right" ? type === "right" : type !== "inner" && type !== "right");
}

/** Whether the build side needs a row of nulls, to pair with the probe rows that have no match. */
export function needsNullRow(type: JoinType, buildSide: Side): boolean {
  return givesPairs(type) && tracksMatches(type, otherSide(buildSide));
}

export function otherSide(side: Side): Side {
  return side === "left" ? "right" : "left";
}

/** Later steps then work once on each of a small table's strings, and copy only their numbers. */
function buildColumn(vector: Vector): LazyColumn {
  const { type, length, validity } = vector;
  if (vector.layout !== "bytes" || length > MAX_DICTIONARY_ROWS) return { vector, rows: undefined, isBorrowed: true };
  const indices = allRows(length);
  const dictionary = take({ ...vector, validity: null }, indices);
  return {
    vector: { layout: "dictionary", type, length, validity, indices, dictionary },
    rows: undefined,
    isBorrowed: true,
  };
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

function flagVector(flags: Uint8Array): Vector {
  const bits = newBitmap(flags.length);
  for (let row = 0; row < flags.length; row++) {
    if (flags[row] !== 0) setBit(bits, row);
  }
  return fixedVector(BOOLEAN, flags.length, null, bits);
}

/** Some pairs of a probe row and a build row, in the order of the probe rows. */
interface Pairs extends Matches {
  /** The probe rows before this one have no pairs still to come. */
  readonly doneRows: number;
}

/** Where the listing of pairs goes on: the position among the matches, and the next build row of that match. */
interface PairCursor {
  match: number;
  buildRow: number;
}

/** So many chains of build rows are read ahead together, as far as this many rows each. */
const CHAINS_AHEAD = 256;
const ROWS_AHEAD = 32;
/** The chains of a table with more rows than this do not stay in the processor's cache. */
const CACHED_ROWS = 2 ** 17;
const chainEnds = new Int32Array(CHAINS_AHEAD);

/** Following one chain waits for memory at every row. Stepping many chains together lets those waits overlap. */
function readChainsAhead(buildRows: Int32Array, first: number, nextRows: Int32Array): void {
  let open = Math.min(CHAINS_AHEAD, buildRows.length - first);
  for (let chain = 0; chain < open; chain++) chainEnds[chain] = buildRows[first + chain];
  for (let step = 0; step < ROWS_AHEAD && open > 0; step++) {
    for (let chain = 0; chain < open; chain++) chainEnds[chain] = nextRows[chainEnds[chain]];
    const chains = open;
    open = 0;
    for (let chain = 0; chain < chains; chain++) {
      const row = chainEnds[chain];
      chainEnds[open] = row;
      open += ~row >>> 31;
    }
  }
}

/** Fills the two arrays with the next pairs, and gives their number. Probe rows that are set in `skipped` get none. */
function fillPairs(
  matches: Matches,
  nextRows: Int32Array,
  skipped: Uint8Array | undefined,
  cursor: PairCursor,
  { probeRows, buildRows }: Matches,
): number {
  const isLarge = nextRows.length > CACHED_ROWS;
  let { match, buildRow } = cursor;
  let count = 0;
  for (; match < matches.probeRows.length; match++, buildRow = -1) {
    if (isLarge && match % CHAINS_AHEAD === 0 && buildRow < 0) readChainsAhead(matches.buildRows, match, nextRows);
    const row = matches.probeRows[match];
    if (skipped !== undefined && skipped[row] !== 0) continue;
    if (buildRow < 0) buildRow = matches.buildRows[match];
    for (; buildRow >= 0 && count < BATCH_ROWS; buildRow = nextRows[buildRow], count++) {
      probeRows[count] = row;
      buildRows[count] = buildRow;
    }
    if (buildRow >= 0) break;
  }
  cursor.match = match;
  cursor.buildRow = buildRow;
  return count;
}

/** One thread's use of a join's build side, which the rows of the other side probe. */
export class JoinTable {
  private readonly build: View;
  /** The number of build rows. An outer join has a row of nulls after them. */
  private readonly length: number;
  private readonly find: (key: Vector) => Matches;
  private readonly nextRows: Int32Array | undefined;
  private readonly passing: ((frame: Frame) => Int32Array | undefined) | undefined;
  private readonly slicer: Slicer;
  private readonly probeSide: JoinSide;
  private readonly tracksProbe: boolean;
  private readonly tracksBuild: boolean;
  /** True when a probe row yields one output row if its key is found, and none otherwise. */
  private readonly isSimple: boolean;
  private readonly scratch: Matches = { probeRows: new Int32Array(BATCH_ROWS), buildRows: new Int32Array(BATCH_ROWS) };

  /** `buildMatched` has a zero for each build row, if the join tracks them. */
  constructor(
    private readonly spec: JoinSpec,
    private readonly buildSide: Side,
    side: BuildSide,
    private readonly buildMatched: Uint8Array,
    { settings, memoryLimit }: Pick<Context, "settings" | "memoryLimit">,
  ) {
    this.probeSide = spec[otherSide(buildSide)];
    this.tracksProbe = tracksMatches(spec.type, otherSide(buildSide));
    this.tracksBuild = tracksMatches(spec.type, buildSide);
    this.build = new View(side.batch.length, side.batch.columns.map(buildColumn));
    this.length = side.length;
    this.find = keyFinder(side);
    this.nextRows = side.nextRows;
    const both = [...spec.left.columns, ...spec.right.columns];
    this.passing = spec.residual && compileCondition(spec.residual, both, settings);
    this.slicer = new Slicer(spec.residual === undefined ? [] : [spec.residual], memoryLimit);
    const isFilter = spec.type === "semi" && buildSide === "right";
    this.isSimple = this.passing === undefined && (spec.type === "inner" ? side.nextRows === undefined : isFilter);
  }

  /**
   * Joins some rows of the other side, keeping their order. `matched` tells which of them have had a match, in this
   * table or an earlier one. Only the last table gives the rows that depend on that. Some views may be empty.
   */
  *probe(view: View, matched: Uint8Array, isLastTable: boolean, isOnlyTable: boolean): Generator<View> {
    const { key } = this.probeSide;
    const matches = key === undefined ? matchAll(this.length === 0 ? 0 : view.length) : this.find(view.column(key));
    const { type } = this.spec;
    if (this.isSimple && isOnlyTable) return yield this.probeUnique(view, matches);
    if (!givesPairs(type) && this.passing === undefined) this.markByKeys(matches, matched);
    else {
      let done = 0;
      for (const candidates of this.candidates(matches, matched)) {
        const passed = this.passing && (yield* this.passingPairs(this.pairView(view, candidates), this.passing));
        let pairs = this.confirm(candidates, passed, matched);
        if (this.tracksProbe && isLastTable && givesPairs(type)) pairs = this.withUnmatched(pairs, done, matched);
        done = pairs.doneRows;
        yield givesPairs(type) ? this.pairView(view, pairs) : new View(0, []);
      }
    }
    if (!givesPairs(type) && this.tracksProbe && isLastTable) yield this.byMatches(view, matched);
  }

  /** The build rows that the join gives once all the other side has been seen. */
  *rest(): Generator<View> {
    const probeTypes = this.probeSide.columns.map((column) => column.type);
    for (let start = 0; this.tracksBuild && start < this.length; start += BATCH_ROWS) {
      const end = Math.min(this.length, start + BATCH_ROWS);
      const kept = this.byMatches(this.build.select(rowRange(start, end)), this.buildMatched.subarray(start, end));
      if (!givesPairs(this.spec.type)) yield kept;
      else yield this.sideBySide(View.of(nullRows(probeTypes, kept.length)), kept);
    }
  }

  private probeUnique(view: View, { probeRows, buildRows }: Matches): View {
    const kept = probeRows.length === view.length ? view : view.select(probeRows);
    return this.spec.type === "semi" ? kept : this.sideBySide(kept, this.build.select(buildRows));
  }

  private byMatches(view: View, matched: Uint8Array): View {
    const { type } = this.spec;
    if (type === "existence") return view.beside([flagVector(matched)]);
    return view.select(rowsWhere(matched, Number(type === "semi")));
  }

  private markByKeys({ probeRows, buildRows }: Matches, matched: Uint8Array): void {
    const { nextRows, buildMatched, tracksBuild } = this;
    for (let at = 0; at < probeRows.length; at++) {
      matched[probeRows[at]] = 1;
      if (!tracksBuild || buildMatched[buildRows[at]] !== 0) continue;
      for (let row = buildRows[at]; row >= 0; row = nextRows === undefined ? -1 : nextRows[row]) buildMatched[row] = 1;
    }
  }

  /** The pairs with equal keys, a batch at a time. */
  private *candidates(matches: Matches, matched: Uint8Array): Generator<Pairs> {
    const { nextRows, scratch } = this;
    if (nextRows === undefined) return yield { ...matches, doneRows: matched.length };
    const oneMatchIsEnough = this.tracksProbe && !givesPairs(this.spec.type);
    const cursor = { match: 0, buildRow: -1 };
    do {
      const count = fillPairs(matches, nextRows, oneMatchIsEnough ? matched : undefined, cursor, scratch);
      const doneRows = matches.probeRows[cursor.match] ?? matched.length;
      yield { probeRows: scratch.probeRows.slice(0, count), buildRows: scratch.buildRows.slice(0, count), doneRows };
    } while (cursor.match < matches.probeRows.length);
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
    const probeRows = passed ? takeNumbers(candidates.probeRows, passed) : candidates.probeRows;
    const buildRows = passed ? takeNumbers(candidates.buildRows, passed) : candidates.buildRows;
    const { buildMatched } = this;
    if (this.tracksProbe) for (let i = 0; i < probeRows.length; i++) matched[probeRows[i]] = 1;
    if (this.tracksBuild) for (let i = 0; i < buildRows.length; i++) buildMatched[buildRows[i]] = 1;
    return { probeRows, buildRows, doneRows: candidates.doneRows };
  }

  /** Puts in the probe rows from `from` that have no match, each paired with the row of nulls. */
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
