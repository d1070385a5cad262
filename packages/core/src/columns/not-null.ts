import type { Slot, StructType } from "../types/data-type.js";
import { countBits, setPositions } from "./bitmap.js";
import { asList, asStruct } from "./layouts.js";
import { flatten, take } from "./take.js";
import { type Batch, childType, type Vector } from "./vector.js";

function forbidsNull({ type, nullable }: Slot): boolean {
  if (!nullable) return true;
  if (type.kind === "struct") return type.fields.some(forbidsNull);
  if (type.kind === "array") return forbidsNull({ type: type.element, nullable: type.containsNull });
  return type.kind === "map" && forbidsNull({ type: type.value, nullable: type.valueContainsNull });
}

function findIn(vector: Vector, slot: Slot, path: string): string | undefined {
  if (!forbidsNull(slot)) return undefined;
  const { validity, length } = vector;
  const { type } = slot;
  if (!slot.nullable && countBits(validity, length) < length) return path;
  if (type.kind !== "struct" && type.kind !== "array" && type.kind !== "map") return undefined;
  const present = flatten(validity === null ? vector : take(vector, setPositions(validity, length)));
  if (type.kind === "struct") return findInFields(asStruct(present).children, type, `${path}.`);
  const nullable = type.kind === "map" || type.containsNull;
  return findIn(asList(present).child, { type: childType(type), nullable }, path);
}

function findInFields(vectors: readonly Vector[], { fields }: StructType, prefix: string): string | undefined {
  return fields.map((field, i) => findIn(vectors[i], field, prefix + field.name)).find((path) => path !== undefined);
}

/** The name of a column or nested field that holds null although the schema forbids it, if there is one. */
export function findForbiddenNull(batch: Batch, schema: StructType): string | undefined {
  return findInFields(batch.columns, schema, "");
}
