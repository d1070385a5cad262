import { asList, asStruct } from "../../columns/layouts.js";
import type { Value } from "../../columns/values.js";
import { childType } from "../../columns/vector.js";
import type { Call } from "../../plan/expression.js";
import { arrayType, type DataType, type MapType, mapType, type Slot, STRING } from "../../types/data-type.js";
import { commonTypes, isOrderable } from "../coercion.js";
import { scalar } from "../define.js";
import type { Family, Kernel } from "../definition.js";
import { ARRAY, MAP } from "../parameters.js";
import { invalidParameter } from "../row-failures.js";
import { elementOf, keyOf, mapValueOf } from "./elements.js";
import { checkedMap, type Entry } from "./map-keys.js";

export function mapOf(key: Slot, value: Slot): DataType | undefined {
  return isOrderable(key.type) ? mapType(key.type, value.type, value.nullable) : undefined;
}

/** The map's own buffers as an array: of its keys (0), its values (1) or its entries. */
function asArray(part?: 0 | 1): (call: Call) => Kernel {
  return ({ type }) =>
    (args) => {
      const map = asList(args[0]);
      return { ...map, type, child: part === undefined ? map.child : asStruct(map.child).children[part] };
    };
}

export const MAPS: Family = () => [
  scalar("map_keys", { args: [MAP], type: ([type]) => arrayType(keyOf(type).type), kernel: asArray(0) }),
  scalar("map_values", { args: [MAP], type: ([type]) => arrayType(mapValueOf(type).type), kernel: asArray(1) }),
  scalar("map_entries", {
    args: [MAP],
    type: ([type]) => arrayType(childType(type as MapType), false),
    kernel: asArray(),
  }),
  scalar("map_from_arrays", {
    args: [ARRAY, ARRAY],
    type: ([keys, values]) => mapOf(elementOf(keys), elementOf(values)),
    compute: (keys: Value[], values: Value[]) => {
      if (keys.length === values.length) return checkedMap(keys.map((key, i) => [key, values[i]]));
      throw invalidParameter("map_from_arrays", `there are ${keys.length} keys and ${values.length} values.`);
    },
  }),
  scalar("map_from_entries", {
    args: [ARRAY],
    type: ([type]) => {
      const entry = elementOf(type).type;
      return entry.kind === "struct" && entry.fields.length === 2 ? mapOf(entry.fields[0], entry.fields[1]) : undefined;
    },
    nullable: ([{ type }]) => elementOf(type).nullable || undefined,
    compute: (entries: (Entry | null)[]) => (entries.includes(null) ? null : checkedMap(entries as Entry[])),
  }),
  scalar("map_concat", {
    args: (args, settings) => (args.every(({ type }) => type.kind === "map") ? commonTypes(args, settings) : undefined),
    arity: [0, Infinity],
    type: ([type = mapType(STRING, STRING)]) => type,
    compute: (...maps: Entry[][]) => checkedMap(maps.flat()),
  }),
];
