// Any aggregate over any frames, from its accumulator alone. Short frames are added up row by row. Long ones are
// put together from partial results for runs of 1, 2, 4, … rows and segments, so no frame costs more than a logarithm.
// Rows always reach a frame's group in their order.
import { rowRange, take } from "../../../columns/take.js";
import { BATCH_ROWS, type FlatVector } from "../../../columns/vector.js";
import type { Accumulator } from "../../../functions/definition.js";
import type { Segment, Segments, Spans } from "./segments.js";

/** Up to this many rows for each frame, adding them all is quicker than merging. */
const SHORT_FRAME = 16;
const LITTLE_WORK = 16 * BATCH_ROWS;

type State = readonly FlatVector[];

/** Group `i` gets the rows of a segment from `from[i]` up to `to[i]`. */
interface Ranges {
  readonly from: Int32Array;
  readonly to: Int32Array;
}

function takeAll(vectors: State, rows: Int32Array): FlatVector[] {
  return vectors.map((vector) => take(vector, rows));
}

/** The distinct frames, and which of them each row has. */
function distinctFrames({ starts, ends }: Spans): { frames: Spans; groups: Int32Array } {
  const groups = new Int32Array(starts.length);
  const frames = { starts: new Float64Array(starts.length), ends: new Float64Array(starts.length) };
  let count = 0;
  for (let row = 0; row < groups.length; row++) {
    if (row === 0 || starts[row] !== starts[row - 1] || ends[row] !== ends[row - 1]) {
      frames.starts[count] = starts[row];
      frames.ends[count++] = ends[row];
    }
    groups[row] = count - 1;
  }
  return { frames: { starts: frames.starts.subarray(0, count), ends: frames.ends.subarray(0, count) }, groups };
}

function clipped(positions: Float64Array, { start, end }: Segment): Int32Array {
  const rows = new Int32Array(positions.length);
  for (let i = 0; i < rows.length; i++) rows[i] = Math.max(start, Math.min(end, positions[i])) - start;
  return rows;
}

function addRowByRow(target: Accumulator, args: State, { from, to }: Ranges, total: number): void {
  const groups = new Int32Array(total);
  const rows = new Int32Array(total);
  for (let group = 0, at = 0; group < from.length; group++) {
    for (let row = from[group]; row < to[group]; row++, at++) {
      groups[at] = group;
      rows[at] = row;
    }
  }
  target.update(groups, takeAll(args, rows));
}

/** Takes the odd run off one end of each range. */
function trimOddRuns({ from, to }: Ranges, end: "from" | "to"): { groups: Int32Array; runs: Int32Array } {
  const groups = new Int32Array(from.length);
  const runs = new Int32Array(from.length);
  const edges = end === "from" ? from : to;
  let count = 0;
  for (let group = 0; group < from.length; group++) {
    if (from[group] >= to[group] || (edges[group] & 1) === 0) continue;
    groups[count] = group;
    runs[count++] = end === "from" ? from[group]++ : --to[group];
  }
  return { groups: groups.subarray(0, count), runs: runs.subarray(0, count) };
}

/** Halves the ranges for the next level, and tells whether any has rows left. */
function halve({ from, to }: Ranges): boolean {
  let hasRows = false;
  for (let group = 0; group < from.length; group++) {
    from[group] >>= 1;
    to[group] >>= 1;
    if (from[group] < to[group]) hasRows = true;
  }
  return hasRows;
}

export class FrameAggregate {
  /** By a run's first segment, and then by its level. */
  private readonly summaries = new WeakMap<Segment, State[]>();
  private last: { readonly start: number; readonly end: number; readonly result: FlatVector } | undefined;

  constructor(
    private readonly newAccumulator: () => Accumulator,
    private readonly argColumns: readonly number[],
    private readonly segments: Segments,
  ) {}

  /** The aggregate of each frame. */
  over(spans: Spans): FlatVector {
    const { frames, groups } = distinctFrames(spans);
    if (frames.starts.length > 1) {
      const results = this.compute(frames);
      return results.length === groups.length ? results : take(results, groups);
    }
    const [start, end] = [frames.starts[0], frames.ends[0]];
    if (this.last?.start !== start || this.last.end !== end) this.last = { start, end, result: this.compute(frames) };
    return take(this.last.result, groups);
  }

  private accumulator(groupCount: number): Accumulator {
    const accumulator = this.newAccumulator();
    accumulator.resize(groupCount);
    return accumulator;
  }

  private argsOf(segment: Segment): State {
    const { columns } = this.segments.load(segment);
    return this.argColumns.map((column) => columns[column]);
  }

  private compute({ starts, ends }: Spans): FlatVector {
    const { segments } = this;
    const target = this.accumulator(starts.length);
    const lastEnd = ends[ends.length - 1];
    let segment: Segment | undefined = segments.at(starts[0]);
    while (segment !== undefined && segment.start < lastEnd) {
      const covered = this.coveredRun(segment, starts, ends);
      if (covered === undefined)
        this.addRanges(target, segment, { from: clipped(starts, segment), to: clipped(ends, segment) });
      else this.addSegments(target, segment.index, covered.end, covered.groups);
      segment = segments.byIndex(covered?.end ?? segment.index + 1);
    }
    return target.finish();
  }

  /** The segments from this one on, if several, in which no frame begins or ends, and the frames that hold them. */
  private coveredRun(
    first: Segment,
    starts: Float64Array,
    ends: Float64Array,
  ): { end: number; groups: Int32Array } | undefined {
    let [opened, closed] = [0, 0];
    while (opened < starts.length && starts[opened] <= first.start) opened++;
    while (ends[closed] <= first.start) closed++;
    const nextEdge = Math.min(starts[opened] ?? Infinity, ends[closed]);
    const end = this.segments.at(nextEdge).index;
    return end > first.index + 1 ? { end, groups: rowRange(closed, Math.max(closed, opened)) } : undefined;
  }

  private addSegments(target: Accumulator, from: number, to: number, groups: Int32Array): void {
    if (groups.length === 0) return;
    const total = this.accumulator(1);
    for (let index = from; index < to; ) {
      let level = 0;
      while (index % 2 ** (level + 1) === 0 && index + 2 ** (level + 1) <= to) level++;
      total.merge(new Int32Array(1), this.summary(index, level));
      index += 2 ** level;
    }
    target.merge(groups, takeAll(total.state(), new Int32Array(groups.length)));
  }

  /** The partial result for `2 ** level` segments from `index`. */
  private summary(index: number, level: number): State {
    const first = this.segments.byIndex(index) as Segment;
    const known = this.summaries.get(first) ?? [];
    this.summaries.set(first, known);
    if (known[level] !== undefined) return known[level];
    const total = this.accumulator(1);
    if (level === 0) total.update(new Int32Array(first.end - first.start), this.argsOf(first));
    else
      for (const half of [index, index + 2 ** (level - 1)])
        total.merge(new Int32Array(1), this.summary(half, level - 1));
    known[level] = total.state();
    return known[level];
  }

  private addRanges(target: Accumulator, segment: Segment, ranges: Ranges): void {
    const args = this.argsOf(segment);
    const length = segment.end - segment.start;
    let total = 0;
    for (let group = 0; group < ranges.from.length; group++) total += ranges.to[group] - ranges.from[group];
    if (total <= Math.max(LITTLE_WORK, SHORT_FRAME * length)) addRowByRow(target, args, ranges, total);
    else this.addByRuns(target, args, length, ranges);
  }

  private addByRuns(target: Accumulator, args: State, length: number, ranges: Ranges): void {
    let level = this.accumulator(length);
    level.update(rowRange(0, length), args);
    // The runs at a range's end are found last one first, so they wait.
    const endings: { groups: Int32Array; state: State }[] = [];
    for (let count = length; ; count = (count + 1) >> 1) {
      const state = level.state();
      const beginning = trimOddRuns(ranges, "from");
      target.merge(beginning.groups, takeAll(state, beginning.runs));
      const { groups, runs } = trimOddRuns(ranges, "to");
      endings.unshift({ groups, state: takeAll(state, runs) });
      if (!halve(ranges)) break;
      level = this.accumulator((count + 1) >> 1);
      level.merge(
        rowRange(0, count).map((run) => run >> 1),
        state,
      );
    }
    for (const { groups, state } of endings) target.merge(groups, state);
  }
}
