// Functions from arrays to arrays and to single values, a row at a time.

import { compareValues } from "../../columns/compare.js";
import { asBytes, asInts } from "../../columns/layouts.js";
import { rangeBytes } from "../../columns/row-sizes.js";
import { checkGrowth, ELEMENT_BYTES } from "../../columns/slice-budget.js";
import { take } from "../../columns/take.js";
import type { Value } from "../../columns/values.js";
import { type Call, type Expression, literal } from "../../plan/expression.js";
import { arrayType, BOOLEAN, type DataType, INT, STRING, structType, VOID } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import type { Settings } from "../../types/settings.js";
import { isOrderable } from "../coercion.js";
import { scalar } from "../define.js";
import type { Family, FunctionDefinition, Kernel } from "../definition.js";
import { ANY, ARRAY, argumentType, oneOf, only } from "../parameters.js";
import { invalidParameter } from "../row-failures.js";
import { rowKernel } from "../row-kernel.js";
import { checkTextLength } from "../string/build-bytes.js";
import { textKernel } from "../string/text-kernel.js";
import { isValidText } from "../string/utf8.js";
import { arrayAndItem, arrayAndSought, comparableArrays, elementOf } from "./elements.js";
import { elementsOf, listVector } from "./elementwise.js";
import { identityOf, isSame } from "./map-keys.js";

type List = readonly Value[];

/** Longer arrays would not fit JavaScript's heap. */
const LONGEST_ARRAY = 100_000_000;
/** What `elementsOf` keeps for each element. */
const INDEX_BYTES = 8;

const ORDERED_ARRAY = only((type) => type.kind === "array" && isOrderable(type), arrayType(VOID));

/** The length of an array that a function is about to make, whose elements take `elementBytes` each meanwhile. */
export function checkedSize(name: string, size: number, elementBytes = ELEMENT_BYTES): number {
  if (size <= LONGEST_ARRAY) {
    checkGrowth(size * elementBytes);
    return Math.max(0, size);
  }
  throw new MillraceError("COLLECTION_SIZE_LIMIT_EXCEEDED", `${name} would make an array of ${size} elements.`);
}

export function distinct(items: List): Value[] {
  const seen = new Set<unknown>();
  return items.filter((item) => seen.size < seen.add(identityOf(item)).size);
}

function among(items: List): (item: Value) => boolean {
  const members = new Set(items.map(identityOf));
  return (item) => members.has(identityOf(item));
}

function setOperation(
  name: string,
  containsNull: (a: boolean, b: boolean) => boolean,
  compute: (a: List, b: List) => List,
): FunctionDefinition {
  return scalar(name, {
    args: comparableArrays,
    arity: [2, 2],
    type: ([a, b]) => arrayType(elementOf(a).type, containsNull(elementOf(a).nullable, elementOf(b).nullable)),
    compute: (a: List, b: List) => distinct(compute(a, b)),
  });
}

function extreme(name: string, direction: number): FunctionDefinition {
  const better = (best: Value, item: Value): Value =>
    item !== null && (best === null || compareValues(item, best) * direction > 0) ? item : best;
  return scalar(name, {
    args: [ORDERED_ARRAY],
    type: ([type]) => elementOf(type).type,
    nullable: true,
    compute: (items: List) => items.reduce(better, null),
  });
}

function overlap(a: List, b: List): boolean | null {
  if (a.length === 0 || b.length === 0) return false;
  const isInB = among(b);
  if (a.some((item) => item !== null && isInB(item))) return true;
  return a.includes(null) || b.includes(null) ? null : false;
}

function slice(items: List, start: number, count: number): List {
  if (start === 0) throw invalidParameter("slice", "the start counts from 1, or back from -1.");
  if (count < 0) throw invalidParameter("slice", "the length must not be negative.");
  const first = start > 0 ? start - 1 : items.length + start;
  return first < 0 ? [] : items.slice(first, first + count);
}

/** A position beyond either end is reached with nulls. */
function insert(items: List | null, position: number | null, item: Value): List | null {
  if (items === null || position === null) return null;
  if (position === 0) throw new MillraceError("INVALID_INDEX_OF_ZERO", "array_insert counts from 1, or back from -1.");
  const gap = new Array(checkedSize("array_insert", Math.abs(position) - 1 - items.length)).fill(null);
  const padded = position > 0 ? [...items, ...gap] : [...gap, ...items];
  return padded.toSpliced(position > 0 ? position - 1 : padded.length + position + 1, 0, item);
}

function insertion(name: string, position?: number): FunctionDefinition {
  const types = (args: readonly Expression[], settings: Settings): DataType[] | undefined => {
    const pair = arrayAndItem(args[0], args[args.length - 1], settings);
    if (position !== undefined || pair === undefined) return pair;
    return argumentType(INT, args[1].type, settings) && [pair[0], INT, pair[1]];
  };
  return scalar(name, {
    args: types,
    arity: position === undefined ? [3, 3] : [2, 2],
    type: ([type]) => arrayType(elementOf(type).type),
    nullable: (args) => args.slice(0, -1).some((arg) => arg.nullable),
    takesNull: true,
    compute: position === undefined ? insert : (items: List | null, item: Value) => insert(items, position, item),
  });
}

function repeatKernel(type: DataType): Kernel {
  return ([items, counts], length) => {
    const { values, validity } = asInts(counts);
    let bytes = 0;
    const elements = elementsOf(length, validity, (row) => {
      const elementBytes = INDEX_BYTES + rangeBytes(items, row, row + 1);
      const size = checkedSize("array_repeat", values[row], elementBytes);
      bytes += size * elementBytes;
      checkGrowth(bytes);
      return size;
    });
    return listVector(type, elements, take(items, elements.rows));
  };
}

function zippedType(types: readonly DataType[], args: readonly Expression[]): DataType {
  const nameOf = (arg: Expression, i: number): string =>
    arg.kind === "attribute" || arg.kind === "field" ? arg.name : String(i);
  return arrayType(
    structType(args.map((arg, i) => ({ name: nameOf(arg, i), type: elementOf(types[i]).type, nullable: true }))),
    false,
  );
}

function reverseKernel(call: Call): Kernel {
  const general = rowKernel(call, (value: string | List | Uint8Array) =>
    typeof value === "string" ? [...value].reverse().join("") : value.toReversed(),
  );
  if (call.type.kind !== "string") return general;
  const reverse = textKernel(call, (kernels, result, length, [text]) => kernels.reverseText(result, length, text));
  return (args, length) => (isValidText(asBytes(args[0])) ? reverse : general)(args, length);
}

export const ARRAYS: Family = () => [
  scalar("array_distinct", { args: [ORDERED_ARRAY], type: "first", compute: distinct }),
  setOperation(
    "array_union",
    (a, b) => a || b,
    (a, b) => [...a, ...b],
  ),
  setOperation(
    "array_intersect",
    (a, b) => a && b,
    (a, b) => a.filter(among(b)),
  ),
  setOperation(
    "array_except",
    (a) => a,
    (a, b) => {
      const isInB = among(b);
      return a.filter((item) => !isInB(item));
    },
  ),
  scalar("arrays_overlap", {
    args: comparableArrays,
    arity: [2, 2],
    type: BOOLEAN,
    nullable: (args) => args.some(({ type }) => elementOf(type).nullable) || undefined,
    compute: overlap,
  }),
  extreme("array_min", -1),
  extreme("array_max", 1),
  scalar("array_remove", {
    args: arrayAndSought,
    arity: [2, 2],
    type: "first",
    compute: (items: List, removed: Value) => items.filter((item) => !isSame(item, removed)),
  }),
  scalar("array_compact", {
    args: [ARRAY],
    type: ([type]) => arrayType(elementOf(type).type, false),
    compute: (items: List) => items.filter((item) => item !== null),
  }),
  insertion("array_insert"),
  insertion("array_prepend", 1),
  insertion("array_append", -1),
  scalar("slice", { args: [ARRAY, INT, INT], type: "first", compute: slice }),
  scalar("array_repeat", {
    args: [ANY, INT],
    type: ([type], [item]) => arrayType(type, item.nullable),
    nullable: ([, count]) => count.nullable,
    takesNull: true,
    kernel: ({ type }) => repeatKernel(type),
  }),
  scalar("array_join", {
    args: [arrayType(STRING), STRING, STRING],
    arity: [2, 3],
    type: STRING,
    compute: (items: List, separator: string, forNull?: string) => {
      checkTextLength(items.length * (separator.length + (forNull?.length ?? 0)));
      return items.flatMap((item) => item ?? forNull ?? []).join(separator);
    },
  }),
  scalar("flatten", {
    args: [only((type) => type.kind === "array" && type.element.kind === "array")],
    type: ([type]) => elementOf(type).type,
    nullable: ([{ type }]) => elementOf(type).nullable || undefined,
    compute: (lists: List) => (lists.includes(null) ? null : (lists as List[]).flat()),
  }),
  scalar("arrays_zip", {
    args: [ARRAY],
    arity: [0, Infinity],
    type: zippedType,
    compute: (...lists: List[]) =>
      Array.from({ length: Math.max(0, ...lists.map((list) => list.length)) }, (_, i) =>
        lists.map((list) => list[i] ?? null),
      ),
  }),
  scalar("sort_array", {
    args: [ORDERED_ARRAY, only(({ kind }) => kind === "boolean")],
    defaults: [literal(BOOLEAN, true)],
    constants: [1],
    type: "first",
    compute: (items: List, isAscending: boolean) =>
      items.toSorted(isAscending ? compareValues : (a, b) => compareValues(b, a)),
  }),
  scalar("reverse", {
    args: [
      oneOf(
        STRING,
        only(({ kind }) => kind === "array" || kind === "binary"),
      ),
    ],
    type: "first",
    kernel: reverseKernel,
  }),
];
