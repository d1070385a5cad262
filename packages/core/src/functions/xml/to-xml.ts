import type { ValueFormatter } from "../../columns/text/format-value.js";
import type { Value } from "../../columns/values.js";
import { type DataType, isNested, STRING } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import type { Settings } from "../../types/settings.js";
import { scalar } from "../define.js";
import type { Family } from "../definition.js";
import { fieldFormatter } from "../field-text.js";
import { type FormatOptions, formatOptions } from "../format-options.js";
import { ANY, only } from "../parameters.js";
import { quoted } from "../row-failures.js";
import { XML_OPTIONS } from "./xml-members.js";

const OPTIONS = [...XML_OPTIONS, "arrayElementName", "indent"] as const;
const NAME = /^[\p{L}_:][\p{L}\p{M}\p{N}_:.·-]*$/u;
const IN_TEXT = /[<&\r]|(?<=\]\])>/g;
const IN_ATTRIBUTE = /[<&"\t\r\n]/g;
/** XML 1.0 cannot hold the other control characters, even as references. */
const FORBIDDEN = /[^\t\r\n -\ufffd]/;
const ENTITIES: Readonly<Record<string, string>> = { "<": "&lt;", ">": "&gt;", "&": "&amp;", '"': "&quot;" };

type Member = readonly [name: string, type: DataType, value: Value];

function escaped(text: string, special: RegExp): string {
  if (FORBIDDEN.test(text)) {
    throw new MillraceError("INVALID_PARAMETER_VALUE", `${quoted(text)} has a character that XML cannot hold.`, {
      hint: "Remove it with regexp_replace, or write base64() of the value.",
    });
  }
  return text.replace(special, (character) => ENTITIES[character] ?? `&#x${character.charCodeAt(0).toString(16)};`);
}

function checkedName(name: string): string {
  if (NAME.test(name)) return name;
  throw new MillraceError("INVALID_PARAMETER_VALUE", `${quoted(name)} is not a name that XML allows.`, {
    hint: "Rename the field.",
  });
}

class XmlWriter {
  private readonly formatters = new Map<DataType, ValueFormatter>();
  private readonly indent: string;

  constructor(
    private readonly options: FormatOptions<(typeof OPTIONS)[number]>,
    private readonly settings: Settings,
  ) {
    this.indent = options.indent ?? "    ";
  }

  /** As in Spark, a record without indentation ends with a line break. */
  record(type: DataType, value: Value): string {
    const name = this.options.rowTag ?? "ROW";
    return this.indent === "" ? `${this.element([name, type, value], "")}\n` : this.element([name, type, value], "\n");
  }

  /** `margin` is the line break and the indentation of the element's own line. */
  private element([name, type, value]: Member, margin: string): string {
    checkedName(name);
    if (value === null || !isNested(type)) return `<${name}>${escaped(this.text(type, value), IN_TEXT)}</${name}>`;
    const { attributePrefix = "_", valueTag = "_VALUE", nullValue } = this.options;
    const inner = margin + this.indent;
    let attributes = "";
    let content = "";
    let closingMargin = "";
    for (const [key, memberType, member] of this.members(type, value as Value[])) {
      if (member === null && nullValue === undefined) continue;
      if (key === valueTag) {
        content += escaped(this.text(memberType, member), IN_TEXT);
        closingMargin = "";
      } else if (attributePrefix !== "" && key.startsWith(attributePrefix)) {
        const text = escaped(this.text(memberType, member), IN_ATTRIBUTE);
        attributes += ` ${checkedName(key.slice(attributePrefix.length))}="${text}"`;
      } else {
        content += inner + this.element([key, memberType, member], inner);
        closingMargin = margin;
      }
    }
    return content === "" ? `<${name}${attributes}/>` : `<${name}${attributes}>${content}${closingMargin}</${name}>`;
  }

  /** A member that is an array is repeated for each of its items. */
  private members(type: DataType, values: readonly Value[]): Member[] {
    const repeated = ([name, member, value]: Member): Member[] =>
      member.kind === "array" && value !== null
        ? (value as Value[]).map((item) => [name, member.element, item])
        : [[name, member, value]];
    if (type.kind === "struct") return type.fields.flatMap((field, i) => repeated([field.name, field.type, values[i]]));
    if (type.kind !== "map") return repeated([this.options.arrayElementName ?? "item", type, values]);
    return (values as Value[][]).flatMap(([key, item]) => repeated([this.text(type.key, key), type.value, item]));
  }

  private text(type: DataType, value: Value): string {
    if (value === null) return this.options.nullValue ?? "";
    const format = this.formatters.get(type) ?? fieldFormatter(type, this.options, this.settings);
    this.formatters.set(type, format);
    return format(value);
  }
}

export const TO_XML: Family = () => [
  scalar("to_xml", {
    args: [only(({ kind }) => kind === "struct"), ANY],
    arity: [1, 2],
    constants: [1],
    type: (_, args) => formatOptions("to_xml", args[1], OPTIONS) && STRING,
    nullable: true,
    prepare: ({ args }, settings) => {
      const writer = new XmlWriter(formatOptions("to_xml", args[1], OPTIONS), settings);
      return (value: Value) => writer.record(args[0].type, value);
    },
  }),
];
