import { type DataType, type Field, type StructType, sameType } from "../types/data-type.js";
import { MillraceError } from "../types/errors.js";
import { asList, asStruct } from "./layouts.js";
import { flatten } from "./take.js";
import { type Batch, childType, type Vector } from "./vector.js";

function pickFields(from: readonly Field[], vectors: readonly Vector[], to: readonly Field[]): Vector[] {
  return to.map(({ name, type }) => {
    const index = from.findIndex((field) => field.name === name);
    if (index < 0) throw new MillraceError("CONNECTOR_ERROR", `the scan gives no column "${name}".`);
    return narrow(vectors[index], type);
  });
}

function narrow(vector: Vector, type: DataType): Vector {
  if (sameType(vector.type, type)) return vector;
  if (type.kind === "array" || type.kind === "map") {
    const list = asList(flatten(vector));
    return { ...list, type, child: flatten(narrow(list.child, childType(type))) };
  }
  if (type.kind !== "struct" || vector.type.kind !== "struct") return vector;
  const struct = asStruct(flatten(vector));
  return { ...struct, type, children: pickFields(vector.type.fields, struct.children, type.fields).map(flatten) };
}

/** Cuts a batch of schema `from` down to the columns and nested fields of `to`, by name, without copying. */
export function selectFields(batch: Batch, from: StructType, to: StructType): Batch {
  return { length: batch.length, columns: pickFields(from.fields, batch.columns, to.fields) };
}
