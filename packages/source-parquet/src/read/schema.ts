// The file's schema as structs, lists and leaves, by the format's rules for both the standard and the old layouts.
import { corrupt, unsupported } from "../bytes.js";
import { Converted, MAX_NESTING, Physical, Repetition, type SchemaElement } from "../metadata/structures.js";

interface NodeBase {
  readonly element: SchemaElement;
  /** The definition level from which the value is not null. */
  readonly definition: number;
  /** The number of lists around the node. */
  readonly repetition: number;
}

export interface LeafNode extends NodeBase {
  readonly kind: "leaf";
  /** Its place among a row group's chunks. */
  readonly index: number;
}

export interface StructNode extends NodeBase {
  readonly kind: "struct";
  readonly children: readonly SchemaNode[];
}

/** A list has an item from level `definition + 1`. A map's item is a struct of key and value. */
export interface ListNode extends NodeBase {
  readonly kind: "list" | "map";
  readonly item: SchemaNode;
}

export type SchemaNode = LeafNode | StructNode | ListNode;

export interface SchemaTree {
  readonly root: StructNode;
  readonly leaves: readonly LeafNode[];
}

/** A repeated field is first read as a list of itself. This gives that list, if it is the group's only field. */
function onlyRepeated(children: readonly SchemaNode[]): ListNode | undefined {
  const [child] = children;
  const isRepeated = children.length === 1 && child.element.repetition === Repetition.REPEATED;
  return isRepeated && child.kind === "list" ? child : undefined;
}

/** In the standard layout the repeated group only wraps the item. In the old ones it is the item. */
function listItem(listName: string, repeated: SchemaNode): SchemaNode {
  if (repeated.kind !== "struct" || repeated.children.length !== 1) return repeated;
  const { name } = repeated.element;
  const isOldName = name === "array" || name === `${listName}_tuple`;
  const holdsRepeated = repeated.children[0].element.repetition === Repetition.REPEATED;
  return isOldName || holdsRepeated ? repeated : repeated.children[0];
}

function groupNode(base: NodeBase, children: readonly SchemaNode[]): SchemaNode {
  const { name, logicalType, convertedType } = base.element;
  const item = onlyRepeated(children)?.item;
  const isList = logicalType?.list !== undefined || convertedType === Converted.LIST;
  const isMap = logicalType?.map !== undefined || convertedType === Converted.MAP;
  if (item !== undefined && isList) return { ...base, kind: "list", item: listItem(name, item) };
  if (item?.kind === "struct" && (isMap || convertedType === Converted.MAP_KEY_VALUE)) {
    if (item.children.length === 2) return { ...base, kind: "map", item };
    if (item.children.length === 1) return { ...base, kind: "list", item: item.children[0] };
  }
  if (isList || isMap) throw corrupt(`the ${isList ? "list" : "map"} "${name}" does not have the fields of one.`);
  return { ...base, kind: "struct", children };
}

function checkLeaf({ name, type = -1, typeLength = 0 }: SchemaElement): void {
  const isKnown = type >= Physical.BOOLEAN && type <= Physical.FIXED_LEN_BYTE_ARRAY;
  const lacksLength = type === Physical.FIXED_LEN_BYTE_ARRAY && typeLength < 1;
  if (!isKnown || lacksLength) throw corrupt(`the column "${name}" has no valid type.`);
}

export function schemaTreeOf(elements: readonly SchemaElement[]): SchemaTree {
  const leaves: LeafNode[] = [];
  let next = 1;

  const readChildren = ({ element, definition, repetition }: NodeBase, depth: number): SchemaNode[] => {
    if (depth > MAX_NESTING) throw unsupported(`the schema is nested more than ${MAX_NESTING} levels deep.`);
    const children: SchemaNode[] = [];
    while (children.length < (element.childCount ?? 0)) children.push(readField(definition, repetition, depth + 1));
    return children;
  };

  const readNode = (base: NodeBase, depth: number): SchemaNode => {
    if (base.element.childCount || base.element.type === undefined) return groupNode(base, readChildren(base, depth));
    checkLeaf(base.element);
    const leaf: LeafNode = { ...base, kind: "leaf", index: leaves.length };
    leaves.push(leaf);
    return leaf;
  };

  const readField = (definition: number, repetition: number, depth: number): SchemaNode => {
    if (next >= elements.length) throw corrupt("the schema ends too early.");
    const element = elements[next++];
    if (element.repetition !== Repetition.REPEATED) {
      const own = Number(element.repetition === Repetition.OPTIONAL);
      return readNode({ element, definition: definition + own, repetition }, depth);
    }
    const item = readNode({ element, definition: definition + 1, repetition: repetition + 1 }, depth);
    return { kind: "list", element, definition, repetition, item };
  };

  if (elements.length === 0) throw corrupt("the schema is missing.");
  const base = { element: elements[0], definition: 0, repetition: 0 };
  const root: StructNode = { ...base, kind: "struct", children: readChildren(base, 0) };
  if (next !== elements.length) throw corrupt("the schema has columns that belong nowhere.");
  return { root, leaves };
}

export function firstLeaf(node: SchemaNode): LeafNode | undefined {
  if (node.kind === "leaf") return node;
  if (node.kind !== "struct") return firstLeaf(node.item);
  return node.children.map(firstLeaf).find((leaf) => leaf !== undefined);
}
