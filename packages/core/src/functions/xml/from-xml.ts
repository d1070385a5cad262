import type { Value } from "../../columns/values.js";
import type { Call, Expression } from "../../plan/expression.js";
import { asNullable, type DataType, isFloating, type MapType, STRING, type StructType } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import type { Settings } from "../../types/settings.js";
import { typeName } from "../../types/type-text.js";
import { declaredType, hasOnlyTextKeys, withConstantSchema } from "../declared-type.js";
import { scalar } from "../define.js";
import type { Family } from "../definition.js";
import { fieldParser } from "../field-text.js";
import { failsFast, formatOptions } from "../format-options.js";
import { ANY } from "../parameters.js";
import { quoted } from "../row-failures.js";
import type { Compute } from "../row-kernel.js";
import { XML_READ_OPTIONS, XmlMembers, type XmlReadOptions } from "./xml-members.js";
import { elementsOf, parseXml, textOf, type XmlNode } from "./xml-tree.js";

/** Gives `undefined` for a node that is not of its type. */
type Converter = (node: XmlNode) => Value | undefined;

interface Reading {
  readonly options: XmlReadOptions;
  readonly members: XmlMembers;
  readonly settings: Settings;
}

/** What an element with children is as a string. As in Spark, its entities are not escaped again. */
function innerXml(node: XmlNode): string {
  const parts = node.children.map((child) => {
    if (child.kind !== "element") return child.kind === "text" ? child.value : "";
    const attributes = child.attributes.map(({ name, value }) => ` ${name}="${value}"`).join("");
    return `<${child.name}${attributes}>${innerXml(child)}</${child.name}>`;
  });
  return parts.join("");
}

function atomConverter(type: DataType, { options, members, settings }: Reading): Converter {
  const parse = fieldParser(type, options, settings);
  return (node) => {
    if (type.kind === "string") return members.valueText(node.value ?? innerXml(node));
    if (elementsOf(node).length > 0) return undefined;
    const text = members.valueText(textOf(node));
    if (text === null || text === "") return null;
    if (type.kind === "boolean" && (text === "1" || text === "0")) return text === "1";
    return parse(isFloating(type) ? text.replaceAll(",", "") : text);
  };
}

/** Fills `values` from an element, up to the first member that does not fit. It tells whether all did. */
function structFiller({ fields }: StructType, reading: Reading): (element: XmlNode, values: Value[]) => boolean {
  const key = (name: string): string => (reading.settings.caseSensitive ? name : name.toLowerCase());
  const positions = new Map(fields.map(({ name }, i) => [key(name), i]));
  const converters = fields.map(({ type }) => converter(type.kind === "array" ? type.element : type, reading));
  return (element, values) => {
    for (const [name, node] of reading.members.of(element)) {
      const position = positions.get(key(name));
      if (position === undefined) continue;
      const value = converters[position](node);
      if (value === undefined) return false;
      if (fields[position].type.kind !== "array") values[position] = value;
      else if (values[position] === null) values[position] = [value];
      else (values[position] as Value[]).push(value);
    }
    return true;
  };
}

function mapConverter(type: MapType, reading: Reading): Converter {
  const convert = converter(type.value, reading);
  return (node) => {
    if (node.children[0]?.value?.trim()) return undefined;
    const entries = new Map(reading.members.of(node).map(([name, member]) => [name, convert(member)]));
    if ([...entries.values()].includes(undefined)) return undefined;
    return entries.size === 0 ? null : ([...entries] as Value);
  };
}

function converter(type: DataType, reading: Reading): Converter {
  switch (type.kind) {
    case "struct": {
      const fill = structFiller(type, reading);
      return (node) => {
        const values: Value[] = type.fields.map(() => null);
        return node.kind === "element" && fill(node, values) ? values : undefined;
      };
    }
    case "map":
      return mapConverter(type, reading);
    case "array":
      throw new MillraceError(
        "UNSUPPORTED_DATATYPE",
        "XML has no form for an array directly inside an array or a map.",
        {
          hint: "Put a struct between them, with a field named after the inner element.",
        },
      );
    default:
      return atomConverter(type, reading);
  }
}

function resultType([, schema, options]: readonly Expression[]): DataType | undefined {
  const type = declaredType("from_xml", schema);
  failsFast("from_xml", formatOptions("from_xml", options, XML_READ_OPTIONS));
  return type.kind === "struct" && hasOnlyTextKeys(type) ? asNullable(type) : undefined;
}

function fromXml(call: Call, settings: Settings): Compute {
  const type = call.type as StructType;
  const options = formatOptions("from_xml", call.args[2], XML_READ_OPTIONS);
  const isStrict = failsFast("from_xml", options);
  const fill = structFiller(type, { options, members: new XmlMembers(options), settings });
  const corruptName = options.columnNameOfCorruptRecord ?? "_corrupt_record";
  const corruptAt = type.fields.findIndex((field) => field.name === corruptName && field.type.kind === "string");
  return (text: string) => {
    const values: Value[] = type.fields.map(() => null);
    const document = parseXml(text);
    if (!("fault" in document) && fill(elementsOf(document)[0], values)) return values;
    if (isStrict) {
      const reason = "fault" in document ? `. ${document.fault}` : ` of the type ${typeName(type)}`;
      throw new MillraceError("MALFORMED_RECORD_IN_PARSING", `${quoted(text)} is not XML${reason}.`, {
        hint: "Leave the mode unset to get null for what does not fit.",
      });
    }
    if (corruptAt >= 0) values[corruptAt] = text;
    return values;
  };
}

export const FROM_XML: Family = () => [
  scalar("from_xml", {
    args: [STRING, ANY],
    arity: [2, 3],
    constants: [2],
    complete: withConstantSchema,
    type: (_, args) => resultType(args),
    nullable: true,
    prepare: fromXml,
  }),
];
