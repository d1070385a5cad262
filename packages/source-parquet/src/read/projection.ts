// Matches the fields that a scan wants to the file's own.
import { declarationHint, NameIndex, readMisfit, valuesConversion } from "@millrace/conversions";
import {
  childType,
  type DataType,
  type Field,
  MillraceError,
  type StructType,
  sameName,
  toMillraceError,
  typeName,
} from "@millrace/core/connector";
import type { RangeIndex } from "../metadata/pandas-index.js";
import { FIELD_ID } from "../metadata/structures.js";
import { firstLeaf, type LeafNode, type ListNode, type SchemaNode, type StructNode } from "./schema.js";
import { annotationOf } from "./types/annotation.js";
import { type Conversion, type ConversionContext, conversionOf } from "./types/conversion.js";
import { inferType } from "./types/infer.js";
import { MISMATCH } from "./types/numbers.js";

/** A leaf that is read. */
export interface LeafRead {
  readonly node: LeafNode;
  /** For errors. */
  readonly path: string;
  readonly type: DataType;
  readonly convert: Conversion;
}

/** How to make a vector. `leaf` is the index of a leaf below the node, whose levels give the node's shape. */
export type Projection = { readonly type: DataType } & (
  | { readonly kind: "missing" }
  // pandas' index, whose values are computed as longs.
  | { readonly kind: "range"; readonly index: RangeIndex; readonly convert: Conversion }
  // The file's type does not convert, which is an error at the first value that is not null.
  | { readonly kind: "mismatch"; readonly node: SchemaNode; readonly leaf: number; error(): MillraceError }
  | { readonly kind: "leaf"; readonly node: LeafNode; readonly leaf: number }
  | { readonly kind: "list"; readonly node: ListNode; readonly leaf: number; readonly item: Projection }
  | { readonly kind: "struct"; readonly node: StructNode; readonly leaf: number; readonly fields: Projection[] }
);

export interface MatchRules {
  readonly caseSensitive: boolean;
  readonly byFieldId: boolean;
  readonly rangeIndex: RangeIndex | undefined;
  conversionContext(path: string, leaf: LeafNode): ConversionContext;
}

const LONG: DataType = { kind: "long" };
const nameIndexes = new WeakMap<StructNode, NameIndex>();
const idIndexes = new WeakMap<StructNode, NameIndex>();

function mismatch(node: SchemaNode, type: DataType, column: string): MillraceError {
  const stored = inferType(node, column);
  const reason = `the file holds ${typeName(stored)}, which cannot be read as ${typeName(type)}.`;
  return new MillraceError(MISMATCH, reason, { column, hint: declarationHint(stored, type) });
}

function childIndex(parent: StructNode, isById: boolean): NameIndex {
  const indexes = isById ? idIndexes : nameIndexes;
  const index =
    indexes.get(parent) ??
    new NameIndex(parent.children.map(({ element }) => (isById ? `${element.fieldId}` : element.name)));
  indexes.set(parent, index);
  return index;
}

function findChild(parent: StructNode, { name, metadata }: Field, rules: MatchRules): SchemaNode | undefined {
  const id = rules.byFieldId ? metadata?.[FIELD_ID] : undefined;
  const positions = childIndex(parent, id !== undefined).find(
    id === undefined ? name : String(id),
    rules.caseSensitive,
  );
  const found = positions.map((position) => parent.children[position]);
  if (found.length <= 1) return found[0];
  const names = found.map(({ element }) => `"${element.name}"`).join(" and ");
  throw new MillraceError("AMBIGUOUS_COLUMN_OR_FIELD", `it could be any of the file's columns ${names}.`, {
    column: name,
    hint: "Spell the name exactly as one of them, or write the file again with distinct names.",
  });
}

/** Collects the leaves that the projections made with it need. */
export class Projector {
  readonly leaves: LeafRead[] = [];

  constructor(private readonly rules: MatchRules) {}

  columns(root: StructNode, { fields }: StructType): Projection[] {
    const wantsIds = this.rules.byFieldId && fields.some(({ metadata }) => metadata?.[FIELD_ID] !== undefined);
    if (wantsIds && root.children.every(({ element }) => element.fieldId === undefined)) {
      throw new MillraceError("PARQUET_FIELD_IDS_MISSING", "columns are matched by id, and the file has no ids.", {
        hint: "Match the columns by name, or write the file again with field ids.",
      });
    }
    return fields.map((field) => {
      const node = findChild(root, field, this.rules);
      return (node === undefined ? this.range(field) : undefined) ?? this.project(node, field.type, field.name);
    });
  }

  private range({ name, type }: Field): Projection | undefined {
    const { rangeIndex: index, caseSensitive } = this.rules;
    if (index === undefined || !sameName(index.name, name, caseSensitive)) return undefined;
    const convert = valuesConversion(LONG, type, readMisfit(MISMATCH, LONG, type));
    if (convert !== undefined) return { kind: "range", type, index, convert };
    const reason = `the pandas index holds whole numbers, which cannot be read as ${typeName(type)}.`;
    throw new MillraceError(MISMATCH, reason, { column: name, hint: "Declare the column as long." });
  }

  private project(node: SchemaNode | undefined, type: DataType, path: string): Projection {
    const anyLeaf = node && firstLeaf(node);
    if (node === undefined || anyLeaf === undefined) return { kind: "missing", type };
    const leaf = this.leaves.length;
    const projection = node.kind === "leaf" ? this.leaf(node, type, path) : this.nested(node, type, path, leaf);
    // None of the node's values is wanted, but a leaf's levels still tell which rows are null.
    if (this.leaves.length === leaf) {
      this.leaves.push({ node: anyLeaf, path, type: { kind: "void" }, convert: (physical) => physical });
    }
    return projection ?? { kind: "mismatch", type, node, leaf, error: () => mismatch(node, type, path) };
  }

  private nested(node: StructNode | ListNode, type: DataType, path: string, leaf: number): Projection | undefined {
    if (node.kind === "struct" && type.kind === "struct") {
      const fields = type.fields.map((field) =>
        this.project(findChild(node, field, this.rules), field.type, `${path}.${field.name}`),
      );
      return { kind: "struct", type, node, leaf, fields };
    }
    if (node.kind === "list" && type.kind === "array") {
      return { kind: "list", type, node, leaf, item: this.project(node.item, type.element, path) };
    }
    if (node.kind !== "map" || type.kind !== "map") return undefined;
    const entry = node.item as StructNode;
    const fields = [type.key, type.value].map((part, index) => this.project(entry.children[index], part, path));
    return {
      kind: "list",
      type,
      node,
      leaf,
      item: { kind: "struct", type: childType(type), node: entry, leaf, fields },
    };
  }

  private leaf(node: LeafNode, type: DataType, path: string): Projection | undefined {
    try {
      const annotation = annotationOf(node.element);
      const convert = conversionOf(annotation, type, this.rules.conversionContext(path, node));
      if (convert === undefined) return undefined;
      return { kind: "leaf", type, node, leaf: this.leaves.push({ node, path, type, convert }) - 1 };
    } catch (error) {
      throw toMillraceError(error, "CORRUPT_FILE", { column: path });
    }
  }
}
