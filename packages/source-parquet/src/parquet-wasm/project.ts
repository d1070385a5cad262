// Turns the physical values that parquet-wasm has decoded into the columns that a scan asks for.
import {
  arrayType,
  countBits,
  type DataType,
  type FlatVector,
  flatten,
  isValid,
  type ListVector,
  newBitmap,
  nullVector,
  type StructVector,
  setBit,
  structType,
  take,
  toMillraceError,
  type Vector,
  withNulls,
} from "@millrace/core/connector";
import type * as Arrow from "apache-arrow";
import { unsupported } from "../bytes.js";
import { Physical } from "../metadata/structures.js";
import { checkKeys } from "../read/assemble.js";
import type { LeafRead, Projection } from "../read/projection.js";
import type { SchemaNode } from "../read/schema.js";
import { OTHER_ENGINE_HINT } from "./library.js";

/** The other physical types are bytes. */
const PHYSICAL_TYPES: Readonly<Record<number, DataType>> = {
  [Physical.BOOLEAN]: { kind: "boolean" },
  [Physical.INT32]: { kind: "int" },
  [Physical.INT64]: { kind: "long" },
  [Physical.FLOAT]: { kind: "float" },
  [Physical.DOUBLE]: { kind: "double" },
};

/** The type of a node's physical values. Refuses a column to which parquet-wasm gives another shape than the format does. */
export function physicalType(node: SchemaNode, decoded: Arrow.DataType, { DataType }: typeof Arrow): DataType {
  const visit = (own: SchemaNode, type: Arrow.DataType): DataType => {
    const children: readonly Arrow.Field[] = type.children ?? [];
    if (own.kind === "leaf" && children.length === 0) {
      return PHYSICAL_TYPES[own.element.type ?? -1] ?? { kind: "binary" };
    }
    if (own.kind === "struct" && DataType.isStruct(type) && children.length === own.children.length) {
      const types = own.children.map((child, index) => visit(child, children[index].type));
      return structType(types.map((child, index) => ({ name: `${index}`, type: child, nullable: true })));
    }
    if ((own.kind === "list" || own.kind === "map") && (DataType.isList(type) || DataType.isMap(type))) {
      return arrayType(visit(own.item, children[0].type));
    }
    throw unsupported(`parquet-wasm would misread the layout of the column "${node.element.name}".`, OTHER_ENGINE_HINT);
  };
  return visit(node, decoded);
}

/** A field that cannot be null holds arbitrary values where its struct is null. This marks those as null too. */
function validityWithin({ validity, length }: FlatVector, parent: Uint8Array | null): Uint8Array | null {
  if (parent === null || validity === null) return parent ?? validity;
  const both = newBitmap(length);
  for (let row = 0; row < length; row++) {
    if (isValid(parent, row) && isValid(validity, row)) setBit(both, row);
  }
  return both;
}

function convertLeaf({ convert, path }: LeafRead, physical: FlatVector, validity: Uint8Array | null): Vector {
  const { length } = physical;
  const rows = new Int32Array(countBits(validity, length));
  for (let row = 0, count = 0; row < length; row++) {
    if (isValid(validity, row)) rows[count++] = row;
  }
  try {
    return withNulls(convert({ ...take(physical, rows), validity: null }), validity, length);
  } catch (error) {
    throw toMillraceError(error, "CORRUPT_FILE", { column: path });
  }
}

/** Makes the vector that a projection describes from the physical values of its node. */
export function project(
  projection: Extract<Projection, { node: SchemaNode }>,
  physical: FlatVector,
  leaves: readonly LeafRead[],
  parentValidity: Uint8Array | null = null,
): Vector {
  const { type } = projection;
  const { length } = physical;
  const validity = validityWithin(physical, parentValidity);
  switch (projection.kind) {
    case "leaf":
      return convertLeaf(leaves[projection.leaf], physical, validity);
    case "mismatch":
      if (countBits(validity, length) > 0) throw projection.error();
      return nullVector(type, length);
    case "struct": {
      const children = projection.fields.map((field) => {
        if (!("node" in field)) return nullVector(field.type, length);
        const child = (physical as StructVector).children[projection.node.children.indexOf(field.node)];
        return flatten(project(field, child, leaves, validity));
      });
      return { layout: "struct", type, length, validity, children };
    }
    case "list": {
      const { offsets, child: items } = physical as ListVector;
      const { item } = projection;
      const child = "node" in item ? flatten(project(item, items, leaves)) : nullVector(item.type, items.length);
      if (type.kind === "map") checkKeys(child as StructVector, projection.node.element.name);
      return { layout: "list", type, length, validity, offsets, child };
    }
  }
}
