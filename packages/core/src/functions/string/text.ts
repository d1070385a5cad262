// The string functions that work a row at a time.

import { isUtf8 } from "node:buffer";
import { checkTime } from "../../columns/slice-budget.js";
import type { Value } from "../../columns/values.js";
import { type Call, type Expression, literal } from "../../plan/expression.js";
import { BINARY, BOOLEAN, DOUBLE, INT, LONG, STRING, VOID } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import { derived, intLiteral, literalValue, scalar, stringLiteral } from "../define.js";
import type { Builder, Family, FunctionDefinition, Kernel } from "../definition.js";
import { argumentTypes } from "../parameters.js";
import { failRow } from "../row-failures.js";
import { rowKernel } from "../row-kernel.js";
import { checkTextLength } from "./build-bytes.js";
import { textOrBinaryTypes } from "./joining.js";
import { type CharacterMapping, lowerCaseOf, mappingKernel } from "./map-characters.js";

/** The digit of each letter from A to Z. H and W, marked 7, do not part two letters of one digit. */
const SOUNDEX_DIGITS = "01230127022455012623017202";

/** A pass over a text of this length is too quick to be worth a look at the clock. */
const SHORT_TEXT = 256;

function repeat(text: string, times: number): string {
  checkTextLength(text.length * times);
  return text.repeat(Math.max(0, times));
}

function titleCase(character: string): string {
  const [first, ...rest] = character.toUpperCase();
  return first + rest.join("").toLowerCase();
}

function initcap(text: string): string {
  return text.toLowerCase().replace(/(?<=^| )[^ ]/gu, titleCase);
}

const INITCAP: CharacterMapping = { map: lowerCaseOf, mapWordStart: initcap };

function soundex(text: string): string {
  const digitOf = (character: string): string =>
    /[a-z]/i.test(character) ? SOUNDEX_DIGITS[Number.parseInt(character, 36) - 10] : "0";
  if (!/^[a-z]/i.test(text)) return text;
  let [code, last] = [text[0].toUpperCase(), digitOf(text[0])];
  for (const character of text.slice(1)) {
    const digit = digitOf(character);
    if (digit === "7") continue;
    if (digit !== "0" && digit !== last) code += digit;
    last = digit;
  }
  return code.padEnd(4, "0").slice(0, 4);
}

/** Over code points, which the edit-distance packages do not count by. */
function levenshtein(left: string, right: string, threshold = Infinity): number {
  const other = [...right];
  let above = Array.from({ length: other.length + 1 }, (_, i) => i);
  for (const character of left) {
    if (other.length > SHORT_TEXT) checkTime();
    const row = [above[0] + 1];
    for (let i = 0; i < other.length; i++)
      row.push(Math.min(row[i] + 1, above[i + 1] + 1, above[i] + +(character !== other[i])));
    above = row;
  }
  return above[other.length] > threshold ? -1 : above[other.length];
}

function jaroWinkler(left: string, right: string): number {
  const [a, b] = [[...left], [...right]];
  if (left === right) return 1;
  const reach = Math.max(0, Math.floor(Math.max(a.length, b.length) / 2) - 1);
  const taken = b.map(() => false);
  const matched = a.filter((character, i) => {
    if (b.length > SHORT_TEXT) checkTime();
    const at = b.findIndex((other, j) => Math.abs(i - j) <= reach && !taken[j] && other === character);
    if (at >= 0) taken[at] = true;
    return at >= 0;
  });
  const count = matched.length;
  if (count === 0) return 0;
  const swapped = b.filter((_, j) => taken[j]).filter((character, i) => character !== matched[i]).length;
  const jaro = (count / a.length + count / b.length + (count - swapped / 2) / count) / 3;
  let prefix = 0;
  while (prefix < 4 && prefix < a.length && a[prefix] === b[prefix]) prefix++;
  return jaro < 0.7 ? jaro : jaro + 0.1 * prefix * (1 - jaro);
}

function translate(text: string, from: string, to: string): string {
  const [sources, targets] = [[...from], [...to]];
  return Array.from(text, (character) => {
    if (sources.length > SHORT_TEXT) checkTime();
    const at = sources.indexOf(character);
    return at < 0 ? character : (targets[at] ?? "");
  }).join("");
}

/** The kernels' tables end at the code point 2^16, so they serve only short literals that stay below it. */
function translateKernel(call: Call): Kernel {
  const general = rowKernel(call, translate);
  const [from, to] = call.args.slice(1).map(literalValue);
  if (typeof from !== "string" || typeof to !== "string" || from.length > SHORT_TEXT || [...from].length < from.length)
    return general;
  return mappingKernel({ map: (character) => translate(character, from, to) }, general);
}

/** The classes are built on first use: as literals they would load Unicode's tables whenever core is loaded. */
function masker(): (text: string | null, ...masks: (string | null)[]) => string | null {
  const kinds = ["\\p{Lu}", "\\p{Ll}", "\\p{Nd}", "."].map((source) => new RegExp(source, "su"));
  const kindOf = (character: string): number => kinds.findIndex((kind) => kind.test(character));
  return (text, ...masks) => text && Array.from(text, (character) => masks[kindOf(character)] ?? character).join("");
}

function luhnCheck(text: string): boolean {
  const digits = [...text].reverse().map((digit, i) => Number(digit) * (1 + (i % 2)));
  return /^\d+$/.test(text) && digits.reduce((sum, value) => sum + (value > 9 ? value - 9 : value), 0) % 10 === 0;
}

function overlay([input, replacement, position, given]: readonly Expression[], build: Builder): Expression {
  const [at, count] = [position, given].map((arg) => build.cast(arg, INT));
  const length = build.call("if", build.call("<", count, intLiteral(0)), build.call("length", replacement), count);
  const before = build.call("substring", input, intLiteral(1), build.call("-", at, intLiteral(1)));
  return build.call("concat", before, replacement, build.call("substring", input, build.call("+", at, length)));
}

/** These look at a string's own bytes, which a cast from binary may have left invalid. */
function utf8Function(
  name: string,
  type: typeof STRING | typeof BOOLEAN,
  compute: (bytes: Uint8Array) => Value,
): FunctionDefinition {
  return scalar(name, { args: [BINARY], type, nullable: true, compute });
}

function decodeUtf8(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString();
}

export const TEXT: Family = () => [
  scalar("ascii", { args: [STRING], type: INT, compute: (text: string) => text.codePointAt(0) ?? 0 }),
  scalar("char chr", {
    args: [LONG],
    type: STRING,
    compute: (code: bigint) => (code < 0n ? "" : String.fromCharCode(Number(code & 0xffn))),
  }),
  scalar("repeat", { args: [STRING, INT], type: STRING, compute: repeat }),
  scalar("space", { args: [INT], type: STRING, compute: (count: number) => repeat(" ", count) }),
  scalar("initcap", {
    args: [STRING],
    type: STRING,
    kernel: (call) => mappingKernel(INITCAP, rowKernel(call, initcap)),
  }),
  scalar("soundex", { args: [STRING], type: STRING, compute: soundex }),
  scalar("levenshtein", { args: [STRING, STRING, INT], arity: [2, 3], type: INT, compute: levenshtein }),
  scalar("jaro_winkler_similarity", { args: [STRING, STRING], type: DOUBLE, nullable: true, compute: jaroWinkler }),
  scalar("translate", { args: [STRING, STRING, STRING], type: STRING, kernel: translateKernel }),
  scalar("luhn_check", { args: [STRING], type: BOOLEAN, nullable: true, compute: luhnCheck }),
  scalar("quote", {
    args: [STRING],
    type: STRING,
    nullable: true,
    compute: (text: string) => `'${text.replaceAll("'", "\\'")}'`,
  }),
  derived("overlay", [3, 4], overlay, { defaults: [intLiteral(-1)] }),
  scalar("mask", {
    args: [STRING, STRING, STRING, STRING, STRING],
    defaults: [...["X", "x", "n"].map(stringLiteral), literal(VOID, null)],
    constants: [1, 2, 3, 4],
    type: (_, [, ...masks]) =>
      masks.every((each) => String(literalValue(each) ?? "x").length === 1) ? STRING : undefined,
    nullable: true,
    takesNull: true,
    prepare: masker,
  }),
  scalar("elt", {
    args: ([index, ...choices], settings) => {
      const [first, rest] = [argumentTypes([INT], [index], settings), textOrBinaryTypes(choices, settings)];
      return first && rest && [...first, ...rest];
    },
    arity: [2, Infinity],
    type: (types) => types[1],
    nullable: true,
    takesNull: true,
    prepare:
      (_, settings) =>
      (index: number | null, ...choices: Value[]) => {
        if (index === null || (index >= 1 && index <= choices.length)) return choices[(index ?? 0) - 1] ?? null;
        return failRow(settings, "INVALID_ARRAY_INDEX", `elt has no choice ${index} among its ${choices.length}.`);
      },
  }),
  utf8Function("is_valid_utf8", BOOLEAN, isUtf8),
  utf8Function("make_valid_utf8", STRING, decodeUtf8),
  utf8Function("try_validate_utf8", STRING, (bytes) => (isUtf8(bytes) ? decodeUtf8(bytes) : null)),
  utf8Function("validate_utf8", STRING, (bytes) => {
    if (isUtf8(bytes)) return decodeUtf8(bytes);
    throw new MillraceError(
      "INVALID_UTF8_STRING",
      `the bytes ${Buffer.from(bytes.subarray(0, 50)).toString("hex")} are not UTF-8.`,
    );
  }),
];
