// Functions that put strings together from the bytes of others.

import { isValid } from "../../columns/bitmap.js";
import { bufferOf, copyBytes } from "../../columns/bytes.js";
import { asBytes, asInts } from "../../columns/layouts.js";
import { checkGrowth } from "../../columns/slice-budget.js";
import { checkOffsetRange } from "../../columns/take.js";
import type { TextBuilder } from "../../columns/text/text-builder.js";
import type { Value } from "../../columns/values.js";
import { bytesVector } from "../../columns/vector.js";
import { viewOf } from "../../columns/words.js";
import { type Expression, literal } from "../../plan/expression.js";
import { arrayType, BINARY, type DataType, INT, STRING } from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";
import { commonTypes } from "../coercion.js";
import { scalar, stringLiteral } from "../define.js";
import type { Family, FunctionDefinition, Kernel } from "../definition.js";
import { argumentTypes, oneOf } from "../parameters.js";
import { allPresent } from "../row-failures.js";
import { rowKernel } from "../row-kernel.js";
import { buildBytes, checkTextLength, usedBytes } from "./build-bytes.js";
import { countCharacters, findBytes, isOneBytePerCharacter, skipCharacters } from "./utf8.js";

const CASE_BIT = 0x20;
const LETTERS = 26;
const EACH_BYTE = 0x01010101;

/** Sizes first, and then a column at a time, so that each loop has one source. */
function concatKernel(type: DataType): Kernel {
  return (args, length) => {
    const parts = args.map(asBytes);
    const sizes = parts.map((part) => usedBytes(part).length);
    const total = sizes.reduce((sum, size) => sum + size, 0);
    checkGrowth(total - sizes.reduce((largest, size) => Math.max(largest, size), 0));
    checkOffsetRange(total);
    const offsets = new Int32Array(length + 1);
    for (const { offsets: own } of parts) for (let row = 1; row <= length; row++) offsets[row] += own[row] - own[0];
    const data = new Uint8Array(offsets[length]);
    const target = viewOf(data);
    const next = offsets.slice(0, length);
    for (const { offsets: own, data: bytes } of parts) {
      const source = viewOf(bytes);
      for (let row = 0; row < length; row++) {
        copyBytes(source, own[row], target, next[row], own[row + 1] - own[row]);
        next[row] += own[row + 1] - own[row];
      }
    }
    return bytesVector(type, length, allPresent(args, length), offsets, data);
  };
}

/** Binary if all are, and otherwise text. */
export function textOrBinaryTypes(args: readonly Expression[], settings: Settings): DataType[] | undefined {
  const isBinary = args.length > 0 && args.every(({ type }) => type.kind === "binary");
  return argumentTypes([isBinary ? BINARY : STRING], args, settings);
}

const concatWithSeparator: Kernel = (args, length) => {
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

/** Flips the 26 letters from `first` on, four bytes at a time: adding sets a byte's top bit if it is high enough. */
function flipCase(source: Uint8Array, first: number): Uint8Array {
  const words = new Int32Array((source.length + 3) >>> 2);
  const flipped = new Uint8Array(words.buffer, 0, source.length);
  flipped.set(source);
  const fromFirst = (0x80 - first) * EACH_BYTE;
  const pastLast = (0x80 - first - LETTERS) * EACH_BYTE;
  for (let i = 0; i < words.length; i++) {
    const low = words[i] & (0x7f * EACH_BYTE);
    const isLetter = ((low + fromFirst) | 0) & ~((low + pastLast) | 0) & ~words[i];
    words[i] ^= (isLetter >>> 2) & (CASE_BIT * EACH_BYTE);
  }
  return flipped;
}

/** Rows with other characters than ASCII are left to `convert`. */
function caseKernel(firstLetter: string, convert: (text: string) => string): Kernel {
  const first = firstLetter.charCodeAt(0);
  return (args, length) => {
    const text = asBytes(args[0]);
    const source = usedBytes(text);
    const data = flipCase(source, first);
    const base = text.offsets[0];
    const offsets = base === 0 ? text.offsets : text.offsets.subarray(0, length + 1).map((offset) => offset - base);
    if (isOneBytePerCharacter(text)) return bytesVector(STRING, length, text.validity, offsets, data);
    const [view, buffer] = [viewOf(data), bufferOf(source)];
    const print = (row: number, out: TextBuilder): void => {
      const start = offsets[row];
      const end = offsets[row + 1];
      if (countCharacters(data, start, end) === end - start) out.addBytes(view, start, end);
      else out.addText(convert(buffer.toString("utf8", start, end)));
    };
    return buildBytes(STRING, length, text.validity, print, data.length);
  };
}

const replaceKernel: Kernel = (args, length) => {
  const [text, search, replacement] = args.map(asBytes);
  const [textView, replacementView] = [viewOf(text.data), viewOf(replacement.data)];
  const print = (row: number, out: TextBuilder): void => {
    const from = search.offsets[row];
    const to = search.offsets[row + 1];
    const end = text.offsets[row + 1];
    let at = text.offsets[row];
    while (from < to) {
      const found = findBytes(text.data, at, end, search.data, from, to);
      if (found < 0) break;
      out.addBytes(textView, at, found);
      out.addBytes(replacementView, replacement.offsets[row], replacement.offsets[row + 1]);
      at = found + to - from;
      if (out.length > text.data.length) checkGrowth(out.length - text.data.length);
    }
    out.addBytes(textView, at, end);
  };
  return buildBytes(STRING, length, allPresent(args, length), print, usedBytes(text).length);
};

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

function caseChange(names: string, firstLetter: string, convert: (text: string) => string): FunctionDefinition {
  return scalar(names, { args: [STRING], type: STRING, kernel: () => caseKernel(firstLetter, convert) });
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
      call.type.kind === "array" ? rowKernel(call, (...lists: Value[][]) => lists.flat()) : concatKernel(call.type),
  }),
  scalar("concat_ws", {
    args: [STRING, oneOf(arrayType(STRING), STRING)],
    arity: [1, Infinity],
    type: STRING,
    nullable: ([separator]) => separator.nullable,
    takesNull: true,
    kernel: () => concatWithSeparator,
  }),
  caseChange("upper ucase", "a", (text) => text.toUpperCase()),
  caseChange("lower lcase", "A", (text) => text.toLowerCase()),
  scalar("replace", {
    args: [STRING, STRING, STRING],
    defaults: [stringLiteral("")],
    type: STRING,
    kernel: () => replaceKernel,
  }),
  pad("lpad", true),
  pad("rpad", false),
];
