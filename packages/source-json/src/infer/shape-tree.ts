import { MillraceError } from "@millrace/core/connector";
import type { Arena } from "@millrace/kernels";
import type { Findings, Member, Namesakes, Shape } from "./shape.js";

const MAX_FIELDS = 20_480;

/** A shape's findings, and whether an object has had its key beside a namesake. Plain data. */
export type PlainShape = Findings & { readonly isDistinct: boolean };

/** The shapes of all the places in the records. Trees of the parts of the input merge into that of the whole. */
export class ShapeTree {
  readonly root: Shape;
  /** Each after its parent. */
  private readonly shapes: Shape[] = [];
  private fieldCount = 0;

  constructor(
    private readonly arena: Arena,
    private readonly isCaseSensitive: boolean,
  ) {
    this.root = this.add(-1, undefined, undefined);
  }

  elementOf(array: Shape): Shape {
    array.element ??= this.add(array.index, undefined, undefined);
    return array.element;
  }

  memberOf({ fields, index }: Shape, name: string): Member {
    const folded = this.isCaseSensitive ? name : name.toLowerCase();
    const namesakes = fields.get(folded) ?? { members: [], areDistinct: false, lastObject: 0, lastMember: undefined };
    const known = namesakes.members.find((member) => member.name === name);
    if (known !== undefined) return known;
    if (++this.fieldCount > MAX_FIELDS) {
      throw new MillraceError("TOO_MANY_COLUMNS", `the records have more than ${MAX_FIELDS} different fields.`, {
        hint: "Give a schema, and declare an object whose keys are data as a map.",
      });
    }
    const member = this.add(index, name, namesakes) as Member;
    namesakes.members.push(member);
    fields.set(folded, namesakes);
    return member;
  }

  /** Brings the kernel's copy of a shape up to date. */
  publish({ address, seen, wholeDigits, scale, rounded, element, keys, namesakes }: Shape): void {
    const { kernels } = this.arena;
    const namesake = namesakes === undefined || namesakes.areDistinct ? address : namesakes.members[0].address;
    kernels.setShapeValues(address, seen, wholeDigits, scale, rounded !== undefined);
    kernels.setShapeLinks(address, element?.address ?? 0, keys?.address ?? 0, namesake);
  }

  toPlain(): PlainShape[] {
    return this.shapes.map(({ parent, name, seen, wholeDigits, scale, rounded, namesakes }) => {
      return { parent, name, seen, wholeDigits, scale, rounded, isDistinct: namesakes?.areDistinct ?? false };
    });
  }

  /** Adds what `toPlain` gave for later records. */
  merge(later: readonly PlainShape[]): void {
    const merged: Shape[] = [];
    for (const found of later) {
      let shape = this.root;
      if (found.name !== undefined) shape = this.memberOf(merged[found.parent], found.name);
      else if (found.parent >= 0) shape = this.elementOf(merged[found.parent]);
      shape.seen |= found.seen;
      shape.wholeDigits = Math.max(shape.wholeDigits, found.wholeDigits);
      shape.scale = Math.max(shape.scale, found.scale);
      shape.rounded ??= found.rounded;
      if (shape.namesakes !== undefined) shape.namesakes.areDistinct ||= found.isDistinct;
      merged.push(shape);
    }
  }

  private add(parent: number, name: string | undefined, namesakes: Namesakes | undefined): Shape {
    const shape: Shape = {
      parent,
      name,
      seen: 0,
      wholeDigits: 0,
      scale: 0,
      rounded: undefined,
      index: this.shapes.length,
      address: this.arena.adopt(this.arena.kernels.newShape()),
      namesakes,
      element: undefined,
      fields: new Map(),
      keys: undefined,
    };
    this.shapes.push(shape);
    return shape;
  }
}
