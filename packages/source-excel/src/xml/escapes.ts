// XML's entities, and Excel's own `_x000D_` for the characters that XML cannot hold.
import { bufferOf, type TextBuilder } from "@millrace/core/connector";
import { corrupt } from "../errors.js";

const CARRIAGE_RETURN = 0x0d;
const AMPERSAND = 0x26;
const UNDERSCORE = 0x5f;
const LETTER_X = 0x78;

const NAMED: Readonly<Record<string, string>> = {
  "&amp;": "&",
  "&lt;": "<",
  "&gt;": ">",
  "&quot;": '"',
  "&apos;": "'",
};
const ESCAPE = /&[^;&]{0,12};?|_x[\dA-Fa-f]{4}_|\r\n?/g;
const NEEDS_ESCAPE = /[&<>"\r\ufffe\uffff]|[^\t\n -\uffff]|_(?=x[\dA-Fa-f]{4})/g;

function meaningOf(text: string): string {
  // XML reads every line break as a line feed.
  if (text[0] === "\r") return "\n";
  if (text[0] === "_") return String.fromCharCode(Number.parseInt(text.slice(2, -1), 16));
  const [, hex, decimal] = /^&#(?:x([\da-f]+)|(\d+));$/i.exec(text) ?? [];
  const code = hex === undefined ? Number(decimal) : Number.parseInt(hex, 16);
  if (code <= 0x10ffff) return String.fromCodePoint(code);
  if (Object.hasOwn(NAMED, text)) return NAMED[text];
  throw corrupt(`its XML has the unknown entity ${JSON.stringify(text)}.`);
}

/** Adds the text that some bytes of XML stand for. */
export function addUnescaped(bytes: Uint8Array, start: number, end: number, out: TextBuilder): void {
  out.reserve(end - start);
  const target = out.bytes;
  let to = out.length;
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (byte === AMPERSAND || byte === CARRIAGE_RETURN || (byte === UNDERSCORE && bytes[at + 1] === LETTER_X)) {
      out.length = to;
      out.addText(bufferOf(bytes).toString("utf8", at, end).replace(ESCAPE, meaningOf));
      return;
    }
    target[to++] = byte;
  }
  out.length = to;
}

function escapeOf(character: string): string {
  if (/[&<>"\r]/.test(character)) return `&#${character.charCodeAt(0)};`;
  return `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`;
}

/** A text as it must stand in an element or an attribute. */
export function escaped(text: string): string {
  return text.replace(NEEDS_ESCAPE, escapeOf);
}
