import type { Value } from "../../columns/values.js";
import type { Call } from "../../plan/expression.js";
import { arrayType, BOOLEAN, INT, mapType, STRING } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import { checkedMap } from "../collection/map-keys.js";
import { intLiteral, literalValue, type Shape, scalar, stringLiteral } from "../define.js";
import type { Family, FunctionDefinition, Kernel } from "../definition.js";
import { invalidParameter, quoted } from "../row-failures.js";
import type { RegexMatch } from "./bounded-matcher.js";
import { checkTextLength } from "./build-bytes.js";
import type { JavaRegex } from "./java-regex.js";
import { type RegexRun, withKernelRegex } from "./kernel-regex.js";
import { type Matcher, regexKernel } from "./regex-kernel.js";
import { extractRun, replaceRun, splitRun, testRun } from "./regex-runs.js";

function findNext(compiled: Matcher, { 0: matched, index, input }: RegexMatch): RegexMatch | null {
  const step = matched.length > 0 ? matched.length : (input.codePointAt(index) ?? 0) > 0xffff ? 2 : 1;
  return compiled.find(input, index + step);
}

function findAll(compiled: Matcher, text: string): RegexMatch[] {
  const matches: RegexMatch[] = [];
  for (let match = compiled.find(text, 0); match !== null; match = findNext(compiled, match)) matches.push(match);
  return matches;
}

function groupText({ groups }: Matcher, match: RegexMatch, number: number): string {
  if (number >= 0 && number < groups.length) return match[groups[number]] ?? "";
  throw invalidParameter("the group number", `it must be from 0 to ${groups.length - 1}, but is ${number}.`);
}

/** Java's replacement syntax as text and group numbers: `$1`, `${name}`, and a backslash before a literal. */
function replacementParts({ groups, numbersByName }: JavaRegex, replacement: string): (string | number)[] {
  const parts = [...replacement.matchAll(/\\(.)|\$\{(\w+)\}|\$(\d+)|([^\\$]+)|./gsu)];
  return parts.flatMap(([, escaped, name, digits = "", plain]) => {
    if (escaped !== undefined || plain !== undefined) return [escaped ?? plain];
    let used = digits.length;
    while (used > 1 && Number(digits.slice(0, used)) >= groups.length) used--;
    const number = used === 0 ? numbersByName.get(name) : Number(digits.slice(0, used));
    if (number !== undefined && number < groups.length) return [number, digits.slice(used)];
    throw new MillraceError("INVALID_REGEXP_REPLACE", `the replacement ${quoted(replacement)} refers to no group.`, {
      hint: "Write a literal $ as \\$, and a literal backslash as two.",
    });
  });
}

function replacer(): (compiled: Matcher, text: string, replacement: string, position: number) => string {
  let last: { compiled: Matcher; replacement: string; parts: (string | number)[] } | undefined;
  return (compiled, whole, replacement, position) => {
    const head = position === 1 ? "" : [...whole].slice(0, position - 1).join("");
    const text = whole.slice(head.length);
    let match = position > 1 && text === "" ? null : compiled.find(text, 0);
    if (match === null) return whole;
    if (last?.compiled !== compiled || last.replacement !== replacement) {
      last = { compiled, replacement, parts: replacementParts(compiled, replacement) };
    }
    let result = head;
    let copied = 0;
    for (; match !== null; match = findNext(compiled, match)) {
      result += text.slice(copied, match.index);
      for (const part of last.parts) result += typeof part === "string" ? part : groupText(compiled, match, part);
      copied = match.index + match[0].length;
      if (result.length > whole.length) checkTextLength(result.length - whole.length);
    }
    return result + text.slice(copied);
  };
}

/** Java's `split`, with empty parts at the end kept. An empty pattern gives the characters. */
function split(compiled: Matcher, text: string, limit: number): string[] {
  if (compiled.plainText !== undefined && limit <= 0) return text.split(compiled.plainText);
  const isByCharacter = compiled.regex.source === "(?:)";
  const parts: string[] = [];
  let start = 0;
  for (
    let match = compiled.find(text, 0);
    match !== null && parts.length !== limit - 1;
    match = findNext(compiled, match)
  ) {
    const end = match.index + match[0].length;
    if (end === 0 || (isByCharacter && end === text.length)) continue;
    parts.push(text.slice(start, match.index));
    start = end;
  }
  return [...parts, text.slice(start)];
}

/** What the kernels can do of a function, given its pattern and the values of its later arguments, all literals. */
type PlainRun = (regex: JavaRegex, values: readonly Value[], call: Call) => RegexRun | undefined;

const plainExtract: PlainRun = ({ groups }, [number]) => {
  const place = groups[Number(number)];
  return place === undefined ? undefined : extractRun(place);
};

const plainReplace: PlainRun = (regex, [replacement, position]) => {
  const parts = replacementParts(regex, String(replacement));
  return position === 1
    ? replaceRun(parts.map((part) => (typeof part === "string" ? part : regex.groups[part])))
    : undefined;
};

const plainSplit: PlainRun = ({ regex }, [limit], { type }) =>
  regex.source === "(?:)" ? undefined : splitRun(type, Number(limit));

/** The first two arguments are the text and the pattern. */
function regexFunction(
  names: string,
  shape: Shape,
  prepare: () => (compiled: Matcher, text: string, ...more: never[]) => Value,
  plainRun?: PlainRun,
): FunctionDefinition {
  const kernel = (call: Call): Kernel => {
    const general = regexKernel(call, 1, ([compile]) => {
      const compute = prepare();
      return (text: string, pattern: string, ...more: never[]) => compute(compile(pattern), text, ...more);
    });
    const values = call.args.slice(2).map((arg) => literalValue(arg) ?? null);
    return plainRun ? withKernelRegex(call, general, (regex) => plainRun(regex, values, call)) : general;
  };
  return scalar(names, { ...shape, kernel });
}

const TWO_STRINGS = [STRING, STRING];
const WITH_GROUP = { args: [STRING, STRING, INT], defaults: [intLiteral(1)] };

export const REGEX: Family = () => [
  regexFunction(
    "rlike regexp regexp_like",
    { args: TWO_STRINGS, type: BOOLEAN },
    () => (compiled, text) => compiled.find(text, 0) !== null,
    () => testRun,
  ),
  regexFunction(
    "regexp_count",
    { args: TWO_STRINGS, type: INT },
    () => (compiled, text) => findAll(compiled, text).length,
  ),
  regexFunction(
    "regexp_substr",
    { args: TWO_STRINGS, type: STRING, nullable: true },
    () => (compiled, text) => compiled.find(text, 0)?.[0] || null,
  ),
  regexFunction(
    "regexp_extract",
    { ...WITH_GROUP, type: STRING },
    () => (compiled, text, number: number) => {
      const match = compiled.find(text, 0);
      return match === null ? "" : groupText(compiled, match, number);
    },
    plainExtract,
  ),
  regexFunction(
    "regexp_extract_all",
    { ...WITH_GROUP, type: arrayType(STRING) },
    () => (compiled, text, number: number) =>
      findAll(compiled, text).map((match) => groupText(compiled, match, number)),
  ),
  regexFunction("regexp_instr", { ...WITH_GROUP, defaults: [intLiteral(0)], type: INT }, () => (compiled, text) => {
    const match = compiled.find(text, 0);
    return match === null ? 0 : [...text.slice(0, match.index)].length + 1;
  }),
  regexFunction(
    "regexp_replace",
    {
      args: [STRING, STRING, STRING, INT],
      defaults: [intLiteral(1)],
      constants: [3],
      type: (_, [, , , position]) =>
        position.kind === "literal" && (position.value === null || Number(position.value) > 0) ? STRING : undefined,
    },
    replacer,
    plainReplace,
  ),
  regexFunction(
    "split",
    { ...WITH_GROUP, defaults: [intLiteral(-1)], type: arrayType(STRING, false) },
    () => split,
    plainSplit,
  ),
  scalar("str_to_map", {
    args: [STRING, STRING, STRING],
    defaults: [stringLiteral(","), stringLiteral(":")],
    type: mapType(STRING, STRING),
    kernel: (call) =>
      regexKernel(call, 2, ([compilePairs, compileKeys]) => (text: string, betweenPairs: string, afterKey: string) => {
        const pairs = split(compilePairs(betweenPairs), text, -1).map((pair) => split(compileKeys(afterKey), pair, 2));
        return checkedMap(pairs.map(([key, value = null]) => [key, value]));
      }),
  }),
];
