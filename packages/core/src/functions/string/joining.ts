// Functions that put strings together from the bytes of others.

import { isValid } from "../../columns/bitmap.js";
import { asBytes, asInts } from "../../columns/layouts.js";
import { checkGrowth } from "../../columns/slice-budget.js";
import { checkOffsetRange } from "../../columns/take.js";
import type { TextBuilder } from "../../columns/text/text-builder.js";
import type { Value } from "../../columns/values.js";
import { viewOf } from "../../columns/words.js";
import { type Call, type Expression, literal } from "../../plan/expression.js";
import { arrayType, BINARY, type DataType, INT, STRING } from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";
import { commonTypes } from "../coercion.js";
import { scalar, stringLiteral } from "../define.js";
import type { Family, FunctionDefinition, Kernel } from "../definition.js";
import { argumentTypes, oneOf } from "../parameters.js";
import { allPresent } from "../row-failures.js";
import { rowKernel } from "../row-kernel.js";
import { buildBytes, checkTextLength, usedBytes } from "./build-bytes.js";
import { type CharacterMapping, lowerCaseOf, mappingKernel } from "./map-characters.js";
import { newTextResult, stageArgument, textKernel, textResult, withinSlice } from "./text-kernel.js";
import { countCharacters, skipCharacters } from "./utf8.js";

/** With a separator, which is the first argument, nulls are left out. */
function concatKernel(call: Call, hasSeparator: boolean): Kernel {
  return (args, length) => {
    const sizes = args.map((arg) => usedBytes(asBytes(arg)).length);
    if (hasSeparator) sizes[0] *= Math.max(0, args.length - 2);
    const total = sizes.reduce((sum, size) => sum + size, 0);
    checkGrowth(total - sizes.slice(Number(hasSeparator)).reduce((largest, size) => Math.max(largest, size), 0));
    checkOffsetRange(total);
    return withinSlice(total, (arena) => {
      const parts = args.map((vector, index) => stageArgument(arena, vector, call.args[index]));
      const separator = hasSeparator ? (parts.shift() as number) : 0;
      const result = newTextResult(arena);
      arena.kernels.concatenate(result, length, arena.copyOf(Uint32Array.from(parts)), parts.length, separator, total);
      return textResult(arena, result, call.type, hasSeparator ? args[0].validity : allPresent(args, length));
    });
  };
}

/** Binary if all are, and otherwise text. */
export function textOrBinaryTypes(args: readonly Expression[], settings: Settings): DataType[] | undefined {
  const isBinary = args.length > 0 && args.every(({ type }) => type.kind === "binary");
  return argumentTypes([isBinary ? BINARY : STRING], args, settings);
}

/** `concat_ws` where some of the arguments are arrays. */
const concatItems: Kernel = (args, length) => {
  const separator = asBytes(args[0]);
  const separatorView = viewOf(separator.data);
  const parts = args.slice(1).map((vector) => {
    const text = asBytes(vector.layout === "list" ? vector.child : vector);
    return {
      validity: vector.validity,
      ranges: vector.layout === "list" ? vector.offsets : null,
      text,
      view: viewOf(text.data),
    };
  });
  const print = (row: number, out: TextBuilder): void => {
    let isFirst = true;
    for (const { validity, ranges, text, view } of parts) {
      const end = !isValid(validity, row) ? 0 : ranges === null ? row + 1 : ranges[row + 1];
      for (let item = ranges === null ? row : ranges[row]; item < end; item++) {
        if (!isValid(text.validity, item)) continue;
        if (!isFirst) out.addBytes(separatorView, separator.offsets[row], separator.offsets[row + 1]);
        out.addBytes(view, text.offsets[item], text.offsets[item + 1]);
        isFirst = false;
        if (out.length > expected) checkGrowth(out.length - expected);
      }
    }
  };
  const expected = parts.reduce((sum, { text }) => sum + usedBytes(text).length + usedBytes(separator).length, 0);
  return buildBytes(STRING, length, separator.validity, print, expected);
};

function replaceKernel(call: Call): Kernel {
  return textKernel(call, (kernels, result, length, [text, search, replacement]) =>
    kernels.replaceText(result, length, text, search, replacement),
  );
}

/** Adds the bytes from `start` up to `end` so many times. What is already there is doubled, so large counts are quick. */
function addCopies(out: TextBuilder, source: DataView, start: number, end: number, copies: number): void {
  if (copies === 0) return;
  const first = out.length;
  const total = copies * (end - start);
  out.reserve(total);
  out.addBytes(source, start, end);
  for (let done = end - start; done < total; done = out.length - first) {
    out.addBytes(out.view, first, first + Math.min(done, total - done));
  }
}

function padKernel(type: DataType, isLeft: boolean): Kernel {
  const isBinary = type.kind === "binary";
  const size = (bytes: Uint8Array, start: number, end: number): number =>
    isBinary ? end - start : countCharacters(bytes, start, end);
  const skip = (bytes: Uint8Array, start: number, end: number, count: number): number =>
    isBinary ? Math.min(end, start + count) : skipCharacters(bytes, start, end, count);
  return (args, length) => {
    const [text, pad] = [asBytes(args[0]), asBytes(args[2])];
    const widths = asInts(args[1]).values;
    const [textView, padView] = [viewOf(text.data), viewOf(pad.data)];
    const print = (row: number, out: TextBuilder): void => {
      const start = text.offsets[row];
      const from = pad.offsets[row];
      const to = pad.offsets[row + 1];
      const end = skip(text.data, start, text.offsets[row + 1], Math.max(0, widths[row]));
      const padSize = size(pad.data, from, to);
      const missing = padSize === 0 ? 0 : widths[row] - size(text.data, start, end);
      if (!isLeft) out.addBytes(textView, start, end);
      if (missing > 0) {
        const copies = Math.floor(missing / padSize);
        checkTextLength(copies * (to - from));
        addCopies(out, padView, from, to, copies);
        out.addBytes(padView, from, skip(pad.data, from, to, missing % padSize));
      }
      if (isLeft) out.addBytes(textView, start, end);
    };
    return buildBytes(type, length, allPresent(args, length), print);
  };
}

function pad(name: string, isLeft: boolean): FunctionDefinition {
  return scalar(name, {
    args: ([text, width, padding], settings) => {
      const type = textOrBinaryTypes([text, padding], settings)?.[0];
      return type && argumentTypes([type, INT, type], [text, width, padding], settings);
    },
    arity: [2, 3],
    complete: ([text, width, padding]) => [
      text,
      width,
      padding ?? (text.type.kind === "binary" ? literal(BINARY, Uint8Array.of(0)) : stringLiteral(" ")),
    ],
    type: "first",
    kernel: ({ type }) => padKernel(type, isLeft),
  });
}

function caseChange(names: string, mapping: CharacterMapping, convert: (text: string) => string): FunctionDefinition {
  return scalar(names, {
    args: [STRING],
    type: STRING,
    kernel: (call) => mappingKernel(mapping, rowKernel(call, convert)),
  });
}

export const JOINING: Family = () => [
  scalar("concat", {
    args: (args, settings) =>
      args.length > 0 && args.every(({ type }) => type.kind === "array")
        ? commonTypes(args, settings)
        : textOrBinaryTypes(args, settings),
    arity: [0, Infinity],
    type: ([type = STRING]) => type,
    kernel: (call) =>
      call.type.kind === "array" ? rowKernel(call, (...lists: Value[][]) => lists.flat()) : concatKernel(call, false),
  }),
  scalar("concat_ws", {
    args: [STRING, oneOf(arrayType(STRING), STRING)],
    arity: [1, Infinity],
    type: STRING,
    nullable: ([separator]) => separator.nullable,
    takesNull: true,
    kernel: (call) => (call.args.some(({ type }) => type.kind === "array") ? concatItems : concatKernel(call, true)),
  }),
  caseChange("upper ucase", { map: (character) => character.toUpperCase(), firstLetter: "a" }, (text) =>
    text.toUpperCase(),
  ),
  caseChange("lower lcase", { map: lowerCaseOf, firstLetter: "A" }, (text) => text.toLowerCase()),
  scalar("replace", {
    args: [STRING, STRING, STRING],
    defaults: [stringLiteral("")],
    type: STRING,
    kernel: replaceKernel,
  }),
  pad("lpad", true),
  pad("rpad", false),
];
