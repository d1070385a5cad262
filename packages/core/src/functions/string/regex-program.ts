// A regular expression as instructions for bounded-matcher.ts. `a(b|c)*` becomes:
//
//   0 character a    3 clear 2..4    6 character b    9 save 3
//   1 fork 2, 12     4 save 2        7 jump 9        10 leave
//   2 enter          5 fork 6, 8     8 character c   11 jump 1       12 accept

import type { RegexNode, Repetition } from "./regex-tree.js";

export type Instruction =
  /** `test` has the `y` flag. */
  | { readonly kind: "character"; readonly test: RegExp; readonly isBackward: boolean }
  | { readonly kind: "reference"; readonly group: number; readonly isBackward: boolean }
  /** Goes on at `first`, and if that fails, at `second`. */
  | { readonly kind: "fork"; first: number; second: number }
  | { readonly kind: "jump"; to: number }
  /** Group `n` starts at the position in slot `2n`, and ends at the position in slot `2n + 1`. */
  | { readonly kind: "save"; readonly slot: number }
  | { readonly kind: "clear"; readonly from: number; readonly to: number }
  /** The lookaround's body follows, up to an `accept`. Matching then goes on at `next`. */
  | { readonly kind: "look"; readonly isNegated: boolean; next: number }
  /** `enter` and `leave` surround an optional round of a repetition, which fails if it matches no text. */
  | { readonly kind: "start" | "end" | "enter" | "leave" | "accept" };

export interface RegexProgram {
  readonly instructions: readonly Instruction[];
  readonly slotCount: number;
  /** Whether what a group has matched can decide the outcome of a later fork. */
  readonly hasReferences: boolean;
}

/** A counted repetition is written out, so `(a{1000}){1000}` is too large. */
const MAX_INSTRUCTIONS = 200_000;

/** An atomic group is translated to `(?=(…))\n`. No fork lies between that group and its reference. */
function isAtomicReference(previous: RegexNode | undefined, node: RegexNode): boolean {
  const isOfGroup = previous?.kind === "look" && previous.body.kind === "group";
  return isOfGroup && node.kind === "reference" && previous.body.group === node.group;
}

class Compiler implements RegexProgram {
  readonly instructions: Instruction[] = [];
  slotCount = 2;
  hasReferences = false;
  private readonly tests = new Map<string, RegExp>();

  constructor(private readonly tooLarge: () => Error) {}

  /** The place of the next instruction. */
  private get here(): number {
    return this.instructions.length;
  }

  emit<Kind extends Instruction>(instruction: Kind): Kind {
    if (this.instructions.push(instruction) > MAX_INSTRUCTIONS) throw this.tooLarge();
    return instruction;
  }

  /** The body of a lookbehind is matched backward, from its last item to its first. */
  add(node: RegexNode, isBackward: boolean, previous?: RegexNode): void {
    switch (node.kind) {
      case "character": {
        const test = this.tests.get(node.source) ?? new RegExp(node.source, "vy");
        this.tests.set(node.source, test);
        this.emit({ kind: "character", test, isBackward });
        return;
      }
      case "start":
      case "end":
        this.emit({ kind: node.kind });
        return;
      case "reference":
        this.hasReferences ||= !isAtomicReference(previous, node);
        this.emit({ kind: "reference", group: node.group, isBackward });
        return;
      case "sequence": {
        const items = isBackward ? node.items.toReversed() : node.items;
        for (const [index, item] of items.entries()) this.add(item, isBackward, items[index - 1]);
        return;
      }
      case "choice":
        this.addChoice(node.items, isBackward);
        return;
      case "group":
        this.slotCount = Math.max(this.slotCount, 2 * node.group + 2);
        this.emit({ kind: "save", slot: 2 * node.group + Number(isBackward) });
        this.add(node.body, isBackward);
        this.emit({ kind: "save", slot: 2 * node.group + Number(!isBackward) });
        return;
      case "look": {
        const look = this.emit({ kind: "look", isNegated: node.isNegated, next: this.here });
        this.add(node.body, node.isBehind);
        this.emit({ kind: "accept" });
        look.next = this.here;
        return;
      }
      case "repeat":
        this.addRepetition(node, isBackward);
    }
  }

  private addChoice(items: readonly RegexNode[], isBackward: boolean): void {
    const exits = items.slice(0, -1).map((item) => {
      const fork = this.emit({ kind: "fork", first: this.here + 1, second: this.here });
      this.add(item, isBackward);
      const exit = this.emit({ kind: "jump", to: this.here });
      fork.second = this.here;
      return exit;
    });
    this.add(items[items.length - 1], isBackward);
    for (const exit of exits) exit.to = this.here;
  }

  private addRepetition({ body, min, max, isLazy, firstGroup, endGroup }: Repetition, isBackward: boolean): void {
    this.slotCount = Math.max(this.slotCount, 2 * endGroup);
    const addRound = (): void => {
      this.emit({ kind: "clear", from: 2 * firstGroup, to: 2 * endGroup });
      this.add(body, isBackward);
    };
    for (let round = 0; round < min; round++) addRound();
    const loopStart = this.here;
    const forks: (Instruction & { kind: "fork" })[] = [];
    for (let left = max === Infinity ? 1 : max - min; left > 0; left--) {
      forks.push(this.emit({ kind: "fork", first: this.here + 1, second: this.here + 1 }));
      this.emit({ kind: "enter" });
      addRound();
      this.emit({ kind: "leave" });
    }
    if (max === Infinity) this.emit({ kind: "jump", to: loopStart });
    for (const fork of forks) fork[isLazy ? "first" : "second"] = this.here;
  }
}

/** The instructions for an expression. It throws what `tooLarge` gives if they would be too many. */
export function compileRegex(tree: RegexNode, tooLarge: () => Error): RegexProgram {
  const compiler = new Compiler(tooLarge);
  compiler.add(tree, false);
  compiler.emit({ kind: "accept" });
  return compiler;
}
