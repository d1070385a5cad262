import {
  arrayType,
  type DataType,
  type Field,
  mapType,
  parseSchema,
  type StructType,
  structType,
  toMillraceError,
} from "@millrace/core/connector";
import { FIELD_ID, SparkKey } from "../../metadata/structures.js";
import type { ReadOptions } from "../../options.js";
import type { Footer } from "../footer.js";
import type { LeafNode, SchemaNode, StructNode } from "../schema.js";
import { annotationOf, naturalType } from "./annotation.js";

/** Spark's own schema is the only place that tells an interval from a number, and holds the fields' metadata. */
function sparkSchema({ keyValues }: Footer): StructType | undefined {
  const json = keyValues.get(SparkKey.SCHEMA);
  try {
    return json === undefined ? undefined : parseSchema(json);
  } catch {
    // It names a type that we lack, and the Parquet schema will do.
    return undefined;
  }
}

function leafType({ element }: LeafNode, stated: DataType | undefined, options: ReadOptions): DataType {
  const annotation = annotationOf(element);
  if (options.nanosAsLong && annotation.kind === "timestamp" && annotation.unit === "nanos") return { kind: "long" };
  if (options.binaryAsString && annotation.kind === "binary" && stated === undefined) return { kind: "string" };
  const type = naturalType(annotation);
  if (type.kind === "int" && stated?.kind === "year_month_interval") return stated;
  if (type.kind === "long" && stated?.kind === "day_time_interval") return stated;
  return type.kind === "binary" && stated?.kind === "string" ? stated : type;
}

function fieldsOf(node: StructNode, stated: DataType | undefined, options: ReadOptions, prefix: string): Field[] {
  return node.children.map((child, index) => {
    const { name, fieldId } = child.element;
    const candidate = stated?.kind === "struct" ? stated.fields[index] : undefined;
    const known = candidate?.name === name ? candidate : undefined;
    const field = { name, type: typeOf(child, known?.type, options, prefix + name), nullable: true };
    const hasId = options.matchByFieldId && fieldId !== undefined;
    const metadata = hasId ? { ...known?.metadata, [FIELD_ID]: fieldId } : known?.metadata;
    return metadata === undefined ? field : { ...field, metadata };
  });
}

function typeOf(node: SchemaNode, stated: DataType | undefined, options: ReadOptions, path: string): DataType {
  switch (node.kind) {
    case "struct":
      return structType(fieldsOf(node, stated, options, `${path}.`));
    case "list":
      return arrayType(typeOf(node.item, stated?.kind === "array" ? stated.element : undefined, options, path));
    case "map": {
      const [key, value] = (node.item as StructNode).children;
      const map = stated?.kind === "map" ? stated : undefined;
      return mapType(typeOf(key, map?.key, options, path), typeOf(value, map?.value, options, path));
    }
    case "leaf":
      try {
        return leafType(node, stated, options);
      } catch (error) {
        throw toMillraceError(error, "CORRUPT_FILE", { column: path });
      }
  }
}

export function inferSchema(footer: Footer, options: ReadOptions): StructType {
  return structType(fieldsOf(footer.root, sparkSchema(footer), options, ""));
}

export function inferType(node: SchemaNode, path: string): DataType {
  return typeOf(node, undefined, {}, path);
}

function holdsOnlyNulls({ metadata }: Footer, leaf: LeafNode): boolean {
  return metadata.rowGroups.every(({ columns }) => {
    const chunk = columns[leaf.index].metadata;
    return chunk !== undefined && (chunk.statistics?.nullCount ?? 0) === chunk.valueCount;
  });
}

/** The inferred type of a node, with `void` for each leaf whose statistics show only nulls. */
export function valueType(footer: Footer, node: SchemaNode, type: DataType): DataType {
  if (node.kind === "leaf") return holdsOnlyNulls(footer, node) ? { kind: "void" } : type;
  if (node.kind === "struct") {
    const { fields } = type as StructType;
    return structType(
      fields.map((field, at) => ({ ...field, type: valueType(footer, node.children[at], field.type) })),
    );
  }
  if (type.kind !== "map") return type.kind === "array" ? arrayType(valueType(footer, node.item, type.element)) : type;
  const [key, value] = (node.item as StructNode).children;
  return mapType(valueType(footer, key, type.key), valueType(footer, value, type.value));
}
