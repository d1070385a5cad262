import type { Scanner } from "./scanner.js";

/** What a key stands for. `address` is that of the column or shape into which the kernels read its values, or 0. */
export interface KeyTarget {
  readonly address: number;
}

/** Finds what the keys of one kind of object stand for, and teaches the kernels each key that it resolves. */
export class KeyIndex<Target extends KeyTarget> {
  /** The address of its `KeySet`. */
  readonly address: number;
  private readonly targets: Target[] = [];

  constructor(
    private readonly scanner: Scanner,
    private readonly resolve: (name: string) => Target,
  ) {
    const { arena, keyBuckets } = scanner.window;
    this.address = arena.adopt(arena.kernels.newKeySet(keyBuckets));
  }

  /** Reads an object's next key and its colon. `undefined` at the end of the object. */
  next(isFirst: boolean): Target | undefined {
    const { scanner, targets } = this;
    if (!scanner.nextKey(isFirst)) return undefined;
    const { arena, address } = scanner.window;
    const start = address + scanner.keyStart;
    const length = scanner.keyEnd - scanner.keyStart;
    const known = arena.kernels.findKey(this.address, start, length);
    if (known >= 0) return targets[known];
    const target = this.resolve(scanner.string());
    const key = arena.kernels.addKey(this.address, start, length, target.address, targets.length);
    if (key !== 0) {
      arena.adopt(key);
      targets.push(target);
    }
    return target;
  }
}
