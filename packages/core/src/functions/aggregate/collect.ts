// Aggregates that need all of a group's values.

import { compareValues } from "../../columns/compare.js";
import { type Value, valueReader, vectorFromValues } from "../../columns/values.js";
import type { FlatVector, ListVector } from "../../columns/vector.js";
import { type AggregateCall, literal } from "../../plan/expression.js";
import { type ArrayType, arrayType, BINARY, BOOLEAN, type DataType, STRING, VOID } from "../../types/data-type.js";
import { isOrderable } from "../coercion.js";
import { identityOf } from "../collection/map-keys.js";
import { aggregate, literalValue } from "../define.js";
import type { Family, FunctionDefinition } from "../definition.js";
import { ANY, ORDERED, oneOf, only } from "../parameters.js";
import { Collected } from "./collected.js";

/** Null for a group without values. */
export function eachGroup(type: DataType, result: (values: Value[]) => Value): (lists: ListVector) => FlatVector {
  return (lists) => {
    const read = valueReader(lists) as (group: number) => Value[];
    const results = Array.from({ length: lists.length }, (_, group) =>
      lists.offsets[group] === lists.offsets[group + 1] ? null : result(read(group)),
    );
    return vectorFromValues(type, results);
  };
}

/** The most frequent value; of several, the lowest, or with `direction` -1 the highest. */
function mode(values: readonly Value[], direction: number): Value {
  const counts = new Map<unknown, number>();
  let [best, bestCount] = [values[0], 0];
  for (const value of values) {
    const count = (counts.get(identityOf(value)) ?? 0) + 1;
    counts.set(identityOf(value), count);
    if (count > bestCount || (count === bestCount && compareValues(value, best) * direction < 0))
      [best, bestCount] = [value, count];
  }
  return best === 0 ? 0 : best;
}

function joined({ type, args }: AggregateCall): (values: Value[]) => Value {
  const separator = literalValue(args[1]) ?? "";
  if (type.kind === "string") return (values) => values.join(separator as string);
  const between = Buffer.from(separator as Uint8Array);
  return (values) =>
    new Uint8Array(
      Buffer.concat((values as Uint8Array[]).flatMap((value, i) => (i === 0 ? [value] : [between, value]))),
    );
}

function collection(names: string, isDistinct: boolean): FunctionDefinition {
  return aggregate(
    names,
    { args: [isDistinct ? ORDERED : ANY], type: ([type]) => arrayType(type, false), nullable: false },
    ({ args }) => new Collected({ type: args[0].type, isDistinct, finish: (lists) => lists }),
  );
}

export const COLLECTING: Family = () => [
  collection("collect_list array_agg", false),
  collection("collect_set", true),
  aggregate(
    "collect_union",
    {
      args: [only((type) => type.kind === "array" && isOrderable(type))],
      type: ([type]) => arrayType((type as ArrayType).element, false),
      nullable: false,
    },
    ({ type }) =>
      new Collected({
        type: (type as ArrayType).element,
        isDistinct: true,
        opensLists: true,
        finish: (lists) => lists,
      }),
  ),
  aggregate("mode", { args: [ORDERED, BOOLEAN], arity: [1, 3], constants: [1, 2], type: "first" }, ({ type, args }) => {
    const direction = literalValue(args[2]) === true ? -1 : 1;
    return new Collected({ type, finish: eachGroup(type, (values) => mode(values, direction)) });
  }),
  aggregate(
    "listagg string_agg",
    {
      args: [oneOf(STRING, BINARY), (given) => (given.kind === "void" || given.kind === "binary" ? given : STRING)],
      defaults: [literal(VOID, null)],
      constants: [1],
      type: ([type, separator]) => (separator.kind === "void" || separator.kind === type.kind ? type : undefined),
    },
    (call) => new Collected({ type: call.type, finish: eachGroup(call.type, joined(call)) }),
  ),
];
