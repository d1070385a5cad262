// The higher-order functions whose lambda sees one element after another: aggregate and array_sort.

import { isValid } from "../../columns/bitmap.js";
import { rowComparator } from "../../columns/compare.js";
import { concatVectors } from "../../columns/concat.js";
import { asList } from "../../columns/layouts.js";
import { flatten, rowRange, take } from "../../columns/take.js";
import { valueReader } from "../../columns/values.js";
import type { FlatVector } from "../../columns/vector.js";
import type { Call, Expression, LambdaVariable } from "../../plan/expression.js";
import { asNullable, INT, type Slot, sameType } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import { isOrderable } from "../coercion.js";
import type { Evaluator, Family } from "../definition.js";
import { subFrame } from "../frame.js";
import { elementOf } from "./elements.js";
import { application, listVector, openList, pickItems, sizeAt } from "./elementwise.js";

function accumulatorSlot(zero: Expression): Slot {
  return { type: asNullable(zero.type), nullable: true };
}

function identityLambda(slot: Slot): Expression {
  const variable: LambdaVariable = { kind: "variable", level: 0, args: [], ...slot };
  return { kind: "lambda", parameters: [variable], args: [variable], ...slot };
}

/** Every row's list takes its next step together, and rows whose lists have ended are set aside. */
function foldEvaluator([list, zero, merge, finish]: readonly Evaluator[], call: Call): Evaluator {
  const [applyMerge, applyFinish] = [application(call.args[2], merge), application(call.args[3], finish)];
  return (frame) => {
    const lists = asList(flatten(list(frame)));
    let rows = rowRange(0, frame.length).filter((row) => isValid(lists.validity, row));
    let running = flatten(zero(subFrame(frame, rows)));
    const results: FlatVector[] = [];
    const places = new Int32Array(frame.length).fill(-1);
    for (let index = 0, placed = 0; rows.length > 0; index++) {
      const positions = rowRange(0, rows.length);
      const [ended, going] = [true, false].map((hasEnded) =>
        positions.filter((at) => (sizeAt(lists, rows[at]) === index) === hasEnded),
      );
      if (ended.length > 0)
        results.push(
          applyFinish(
            frame,
            ended.map((at) => rows[at]),
            [take(running, ended)],
          ),
        );
      for (const at of ended) places[rows[at]] = placed++;
      rows = going.map((at) => rows[at]);
      const items = take(
        lists.child,
        rows.map((row) => lists.offsets[row] + index),
      );
      running = applyMerge(frame, rows, [take(running, going), items]);
    }
    return pickItems(concatVectors(call.type, results), places);
  };
}

function sortEvaluator([list, comparator]: readonly Evaluator[], call: Call): Evaluator {
  const apply = comparator && application(call.args[1], comparator);
  return (frame) => {
    const { elements, items } = openList(list(frame));
    const natural = rowComparator(items, items);
    const nullsLast = (a: number, b: number): number =>
      isValid(items.validity, a) && isValid(items.validity, b) ? natural(a, b) : -natural(a, b);
    const byLambda = (a: number, b: number): number => {
      const pair = [a, b].map((at) => take(items, Int32Array.of(at)));
      const order = valueReader(apply(frame, Int32Array.of(elements.rows[a]), pair))(0);
      if (order === null) throw new MillraceError("COMPARATOR_RETURNS_NULL", "the comparator of array_sort gave null.");
      return order as number;
    };
    const order = rowRange(0, items.length);
    for (let row = 0; row < frame.length; row++) {
      order
        .subarray(elements.offsets[row], elements.offsets[row + 1])
        .sort(comparator === undefined ? nullsLast : byLambda);
    }
    return listVector(call.type, elements, take(items, order));
  };
}

export const FOLDING: Family = () => [
  {
    kind: "lazy",
    names: ["aggregate", "reduce"],
    arity: [3, 4],
    complete: (args) => (args.length === 3 ? [...args, identityLambda(accumulatorSlot(args[1]))] : args),
    lambdaParameters: ([list, zero, merge]) => {
      if (zero === undefined || list.type.kind !== "array") return undefined;
      const slots = merge === undefined ? [accumulatorSlot(zero), elementOf(list.type)] : [accumulatorSlot(zero)];
      return { slots, least: slots.length };
    },
    signature: (args) => {
      const [list, zero, merge, finish] = args;
      if (merge.kind !== "lambda" || finish.kind !== "lambda" || !sameType(zero.type, merge.type)) return undefined;
      return { args: args.map(({ type }) => type), type: finish.type, nullable: list.nullable || finish.nullable };
    },
    evaluator: foldEvaluator,
  },
  {
    kind: "lazy",
    names: ["array_sort"],
    arity: [1, 2],
    lambdaParameters: ([list]) =>
      list?.type.kind === "array" ? { slots: [elementOf(list.type), elementOf(list.type)], least: 2 } : undefined,
    signature: ([{ type, nullable }, comparator]) => {
      const canCompare =
        comparator === undefined ? isOrderable(type) : comparator.kind === "lambda" && comparator.type.kind === "int";
      return type.kind === "array" && canCompare ? { args: [type, INT], type, nullable } : undefined;
    },
    evaluator: sortEvaluator,
  },
];
