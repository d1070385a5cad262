import { compareValues } from "../../columns/compare.js";
import type { Call } from "../../plan/expression.js";
import { arrayType, type DataType, DOUBLE, LONG, STRING, structType, TIMESTAMP } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import type { Settings } from "../../types/settings.js";
import { typeToSql } from "../../types/type-text.js";
import { literalValue, scalar } from "../define.js";
import type { Family } from "../definition.js";
import { fieldType } from "../field-text.js";
import { formatOptions } from "../format-options.js";
import { ANY } from "../parameters.js";
import { quoted } from "../row-failures.js";
import type { Compute } from "../row-kernel.js";
import { XML_READ_OPTIONS, XmlMembers } from "./xml-members.js";
import { elementsOf, parseXml, textOf, type XmlNode } from "./xml-tree.js";

function commonType(types: readonly DataType[]): DataType {
  const kinds = [...new Set(types.map(({ kind }) => kind))].sort();
  if (kinds.length === 1) return types[0];
  return kinds.join() === "double,long" ? DOUBLE : kinds.join() === "date,timestamp" ? TIMESTAMP : STRING;
}

function schemaOfXml({ args }: Call, settings: Settings): Compute {
  const options = formatOptions("schema_of_xml", args[1], XML_READ_OPTIONS);
  const members = new XmlMembers(options);

  const typeOfText = (text: string): DataType =>
    /\d[dDfF]$/.test(text) ? STRING : fieldType(text, [LONG], options, settings);

  /** The type that holds all these nodes. */
  const typeOf = (nodes: readonly XmlNode[]): DataType => {
    if (nodes.some((node) => members.of(node).some(([, member]) => member.kind !== "text"))) return structOf(nodes);
    const texts = nodes.map((node) => members.valueText(textOf(node)) ?? "").filter((text) => text !== "");
    return commonType(texts.map(typeOfText));
  };

  /** A member that any of the elements has twice is an array. */
  const structOf = (elements: readonly XmlNode[]): DataType => {
    const found = new Map<string, { nodes: XmlNode[]; repeats: boolean }>();
    for (const [name, node] of elements.flatMap((element) => members.of(element))) {
      const field = found.get(name) ?? { nodes: [], repeats: false };
      field.repeats ||= field.nodes.at(-1)?.parent === node.parent;
      field.nodes.push(node);
      found.set(name, field);
    }
    const fields = [...found].map(([name, { nodes, repeats }]) => {
      return { name, type: repeats ? arrayType(typeOf(nodes)) : typeOf(nodes), nullable: true };
    });
    return structType(fields.sort((a, b) => compareValues(a.name, b.name)));
  };

  return (text: string) => {
    const document = parseXml(text);
    if (!("fault" in document)) return typeToSql(structOf(elementsOf(document)));
    throw new MillraceError("MALFORMED_RECORD_IN_PARSING", `${quoted(text)} is not XML. ${document.fault}.`);
  };
}

export const SCHEMA_OF_XML: Family = () => [
  scalar("schema_of_xml", {
    args: [STRING, ANY],
    arity: [1, 2],
    constants: [0, 1],
    type: (_, [xml]) => (literalValue(xml) === null ? undefined : STRING),
    nullable: false,
    prepare: schemaOfXml,
  }),
];
