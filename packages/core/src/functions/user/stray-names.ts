// An object's member that the schema lacks is left out, which is how a user picks columns. But where the same object
// also lacks one of the schema's names, the member is likely that name misspelt, and its value would be lost.

import { types } from "node:util";
import { isRecord, memberOf } from "../../columns/from-js.js";
import { type DataType, isNested, type StructType } from "../../types/data-type.js";
import type { Warning } from "../../types/settings.js";
import { byNearness } from "../../types/suggest.js";

const MAX_WARNINGS = 8;

type Check = (value: unknown) => void;

function structCheck({ fields }: StructType, path: string, found: Map<string, Warning>): Check {
  const names = fields.map(({ name }) => name);
  const known = new Set(names);
  const nested = fields.flatMap(({ name, type }, index) =>
    isNested(type) ? [{ name, index, check: valueCheck(type, `${path}${name}.`, found) }] : [],
  );
  return (value) => {
    if (Array.isArray(value)) for (const { index, check } of nested) check(value[index]);
    if (!isRecord(value)) return;
    for (const { name, check } of nested) check(memberOf(value, name));
    if (names.every((name) => name in value)) return;
    for (const key of Object.keys(value)) {
      if (known.has(key) || found.has(path + key) || found.size >= MAX_WARNINGS) continue;
      const [missing] = byNearness(
        key,
        names.filter((name) => !(name in value)),
      );
      const message =
        `A row has "${path}${key}", which the schema lacks, and no "${path}${missing}", which is null there. ` +
        "Use the schema's names, in the same case, or add the name to the schema.";
      found.set(path + key, { code: "UNKNOWN_FIELD", message });
    }
  };
}

function valueCheck(type: DataType, path: string, found: Map<string, Warning>): Check {
  if (type.kind === "struct") return structCheck(type, path, found);
  const itemType = type.kind === "array" ? type.element : type.kind === "map" ? type.value : undefined;
  if (itemType === undefined || !isNested(itemType)) return () => {};
  const check = valueCheck(itemType, path, found);
  return (value) => {
    const items = types.isMap(value) ? value.values() : Object.values(value ?? []);
    for (const item of items) check(item);
  };
}

/** A warning for each name, at any depth, that the rows seem to have in place of one of the schema's. */
export function strayNameWarnings(rows: readonly unknown[], schema: StructType): Warning[] {
  const found = new Map<string, Warning>();
  const check = structCheck(schema, "", found);
  for (const row of rows) check(row);
  return [...found.values()];
}
