// Brings the rows of a write to the types of the folder or table that takes them.
import {
  childType,
  countBits,
  type DataType,
  type FlatVector,
  flatten,
  isValid,
  newBitmap,
  nullVector,
  type StructType,
  sameType,
  setBit,
  timeZone,
  type Vector,
  valueFormatter,
  valueReader,
} from "@millrace/core/connector";
import { type Misfit, type ValuesConversion, valuesConversion } from "./convert-values.js";
import { fieldFinder } from "./name-index.js";
import { gradeOf } from "./table.js";

/** Takes the columns of a batch, and gives those of the target's schema. */
export type ColumnsConversion = (columns: readonly Vector[], length: number) => Vector[];

export interface StoreRules {
  readonly caseSensitive: boolean;
  /** Makes the error for a value, given as text, that the target's type would change. */
  misfit(column: string, from: DataType, to: DataType, text: string): Error;
  /** Replaces the conversions that a write allows. `undefined` means that only nulls convert. */
  convert?(from: DataType, to: DataType, misfit: Misfit): ValuesConversion | undefined;
}

type Bitmap = Uint8Array | null;

/** `live` marks the rows that are not under a null parent. What the other rows hold has no meaning. */
type Conversion = (vector: Vector, live: Bitmap) => Vector;

const MAX_SHOWN_CHARACTERS = 60;

function presentRows({ validity, length }: Vector, live: Bitmap): Bitmap {
  if (validity === null || live === null) return validity ?? live;
  return newBitmap(length).map((_, byte) => validity[byte] & live[byte]);
}

function liveItems(offsets: Int32Array, length: number, present: Bitmap, itemCount: number): Bitmap {
  const items = newBitmap(itemCount);
  for (let row = 0; row < length; row++) {
    if (!isValid(present, row)) continue;
    for (let item = offsets[row]; item < offsets[row + 1]; item++) setBit(items, item);
  }
  return items;
}

function firstValueText(vector: FlatVector): string {
  let row = 0;
  while (!isValid(vector.validity, row)) row++;
  const text = valueFormatter(vector.type, timeZone("UTC"))(valueReader(vector)(row));
  return JSON.stringify(text.slice(0, MAX_SHOWN_CHARACTERS));
}

/** A number in a column of text is more often a column in the wrong place than a wish, so a write needs a cast. */
function writeConversion(from: DataType, to: DataType, misfit: Misfit): ValuesConversion | undefined {
  return gradeOf(from, to) === "text" ? undefined : valuesConversion(from, to, misfit);
}

function atomicConversion(from: DataType, to: DataType, rules: StoreRules, column: string): Conversion {
  const misfit = (text: string): Error => rules.misfit(column, from, to, text);
  const convert = (rules.convert ?? writeConversion)(from, to, misfit);
  return (vector, live) => {
    const values = { ...flatten(vector), validity: presentRows(vector, live) };
    if (convert !== undefined) return convert(values);
    if (countBits(values.validity, values.length) > 0) throw misfit(firstValueText(values));
    return nullVector(to, values.length);
  };
}

function fieldsConversion(
  from: StructType,
  to: StructType,
  rules: StoreRules,
  prefix: string,
): (columns: readonly Vector[], length: number, live: Bitmap) => Vector[] {
  const find = fieldFinder(from.fields, rules.caseSensitive);
  const makers = to.fields.map(({ name, type }) => {
    const index = find(name);
    const convert = index < 0 ? undefined : conversionOf(from.fields[index].type, type, rules, prefix + name);
    return { index, type, convert };
  });
  return (columns, length, live) =>
    makers.map(({ index, type, convert }) => convert?.(columns[index], live) ?? nullVector(type, length));
}

function conversionOf(from: DataType, to: DataType, rules: StoreRules, column: string): Conversion {
  if (sameType(from, to)) return (vector) => vector;
  if (from.kind === "struct" && to.kind === "struct") {
    const convert = fieldsConversion(from, to, rules, `${column}.`);
    return (vector, live) => {
      const struct = flatten(vector);
      if (struct.layout !== "struct") throw new TypeError("a struct column must have the struct layout");
      const children = convert(struct.children, struct.length, presentRows(struct, live));
      return { ...struct, type: to, children: children.map(flatten) };
    };
  }
  if ((from.kind === "array" && to.kind === "array") || (from.kind === "map" && to.kind === "map")) {
    const convert = conversionOf(childType(from), childType(to), rules, column);
    return (vector, live) => {
      const list = flatten(vector);
      if (list.layout !== "list") throw new TypeError("an array or map column must have the list layout");
      const items = liveItems(list.offsets, list.length, presentRows(list, live), list.child.length);
      return { ...list, type: to, child: flatten(convert(list.child, items)) };
    };
  }
  return atomicConversion(from, to, rules, column);
}

/** Columns and nested fields go by name, and those that `from` lacks are null. No value is changed. */
export function columnsConversion(from: StructType, to: StructType, rules: StoreRules): ColumnsConversion {
  const convert = fieldsConversion(from, to, rules, "");
  return (columns, length) => convert(columns, length, null);
}
