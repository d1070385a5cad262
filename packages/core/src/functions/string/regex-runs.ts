// What `rlike`, `regexp_extract`, `regexp_replace` and `split` ask of the matcher in the kernels.

import { copyResult } from "../../columns/batch-memory.js";
import { stageColumn } from "../../columns/kernel-column.js";
import { fixedVector } from "../../columns/vector.js";
import { wordsOf } from "../../columns/words.js";
import { BOOLEAN, type DataType, STRING } from "../../types/data-type.js";
import type { RegexRun } from "./kernel-regex.js";
import { newTextResult, piecesVector, textResult } from "./text-kernel.js";

export const testRun: RegexRun = (arena, regex, column, { length, validity }) => {
  const size = (length + 7) >>> 3;
  const bits = arena.allocateZeros(size);
  if (!arena.kernels.regexTest(regex, column, bits)) return undefined;
  return fixedVector(BOOLEAN, length, validity, arena.memory.copyOut(bits, size));
};

/** `place` is the group's place in a match. */
export function extractRun(place: number): RegexRun {
  return (arena, regex, column, { validity }) => {
    const result = newTextResult(arena);
    return arena.kernels.regexExtract(regex, column, place, result)
      ? textResult(arena, result, STRING, validity)
      : undefined;
  };
}

/** `parts` are plain text, and the places of groups in a match. */
export function replaceRun(parts: readonly (string | number)[]): RegexRun {
  const texts = [""];
  for (const part of parts) {
    if (typeof part === "string") texts[texts.length - 1] += part;
    else texts.push("");
  }
  const pieces = piecesVector(texts.map((text) => Buffer.from(text)));
  const groups = Int32Array.from(parts.filter((part) => typeof part === "number"));
  return (arena, regex, column, { validity }) => {
    const result = newTextResult(arena);
    const isDone = arena.kernels.regexReplace(regex, column, stageColumn(arena, pieces), arena.copyOf(groups), result);
    return isDone ? textResult(arena, result, STRING, validity) : undefined;
  };
}

/** A limit of 0 or less is none. */
export function splitRun(type: DataType, limit: number): RegexRun {
  return (arena, regex, column, { length, validity }) => {
    const items = newTextResult(arena);
    const ends = arena.allocate(4 * length + 4);
    if (!arena.kernels.regexSplit(regex, column, Math.max(0, limit), ends, items)) return undefined;
    const offsets = wordsOf(copyResult(arena, ends, 4 * length + 4));
    return { layout: "list", type, length, validity, offsets, child: textResult(arena, items, STRING, null) };
  };
}
