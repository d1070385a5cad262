// XML text as a tree. The parser follows no DTD and no external entity, so a document cannot make it read anything.
import type * as Parser from "@rgrove/parse-xml";

export interface XmlNode {
  readonly kind: "document" | "element" | "attribute" | "text" | "comment" | "processing-instruction";
  /** With its prefix. Empty for a kind that has no name. */
  readonly name: string;
  /** Null for a document and an element. */
  readonly value: string | null;
  readonly parent: XmlNode | undefined;
  /** The place in document order. */
  readonly order: number;
  readonly attributes: XmlNode[];
  readonly children: XmlNode[];
}

let parser: typeof Parser | undefined;

function treeOf(document: Parser.XmlDocument): XmlNode {
  let count = 0;
  const create = (kind: XmlNode["kind"], name: string, value: string | null, parent?: XmlNode): XmlNode => {
    return { kind, name, value, parent, order: count++, attributes: [], children: [] };
  };
  const addChildren = (parent: XmlNode, source: Parser.XmlDocument | Parser.XmlElement): void => {
    for (const child of source.children) {
      if ("attributes" in child) {
        const element = create("element", child.name, null, parent);
        parent.children.push(element);
        for (const [name, value] of Object.entries(child.attributes)) {
          element.attributes.push(create("attribute", name, value, element));
        }
        addChildren(element, child);
      } else if ("text" in child) {
        parent.children.push(create("text", "", child.text, parent));
      } else if ("content" in child) {
        const name = "name" in child ? child.name : "";
        parent.children.push(create(name === "" ? "comment" : "processing-instruction", name, child.content, parent));
      }
    }
  };
  const root = create("document", "", null);
  addChildren(root, document);
  return root;
}

/** The document, or what is wrong with the text. */
export function parseXml(text: string, keepsComments = false): XmlNode | { readonly fault: string } {
  parser ??= process.getBuiltinModule("node:module").createRequire(import.meta.url)(
    "@rgrove/parse-xml",
  ) as typeof Parser;
  try {
    return treeOf(parser.parseXml(text, { preserveComments: keepsComments }));
  } catch (error) {
    if (error instanceof RangeError) return { fault: "It is nested too deeply" };
    if (error instanceof parser.XmlError) return { fault: error.message.split("\n")[0] };
    throw error;
  }
}

export function elementsOf(node: XmlNode): XmlNode[] {
  return node.children.filter(({ kind }) => kind === "element");
}

/** A node's own value, or all the text inside it. */
export function textOf(node: XmlNode): string {
  return (
    node.value ??
    node.children.map((child) => (child.kind === "text" || child.kind === "element" ? textOf(child) : "")).join("")
  );
}
