// Functions that give a part of a string or measure it.

import { withArena } from "@millrace/kernels";
import { fillValues, resultWords } from "../../columns/batch-memory.js";
import { isValid } from "../../columns/bitmap.js";
import { stageColumn } from "../../columns/kernel-column.js";
import { asBytes, asInts } from "../../columns/layouts.js";
import { checkTime } from "../../columns/slice-budget.js";
import { type FixedValues, fixedVector } from "../../columns/vector.js";
import type { Call, Expression } from "../../plan/expression.js";
import { BINARY, INT, isNested, STRING } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import { derived, intLiteral, scalar } from "../define.js";
import type { Builder, Family, FunctionDefinition, Kernel } from "../definition.js";
import { oneOf } from "../parameters.js";
import { allPresent } from "../row-failures.js";
import { sliceBytes } from "./build-bytes.js";
import { textKernel } from "./text-kernel.js";
import { findBytes, isContinuation, isOneBytePerCharacter, LONG_PATTERN, skipCharacters } from "./utf8.js";

const TO_THE_END = 2 ** 31 - 1;

const TEXT_OR_BINARY = oneOf(STRING, BINARY);

/** Positions count from 1, or back from the end if negative. */
function substringKernel(call: Call): Kernel {
  return textKernel(call, (kernels, result, length, [text, positions, counts]) =>
    kernels.substring(result, length, text, positions, counts, call.type.kind === "binary"),
  );
}

function trimSpacesKernel(call: Call, trimsStart: boolean, trimsEnd: boolean): Kernel {
  return textKernel(call, (kernels, result, length, [text]) =>
    kernels.trimSpaces(result, length, text, trimsStart, trimsEnd),
  );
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
  const kernel = (call: Call): Kernel =>
    call.args.length === 1 ? trimSpacesKernel(call, trimsStart, trimsEnd) : trimCharactersKernel(trimsStart, trimsEnd);
  return scalar(name, { args: [STRING], arity: [1, 2], type: STRING, kernel });
}

/** `perByte` is what a byte counts for, where bytes are counted rather than characters. */
function measure(names: string, perByte?: number): FunctionDefinition {
  const kernel: Kernel = (args, length) => {
    const text = asBytes(args[0]);
    if (perByte === undefined && !isOneBytePerCharacter(text)) {
      const counts = withArena((arena) =>
        fillValues(arena, INT, length, (results) => arena.kernels.characterLengths(stageColumn(arena, text), results)),
      );
      return fixedVector(INT, length, text.validity, counts as FixedValues);
    }
    const { offsets } = text;
    const sizes = resultWords(length);
    for (let row = 0; row < length; row++) sizes[row] = (offsets[row + 1] - offsets[row]) * (perByte ?? 1);
    return fixedVector(INT, length, text.validity, sizes);
  };
  return scalar(names, { args: [TEXT_OR_BINARY], type: INT, kernel: () => kernel });
}

function splitPartKernel(call: Call): Kernel {
  const split = textKernel(call, (kernels, result, length, [text, delimiter, numbers]) =>
    kernels.splitPart(result, length, text, delimiter, numbers),
  );
  return (args, length) => {
    const numbers = asInts(args[2]).values.subarray(0, length);
    const validity = allPresent(args, length);
    if (numbers.includes(0) && numbers.some((number, row) => number === 0 && isValid(validity, row))) {
      throw new MillraceError("INVALID_INDEX_OF_ZERO", "split_part counts from 1, or back from -1.");
    }
    return split(args, length);
  };
}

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
    kernel: substringKernel,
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
  scalar("split_part", { args: [STRING, STRING, INT], type: STRING, nullable: true, kernel: splitPartKernel }),
];
