// Matches a regular expression as RegExp does, but never in exponential time, and with an eye on the clock. It is many
// times slower than RegExp on ordinary input, so it takes over only where RegExp has proved slow: see regex-kernel.ts.
//
// It backtracks in the same order as RegExp, and so finds the same match and groups. But it remembers each fork that
// it has tried at each position. Coming to the same pair again means that the first try failed, and the second would
// too. So `^([a-z]+ ?)+$` takes a few steps for each character, where RegExp tries every way to split the words.
//
// With a back reference, a second try may succeed where the first failed. Nothing is remembered then, and the number
// of steps is limited instead.

import { checkGrowth, checkTime } from "../../columns/slice-budget.js";
import { MillraceError } from "../../types/errors.js";
import { quoted } from "../row-failures.js";
import { compileRegex, type Instruction, type RegexProgram } from "./regex-program.js";
import { readRegexTree } from "./regex-tree.js";

/** The text of each group, from 0 for the whole match, and where the match starts in `input`. */
export interface RegexMatch {
  readonly [group: number]: string | undefined;
  readonly 0: string;
  readonly index: number;
  readonly input: string;
}

const FAILED = -1;
const UNSET = -1;
const STEPS_PER_CHECK = 4096;
const MAX_STEPS_WITH_REFERENCES = 20_000_000;
/** The steps that a search with back references may take for each character, beyond that. */
const STEPS_PER_CHARACTER = 100;
/** What a way back takes on the heap, roughly. */
const BRANCH_BYTES = 64;
const PAGE_SIZE = 4096;

/** A set of whole numbers, in pages that are made on first need. */
class SparseSet {
  private readonly pages = new Map<number, Uint8Array>();

  /** Adds the number, and tells whether it was new. */
  add(member: number): boolean {
    const pageNumber = Math.floor(member / PAGE_SIZE);
    let page = this.pages.get(pageNumber);
    if (page === undefined) {
      page = new Uint8Array(PAGE_SIZE / 8);
      this.pages.set(pageNumber, page);
      checkGrowth(this.pages.size * page.length);
    }
    const place = member % PAGE_SIZE;
    const bit = 1 << (place & 7);
    const isNew = (page[place >>> 3] & bit) === 0;
    page[place >>> 3] |= bit;
    return isNew;
  }
}

/** One way through the program. A fork keeps a copy to go back to. */
interface Branch {
  /** The instruction to carry out next. */
  next: number;
  position: number;
  /** Whether the innermost optional round has matched no text so far. */
  isRoundEmpty: boolean;
  /** Shared between branches, and so replaced and never changed. */
  slots: readonly number[];
}

function widthAt(text: string, position: number): number {
  return (text.codePointAt(position) ?? 0) > 0xffff ? 2 : 1;
}

/** One search of one text. */
class Search {
  private steps = 0;

  constructor(
    private readonly program: RegexProgram,
    private readonly text: string,
    private readonly tooComplex: () => Error,
  ) {}

  /** Follows the branch, and then those that it forks, until one is accepted. `tried` has the forks that have failed. */
  run(start: Branch, tried: SparseSet): Branch | undefined {
    const waiting = [start];
    for (let branch = waiting.pop(); branch !== undefined; branch = waiting.pop()) {
      let instruction: Instruction;
      do {
        if (++this.steps % STEPS_PER_CHECK === 0) this.checkCost(waiting.length);
        instruction = this.program.instructions[branch.next++];
        if (instruction.kind === "accept") return branch;
      } while (this.carryOut(instruction, branch, waiting, tried));
    }
    return undefined;
  }

  private checkCost(branchCount: number): void {
    const maxSteps = MAX_STEPS_WITH_REFERENCES + STEPS_PER_CHARACTER * this.text.length;
    if (this.program.hasReferences && this.steps > maxSteps) throw this.tooComplex();
    checkGrowth(branchCount * BRANCH_BYTES);
    checkTime();
  }

  /** Moves the branch on by one instruction, and tells whether it is still alive. */
  private carryOut(instruction: Instruction, branch: Branch, waiting: Branch[], tried: SparseSet): boolean {
    switch (instruction.kind) {
      case "character":
        return this.moveTo(branch, this.afterCharacter(instruction.test, branch.position, instruction.isBackward));
      case "reference":
        return this.moveTo(branch, this.afterReference(instruction.group, branch, instruction.isBackward));
      case "fork": {
        const state = 2 * (branch.next * (this.text.length + 1) + branch.position) + Number(branch.isRoundEmpty);
        if (!this.program.hasReferences && !tried.add(state)) return false;
        waiting.push({ ...branch, next: instruction.second });
        branch.next = instruction.first;
        return true;
      }
      case "jump":
        branch.next = instruction.to;
        return true;
      case "save":
        branch.slots = branch.slots.with(instruction.slot, branch.position);
        return true;
      case "clear":
        if (instruction.from < instruction.to) {
          branch.slots = [...branch.slots].fill(UNSET, instruction.from, instruction.to);
        }
        return true;
      case "look": {
        const found = this.run({ ...branch }, new SparseSet());
        branch.next = instruction.next;
        branch.slots = found?.slots ?? branch.slots;
        return (found === undefined) === instruction.isNegated;
      }
      case "start":
        return branch.position === 0;
      case "end":
        return branch.position === this.text.length;
      case "enter":
        branch.isRoundEmpty = true;
        return true;
      case "leave":
        return !branch.isRoundEmpty;
      case "accept":
        return true;
    }
  }

  private moveTo(branch: Branch, position: number): boolean {
    if (position !== branch.position) branch.isRoundEmpty = false;
    branch.position = position;
    return position !== FAILED;
  }

  private afterCharacter(test: RegExp, position: number, isBackward: boolean): number {
    const start = isBackward ? position - widthAt(this.text, position - 2) : position;
    if (start < 0) return FAILED;
    test.lastIndex = start;
    if (!test.test(this.text)) return FAILED;
    return isBackward ? start : test.lastIndex;
  }

  private afterReference(group: number, { position, slots }: Branch, isBackward: boolean): number {
    const wanted = groupText(this.text, slots, group) ?? "";
    const start = isBackward ? position - wanted.length : position;
    if (start < 0 || !this.text.startsWith(wanted, start)) return FAILED;
    return isBackward ? start : position + wanted.length;
  }
}

function groupText(text: string, slots: readonly number[], group: number): string | undefined {
  const [start, end] = [slots[2 * group], slots[2 * group + 1]];
  return start === UNSET || end === UNSET ? undefined : text.slice(start, end);
}

/** Gives the first match at or after `from`, as `regex.exec` would. `pattern` is what the user wrote, for messages. */
export function boundedMatcher(regex: RegExp, pattern: string): (text: string, from: number) => RegexMatch | null {
  const tooComplex = (): Error =>
    new MillraceError("REGEXP_TOO_COMPLEX", `the regular expression ${quoted(pattern)} has too many ways to match.`, {
      hint: "Write it without a repetition inside a repetition, as in (a+)+, or without back references.",
    });
  const program = compileRegex(readRegexTree(regex.source), tooComplex);
  const unset = new Array<number>(program.slotCount).fill(UNSET);
  return (input, from) => {
    const search = new Search(program, input, tooComplex);
    const tried = new SparseSet();
    for (let index = from; index <= input.length; index += widthAt(input, index)) {
      const found = search.run({ next: 0, position: index, isRoundEmpty: false, slots: unset }, tried);
      if (found === undefined) continue;
      const groups = Array.from({ length: unset.length / 2 }, (_, group) => groupText(input, found.slots, group));
      return { ...groups, 0: input.slice(index, found.position), index, input };
    }
    return null;
  };
}
