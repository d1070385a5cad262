import { argsOf, type Expression, expressionKey } from "../plan/expression.js";
import { sameType } from "../types/data-type.js";

const ASSOCIATIVE = new Set(["+", "*", "and", "or", "&", "|", "^"]);
const SYMMETRIC = new Set([...ASSOCIATIVE, "=", "<=>", "greatest", "least"]);
/** `a > b` is `b < a`. */
const MIRRORED = new Map([
  [">", "<"],
  [">=", "<="],
]);

/** The arguments, with a chain such as `a + b + c` laid flat. */
function operandsOf(node: Expression, found: Expression[] = []): Expression[] {
  const isChained = (arg: Expression): boolean =>
    node.kind === "call" &&
    arg.kind === "call" &&
    arg.name === node.name &&
    ASSOCIATIVE.has(node.name) &&
    sameType(arg.type, node.type);
  for (const arg of argsOf(node)) {
    if (isChained(arg)) operandsOf(arg, found);
    else found.push(arg);
  }
  return found;
}

/** Gives one number to the expressions that compute the same, such as `a + b + 1` and `1 + b + a`. */
export class ExpressionNumbers {
  private readonly byNode = new Map<Expression, number>();
  private readonly byKey = new Map<string, number>();

  of(node: Expression): number {
    const known = this.byNode.get(node);
    if (known !== undefined) return known;
    const operands = operandsOf(node).map((operand) => this.of(operand));
    if (node.kind === "call" && SYMMETRIC.has(node.name)) operands.sort();
    const mirror = node.kind === "call" ? MIRRORED.get(node.name) : undefined;
    if (mirror !== undefined) operands.reverse();
    const head = mirror === undefined ? { ...node, args: [] } : { ...node, name: mirror, args: [] };
    const key = `${expressionKey(head as Expression)} ${operands}`;
    const number = this.byKey.get(key) ?? this.byKey.size;
    this.byKey.set(key, number);
    this.byNode.set(node, number);
    return number;
  }
}
