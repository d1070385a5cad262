// The four types of XPath 1.0, the conversions between them, and its operators and functions.
import { MillraceError } from "../../types/errors.js";
import { textOf, type XmlNode } from "./xml-tree.js";

/** A set of nodes is in document order. */
export type XPathValue = XmlNode[] | string | number | boolean;

export interface XPathContext {
  readonly node: XmlNode;
  readonly position: number;
  readonly size: number;
}

/** XPath never writes an exponent. */
function numberText(value: number): string {
  const [, sign, first, rest = "", exponent] = /^(-?)(\d)(?:\.(\d+))?e(.+)$/.exec(String(value)) ?? [];
  if (exponent === undefined) return String(value);
  const power = Number(exponent);
  return sign + (power < 0 ? `0.${"0".repeat(-power - 1)}${first}${rest}` : first + rest.padEnd(power, "0"));
}

export function asText(value: XPathValue): string {
  if (Array.isArray(value)) return value.length === 0 ? "" : textOf(value[0]);
  return typeof value === "number" ? numberText(value) : String(value);
}

export function asNumber(value: XPathValue): number {
  if (typeof value === "number" || typeof value === "boolean") return Number(value);
  const text = asText(value).trim();
  return /^-?(?:\d+(?:\.\d*)?|\.\d+)$/.test(text) ? Number(text) : Number.NaN;
}

export function asBoolean(value: XPathValue): boolean {
  return Array.isArray(value) ? value.length > 0 : Boolean(value);
}

export function asNodes(value: XPathValue): XmlNode[] {
  if (Array.isArray(value)) return value;
  throw new MillraceError("INVALID_PARAMETER_VALUE", `an XPath gives a ${typeof value} where nodes are needed.`, {
    hint: "For a single value, use xpath_string, xpath_double or xpath_boolean.",
  });
}

export function inDocumentOrder(nodes: readonly XmlNode[]): XmlNode[] {
  return [...new Set(nodes)].sort((a, b) => a.order - b.order);
}

type Operator = (left: XPathValue, right: XPathValue) => XPathValue;

/** A comparison with a set of nodes holds if it holds for any of them. */
function comparison(test: (left: XPathValue, right: XPathValue) => boolean): Operator {
  const operands = (side: XPathValue, other: XPathValue): XPathValue[] => {
    if (!Array.isArray(side)) return [side];
    return typeof other === "boolean" ? [asBoolean(side)] : side.map(textOf);
  };
  return (left, right) => {
    const rights = operands(right, left);
    return operands(left, right).some((a) => rights.some((b) => test(a, b)));
  };
}

function equal(left: XPathValue, right: XPathValue): boolean {
  if (typeof left === "boolean" || typeof right === "boolean") return asBoolean(left) === asBoolean(right);
  return typeof left === "number" || typeof right === "number" ? asNumber(left) === asNumber(right) : left === right;
}

/** The binary operators other than the union, from the loosest binding to the tightest. */
export const OPERATORS: readonly Readonly<Record<string, Operator>>[] = [
  { or: (a, b) => asBoolean(a) || asBoolean(b) },
  { and: (a, b) => asBoolean(a) && asBoolean(b) },
  { "=": comparison(equal), "!=": comparison((a, b) => !equal(a, b)) },
  {
    "<": comparison((a, b) => asNumber(a) < asNumber(b)),
    "<=": comparison((a, b) => asNumber(a) <= asNumber(b)),
    ">": comparison((a, b) => asNumber(a) > asNumber(b)),
    ">=": comparison((a, b) => asNumber(a) >= asNumber(b)),
  },
  { "+": (a, b) => asNumber(a) + asNumber(b), "-": (a, b) => asNumber(a) - asNumber(b) },
  {
    "*": (a, b) => asNumber(a) * asNumber(b),
    div: (a, b) => asNumber(a) / asNumber(b),
    mod: (a, b) => asNumber(a) % asNumber(b),
  },
];

export function localName({ name }: XmlNode): string {
  return name.slice(name.indexOf(":") + 1);
}

function substring([text, start, length]: XPathValue[]): string {
  const first = Math.round(asNumber(start));
  const end = length === undefined ? Infinity : first + Math.round(asNumber(length));
  return end > Math.max(first, 1) ? asText(text).slice(Math.max(first, 1) - 1, end - 1) : "";
}

function translate(text: string, from: string, to: string): string {
  const [sources, targets] = [[...from], [...to]];
  return Array.from(text, (each) => (sources.includes(each) ? (targets[sources.indexOf(each)] ?? "") : each)).join("");
}

type Body = (args: XPathValue[], context: XPathContext) => XPathValue;

function ofTexts(compute: (...texts: string[]) => XPathValue): Body {
  return (args) => compute(...args.map(asText));
}

function ofFirstNode(compute: (node: XmlNode) => string): Body {
  return ([nodes]) => asNodes(nodes).slice(0, 1).map(compute).join("");
}

/** A function whose one argument is left out gets the context node. */
export const XPATH_FUNCTIONS: Readonly<Record<string, readonly [min: number, max: number, body: Body]>> = {
  last: [0, 0, (_, { size }) => size],
  position: [0, 0, (_, { position }) => position],
  count: [1, 1, ([nodes]) => asNodes(nodes).length],
  name: [0, 1, ofFirstNode(({ name }) => name)],
  "local-name": [0, 1, ofFirstNode(localName)],
  string: [0, 1, ([value]) => asText(value)],
  concat: [2, Infinity, ofTexts((...texts) => texts.join(""))],
  "starts-with": [2, 2, ofTexts((text, start) => text.startsWith(start))],
  contains: [2, 2, ofTexts((text, part) => text.includes(part))],
  "substring-before": [2, 2, ofTexts((text, part) => text.slice(0, Math.max(0, text.indexOf(part))))],
  "substring-after": [
    2,
    2,
    ofTexts((text, part) => (text.includes(part) ? text.slice(text.indexOf(part) + part.length) : "")),
  ],
  substring: [2, 3, substring],
  "string-length": [0, 1, ofTexts((text) => text.length)],
  "normalize-space": [0, 1, ofTexts((text) => text.replace(/[ \t\r\n]+/g, " ").replace(/^ | $/g, ""))],
  translate: [3, 3, ofTexts(translate)],
  boolean: [1, 1, ([value]) => asBoolean(value)],
  not: [1, 1, ([value]) => !asBoolean(value)],
  true: [0, 0, () => true],
  false: [0, 0, () => false],
  number: [0, 1, ([value]) => asNumber(value)],
  sum: [1, 1, ([nodes]) => asNodes(nodes).reduce((total, node) => total + asNumber([node]), 0)],
  floor: [1, 1, ([value]) => Math.floor(asNumber(value))],
  ceiling: [1, 1, ([value]) => Math.ceil(asNumber(value))],
  round: [1, 1, ([value]) => Math.round(asNumber(value))],
};
