// An element as Spark sees it: a record whose members are its attributes, its child elements and its runs of text.
import { type FormatOptions, flagOption, TIME_OPTIONS } from "../format-options.js";
import type { XmlNode } from "./xml-tree.js";

export const XML_OPTIONS = [...TIME_OPTIONS, "rowTag", "attributePrefix", "valueTag", "nullValue"] as const;
export const XML_READ_OPTIONS = [
  ...XML_OPTIONS,
  "mode",
  "columnNameOfCorruptRecord",
  "excludeAttribute",
  "ignoreSurroundingSpaces",
  "ignoreNamespace",
] as const;

export type XmlReadOptions = FormatOptions<(typeof XML_READ_OPTIONS)[number]>;

export class XmlMembers {
  readonly valueTag: string;
  private readonly attributePrefix: string;
  private readonly hasAttributes: boolean;
  private readonly trims: boolean;
  private readonly dropsPrefixes: boolean;

  constructor(private readonly options: XmlReadOptions) {
    this.valueTag = options.valueTag ?? "_VALUE";
    this.attributePrefix = options.attributePrefix ?? "_";
    this.hasAttributes = !flagOption(options, "excludeAttribute", false);
    this.trims = flagOption(options, "ignoreSurroundingSpaces", true);
    this.dropsPrefixes = flagOption(options, "ignoreNamespace", false);
  }

  /** In document order. Text that is only white space is layout, and no member. */
  of(element: XmlNode): [name: string, node: XmlNode][] {
    const members: [string, XmlNode][] = [];
    for (const node of this.hasAttributes ? element.attributes : []) {
      members.push([this.attributePrefix + this.nameOf(node), node]);
    }
    for (const node of element.children) {
      if (node.kind === "element") members.push([this.nameOf(node), node]);
      else if (node.kind === "text" && node.value?.trim() !== "") members.push([this.valueTag, node]);
    }
    return members;
  }

  /** The text that a value is read from, or null for `nullValue`. */
  valueText(written: string): string | null {
    const text = this.trims ? written.trim() : written;
    return text === this.options.nullValue ? null : text;
  }

  private nameOf({ name }: XmlNode): string {
    return this.dropsPrefixes ? name.slice(name.indexOf(":") + 1) : name;
  }
}
