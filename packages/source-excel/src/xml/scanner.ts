// A pull scanner for the XML of a workbook. It works on bytes and makes no strings, since a sheet has millions of tags.
// It sees a window of the part. Where a token runs past the window, it gives MORE; the caller then goes back to the start
// of what it was reading, such as a row, and tries again after `refill`.
//
// Prefixes of names are passed over. A document type is refused, so no entity can be defined.
import { bufferOf, TextBuilder, viewOf, withRoom } from "@millrace/core/connector";
import { corrupt, unsupported } from "../errors.js";
import { addUnescaped } from "./escapes.js";

export const START = 0;
export const END = 1;
export const TEXT = 2;
export const MORE = 3;
export type Token = typeof START | typeof END | typeof TEXT | typeof MORE;

const SPACE = 0x20;
const BANG = 0x21;
const QUOTE = 0x22;
const APOSTROPHE = 0x27;
const SLASH = 0x2f;
const COLON = 0x3a;
const LESS = 0x3c;
const EQUALS = 0x3d;
const GREATER = 0x3e;
const QUESTION = 0x3f;

const MAX_WINDOW_BYTES = 64 * 2 ** 20;
const CDATA_START = "<![CDATA[";
/** An attribute is noted as the number of its name, and the two ends of its value. */
const ATTRIBUTE_WORDS = 3;

/** The number by which the scanner knows a name. The names of a workbook's elements have different numbers. */
export function nameId(name: string): number {
  return [...name].reduce((id, letter) => (Math.imul(id, 131) + letter.charCodeAt(0)) | 0, 0);
}

export class XmlScanner {
  bytes: Uint8Array = new Uint8Array(0);
  view = viewOf(this.bytes);
  position = 0;
  /** Of the last tag. */
  name = 0;
  /** Whether the last start tag closed itself. No END follows such a tag. */
  isEmpty = false;
  /** The bytes of the last text, or of the attribute that was last found. */
  start = 0;
  end = 0;
  private isLiteral = false;
  private limit = 0;
  private attributes: Int32Array = new Int32Array(16 * ATTRIBUTE_WORDS);
  private attributeWords = 0;

  constructor(private readonly chunks: AsyncGenerator<Uint8Array>) {}

  /** Drops the bytes before `position`, and at least doubles the rest. False at the end of the part. */
  async refill(): Promise<boolean> {
    const isFirst = this.bytes.length === 0;
    const kept = this.limit - this.position;
    if (kept > MAX_WINDOW_BYTES) throw corrupt("an element of its XML is larger than 64 MB.");
    this.bytes.copyWithin(0, this.position, this.limit);
    this.position = 0;
    this.limit = kept;
    while (this.limit <= 2 * kept) {
      const { done, value } = await this.chunks.next();
      if (done) break;
      this.bytes = withRoom(this.bytes, this.limit + value.length);
      this.bytes.set(value, this.limit);
      this.limit += value.length;
    }
    this.view = viewOf(this.bytes);
    if (isFirst && this.limit > 1 && (this.bytes[0] >= 0xfe || this.bytes[0] === 0 || this.bytes[1] === 0)) {
      throw unsupported("its XML is not UTF-8.", "Save it again from a spreadsheet program.");
    }
    return this.limit > kept;
  }

  async close(): Promise<void> {
    await this.chunks.return(undefined);
  }

  next(): Token {
    const { bytes, limit, position } = this;
    if (position + 1 >= limit) return MORE;
    if (bytes[position] !== LESS) {
      let at = position + 1;
      while (at < limit && bytes[at] !== LESS) at++;
      return at === limit ? MORE : this.text(position, at, at, false);
    }
    const second = bytes[position + 1];
    return second === BANG || second === QUESTION ? this.declaration() : this.tag(second === SLASH);
  }

  /** Looks for an attribute of the last start tag, and sets `start` and `end` to its value. */
  find(name: number): boolean {
    const { attributes } = this;
    for (let at = 0; at < this.attributeWords; at += ATTRIBUTE_WORDS) {
      if (attributes[at] !== name) continue;
      this.start = attributes[at + 1];
      this.end = attributes[at + 2];
      return true;
    }
    return false;
  }

  /** The value of an attribute of the last start tag, as a string. */
  attribute(name: string): string | undefined {
    if (!this.find(nameId(name))) return undefined;
    const out = new TextBuilder();
    addUnescaped(this.bytes, this.start, this.end, out);
    return bufferOf(out.bytes).toString("utf8", 0, out.length);
  }

  /** Adds the last text, with its escapes resolved. */
  addText(out: TextBuilder): void {
    if (this.isLiteral) out.addBytes(this.view, this.start, this.end);
    else addUnescaped(this.bytes, this.start, this.end, out);
  }

  private text(start: number, end: number, next: number, isLiteral: boolean): Token {
    this.start = start;
    this.end = end;
    this.position = next;
    this.isLiteral = isLiteral;
    return TEXT;
  }

  /** A comment or an instruction counts as empty text. */
  private declaration(): Token {
    const rest = bufferOf(this.bytes).subarray(0, this.limit);
    const opening = rest.toString("latin1", this.position, this.position + CDATA_START.length);
    if (opening.length < CDATA_START.length) return MORE;
    const closing =
      opening[1] === "?" ? "?>" : opening.startsWith("<!--") ? "-->" : opening === CDATA_START ? "]]>" : "";
    if (closing === "") {
      throw unsupported(
        "its XML declares a document type or entities, which no workbook needs.",
        "Save it again from a spreadsheet program.",
      );
    }
    const end = rest.indexOf(closing, this.position + 2);
    if (end < 0) return MORE;
    return this.text(
      opening === CDATA_START ? this.position + CDATA_START.length : end,
      end,
      end + closing.length,
      true,
    );
  }

  private tag(isEnd: boolean): Token {
    const { bytes, limit } = this;
    let at = this.position + (isEnd ? 2 : 1);
    let name = 0;
    for (; at < limit; at++) {
      const byte = bytes[at];
      if (byte <= SPACE || byte === GREATER || byte === SLASH) break;
      name = byte === COLON ? 0 : (Math.imul(name, 131) + byte) | 0;
    }
    this.name = name;
    this.attributeWords = 0;
    for (name = 0; at < limit; at++) {
      const byte = bytes[at];
      if (byte === GREATER) {
        this.isEmpty = bytes[at - 1] === SLASH;
        this.position = at + 1;
        return isEnd ? END : START;
      }
      if (byte === QUOTE || byte === APOSTROPHE) {
        const start = ++at;
        while (at < limit && bytes[at] !== byte) at++;
        this.noteAttribute(name, start, at);
        name = 0;
      } else if (byte > SPACE && byte !== EQUALS) {
        name = byte === COLON ? 0 : (Math.imul(name, 131) + byte) | 0;
      }
    }
    return MORE;
  }

  private noteAttribute(name: number, start: number, end: number): void {
    const at = this.attributeWords;
    if (at === this.attributes.length) this.attributes = withRoom(this.attributes, 2 * at);
    this.attributes[at] = name;
    this.attributes[at + 1] = start;
    this.attributes[at + 2] = end;
    this.attributeWords = at + ATTRIBUTE_WORDS;
  }
}

/** Calls `visit` for each token of a small part, with the name of the element that holds the token. */
export async function walk(
  chunks: AsyncGenerator<Uint8Array>,
  visit: (token: Token, xml: XmlScanner, parent: number) => void,
): Promise<void> {
  const xml = new XmlScanner(chunks);
  const open: number[] = [];
  try {
    while (await xml.refill()) {
      for (let token = xml.next(); token !== MORE; token = xml.next()) {
        if (token === END && open.pop() !== xml.name) throw corrupt("its XML is damaged.");
        visit(token, xml, open.at(-1) ?? 0);
        if (token === START && !xml.isEmpty) open.push(xml.name);
      }
    }
  } finally {
    await xml.close();
  }
  if (open.length > 0) throw corrupt("its XML is cut off.");
}
