// LIKE over bytes. A pattern is pieces with `%` between them, so taking each at its first place needs no going back.

import { MIN_KERNEL_ROWS } from "../../columns/batch-memory.js";
import { isValid, newBitmap, setBit } from "../../columns/bitmap.js";
import { stageColumn } from "../../columns/kernel-column.js";
import { asBytes } from "../../columns/layouts.js";
import { checkTime } from "../../columns/slice-budget.js";
import { valueReader } from "../../columns/values.js";
import { type BytesVector, fixedVector } from "../../columns/vector.js";
import type { Call } from "../../plan/expression.js";
import { BOOLEAN, STRING } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import { derived, literalValue, remembering, scalar } from "../define.js";
import type { Family, Kernel } from "../definition.js";
import { allPresent, quoted } from "../row-failures.js";
import { piecesVector, withinSlice } from "./text-kernel.js";
import { isContinuation, LONG_PATTERN, skipCharacters } from "./utf8.js";

/** Stands for `_`. UTF-8 never has this byte. */
const ANY_CHARACTER = 0xff;

/** Gives the position after the first place of a piece in `from..end`, or -1. */
type Finder = (from: number, end: number) => number;

function patternPieces(pattern: string, escapeCharacter: string): Uint8Array[] {
  const pieces: number[][] = [[]];
  const characters = [...pattern];
  for (let i = 0; i < characters.length; i++) {
    const isEscape = characters[i] === escapeCharacter;
    if (isEscape && !["%", "_", escapeCharacter].includes(characters[++i])) {
      const reason = `in the pattern ${quoted(pattern)}, ${escapeCharacter} is not followed by %, _ or itself.`;
      throw new MillraceError("INVALID_FORMAT", reason);
    }
    if (!isEscape && characters[i] === "%") pieces.push([]);
    else
      pieces[pieces.length - 1].push(
        ...(!isEscape && characters[i] === "_" ? [ANY_CHARACTER] : Buffer.from(characters[i])),
      );
  }
  return pieces.map((piece) => Uint8Array.from(piece));
}

function matchForward(piece: Uint8Array, data: Uint8Array, start: number, end: number): number {
  let at = start;
  for (let i = 0; i < piece.length; i++) {
    if (at >= end) return -1;
    if (piece[i] === ANY_CHARACTER) at = skipCharacters(data, at, end, 1);
    else if (piece[i] !== data[at++]) return -1;
  }
  return at;
}

function matchBackward(piece: Uint8Array, data: Uint8Array, start: number, end: number): number {
  let at = end;
  for (let i = piece.length - 1; i >= 0; i--) {
    if (--at < start) return -1;
    if (piece[i] === ANY_CHARACTER) while (at > start && isContinuation(data[at])) at--;
    else if (piece[i] !== data[at]) return -1;
  }
  return at;
}

function finder(piece: Uint8Array, data: Uint8Array): Finder {
  return (from, end) => {
    for (let at = from; at < end; at++) {
      const mayStart = piece[0] === ANY_CHARACTER ? !isContinuation(data[at]) : data[at] === piece[0];
      const after = mayStart ? matchForward(piece, data, at, end) : -1;
      if (after >= 0) return after;
      if (mayStart && piece.length > LONG_PATTERN) checkTime();
    }
    return -1;
  };
}

/** Sets the bits of the rows from `firstRow` up to `endRow` that match the pieces. */
export function matchPieces(
  pieces: readonly Uint8Array[],
  text: BytesVector,
  firstRow: number,
  endRow: number,
  bits: Uint8Array,
): void {
  const isWholeBatch = firstRow === 0 && endRow === text.length && endRow >= MIN_KERNEL_ROWS;
  if (isWholeBatch && !pieces.some((piece) => piece.includes(ANY_CHARACTER))) {
    withinSlice(0, (arena) => {
      const marks = arena.allocateZeros(bits.length);
      arena.kernels.likePieces(stageColumn(arena, text), stageColumn(arena, piecesVector(pieces)), marks);
      bits.set(arena.memory.view(marks, bits.length));
    });
    return;
  }
  const { data, offsets } = text;
  const [head, tail] = [pieces[0], pieces[pieces.length - 1]];
  const middle = pieces.slice(1, -1).filter((piece) => piece.length > 0);
  const finders = middle.map((piece) => finder(piece, data));
  for (let row = firstRow; row < endRow; row++) {
    let at = matchForward(head, data, offsets[row], offsets[row + 1]);
    if (at < 0) continue;
    const end =
      pieces.length === 1 ? (at === offsets[row + 1] ? at : -1) : matchBackward(tail, data, at, offsets[row + 1]);
    for (let i = 0; i < finders.length && at >= 0 && end >= 0; i++) at = finders[i](at, end);
    if (at >= 0 && end >= 0) setBit(bits, row);
  }
}

function likeKernel({ args: [, pattern, escapeArg] }: Call): Kernel {
  const piecesOf = remembering((text) => patternPieces(text, String(literalValue(escapeArg) ?? "\\")));
  const constant = literalValue(pattern);
  return (args, length) => {
    const text = asBytes(args[0]);
    const validity = allPresent(args, length);
    const bits = newBitmap(length);
    if (typeof constant === "string") matchPieces(piecesOf(constant), text, 0, length, bits);
    else {
      const read = valueReader(args[1]);
      for (let row = 0; row < length; row++) {
        if (isValid(validity, row)) matchPieces(piecesOf(read(row) as string), text, row, row + 1, bits);
      }
    }
    return fixedVector(BOOLEAN, length, validity, bits);
  };
}

export const LIKE: Family = () => [
  scalar("like", {
    args: [STRING, STRING, STRING],
    arity: [2, 3],
    constants: [2],
    type: (_, [, , escapeArg]) => {
      if (escapeArg === undefined || [...String(literalValue(escapeArg))].length === 1) return BOOLEAN;
      throw new MillraceError("INVALID_ESCAPE_CHAR", "the escape of LIKE must be one character.");
    },
    kernel: likeKernel,
  }),
  derived("ilike", [2, 3], ([text, pattern, ...escapeArg], build) =>
    build.call("like", build.call("lower", text), build.call("lower", pattern), ...escapeArg),
  ),
];
