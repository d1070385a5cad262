import { bothSet, clearBit, countBits, getBit, invertBits, newBitmap, setPositions } from "../../columns/bitmap.js";
import { asBooleans } from "../../columns/layouts.js";
import { flatten } from "../../columns/take.js";
import { type FixedVector, fixedVector, type Vector } from "../../columns/vector.js";
import { type Call, type Expression, someNode } from "../../plan/expression.js";
import { BOOLEAN } from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";
import type { Evaluator, Family, LazyFunction, Signature } from "../definition.js";
import { type Frame, subFrame } from "../frame.js";

type BooleanVector = FixedVector<Uint8Array>;

/** The rows that are true, and not false or null. */
export function trueBits(vector: Vector): Uint8Array {
  const { values, validity, length } = asBooleans(flatten(vector));
  return bothSet(values, validity, length) as Uint8Array;
}

function falseBits(vector: Vector): Uint8Array {
  const { values, validity, length } = asBooleans(flatten(vector));
  return bothSet(invertBits(values, length), validity, length) as Uint8Array;
}

function booleanSignature(args: readonly Expression[], settings: Settings): Signature | undefined {
  const accepted = settings.ansi ? ["boolean", "void", "string"] : ["boolean", "void"];
  return args.every(({ type }) => accepted.includes(type.kind))
    ? { args: args.map(() => BOOLEAN), type: BOOLEAN }
    : undefined;
}

/** Evaluates on some rows only. The other rows are false. */
function evaluateAt(evaluate: Evaluator, frame: Frame, rows: Int32Array): BooleanVector {
  const values = newBitmap(frame.length);
  if (rows.length === 0) return fixedVector(BOOLEAN, frame.length, null, values);
  const part = asBooleans(flatten(evaluate(subFrame(frame, rows))));
  const bits = part.values;
  for (let i = 0; i < rows.length; i++) values[rows[i] >>> 3] |= ((bits[i >>> 3] >>> (i & 7)) & 1) << (rows[i] & 7);
  if (part.validity === null) return fixedVector(BOOLEAN, frame.length, null, values);
  const validity = newBitmap(frame.length, true);
  for (let i = 0; i < rows.length; i++) if (!getBit(part.validity, i)) clearBit(validity, rows[i]);
  return fixedVector(BOOLEAN, frame.length, validity, values);
}

const CHEAP_CALLS = new Set("= < <= > >= <=> and or not isnull isnotnull in".split(" "));
/** A cheap test of all rows is quicker than picking some of them, unless those are fewer than this. */
const WORTH_PICKING = 0.3;

/** Such an expression costs about as much as copying its columns, and cannot fail. */
function isCheap(expression: Expression): boolean {
  return !someNode(
    expression,
    (node) =>
      node.kind !== "attribute" && node.kind !== "literal" && !(node.kind === "call" && CHEAP_CALLS.has(node.name)),
  );
}

/** AND, where false settles the result, and OR, where true does. The rows that the left settles never fail. */
function connective(name: string, settling: boolean): LazyFunction {
  const [settlingBits, otherBits] = settling ? [trueBits, falseBits] : [falseBits, trueBits];
  const evaluator = ([evaluateLeft, evaluateRight]: readonly Evaluator[], call: Call): Evaluator => {
    const mostPicked = isCheap(call.args[1]) ? WORTH_PICKING : 1;
    const rightSide = (frame: Frame, settled: Uint8Array): Vector => {
      const { length } = frame;
      if (length - countBits(settled, length) >= mostPicked * length) return evaluateRight(frame);
      return evaluateAt(evaluateRight, frame, setPositions(invertBits(settled, length), length));
    };
    return (frame) => {
      const left = evaluateLeft(frame);
      const leftSettles = settlingBits(left);
      const right = rightSide(frame, leftSettles);
      const rightSettles = settlingBits(right);
      const [leftOther, rightOther] = [otherBits(left), otherBits(right)];
      const [values, validity] = [newBitmap(frame.length), newBitmap(frame.length)];
      for (let i = 0; i < values.length; i++) {
        const settled = leftSettles[i] | rightSettles[i];
        values[i] = settling ? settled : ~settled;
        validity[i] = settled | (leftOther[i] & rightOther[i]);
      }
      const hasNulls = left.validity !== null || right.validity !== null;
      return fixedVector(BOOLEAN, frame.length, hasNulls ? validity : null, values);
    };
  };
  return { kind: "lazy", names: [name], arity: [2, 2], signature: booleanSignature, evaluator };
}

/** Lazy only so that a dictionary need not be spread out. */
function nullTest(name: string, whenNull: boolean): LazyFunction {
  return {
    kind: "lazy",
    names: [name],
    arity: [1, 1],
    signature: ([{ type }]) => ({ args: [type], type: BOOLEAN, nullable: false }),
    evaluator:
      ([evaluate]) =>
      (frame) => {
        const present = evaluate(frame).validity ?? newBitmap(frame.length, true);
        return fixedVector(BOOLEAN, frame.length, null, whenNull ? invertBits(present, frame.length) : present);
      },
  };
}

export const LOGIC: Family = () => [
  connective("and", false),
  connective("or", true),
  nullTest("isnull", true),
  nullTest("isnotnull", false),
  {
    kind: "scalar",
    names: ["not"],
    arity: [1, 1],
    propagatesNull: true,
    signature: booleanSignature,
    kernel: () => (args, length) => {
      const { validity, values } = asBooleans(args[0]);
      return fixedVector(BOOLEAN, length, validity, invertBits(values, length));
    },
  },
];
