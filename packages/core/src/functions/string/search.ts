// Functions that look for one string in another.

import { isValid, newBitmap, setBit } from "../../columns/bitmap.js";
import { asBytes, asInts } from "../../columns/layouts.js";
import { fixedVector } from "../../columns/vector.js";
import type { Call } from "../../plan/expression.js";
import { BOOLEAN, INT, STRING } from "../../types/data-type.js";
import { intLiteral, literalValue, scalar } from "../define.js";
import type { Family, Kernel } from "../definition.js";
import { allPresent, invalidParameter } from "../row-failures.js";
import { rowKernel } from "../row-kernel.js";
import { textOrBinaryTypes } from "./joining.js";
import { matchPieces } from "./like.js";
import { textKernel } from "./text-kernel.js";
import { countCharacters, findBytes, skipCharacters } from "./utf8.js";

const NOTHING = new Uint8Array(0);

/** With a literal, each test is a LIKE pattern. */
function testKernel({ name, args: [, partArg] }: Call): Kernel {
  const constant = literalValue(partArg);
  const [isAtStart, isAtEnd] = [name === "startswith", name === "endswith"];
  const piece = typeof constant === "string" ? new TextEncoder().encode(constant) : undefined;
  const pieces = piece && [...(isAtStart ? [] : [NOTHING]), piece, ...(isAtEnd ? [] : [NOTHING])];
  return (args, length) => {
    const [text, part] = args.map(asBytes);
    const bits = newBitmap(length);
    if (pieces !== undefined) matchPieces(pieces, text, 0, length, bits);
    for (let row = 0; pieces === undefined && row < length; row++) {
      const size = part.offsets[row + 1] - part.offsets[row];
      const start = isAtEnd ? Math.max(text.offsets[row], text.offsets[row + 1] - size) : text.offsets[row];
      const end = isAtStart ? Math.min(text.offsets[row + 1], start + size) : text.offsets[row + 1];
      if (findBytes(text.data, start, end, part.data, part.offsets[row], part.offsets[row + 1]) >= 0) setBit(bits, row);
    }
    return fixedVector(BOOLEAN, length, allPresent(args, length), bits);
  };
}

/** The arguments are the part, the text, and if given the position from which to look. A null position gives 0. */
const locateKernel: Kernel = (args, length) => {
  const [part, text] = args.slice(0, 2).map(asBytes);
  const first = args.length > 2 ? asInts(args[2]) : undefined;
  const positions = new Int32Array(length);
  const validity = allPresent([part, text], length)?.slice() ?? null;
  for (let row = 0; row < length; row++) {
    if (first !== undefined && !isValid(first.validity, row)) {
      if (validity !== null) setBit(validity, row);
      continue;
    }
    const start = text.offsets[row];
    const end = text.offsets[row + 1];
    const from = part.offsets[row];
    const to = part.offsets[row + 1];
    const skipped = first === undefined ? 0 : first.values[row] - 1;
    const at =
      from === to
        ? start
        : findBytes(text.data, skipCharacters(text.data, start, end, skipped), end, part.data, from, to);
    if (at >= 0 && skipped >= 0) positions[row] = countCharacters(text.data, start, at) + 1;
  }
  return fixedVector(INT, length, validity, positions);
};

/** A negative `start` counts from the end, and looks backwards. */
function nthPosition(text: string, part: string, start: number, occurrence: number): number {
  if (occurrence <= 0) throw invalidParameter("instr", "the occurrence must be 1 or more.");
  if (start === 0) return 0;
  if (part === "") return 1;
  const [characters, wanted] = [[...text], [...part]];
  let left = occurrence;
  const step = Math.sign(start);
  for (let at = start > 0 ? start - 1 : characters.length + start; at >= 0 && at < characters.length; at += step) {
    if (wanted.every((character, i) => characters[at + i] === character) && --left === 0) return at + 1;
  }
  return 0;
}

function substringIndexKernel(call: Call): Kernel {
  return textKernel(call, (kernels, result, length, [text, delimiter, counts]) =>
    kernels.substringIndex(result, length, text, delimiter, counts),
  );
}

export const SEARCH: Family = () => [
  ...["startswith", "endswith", "contains"].map((name) =>
    scalar(name, {
      args: textOrBinaryTypes,
      arity: [2, 2],
      type: BOOLEAN,
      nullable: (args) => args.every(({ type }) => type.kind === "binary") || undefined,
      kernel: testKernel,
    }),
  ),
  scalar("locate position", {
    args: [STRING, STRING, INT],
    defaults: [intLiteral(1)],
    type: INT,
    nullable: ([part, text]) => part.nullable || text.nullable,
    takesNull: true,
    kernel: () => locateKernel,
  }),
  scalar("instr", {
    args: [STRING, STRING, INT, INT],
    arity: [2, 4],
    complete: (args) => (args.length === 3 ? [...args, intLiteral(1)] : args),
    type: INT,
    kernel: (call) =>
      call.args.length > 2
        ? rowKernel(call, nthPosition)
        : ([text, part], length) => locateKernel([part, text], length),
  }),
  scalar("substring_index", { args: [STRING, STRING, INT], type: STRING, kernel: substringIndexKernel }),
  scalar("find_in_set", {
    args: [STRING, STRING],
    type: INT,
    compute: (item: string, list: string) => list.split(",").indexOf(item) + 1,
  }),
];
