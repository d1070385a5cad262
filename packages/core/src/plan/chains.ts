// A program can join thousands of conditions with AND or OR. As a lopsided tree they would be too deep for the
// functions that recurse over an expression.

/** A chain up to this long keeps the shape in which it was written, since that shape names its column. */
export const MAX_LOPSIDED_CHAIN = 100;

/** Joins the operands in their order: from the left if they are few, and else as a balanced tree. */
export function joinChain<Node>(operands: readonly Node[], join: (left: Node, right: Node) => Node): Node {
  if (operands.length <= MAX_LOPSIDED_CHAIN) return operands.reduce((left, right) => join(left, right));
  const half = Math.ceil(operands.length / 2);
  return join(joinChain(operands.slice(0, half), join), joinChain(operands.slice(half), join));
}

/** The operands of a chain from left to right. `partsOf` gives the two sides of a link, and `undefined` for an operand. */
export function chainOperands<Node>(root: Node, partsOf: (node: Node) => readonly Node[] | undefined): Node[] {
  const operands: Node[] = [];
  const pending = [root];
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    const parts = partsOf(node);
    if (parts === undefined) operands.push(node);
    else pending.push(...parts.toReversed());
  }
  return operands;
}
