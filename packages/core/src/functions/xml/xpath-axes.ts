import type { XmlNode } from "./xml-tree.js";

/** The nodes along an axis, nearest first. */
export type Axis = (node: XmlNode) => XmlNode[];

function withDescendants(node: XmlNode, found: XmlNode[] = []): XmlNode[] {
  found.push(node);
  for (const child of node.children) withDescendants(child, found);
  return found;
}

export function withAncestors(node: XmlNode): XmlNode[] {
  const found: XmlNode[] = [];
  for (let at: XmlNode | undefined = node; at !== undefined; at = at.parent) found.push(at);
  return found;
}

function siblings({ kind, parent }: XmlNode): XmlNode[] {
  return kind === "attribute" ? [] : (parent?.children ?? []);
}

function following(node: XmlNode): XmlNode[] {
  const after = withAncestors(node).flatMap((at) => at.parent?.children.filter(({ order }) => order > at.order) ?? []);
  return after.flatMap((at) => withDescendants(at));
}

function precedingSiblings(node: XmlNode): XmlNode[] {
  return siblings(node)
    .filter(({ order }) => order < node.order)
    .reverse();
}

function preceding(node: XmlNode): XmlNode[] {
  return withAncestors(node)
    .flatMap(precedingSiblings)
    .flatMap((at) => withDescendants(at).reverse());
}

export const AXES: Readonly<Record<string, Axis>> = {
  ancestor: (node) => withAncestors(node).slice(1),
  "ancestor-or-self": withAncestors,
  attribute: (node) => node.attributes.filter(({ name }) => !/^xmlns(?::|$)/.test(name)),
  child: (node) => node.children,
  descendant: (node) => withDescendants(node).slice(1),
  "descendant-or-self": (node) => withDescendants(node),
  following,
  "following-sibling": (node) => siblings(node).filter(({ order }) => order > node.order),
  parent: (node) => (node.parent === undefined ? [] : [node.parent]),
  preceding,
  "preceding-sibling": precedingSiblings,
  self: (node) => [node],
};
