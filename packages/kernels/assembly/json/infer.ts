// Passes over the JSON records that tell inference nothing new, which is nearly all of them. The kernel has a copy of
// what is known of each place in the records. It changes nothing, and stops before a record that may be news. The
// general reader takes that record, and brings the copy up to date. A copy that knows too little only costs time.
import { RecordGap, Seen } from "../../src/json-kinds";
import { allocateZeros } from "../memory";
import { byteAt, COLON, MINUS, PLUS, POINT, ZERO } from "../text/ascii";
import { DECLINED, parseDigits, parseInteger, signLength } from "../text/parse-integer";
import { parseTimestamp } from "../text/parse-time";
import { Zone } from "../text/zone";
import { Key, KeySet, skipLead } from "./keys";
import { CLOSE_BRACE, CLOSE_BRACKET, COMMA, NULL_WORD, OPEN_BRACE, OPEN_BRACKET, QUOTE } from "./marks";
import {
  MAX_DEPTH,
  nextRecord,
  STOP,
  skipBoolean,
  skipDigits,
  skipFraction,
  skipSpace,
  skipString,
  startRun,
  takeRecord,
} from "./syntax";

/** A double holds every number that is written with no more bytes than this. */
const EXACT_DIGITS: u32 = 15;
/** Programs print doubles with up to this many digits, of which no more than the other stand before the point. */
const PRINTED_DIGITS: u32 = 17;
const USUAL_WHOLE_DIGITS: u32 = 10;
const MAX_SAFE_INTEGER: i64 = (i64(1) << 53) - 1;
const MAX_EXPONENT_DIGITS: usize = 2;

/** What is known of the values at one place in the records. */
@unmanaged
export class Shape {
  seen: i32 = 0;
  /** The most digits before the point, and after it, of the numbers that were measured. */
  wholeDigits: i32 = 0;
  scale: i32 = 0;
  /** Whether a fraction has been found that a double would round. */
  hasRounded: bool = false;
  element: Shape | null = null;
  keys: KeySet | null = null;
  /** The shape whose `lastObject` counts for this one. Keys that differ only in case share one. */
  namesake: Shape | null = null;
  /** The number of the last object that had a value for it. */
  lastObject: u64 = 0;
}

let objectCount: u64 = 0;
/** The zone in which ISO text is a timestamp, or null if the general reader must judge that. */
let timestampZone: Zone | null = null;

/** A shape of which nothing is known, and that `free` frees. */
export function newShape(): Shape {
  const shape = changetype<Shape>(allocateZeros(offsetof<Shape>()));
  shape.namesake = shape;
  return shape;
}

/** Says what is known of a shape's own values. */
export function setShapeValues(shape: Shape, seen: i32, wholeDigits: i32, scale: i32, hasRounded: bool): void {
  shape.seen = seen;
  shape.wholeDigits = wholeDigits;
  shape.scale = scale;
  shape.hasRounded = hasRounded;
}

/** Says what lies inside a shape's arrays and objects, and which shape's key must not be in one object with its own. */
export function setShapeLinks(shape: Shape, element: Shape | null, keys: KeySet | null, namesake: Shape): void {
  shape.element = element;
  shape.keys = keys;
  shape.namesake = namesake;
}

// @inline
function hasSeen(shape: Shape, kind: i32): bool {
  return (shape.seen & kind) !== 0;
}

/** The text is that between the quotes, at a place that has had no plain string yet. */
function isKnownString(shape: Shape, start: usize, end: usize): bool {
  if (start === end) return hasSeen(shape, Seen.EmptyString);
  if (timestampZone === null || !hasSeen(shape, Seen.Timestamp)) return false;
  return parseTimestamp(start, end, timestampZone) !== DECLINED;
}

function isKnownLongInteger(shape: Shape, start: usize, end: usize): bool {
  const value = parseInteger(start, end);
  if (value === DECLINED || i32(end - start - signLength(start)) > shape.wholeDigits) return false;
  return hasSeen(shape, abs(value) <= MAX_SAFE_INTEGER ? Seen.Long : Seen.WideLong);
}

/** Whether unsigned digits look like the shortest text of a double. `end` is where the exponent starts, if any does. */
function isPrintedDouble(first: usize, point: usize, end: usize, hasExponent: bool): bool {
  let lead = first;
  while (lead < end && (lead === point || byteAt(lead) === ZERO)) lead++;
  const digits = u32(end - lead) - u32(lead < point && point < end);
  return digits <= (hasExponent || point - first <= USUAL_WHOLE_DIGITS ? PRINTED_DIGITS : EXACT_DIGITS);
}

/** `point` is the end of the whole digits, which a fraction or an exponent follows. */
// @inline
function isKnownFraction(shape: Shape, start: usize, point: usize, end: usize): bool {
  const first = start + signLength(start);
  const digitsEnd = byteAt(point) === POINT ? skipDigits(point + 1) : point;
  let exponent = 0;
  if (digitsEnd < end) {
    const sign = byteAt(digitsEnd + 1);
    const exponentStart = digitsEnd + 1 + usize(sign === MINUS || sign === PLUS);
    if (end - exponentStart > MAX_EXPONENT_DIGITS) return false;
    exponent = i32(parseDigits(exponentStart, end)) * (sign === MINUS ? -1 : 1);
  }
  const mayBeRounded = end - start > EXACT_DIGITS && !shape.hasRounded;
  if (mayBeRounded && !isPrintedDouble(first, point, digitsEnd, digitsEnd < end)) return false;
  if (hasSeen(shape, Seen.Double)) return true;
  const wholeDigits = i32(point - first) - i32(byteAt(first) === ZERO) + exponent;
  const scale = max(0, i32(digitsEnd - point) - 1) - exponent;
  return hasSeen(shape, Seen.Fraction) && wholeDigits <= shape.wholeDigits && scale <= shape.scale;
}

// @inline
function passNumber(shape: Shape, start: usize): usize {
  const first = start + signLength(start);
  const point = skipDigits(first);
  const end = skipFraction(first, point);
  if (end === STOP) return STOP;
  if (point < end) return isKnownFraction(shape, start, point, end) ? end : STOP;
  const isKnown = end - start <= EXACT_DIGITS ? hasSeen(shape, Seen.Long) : isKnownLongInteger(shape, start, end);
  return isKnown ? end : STOP;
}

function passArray(shape: Shape, start: usize, depth: u32): usize {
  const element = shape.element;
  if (element === null || depth > MAX_DEPTH) return STOP;
  let at = skipSpace(start + 1);
  let hasMore = byteAt(at) !== CLOSE_BRACKET;
  while (hasMore) {
    at = passValue(element, at, depth + 1);
    if (at === STOP) return STOP;
    at = skipSpace(at);
    hasMore = byteAt(at) === COMMA;
    if (hasMore) at = skipSpace(at + 1);
  }
  return byteAt(at) === CLOSE_BRACKET ? at + 1 : STOP;
}

function passObject(shape: Shape, start: usize, depth: u32): usize {
  const keys = shape.keys;
  if (keys === null || byteAt(start) !== OPEN_BRACE || depth > MAX_DEPTH) return STOP;
  const object = ++objectCount;
  let previous: Key = keys;
  let at = start + 1;
  while (byteAt(at) !== CLOSE_BRACE) {
    at = skipLead(keys, previous, at);
    if (at === STOP) return STOP;
    const key = previous.follower;
    if (key === null) break;
    previous = key;
    const member = changetype<Shape>(key.target);
    const namesake = changetype<Shape>(member.namesake);
    if (namesake.lastObject === object) return STOP;
    namesake.lastObject = object;
    at = passValue(member, at, depth + 1);
    if (at === STOP) return STOP;
  }
  return at + 1;
}

// @inline
function passValue(shape: Shape, start: usize, depth: u32): usize {
  const first = byteAt(start);
  if (first === QUOTE) {
    const end = skipString(start);
    if (hasSeen(shape, Seen.String)) return end;
    return end !== STOP && isKnownString(shape, start + 1, end - 1) ? end : STOP;
  }
  if (first < COLON) return passNumber(shape, start);
  if (first === OPEN_BRACE) return passObject(shape, start, depth);
  if (first === OPEN_BRACKET) return passArray(shape, start, depth);
  if (load<u32>(start) === NULL_WORD) return start + 4;
  return hasSeen(shape, Seen.Boolean) ? skipBoolean(start) : STOP;
}

/** Passes over a run of records from `start`, up to the first that may be news. `jsonRunEnd` tells how far it got. */
export function passKnownRecords(root: Shape, start: usize, gap: i32, zone: Zone | null): void {
  timestampZone = zone;
  let at = startRun(start, gap as RecordGap);
  while (takeRecord(passObject(root, at, 0), gap as RecordGap)) at = nextRecord(gap as RecordGap);
}
