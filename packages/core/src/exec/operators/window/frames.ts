import { civilFromDays, daysFromCivil, daysInMonth } from "../../../columns/calendar.js";
import { compareValues } from "../../../columns/compare.js";
import { rescale } from "../../../columns/decimal.js";
import { type Value, valueReader } from "../../../columns/values.js";
import type { FrameBound, Literal, WindowFrame } from "../../../plan/expression.js";
import type { DataType } from "../../../types/data-type.js";
import type { SortKey, WindowSpec } from "../../scheduler/stage.js";
import type { Segment, Segments, Spans } from "./segments.js";

const MICROS_PER_DAY = 86_400_000_000n;

/** The segment whose rows are being computed. Segments come in order. */
export interface Piece {
  readonly segment: Segment;
  readonly length: number;
  readonly partitions: Spans;
  peers(): Spans;
}

type Edge = keyof Spans;
type EdgeFinder = (piece: Piece) => Float64Array;

function addMonths(days: number, months: number): number {
  const { year, month, day } = civilFromDays(days);
  const total = year * 12 + month - 1 + months;
  const [newYear, newMonth] = [Math.floor(total / 12), (((total % 12) + 12) % 12) + 1];
  return daysFromCivil(newYear, newMonth, Math.min(day, daysInMonth(newYear, newMonth)));
}

/** Moves a key by an offset, forwards or backwards. The result need not fit the key's type. */
function shifter(type: DataType, offset: Literal, sign: number): (key: Value) => Value {
  const amount = offset.value as number | bigint;
  if (offset.type.kind === "year_month_interval") {
    const months = sign * Number(amount);
    if (type.kind === "date") return (key) => addMonths(key as number, months);
    if (type.kind === "year_month_interval") return (key) => (key as number) + months;
    return (key) => {
      const time = (((key as bigint) % MICROS_PER_DAY) + MICROS_PER_DAY) % MICROS_PER_DAY;
      return BigInt(addMonths(Number(((key as bigint) - time) / MICROS_PER_DAY), months)) * MICROS_PER_DAY + time;
    };
  }
  const scale = offset.type.kind === "decimal" ? offset.type.scale : 0;
  const isDays = type.kind === "date" && offset.type.kind === "day_time_interval";
  const step = (sign * Number(amount)) / (isDays ? Number(MICROS_PER_DAY) : 10 ** scale);
  const bigStep = (): bigint => BigInt(sign) * rescale(BigInt(amount), scale, type.kind === "decimal" ? type.scale : 0);
  let exactStep: bigint | undefined;
  return (key) => {
    if (typeof key === "number") return type.kind === "float" ? Math.fround(key + step) : key + step;
    exactStep ??= bigStep();
    return (key as bigint) + exactStep;
  };
}

/** The edge of a range frame only moves forwards, so one pass over the keys finds it for all rows. */
function rangeEdge(edge: Edge, shift: (key: Value) => Value, key: SortKey, segments: Segments): EdgeFinder {
  const direction = key.descending ? -1 : 1;
  let cursor = 0;
  let reached: Segment | undefined;
  let read: (row: number) => Value;
  const isBeforeEdge = (target: Value): boolean => {
    if (reached === undefined || cursor >= reached.end) {
      reached = segments.at(cursor);
      read = valueReader(segments.load(reached).columns[key.column]);
    }
    const value = read(cursor - reached.start);
    if (value === null) return key.nullsFirst;
    const order = direction * compareValues(value, target);
    return edge === "starts" ? order < 0 : order <= 0;
  };
  return (piece) => {
    const readOwn = valueReader(segments.load(piece.segment).columns[key.column]);
    const { starts, ends } = piece.partitions;
    return piece.peers()[edge].map((peerEdge, row) => {
      const own = readOwn(row);
      if (own === null) return peerEdge;
      const target = shift(own);
      cursor = Math.max(cursor, starts[row]);
      while (cursor < ends[row] && isBeforeEdge(target)) cursor++;
      return cursor;
    });
  };
}

/** Each row's position plus `offset`, kept within its partition. */
export function shiftedPositions({ segment, length, partitions }: Piece, offset: number): Float64Array {
  const { starts, ends } = partitions;
  const positions = new Float64Array(length);
  for (let row = 0; row < length; row++) {
    positions[row] = Math.max(starts[row], Math.min(ends[row], segment.start + row + offset));
  }
  return positions;
}

function edgeFinder(
  edge: Edge,
  bound: FrameBound,
  unit: WindowFrame["unit"],
  spec: WindowSpec,
  segments: Segments,
): EdgeFinder {
  if (bound.kind === "unbounded") return (piece) => piece.partitions[edge];
  const sign = bound.kind === "preceding" ? -1 : 1;
  if (unit === "rows") {
    const offset = "offset" in bound ? sign * Number(bound.offset.value) : 0;
    return (piece) => shiftedPositions(piece, edge === "ends" ? offset + 1 : offset);
  }
  if (!("offset" in bound)) return (piece) => piece.peers()[edge];
  const [key] = spec.order;
  const shift = shifter(spec.input[key.column].type, bound.offset, key.descending ? -sign : sign);
  return rangeEdge(edge, shift, key, segments);
}

/** Gives each row's frame. Neither edge ever falls from one row to the next. */
export function frameFinder(
  { unit, start, end }: WindowFrame,
  spec: WindowSpec,
  segments: Segments,
): (piece: Piece) => Spans {
  const findStarts = edgeFinder("starts", start, unit, spec, segments);
  const findEnds = edgeFinder("ends", end, unit, spec, segments);
  const mayBeEmpty = "offset" in start || "offset" in end;
  return (piece) => {
    const starts = findStarts(piece);
    const ends = findEnds(piece);
    return { starts, ends: mayBeEmpty ? ends.map((position, row) => Math.max(position, starts[row])) : ends };
  };
}
