import { type FlatVector, fixedVector, nullVector } from "../../../columns/vector.js";
import type { AggregateFunction } from "../../../functions/definition.js";
import { evaluateConstant } from "../../../functions/evaluate.js";
import { findFunction } from "../../../functions/registry.js";
import type { AggregateCall, WindowFunction } from "../../../plan/expression.js";
import { DOUBLE, INT } from "../../../types/data-type.js";
import type { Settings } from "../../../types/settings.js";
import type { WindowSpec } from "../../scheduler/stage.js";
import { FrameAggregate } from "./frame-aggregate.js";
import { frameFinder, type Piece, shiftedPositions } from "./frames.js";
import { MovingTotal } from "./moving-total.js";
import type { Segments, Spans } from "./segments.js";

/** Computes one column. It is called for each segment in turn. */
export type WindowEvaluator = (piece: Piece) => FlatVector;

export interface WindowSetting {
  readonly spec: WindowSpec;
  readonly segments: Segments;
  readonly settings: Settings;
  /** Where the segments hold the function's arguments. */
  readonly argColumns: readonly number[];
}

function integers({ length }: Piece, valueAt: (row: number) => number): FlatVector {
  const values = new Int32Array(length);
  for (let row = 0; row < length; row++) values[row] = valueAt(row);
  return fixedVector(INT, length, null, values);
}

function fractions({ length }: Piece, valueAt: (row: number) => number): FlatVector {
  const values = new Float64Array(length).map((_, row) => valueAt(row));
  return fixedVector(DOUBLE, length, null, values);
}

/** The first `size % count` tiles have one row more than the others. */
function tileOf(index: number, size: number, count: number): number {
  const small = Math.floor(size / count);
  const inLargeTiles = (size % count) * (small + 1);
  return 1 + Math.floor(index < inLargeTiles ? index / (small + 1) : (size % count) + (index - inLargeTiles) / small);
}

function ranking(name: string, constant: (arg: number) => number): WindowEvaluator | undefined {
  let denseRank = 0;
  switch (name) {
    case "row_number":
      return (piece) => integers(piece, (row) => piece.segment.start + row - piece.partitions.starts[row] + 1);
    case "rank":
      return (piece) => integers(piece, (row) => piece.peers().starts[row] - piece.partitions.starts[row] + 1);
    case "dense_rank":
      return (piece) =>
        integers(piece, (row) => {
          const position = piece.segment.start + row;
          if (position === piece.partitions.starts[row]) denseRank = 0;
          return position === piece.peers().starts[row] ? ++denseRank : denseRank;
        });
    case "percent_rank":
      return (piece) => {
        const { starts, ends } = piece.partitions;
        return fractions(
          piece,
          (row) => (piece.peers().starts[row] - starts[row]) / Math.max(1, ends[row] - starts[row] - 1),
        );
      };
    case "cume_dist":
      return (piece) => {
        const { starts, ends } = piece.partitions;
        return fractions(piece, (row) => (piece.peers().ends[row] - starts[row]) / (ends[row] - starts[row]));
      };
    case "ntile": {
      const count = constant(0);
      return (piece) => {
        const { starts, ends } = piece.partitions;
        return integers(piece, (row) =>
          tileOf(piece.segment.start + row - starts[row], ends[row] - starts[row], count),
        );
      };
    }
    default:
      return undefined;
  }
}

/** The value at `place` within each span, counted from 1 at its start or from -1 at its end. */
function picker(
  spansOf: (piece: Piece) => Spans,
  place: number,
  ignoresNulls: boolean,
  { segments, argColumns: [column] }: WindowSetting,
  fallbackColumn?: number,
): WindowEvaluator {
  return (piece) => {
    const spans = spansOf(piece);
    const starts = ignoresNulls ? segments.countPresent(column, spans.starts) : spans.starts;
    const ends = ignoresNulls ? segments.countPresent(column, spans.ends) : spans.ends;
    const picked = new Float64Array(piece.length);
    for (let row = 0; row < picked.length; row++) {
      const at = place > 0 ? starts[row] + place - 1 : ends[row] + place;
      picked[row] = at >= starts[row] && at < ends[row] ? at : -1;
    }
    const { columns } = segments.load(piece.segment);
    const fallback =
      fallbackColumn === undefined ? nullVector(columns[column].type, piece.length) : columns[fallbackColumn];
    return segments.gather(column, ignoresNulls ? segments.findPresent(column, picked) : picked, fallback);
  };
}

/** The value `offset` rows ahead. */
function neighbour(offset: number, ignoresNulls: boolean, setting: WindowSetting): WindowEvaluator {
  const spansOf = (piece: Piece): Spans =>
    offset < 0
      ? { starts: piece.partitions.starts, ends: shiftedPositions(piece, 0) }
      : { starts: shiftedPositions(piece, Math.sign(offset)), ends: piece.partitions.ends };
  return picker(spansOf, offset || 1, ignoresNulls && offset !== 0, setting, setting.argColumns[2]);
}

export function windowEvaluator(call: WindowFunction, setting: WindowSetting): WindowEvaluator {
  const { name, args, ignoreNulls } = call;
  const { spec, segments, settings } = setting;
  const constant = (arg: number, unset = 1): number =>
    arg < args.length ? Number(evaluateConstant(args[arg], settings)) : unset;
  const ranked = ranking(name, constant);
  if (ranked !== undefined) return ranked;
  if (name === "lag" || name === "lead")
    return neighbour(name === "lag" ? -constant(1) : constant(1), ignoreNulls, setting);
  const framesOf = frameFinder(call.frame, spec, segments);
  if (name === "nth_value") return picker(framesOf, constant(1), ignoreNulls, setting);
  if (["first", "first_value", "last", "last_value"].includes(name)) {
    return picker(framesOf, name.startsWith("first") ? 1 : -1, ignoreNulls || constant(1, 0) === 1, setting);
  }
  const { type, nullable, user } = call;
  const aggregate: AggregateCall = { kind: "aggregate", name, args, type, nullable, user, distinct: false };
  const definition = findFunction(name) as AggregateFunction;
  const frames = new FrameAggregate(() => definition.accumulator(aggregate, settings), setting.argColumns, segments);
  const total = MovingTotal.takes(call) ? new MovingTotal(call, setting.argColumns[0], segments) : undefined;
  return (piece) => {
    const spans = framesOf(piece);
    return total?.over(spans, piece.partitions.starts) ?? frames.over(spans);
  };
}
