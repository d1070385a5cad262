// Functions that give a part of a string or measure it.

import { isValid } from "../../columns/bitmap.js";
import { asBytes, asInts } from "../../columns/layouts.js";
import { checkTime } from "../../columns/slice-budget.js";
import { fixedVector } from "../../columns/vector.js";
import type { Call, Expression } from "../../plan/expression.js";
import { BINARY, INT, isNested, STRING } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import { derived, intLiteral, scalar } from "../define.js";
import type { Builder, Family, FunctionDefinition, Kernel } from "../definition.js";
import { oneOf } from "../parameters.js";
import { allPresent } from "../row-failures.js";
import { sliceBytes } from "./build-bytes.js";
import {
  countCharacters,
  findBytes,
  isContinuation,
  isOneBytePerCharacter,
  LONG_PATTERN,
  skipCharacters,
} from "./utf8.js";

const SPACE = 0x20;
const TO_THE_END = 2 ** 31 - 1;

const TEXT_OR_BINARY = oneOf(STRING, BINARY);

/** Positions count from 1, or back from the end if negative. */
const substringKernel: Kernel = (args, length) => {
  const text = asBytes(args[0]);
  const { data, offsets } = text;
  const positions = asInts(args[1]).values;
  const counts = asInts(args[2]).values;
  const isPlain = isOneBytePerCharacter(text);
  const starts = new Int32Array(length);
  const ends = new Int32Array(length);
  for (let row = 0; row < length; row++) {
    const start = offsets[row];
    const end = offsets[row + 1];
    let first = Math.max(0, positions[row] - 1);
    if (positions[row] < 0) first = positions[row] + (isPlain ? end - start : countCharacters(data, start, end));
    const skipped = Math.max(0, first);
    const count = Math.max(0, first + counts[row] - skipped);
    starts[row] = isPlain ? Math.min(end, start + skipped) : skipCharacters(data, start, end, skipped);
    ends[row] = isPlain ? Math.min(end, starts[row] + count) : skipCharacters(data, starts[row], end, count);
  }
  return sliceBytes(text, starts, ends, allPresent(args, length));
};

function trimSpacesKernel(trimsStart: boolean, trimsEnd: boolean): Kernel {
  return (args, length) => {
    const text = asBytes(args[0]);
    const { data, offsets } = text;
    const starts = offsets.slice(0, length);
    const ends = offsets.slice(1, length + 1);
    let isChanged = false;
    for (let row = 0; row < length; row++) {
      while (trimsStart && starts[row] < ends[row] && data[starts[row]] === SPACE) starts[row]++;
      while (trimsEnd && starts[row] < ends[row] && data[ends[row] - 1] === SPACE) ends[row]--;
      isChanged ||= ends[row] - starts[row] !== offsets[row + 1] - offsets[row];
    }
    return isChanged ? sliceBytes(text, starts, ends, text.validity) : text;
  };
}

/** The first argument has the characters to remove. */
function trimCharactersKernel(trimsStart: boolean, trimsEnd: boolean): Kernel {
  return (args, length) => {
    const [set, text] = args.map(asBytes);
    const { data, offsets } = text;
    const starts = offsets.slice(0, length);
    const ends = offsets.slice(1, length + 1);
    const isTrimmed = (row: number, from: number, to: number): boolean => {
      if (set.offsets[row + 1] - set.offsets[row] > LONG_PATTERN) checkTime();
      return findBytes(set.data, set.offsets[row], set.offsets[row + 1], data, from, to) >= 0;
    };
    for (let row = 0; row < length; row++) {
      while (trimsStart && starts[row] < ends[row]) {
        const next = skipCharacters(data, starts[row], ends[row], 1);
        if (!isTrimmed(row, starts[row], next)) break;
        starts[row] = next;
      }
      while (trimsEnd && starts[row] < ends[row]) {
        let last = ends[row] - 1;
        while (last > starts[row] && isContinuation(data[last])) last--;
        if (!isTrimmed(row, last, ends[row])) break;
        ends[row] = last;
      }
    }
    return sliceBytes(text, starts, ends, allPresent(args, length));
  };
}

function trim(name: string, trimsStart: boolean, trimsEnd: boolean): FunctionDefinition {
  const kernel = ({ args }: Call): Kernel =>
    (args.length === 1 ? trimSpacesKernel : trimCharactersKernel)(trimsStart, trimsEnd);
  return scalar(name, { args: [STRING], arity: [1, 2], type: STRING, kernel });
}

/** `perByte` is what a byte counts for, where bytes are counted rather than characters. */
function measure(names: string, perByte?: number): FunctionDefinition {
  const kernel: Kernel = (args, length) => {
    const text = asBytes(args[0]);
    const { data, offsets } = text;
    const countsBytes = perByte !== undefined || isOneBytePerCharacter(text);
    const sizes = new Int32Array(length);
    for (let row = 0; row < length; row++) {
      const start = offsets[row];
      const end = offsets[row + 1];
      sizes[row] = countsBytes ? (end - start) * (perByte ?? 1) : countCharacters(data, start, end);
    }
    return fixedVector(INT, length, text.validity, sizes);
  };
  return scalar(names, { args: [TEXT_OR_BINARY], type: INT, kernel: () => kernel });
}

const splitPartKernel: Kernel = (args, length) => {
  const [text, delimiter] = args.slice(0, 2).map(asBytes);
  const numbers = asInts(args[2]).values;
  const validity = allPresent(args, length);
  const starts = new Int32Array(length);
  const ends = new Int32Array(length);
  const cuts: number[] = [];
  for (let row = 0; row < length; row++) {
    if (!isValid(validity, row)) continue;
    if (numbers[row] === 0)
      throw new MillraceError("INVALID_INDEX_OF_ZERO", "split_part counts from 1, or back from -1.");
    const from = delimiter.offsets[row];
    const to = delimiter.offsets[row + 1];
    const end = text.offsets[row + 1];
    let count = 0;
    for (let at = text.offsets[row]; at >= 0 && (numbers[row] < 0 || count <= numbers[row]); ) {
      cuts[count++] = at;
      const found = from === to ? -1 : findBytes(text.data, at, end, delimiter.data, from, to);
      at = found < 0 ? -1 : found + to - from;
    }
    const index = numbers[row] < 0 ? count + numbers[row] : numbers[row] - 1;
    if (index < 0 || index >= count) continue;
    starts[row] = cuts[index];
    ends[row] = index + 1 < count ? cuts[index + 1] - (to - from) : end;
  }
  return sliceBytes(text, starts, ends, validity);
};

/** A count of 0 or less gives nothing, wherever the part would start. */
function right([text, written]: readonly Expression[], build: Builder): Expression | undefined {
  if (isNested(text.type)) return undefined;
  const count = build.call("greatest", build.cast(written, INT), intLiteral(0));
  const kept = build.call("substring", build.cast(text, STRING), build.call("negative", count));
  return { ...build.call("substring", kept, intLiteral(1), written), nullable: true };
}

export const SLICING: Family = () => [
  scalar("substring substr", {
    args: [TEXT_OR_BINARY, INT, INT],
    defaults: [intLiteral(TO_THE_END)],
    type: "first",
    kernel: () => substringKernel,
  }),
  derived("left", [2, 2], ([text, count], build) => build.call("substring", text, intLiteral(1), count)),
  derived("right", [2, 2], right),
  trim("trim", true, true),
  trim("ltrim", true, false),
  trim("rtrim", false, true),
  derived("btrim", [1, 2], (args, build) => build.call("trim", ...args.toReversed())),
  measure("length len char_length character_length"),
  measure("octet_length", 1),
  measure("bit_length", 8),
  scalar("split_part", { args: [STRING, STRING, INT], type: STRING, nullable: true, kernel: () => splitPartKernel }),
];
