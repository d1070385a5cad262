// Functions that take lambdas.

import { getBit, isValid, newBitmap, setBit } from "../../columns/bitmap.js";
import { concatVectors } from "../../columns/concat.js";
import { asBooleans, asList, asStruct } from "../../columns/layouts.js";
import { flatten, take } from "../../columns/take.js";
import { valueReader } from "../../columns/values.js";
import { type FlatVector, fixedVector, type Vector } from "../../columns/vector.js";
import type { Expression } from "../../plan/expression.js";
import { BOOLEAN, type DataType, INT, type Slot, sameType } from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";
import { strictCommonType } from "../coercion.js";
import type { Family, LazyFunction } from "../definition.js";
import { allPresent, RowFailures } from "../row-failures.js";
import { trueBits } from "../scalar/logic.js";
import { arrayOf, elementOf, keyOf, mapValueOf } from "./elements.js";
import {
  application,
  type Elements,
  elementsOf,
  keptElements,
  listVector,
  mapVector,
  openList,
  pickItems,
  sizeAt,
} from "./elementwise.js";
import { checkedMap, type Entry, identityOf } from "./map-keys.js";
import { mapOf } from "./maps.js";

const INDEX: Slot = { type: INT, nullable: false };

interface HigherOrder {
  /** The kinds of the arguments before the lambda. */
  readonly takes: readonly ("array" | "map")[];
  readonly slots: (types: readonly DataType[], settings: Settings) => Slot[] | undefined;
  /** Whether the lambda may leave out its last parameter, the index. */
  readonly hasIndex?: boolean;
  /** The type that the lambda must give, if any. */
  readonly gives?: DataType;
  readonly type: (first: DataType, lambda: Slot, slots: readonly Slot[]) => DataType | undefined;
  readonly nullable?: (lambda: Slot) => boolean;
  run(
    inputs: readonly Vector[],
    apply: (rows: Int32Array, values: readonly Vector[]) => FlatVector,
    type: DataType,
  ): Vector;
}

function higherOrder(name: string, shape: HigherOrder): LazyFunction {
  const count = shape.takes.length;
  const slotsOf = (args: readonly Expression[], settings: Settings): Slot[] | undefined =>
    shape.takes.every((kind, i) => args[i]?.type.kind === kind)
      ? shape.slots(
          args.map(({ type }) => type),
          settings,
        )
      : undefined;
  return {
    kind: "lazy",
    names: [name],
    arity: [count + 1, count + 1],
    lambdaParameters: (before, settings) => {
      const slots = before.length === count ? slotsOf(before, settings) : undefined;
      return slots && { slots, least: slots.length - Number(shape.hasIndex ?? false) };
    },
    signature: (args, settings) => {
      const [inputs, lambda, slots] = [args.slice(0, count), args[count], slotsOf(args, settings)];
      const given = shape.gives ?? lambda.type;
      const fits = lambda.kind === "lambda" && (sameType(lambda.type, given) || lambda.type.kind === "void");
      const type = slots && fits ? shape.type(args[0].type, lambda, slots) : undefined;
      const nullable = inputs.some((arg) => arg.nullable) || (shape.nullable?.(lambda) ?? false);
      const inputTypes = inputs.map(({ type: each }) =>
        each.kind === "map" && slots ? { ...each, key: slots[0].type } : each,
      );
      return type && { args: [...inputTypes, given], type, nullable };
    },
    evaluator: (args, call) => {
      const apply = application(call.args[count], args[count]);
      return (frame) =>
        shape.run(
          args.slice(0, count).map((arg) => arg(frame)),
          (rows, values) => apply(frame, rows, values),
          call.type,
        );
    },
  };
}

/** For a function of one array or map: its elements, and what the lambda gives for each. */
function eachElement(
  finish: (results: FlatVector, elements: Elements, items: FlatVector, type: DataType) => Vector,
): HigherOrder["run"] {
  return ([input], apply, type) => {
    const { elements, items } = openList(input);
    const indexes = fixedVector(INT, items.length, null, elements.indexes);
    const values = input.type.kind === "map" ? asStruct(items).children : [items, indexes];
    return finish(apply(elements.rows, values), elements, items, type);
  };
}

const filtering = eachElement((results, elements, items, type) =>
  keptElements(type, elements, items, trueBits(results)),
);

/** `exists`, which true settles, and `forall`, which false does. Nulls among the rest make it null. */
function quantifier(name: string, settling: boolean): LazyFunction {
  const run = eachElement((results, { offsets, validity }) => {
    const length = offsets.length - 1;
    const values = asBooleans(results).values;
    const [bits, failures] = [newBitmap(length), new RowFailures(validity, length, false)];
    for (let row = 0; row < length; row++) {
      let [isSettled, hasNull] = [false, false];
      for (let at = offsets[row]; at < offsets[row + 1]; at++) {
        if (!isValid(results.validity, at)) hasNull = true;
        else if (getBit(values, at) === settling) isSettled = true;
      }
      if (isSettled === settling) setBit(bits, row);
      if (hasNull && !isSettled) failures.setNull(row);
    }
    return fixedVector(BOOLEAN, length, failures.validity, bits);
  });
  return higherOrder(name, {
    takes: ["array"],
    slots: ([type]) => [elementOf(type)],
    gives: BOOLEAN,
    type: () => BOOLEAN,
    nullable: (lambda) => lambda.nullable,
    run,
  });
}

const zipArrays: HigherOrder["run"] = (inputs, apply, type) => {
  const lists = inputs.map(flatten).map(asList);
  const { length } = lists[0];
  const elements = elementsOf(length, allPresent(lists, length), (row) =>
    Math.max(sizeAt(lists[0], row), sizeAt(lists[1], row)),
  );
  const { rows, indexes } = elements;
  const sides = lists.map((list) =>
    pickItems(
      list.child,
      indexes.map((index, at) => (index < sizeAt(list, rows[at]) ? list.offsets[rows[at]] + index : -1)),
    ),
  );
  return listVector(type, elements, apply(rows, sides));
};

const zipMaps: HigherOrder["run"] = (inputs, apply, type) => {
  const maps = inputs.map(flatten).map(asList);
  const [keys, values] = [0, 1].map((part) => maps.map(({ child }) => asStruct(child).children[part]));
  const readers = keys.map(valueReader);
  const places: number[][] = [];
  const elements = elementsOf(maps[0].length, allPresent(maps, maps[0].length), (row) => {
    const byKey = new Map<unknown, number[]>();
    for (const [side, { offsets }] of maps.entries()) {
      for (let at = offsets[row]; at < offsets[row + 1]; at++) {
        const key = identityOf(readers[side](at));
        byKey.set(key, (byKey.get(key) ?? [-1, -1]).with(side, at));
      }
    }
    for (const pair of byKey.values()) places.push(pair);
    return byKey.size;
  });
  const allKeys = take(
    concatVectors(keys[0].type, keys),
    Int32Array.from(places, ([left, right]) => (left >= 0 ? left : keys[0].length + right)),
  );
  const sides = values.map((vector, side) =>
    pickItems(
      vector,
      Int32Array.from(places, (pair) => pair[side]),
    ),
  );
  return mapVector(type, elements, allKeys, apply(elements.rows, [allKeys, ...sides]));
};

function entrySlots([type]: readonly DataType[]): Slot[] {
  return [keyOf(type), mapValueOf(type)];
}

function indexedSlots([type]: readonly DataType[]): Slot[] {
  return [elementOf(type), INDEX];
}

export const HIGHER_ORDER: Family = () => [
  higherOrder("transform", {
    takes: ["array"],
    slots: indexedSlots,
    hasIndex: true,
    type: (_, lambda) => arrayOf(lambda),
    run: eachElement((results, elements, _, type) => listVector(type, elements, results)),
  }),
  higherOrder("filter", {
    takes: ["array"],
    slots: indexedSlots,
    hasIndex: true,
    gives: BOOLEAN,
    type: (first) => first,
    run: filtering,
  }),
  quantifier("exists", true),
  quantifier("forall", false),
  higherOrder("zip_with", {
    takes: ["array", "array"],
    slots: (types) => types.slice(0, 2).map((type) => ({ ...elementOf(type), nullable: true })),
    type: (_, lambda) => arrayOf(lambda),
    run: zipArrays,
  }),
  higherOrder("map_filter", {
    takes: ["map"],
    slots: entrySlots,
    gives: BOOLEAN,
    type: (first) => first,
    run: filtering,
  }),
  higherOrder("transform_values", {
    takes: ["map"],
    slots: entrySlots,
    type: (first, lambda) => mapOf(keyOf(first), lambda),
    run: eachElement((results, elements, items, type) =>
      mapVector(type, elements, asStruct(items).children[0], results),
    ),
  }),
  higherOrder("transform_keys", {
    takes: ["map"],
    slots: entrySlots,
    type: (first, lambda) => mapOf(lambda, mapValueOf(first)),
    run: eachElement((results, elements, items, type) => {
      const maps = mapVector(type, elements, results, asStruct(items).children[1]);
      const read = valueReader(maps);
      for (let row = 0; row < maps.length; row++) checkedMap((read(row) ?? []) as Entry[]);
      return maps;
    }),
  }),
  higherOrder("map_zip_with", {
    takes: ["map", "map"],
    slots: ([left, right], settings) => {
      const key = strictCommonType([keyOf(left).type, keyOf(right).type], settings);
      return (
        key && [
          { type: key, nullable: false },
          ...[left, right].map((type) => ({ ...mapValueOf(type), nullable: true })),
        ]
      );
    },
    type: (_, lambda, [key]) => mapOf(key, lambda),
    run: zipMaps,
  }),
];
