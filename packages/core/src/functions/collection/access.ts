// Functions that pick from arrays and maps, or measure them, without making a value for each element.

import { isValid, newBitmap, setBit } from "../../columns/bitmap.js";
import { presentComparator } from "../../columns/compare.js";
import { asInts, asList, asStruct } from "../../columns/layouts.js";
import { type FlatVector, fixedVector, type ListVector } from "../../columns/vector.js";
import { setLong, wordsOf } from "../../columns/words.js";
import type { Expression } from "../../plan/expression.js";
import { arrayType, BOOLEAN, type DataType, INT, LONG, mapType } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import type { Settings } from "../../types/settings.js";
import { typeName } from "../../types/type-text.js";
import { strictCommonType } from "../coercion.js";
import { literalValue, scalar } from "../define.js";
import type { Family, FunctionDefinition, Kernel } from "../definition.js";
import { argumentType, INTEGRAL, only } from "../parameters.js";
import { allPresent, failRow, RowFailures } from "../row-failures.js";
import { arrayAndSought, elementOf, mapValueOf } from "./elements.js";
import { pickItems } from "./elementwise.js";

/** For each row, where in `items` its list first has the row's sought value, or -1. */
function findItems({ offsets, length, validity }: ListVector, items: FlatVector, sought: FlatVector): Int32Array {
  const places = new Int32Array(length).fill(-1);
  const compare = presentComparator(items, sought);
  for (let row = 0; row < length; row++) {
    if (!isValid(validity, row) || !isValid(sought.validity, row)) continue;
    for (let at = offsets[row]; at < offsets[row + 1] && places[row] < 0; at++) {
      if (isValid(items.validity, at) && compare(at, row) === 0) places[row] = at;
    }
  }
  return places;
}

const mapLookUp: Kernel = ([map, key]) => {
  const [keys, values] = asStruct(asList(map).child).children;
  return pickItems(values, findItems(asList(map), keys, key));
};

/** `first` is the index of the first element. From 1, negative indexes count back from the end. */
function arrayLookUp(first: 0 | 1, settings: Settings): Kernel {
  return (args, length) => {
    const { offsets, child } = asList(args[0]);
    const indexes = asInts(args[1]).values;
    const validity = allPresent(args, length);
    const places = new Int32Array(length).fill(-1);
    for (let row = 0; row < length; row++) {
      if (!isValid(validity, row)) continue;
      const index = indexes[row];
      const size = offsets[row + 1] - offsets[row];
      if (index === 0 && first === 1)
        throw new MillraceError("INVALID_INDEX_OF_ZERO", "element_at counts from 1, or back from -1.");
      const at = index < 0 && first === 1 ? size + index : index - first;
      if (at >= 0 && at < size) places[row] = offsets[row] + at;
      else if (settings.ansi) {
        const [code, lenient] =
          first === 0 ? ["INVALID_ARRAY_INDEX", "get"] : ["INVALID_ARRAY_INDEX_IN_ELEMENT_AT", "try_element_at"];
        failRow(settings, code, `an array of ${size} elements has no index ${index}.`, lenient);
      }
    }
    return pickItems(child, places);
  };
}

function mapAndKey([{ type: map }, key]: readonly Expression[], settings: Settings): DataType[] | undefined {
  if (map.kind !== "map") return undefined;
  const type = strictCommonType([map.key, key.type], settings);
  return type && [mapType(type, map.value, map.valueContainsNull), type];
}

function subscriptTypes([{ type }, key]: readonly Expression[], settings: Settings): DataType[] | undefined {
  if (type.kind !== "map" && type.kind !== "array" && type.kind !== "struct") {
    throw new MillraceError("INVALID_EXTRACT_BASE_FIELD_TYPE", `${typeName(type)} has no elements.`);
  }
  if (type.kind === "struct")
    throw new MillraceError("INVALID_EXTRACT_FIELD_TYPE", "a struct's field is named by a string literal.");
  const keyType =
    type.kind === "map"
      ? argumentType(type.key, key.type, settings)
      : argumentType(INTEGRAL, key.type, settings) && INT;
  return keyType && [type, keyType];
}

function elementAtTypes(args: readonly Expression[], settings: Settings): DataType[] | undefined {
  const [{ type }, key] = args;
  if (type.kind !== "array") return mapAndKey(args, settings);
  return ["byte", "short", "int", "long"].includes(key.type.kind) ? [type, INT] : undefined;
}

/** Spark knows the element that a literal index picks from `array(…)`. */
function pickedArgument([array, index]: readonly Expression[], first: 0 | 1): Expression | undefined {
  const at = Number(literalValue(index) ?? Number.NaN);
  if (
    array.kind !== "call" ||
    array.name !== "array" ||
    Number.isNaN(at) ||
    (first === 0 && at < 0) ||
    at === first - 1
  )
    return undefined;
  return array.args.at(at < 0 ? at : at - first);
}

function lookUp(name: string, first: 0 | 1, args: typeof mapAndKey, isLenient = false): FunctionDefinition {
  return scalar(name, {
    args,
    arity: [2, 2],
    isInternal: name === "getitem",
    type: ([type]) => (type.kind === "map" ? mapValueOf(type) : elementOf(type)).type,
    nullable: (given) => pickedArgument(given, first)?.nullable ?? true,
    kernel: (call, settings) =>
      call.args[0].type.kind === "map"
        ? mapLookUp
        : arrayLookUp(first, isLenient ? { ...settings, ansi: false } : settings),
  });
}

/** With `nullSize`, that is the size of a null. */
function sizeKernel(nullSize?: number): Kernel {
  return ([list], length) => {
    const sizes = new Int32Array(length).fill(nullSize ?? 0);
    for (let row = 0; list.layout === "list" && row < length; row++) {
      if (isValid(list.validity, row)) sizes[row] = list.offsets[row + 1] - list.offsets[row];
    }
    return fixedVector(INT, length, nullSize === undefined ? list.validity : null, sizes);
  };
}

/** Not finding the value among nulls is null, as for IN. */
function containsKernel(itemsOf: (list: ListVector) => FlatVector): Kernel {
  return (args, length) => {
    const list = asList(args[0]);
    const items = itemsOf(list);
    const places = findItems(list, items, args[1]);
    const failures = new RowFailures(allPresent(args, length), length, false);
    const bits = newBitmap(length);
    for (let row = 0; row < length; row++) {
      if (places[row] >= 0) setBit(bits, row);
      for (let at = list.offsets[row]; items.validity !== null && places[row] < 0 && at < list.offsets[row + 1]; at++) {
        if (!isValid(items.validity, at)) failures.setNull(row);
      }
    }
    return fixedVector(BOOLEAN, length, failures.validity, bits);
  };
}

const positionKernel: Kernel = (args, length) => {
  const list = asList(args[0]);
  const places = findItems(list, list.child, args[1]);
  const positions = new BigInt64Array(length);
  const words = wordsOf(positions);
  for (let row = 0; row < length; row++) if (places[row] >= 0) setLong(words, row, places[row] - list.offsets[row] + 1);
  return fixedVector(LONG, length, allPresent(args, length), positions);
};

export const ACCESS: Family = () => [
  lookUp("getitem", 0, subscriptTypes),
  lookUp(
    "get",
    0,
    (args, settings) =>
      args[0].type.kind === "array" && argumentType(INT, args[1].type, settings) ? [args[0].type, INT] : undefined,
    true,
  ),
  lookUp("element_at", 1, elementAtTypes),
  lookUp("try_element_at", 1, elementAtTypes, true),
  scalar("size cardinality", {
    args: [only(({ kind }) => kind === "array" || kind === "map", arrayType(INT))],
    type: INT,
    nullable: (_, settings) => (settings.ansi ? undefined : false),
    takesNull: true,
    kernel: (_, settings) => sizeKernel(settings.ansi ? undefined : -1),
  }),
  scalar("array_size", {
    args: [only(({ kind }) => kind === "array", arrayType(INT))],
    type: INT,
    kernel: () => sizeKernel(),
  }),
  scalar("array_contains", {
    args: arrayAndSought,
    arity: [2, 2],
    type: BOOLEAN,
    nullable: ([{ type }]) => elementOf(type).nullable || undefined,
    kernel: () => containsKernel((list) => list.child),
  }),
  scalar("array_position", { args: arrayAndSought, arity: [2, 2], type: LONG, kernel: () => positionKernel }),
  scalar("map_contains_key", {
    args: (args, settings) => (args[1].type.kind === "void" ? undefined : mapAndKey(args, settings)),
    arity: [2, 2],
    type: BOOLEAN,
    nullable: true,
    kernel: () => containsKernel((list) => asStruct(list.child).children[0]),
  }),
];
