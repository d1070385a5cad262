// Builds a table's row from the values that a clause assigns. As in Delta Lake, the fields of structs match by name.

import type { Attribute } from "../../plan/expression.js";
import { callSyntax, resolvedSyntax, type Syntax } from "../../plan/syntax.js";
import {
  asNullable,
  type DataType,
  type Field,
  fieldIndex,
  isNested,
  STRING,
  type StructType,
  sameType,
  structType,
} from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import { suggest } from "../../types/suggest.js";
import { typeName } from "../../types/type-text.js";
import { fittedSyntax } from "../tables/column-rules.js";
import { nameOf, nullOf } from "./query-parts.js";

/** A column of a query, and the column or nested field of the table that it goes to. */
export interface AssignedValue {
  readonly path: readonly string[];
  readonly value: Attribute;
}

export interface AssignmentRules {
  /** Whether the table gets the columns and fields that it lacks, and a value may lack some of a struct's fields. */
  readonly evolvesSchema: boolean;
  /** Whether a value that a cast would change is an error, as in an append. */
  readonly isLossless: boolean;
}

const EVOLUTION_HINT = "To add it, use MERGE WITH SCHEMA EVOLUTION, or the option mergeSchema in an upsert.";

function text(value: string): Syntax {
  return { kind: "value", type: STRING, value };
}

function fieldNamed(fields: readonly Field[], name: string): Field | undefined {
  return fields[fieldIndex(fields, name, false)];
}

function namedStruct(fields: readonly Field[], valueFor: (field: Field) => Syntax): Syntax {
  return callSyntax("named_struct", ...fields.flatMap((field) => [text(field.name), valueFor(field)]));
}

/** `own`, with the fields that only `added` has. */
function evolvedType(own: DataType, added: DataType): DataType {
  if (own.kind === "array" && added.kind === "array")
    return { ...own, element: evolvedType(own.element, added.element) };
  if (own.kind === "map" && added.kind === "map") return { ...own, value: evolvedType(own.value, added.value) };
  if (own.kind !== "struct" || added.kind !== "struct") return own;
  const kept = own.fields.map((field) => {
    const other = fieldNamed(added.fields, field.name);
    return other === undefined ? field : { ...field, type: evolvedType(field.type, other.type) };
  });
  const extra = added.fields.filter(({ name }) => fieldNamed(own.fields, name) === undefined);
  return structType([...kept, ...asNullable(structType(extra)).fields]);
}

/** A table's schema with the columns and fields that some values need. */
export function evolvedSchema(schema: StructType, values: readonly AssignedValue[]): StructType {
  const wrap = (type: DataType, name: string): DataType => structType([{ name, type, nullable: true }]);
  const needed = values.map(({ path, value }) => path.reduceRight(wrap, value.type));
  return needed.reduce(evolvedType, schema) as StructType;
}

function cannotStore(column: string, from: DataType, to: DataType, hint: string): MillraceError {
  const reason = `it is ${typeName(to)} in the table, and cannot take ${typeName(from)}.`;
  return new MillraceError("DELTA_UPDATE_SCHEMA_MISMATCH_EXPRESSION", reason, { column, hint });
}

function convertStruct(
  value: Syntax,
  from: StructType,
  to: StructType,
  column: string,
  rules: AssignmentRules,
): Syntax {
  const sharesNoName = from.fields.every(({ name }) => fieldNamed(to.fields, name) === undefined);
  const isByPosition = sharesNoName && from.fields.length === to.fields.length;
  const hasExtra = from.fields.some(({ name }) => fieldNamed(to.fields, name) === undefined);
  const lacksSome = from.fields.length < to.fields.length && !rules.evolvesSchema;
  if (!isByPosition && (hasExtra || lacksSome)) throw cannotStore(column, from, to, EVOLUTION_HINT);
  const struct = namedStruct(to.fields, (field) => {
    const own = isByPosition ? from.fields[to.fields.indexOf(field)] : fieldNamed(from.fields, field.name);
    if (own === undefined) return nullOf(asNullable(field.type));
    return convert(
      { kind: "member", child: value, name: own.name },
      own.type,
      field.type,
      `${column}.${field.name}`,
      rules,
    );
  });
  return callSyntax("if", callSyntax("isnull", value), nullOf(asNullable(to)), struct);
}

function convertAtomic(
  value: Syntax,
  from: DataType,
  to: DataType,
  column: string,
  { isLossless }: AssignmentRules,
): Syntax {
  const cast: Syntax = { kind: "cast", child: value, type: to, isTry: false };
  if (!isLossless) return cast;
  const back: Syntax = { kind: "cast", child: cast, type: from, isTry: true };
  const start = text(
    `column "${column}" is ${typeName(to)} in the table, which cannot hold the ${typeName(from)} value `,
  );
  const failure = callSyntax(
    "raise_error",
    callSyntax("concat", start, { kind: "cast", child: value, type: STRING, isTry: false }),
  );
  return callSyntax("if", callSyntax("<=>", back, value), cast, failure);
}

function convert(value: Syntax, from: DataType, to: DataType, column: string, rules: AssignmentRules): Syntax {
  if (sameType(asNullable(from), asNullable(to))) return value;
  if (from.kind === "void") return nullOf(asNullable(to));
  if (from.kind === "struct" && to.kind === "struct") return convertStruct(value, from, to, column, rules);
  // The column's path is longer at each depth, so it names the parameters of nested lambdas apart.
  const [key, item] = [`${column} key`, `${column} item`];
  const each = (params: string[], param: string, own: DataType, wanted: DataType): Syntax => ({
    kind: "lambda",
    params,
    body: convert(nameOf(param), own, wanted, `${column}[]`, rules),
  });
  if (from.kind === "array" && to.kind === "array") {
    return callSyntax("transform", value, each([item], item, from.element, to.element));
  }
  if (from.kind === "map" && to.kind === "map") {
    const keyed = callSyntax("transform_keys", value, each([key, item], key, from.key, to.key));
    return callSyntax("transform_values", keyed, each([key, item], item, from.value, to.value));
  }
  if (isNested(from) || isNested(to)) throw cannotStore(column, from, to, "Cast it first.");
  return convertAtomic(value, from, to, column, rules);
}

/** A value that a field has before the change. */
interface OldValue {
  readonly syntax: Syntax;
  readonly type: DataType;
}

function checkAssigned(fields: readonly Field[], values: readonly AssignedValue[], depth: number): void {
  const unknown = values.find(({ path }) => fieldNamed(fields, path[depth]) === undefined);
  if (unknown === undefined) return;
  const names = fields.map(({ name }) => name);
  throw new MillraceError("UNRESOLVED_COLUMN", "the table has no such column.", {
    column: unknown.path.join("."),
    hint: [suggest(unknown.path[depth], names), EVOLUTION_HINT].join(" ").trim(),
  });
}

function newValue(
  field: Field,
  path: readonly string[],
  old: OldValue | undefined,
  all: readonly AssignedValue[],
  rules: AssignmentRules,
): Syntax {
  const { type } = field;
  const column = path.join(".");
  const values = all.filter((own) => fieldNamed([field], own.path[path.length - 1]) !== undefined);
  if (values.length === 0) return old ? convert(old.syntax, old.type, type, column, rules) : nullOf(asNullable(type));
  const whole = values.find((own) => own.path.length === path.length);
  if (whole !== undefined && values.length > 1) {
    throw new MillraceError("DELTA_CONFLICT_SET_COLUMN", "it is assigned more than once.", { column });
  }
  if (whole !== undefined) return convert(resolvedSyntax(whole.value), whole.value.type, type, column, rules);
  checkAssigned(type.kind === "struct" ? type.fields : [], values, path.length);
  return namedStruct((type as StructType).fields, (inner) => {
    const before = old?.type.kind === "struct" ? fieldNamed(old.type.fields, inner.name) : undefined;
    const syntax: Syntax | undefined = old && before && { kind: "member", child: old.syntax, name: before.name };
    return newValue(inner, [...path, inner.name], before && syntax && { syntax, type: before.type }, values, rules);
  });
}

/** A value for each of the schema's columns: the assigned one, or else the one among `old`, or else null. */
export function newRow(
  { fields }: StructType,
  old: readonly Attribute[],
  values: readonly AssignedValue[],
  rules: AssignmentRules,
): Syntax[] {
  checkAssigned(fields, values, 0);
  return fields.map((field, index) => {
    const own = index < old.length ? { syntax: resolvedSyntax(old[index]), type: old[index].type } : undefined;
    const value = newValue(field, [field.name], own, values, rules);
    return values.some(({ path }) => fieldNamed([field], path[0]) !== undefined) ? fittedSyntax(value, field) : value;
  });
}
