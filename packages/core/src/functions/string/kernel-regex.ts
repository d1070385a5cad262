// Regular expressions on UTF-8, without a JavaScript string for each row. The instructions of regex-program.ts are
// written out for the matcher in `assembly/functions/regex.ts`, which says what each operation does.

import type { Arena } from "@millrace/kernels";
import { MIN_KERNEL_ROWS } from "../../columns/batch-memory.js";
import { plainBytes } from "../../columns/bytes.js";
import { stageColumn } from "../../columns/kernel-column.js";
import { asBytes } from "../../columns/layouts.js";
import { rowRange } from "../../columns/take.js";
import type { BytesVector, Vector } from "../../columns/vector.js";
import type { Call } from "../../plan/expression.js";
import { internalError } from "../../types/errors.js";
import { literalValue } from "../define.js";
import type { Kernel } from "../definition.js";
import { usedBytes } from "./build-bytes.js";
import { type JavaRegex, javaRegex } from "./java-regex.js";
import { compileRegex, type Instruction, type RegexProgram } from "./regex-program.js";
import { type RegexNode, readRegexTree } from "./regex-tree.js";
import { withinSlice } from "./text-kernel.js";
import { isValidText } from "./utf8.js";

const Operation = {
  CHARACTER: 0,
  CHARACTER_BEFORE: 1,
  RUN: 2,
  FORK: 3,
  JUMP: 4,
  SAVE: 5,
  CLEAR: 6,
  PROGRESS: 7,
  LOOK: 8,
  AT_START: 9,
  AT_END: 10,
  ACCEPT: 11,
} as const;

const ASCII = 128;
const UNKNOWN_BOUNDS = -1;
const MAX_INSTRUCTIONS = 2000;
const REGEX_BYTES = 36;
/** The matcher gives up after so many steps for each byte and row of a batch, or after MAX_STEPS. */
const STEPS_PER_BYTE = 64;
const MAX_STEPS = 50_000_000;
/** After the matcher has given up, the general code takes this many batches. */
const BATCHES_AFTER_FAILURE = 32;

type Triple = [operation: number, first: number, second: number];

/** The code points beyond ASCII at which a class begins and ends, in turn. `undefined` for a Unicode property. */
function wideBounds(test: RegExp): number[] | undefined {
  if (/\\[pP]/.test(test.source)) return undefined;
  const mentioned = [...test.source.matchAll(/\\u\{?([\da-f]{4}(?![\da-f]*\})|[\da-f]+(?=\}))/gi)].map(([, hex]) =>
    Number.parseInt(hex, 16),
  );
  const candidates = [...new Set([ASCII, ...mentioned.flatMap((code) => [code, code + 1])])];
  const bounds: number[] = [];
  for (const code of candidates.filter((each) => each >= ASCII && each <= 0x10ffff).sort((a, b) => a - b)) {
    if (holds(test, code) !== (bounds.length % 2 === 1)) bounds.push(code);
  }
  return bounds;
}

function holds(test: RegExp, code: number): boolean {
  test.lastIndex = 0;
  return test.test(String.fromCodePoint(code));
}

/** A class in the matcher's form. */
function classBytes(test: RegExp): Uint8Array {
  const bounds = wideBounds(test);
  const members = new Uint8Array(ASCII).map((_, code) => Number(holds(test, code)));
  return Buffer.concat([members, plainBytes(Int32Array.of(bounds?.length ?? UNKNOWN_BOUNDS, ...(bounds ?? [])))]);
}

/** The test of the one character that a greedy loop from this instruction repeats, if that is what it is. */
function repeatedCharacter(instructions: readonly Instruction[], at: number): RegExp | undefined {
  const [fork, enter, clear, character, leave, jump] = instructions.slice(at, at + 6);
  const isLoop = fork.kind === "fork" && fork.first === at + 1 && jump?.kind === "jump" && jump.to === at;
  const isPlain =
    enter?.kind === "enter" && clear.kind === "clear" && clear.from === clear.to && leave?.kind === "leave";
  return isLoop && isPlain && character.kind === "character" && !character.isBackward ? character.test : undefined;
}

/** A byte for each byte that can begin a match. The entry of 0x80, which begins no character, is for an empty match. */
function firstBytes(instructions: readonly Instruction[]): Uint8Array {
  const table = new Uint8Array(256);
  const reached = new Set([0]);
  for (const at of reached) {
    const instruction = instructions[at];
    if (instruction.kind === "accept") return table.fill(1);
    if (instruction.kind === "character") {
      for (let code = 0; code < ASCII; code++) table[code] |= Number(holds(instruction.test, code));
      if (wideBounds(instruction.test)?.length !== 0) table.fill(1, 0xc0);
    } else if (instruction.kind === "fork") reached.add(instruction.first).add(instruction.second);
    else
      reached.add(
        instruction.kind === "jump" ? instruction.to : instruction.kind === "look" ? instruction.next : at + 1,
      );
  }
  return table;
}

/** A program in the matcher's form, as plain bytes. */
interface KernelProgram {
  readonly instructions: Int32Array;
  readonly classes: Uint8Array;
  readonly firstBytes: Uint8Array;
  readonly slotCount: number;
}

function assemble({ instructions, slotCount: groupSlots }: RegexProgram): KernelProgram {
  const classes = new Map<RegExp, { offset: number; bytes: Uint8Array }>();
  let classesSize = 0;
  const classAt = (test: RegExp): number => {
    const known = classes.get(test) ?? { offset: classesSize, bytes: classBytes(test) };
    if (!classes.has(test)) classesSize += known.bytes.length;
    classes.set(test, known);
    return known.offset;
  };
  // A `clear` becomes an operation for each of its slots, so every instruction's place is worked out first.
  const places = [0];
  for (const each of instructions)
    places.push(places[places.length - 1] + (each.kind === "clear" ? each.to - each.from : 1));
  const openRounds: number[] = [];
  let slotCount = groupSlots;
  const translate = (instruction: Instruction, at: number): Triple[] => {
    switch (instruction.kind) {
      case "character":
        return [
          [instruction.isBackward ? Operation.CHARACTER_BEFORE : Operation.CHARACTER, classAt(instruction.test), 0],
        ];
      case "fork": {
        const repeated = repeatedCharacter(instructions, at);
        if (repeated !== undefined) return [[Operation.RUN, classAt(repeated), places[instruction.second]]];
        return [[Operation.FORK, places[instruction.first], places[instruction.second]]];
      }
      case "jump":
        return [[Operation.JUMP, places[instruction.to], 0]];
      case "save":
        return [[Operation.SAVE, instruction.slot, 0]];
      case "clear":
        return Array.from(rowRange(instruction.from, instruction.to), (slot) => [Operation.CLEAR, slot, 0]);
      case "enter":
        openRounds.push(slotCount);
        return [[Operation.SAVE, slotCount++, 0]];
      case "leave":
        return [[Operation.PROGRESS, openRounds.pop() as number, 0]];
      case "look":
        return [[Operation.LOOK, Number(instruction.isNegated), places[instruction.next]]];
      case "start":
      case "end":
        return [[instruction.kind === "start" ? Operation.AT_START : Operation.AT_END, 0, 0]];
      case "accept":
        return [[Operation.ACCEPT, 0, 0]];
      case "reference":
        throw internalError("the kernels cannot match a back reference.");
    }
  };
  const words = Int32Array.from(instructions.flatMap(translate).flat());
  const classesBytes = Buffer.concat([...classes.values()].map(({ bytes }) => bytes));
  return { instructions: words, classes: classesBytes, firstBytes: firstBytes(instructions), slotCount };
}

/** The matcher has no back references, and does not undo what a group within a lookaround has saved. */
function isSupported(node: RegexNode, isInLook = false): boolean {
  if (node.kind === "reference" || (node.kind === "group" && isInLook)) return false;
  if ("items" in node) return node.items.every((item) => isSupported(item, isInLook));
  return !("body" in node) || isSupported(node.body, isInLook || node.kind === "look");
}

function programOf({ regex }: JavaRegex): KernelProgram | undefined {
  const tree = readRegexTree(regex.source);
  if (!isSupported(tree)) return undefined;
  const program = compileRegex(tree, () => new RangeError("too large"));
  return program.instructions.length <= MAX_INSTRUCTIONS ? assemble(program) : undefined;
}

/** Computes a function for a batch, given the addresses of the matcher and of the text. `undefined` if it gave up. */
export type RegexRun = (arena: Arena, regex: number, textColumn: number, text: BytesVector) => Vector | undefined;

/**
 * A kernel that matches a literal pattern in the kernels where it can, and else calls `general`. `prepare` gives
 * `undefined`, or throws, if the call's other arguments are not of the plain kind that the kernels take.
 */
export function withKernelRegex(
  call: Call,
  general: Kernel,
  prepare: (regex: JavaRegex) => RegexRun | undefined,
): Kernel {
  const compile = (): { program: KernelProgram; run: RegexRun } | undefined => {
    if (call.args.slice(1).some((arg) => arg.kind !== "literal" || arg.value === null)) return undefined;
    try {
      const regex = javaRegex(literalValue(call.args[1]) as string);
      const program = programOf(regex);
      const run = prepare(regex);
      return program && run && { program, run };
    } catch {
      // A pattern or a replacement that is not valid fails only if a row comes to it.
      return undefined;
    }
  };
  let compiled: { readonly value: ReturnType<typeof compile> } | undefined;
  let batchesToSkip = 0;
  return (args, length) => {
    const text = asBytes(args[0]);
    if (length < MIN_KERNEL_ROWS || batchesToSkip-- > 0 || !isValidText(text)) return general(args, length);
    compiled ??= { value: compile() };
    if (compiled.value === undefined) return general(args, length);
    const { program, run } = compiled.value;
    const inputBytes = usedBytes(text).length;
    const result = withinSlice(inputBytes, (arena) => {
      const fields = new Uint32Array(REGEX_BYTES / 4);
      const tables = [program.instructions, program.classes, program.firstBytes].map((bytes) => arena.copyOf(bytes));
      fields.set([...tables, arena.allocate(4 * program.slotCount), program.slotCount]);
      const regex = arena.copyOf(fields);
      const steps = Math.min(MAX_STEPS, STEPS_PER_BYTE * (inputBytes + length));
      arena.kernels.beginMatching(regex, arena.allocate(arena.kernels.regexStackBytes()), steps);
      return run(arena, regex, stageColumn(arena, text), text);
    });
    if (result === undefined) batchesToSkip = BATCHES_AFTER_FAILURE;
    return result ?? general(args, length);
  };
}
