// From what was seen to a type, by Spark's rules of widening. Where those would round an integer and the defaults
// are not Spark's, the type is a decimal, or else a string.
import type { Warning } from "@millrace/core";
import { arrayType, type DataType, decimalType, type Field, structType } from "@millrace/core/connector";
import { roundingWarning } from "@millrace/inference";
import { Seen } from "@millrace/kernels";
import type { Reading } from "../read/conversions.js";
import type { Member, Shape } from "./shape.js";

export const MOST_DIGITS = 38;
/** What Spark allows for a long when it widens one to a decimal. */
const LONG_DIGITS = 20;

const STRING: DataType = { kind: "string" };
const LONGS = Seen.Long | Seen.WideLong;
const NUMBERS = LONGS | Seen.HugeInteger | Seen.Fraction | Seen.Double | Seen.QuotedNumber;

export function byName(a: Field, b: Field): number {
  return a.name < b.name ? -1 : 1;
}

function numberType(shapes: readonly Shape[], seen: number, { options, settings }: Reading): DataType {
  const has = (kinds: number): boolean => (seen & kinds) !== 0;
  if (!has(~LONGS)) return { kind: "long" };
  const wholeDigits = Math.max(has(LONGS) ? LONG_DIGITS : 0, ...shapes.map((shape) => shape.wholeDigits));
  const scale = Math.max(...shapes.map((shape) => shape.scale));
  const mustBeExact = settings.defaults !== "spark" && has(Seen.WideLong | Seen.HugeInteger);
  const wantsDecimal = mustBeExact || options.prefersDecimal || !has(Seen.Fraction);
  if (wantsDecimal && !has(Seen.Double) && wholeDigits + scale <= MOST_DIGITS) {
    return decimalType(Math.max(1, wholeDigits + scale), scale);
  }
  return mustBeExact || has(Seen.QuotedNumber) ? STRING : { kind: "double" };
}

/** `undefined` for a field that is left out: one that holds nothing, at any depth. */
function typeOf(shapes: readonly Shape[], reading: Reading): DataType | undefined {
  const { dropFieldIfAllNull, primitivesAsString } = reading.options;
  const all = shapes.reduce((bits, shape) => bits | shape.seen, 0);
  const seen = all & ~(Seen.EmptyString | Seen.NullWord);
  const hasNullWords = (all & Seen.NullWord) !== 0;
  if (seen === 0) return dropFieldIfAllNull && !hasNullWords ? undefined : STRING;
  if (seen === Seen.Timestamp) return { kind: "timestamp" };
  if (seen === Seen.Boolean && !primitivesAsString) return { kind: "boolean" };
  if ((seen & ~NUMBERS) === 0 && !primitivesAsString) return numberType(shapes, seen, reading);
  if (seen === Seen.Array && !hasNullWords) {
    const element = typeOf(
      shapes.flatMap((shape) => shape.element ?? []),
      reading,
    );
    return element && arrayType(element);
  }
  if (seen !== Seen.Object || hasNullWords) return STRING;
  const fields = fieldsOf(shapes, reading);
  return fields.length === 0 ? undefined : structType(fields);
}

/** The members that make one field each. */
function memberGroups(shapes: readonly Shape[]): Member[][] {
  const folded = new Set(shapes.flatMap((shape) => [...shape.fields.keys()]));
  return [...folded].flatMap((key) => {
    const all = shapes.flatMap((shape) => shape.fields.get(key) ?? []);
    const members = all.flatMap((namesakes) => namesakes.members);
    if (!all.some((namesakes) => namesakes.areDistinct)) return [members];
    const names = new Set(members.map((member) => member.name));
    return [...names].map((name) => members.filter((member) => member.name === name));
  });
}

/** A warning for each double, at any depth of the type, that has a number which it rounds. */
export function roundingWarnings(shapes: readonly Shape[], type: DataType, path: string): Warning[] {
  if (type.kind === "array")
    return roundingWarnings(
      shapes.flatMap((shape) => shape.element ?? []),
      type.element,
      path,
    );
  if (type.kind === "struct") {
    const groups = new Map(memberGroups(shapes).map((members) => [members[0].name, members]));
    return type.fields.flatMap((field) => {
      const inner = groups.get(field.name) ?? [];
      return roundingWarnings(inner, field.type, path === "" ? field.name : `${path}.${field.name}`);
    });
  }
  const example = shapes.find((shape) => shape.rounded !== undefined)?.rounded;
  return type.kind === "double" && example !== undefined ? [roundingWarning(path, example)] : [];
}

/** The fields of objects of these shapes, in the order of their names. */
export function fieldsOf(shapes: readonly Shape[], reading: Reading): Field[] {
  const fields = memberGroups(shapes).flatMap((members) => {
    const { name } = members[0];
    const type = typeOf(members, reading);
    return type === undefined || (name === "" && reading.settings.defaults === "spark")
      ? []
      : { name, type, nullable: true };
  });
  return fields.sort(byName);
}
