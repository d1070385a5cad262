// Between text and bytes: character sets, hex, base 64 and base 32.

import { isUtf8 } from "node:buffer";
import { bufferOf, plainBytes } from "../../columns/bytes.js";
import type { Expression } from "../../plan/expression.js";
import { BINARY, LONG, STRING } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import { derived, literalValue, scalar, stringLiteral } from "../define.js";
import type { Builder, Family, FunctionDefinition } from "../definition.js";
import { oneOf } from "../parameters.js";
import { invalidParameter, quoted } from "../row-failures.js";

const BYTE_ORDER_MARK = "\ufeff";
const LONE_SURROGATE = /[\ud800-\udfff]/u;
const NOT_BASE64_DIGITS = /[^A-Za-z0-9+/]/g;
// biome-ignore lint/suspicious/noControlCharactersInRegex: Java counts the four ASCII separators as white space.
const JAVA_WHITE_SPACE = /[\t-\r\x1c-\x20\u1680\u2000-\u2006\u2008-\u200a\u2028\u2029\u205f\u3000]/g;
const BASE32_DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567";

/** Each gives `undefined` for what the set cannot hold. */
interface Charset {
  encode(text: string): Buffer | undefined;
  decode(bytes: Buffer): string | undefined;
}

function singleByte(highest: number): Charset {
  const fits = (text: string): boolean => [...text].every((character) => character.charCodeAt(0) <= highest);
  return {
    encode: (text) => (fits(text) ? Buffer.from(text, "latin1") : undefined),
    decode: (bytes) => [bytes.toString("latin1")].find(fits),
  };
}

function utf16(isBigEndian: boolean): Charset {
  const ordered = (bytes: Buffer): Buffer => (isBigEndian ? Buffer.from(bytes).swap16() : bytes);
  return {
    encode: (text) => ordered(Buffer.from(text, "utf16le")),
    decode: (bytes) =>
      bytes.length % 2 === 0
        ? [ordered(bytes).toString("utf16le")].find((text) => !LONE_SURROGATE.test(text))
        : undefined,
  };
}

const UTF_32: Charset = {
  encode: (text) => Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0) ?? 0).buffer).swap32(),
  decode: (bytes) => {
    const codes = Array.from({ length: bytes.length >>> 2 }, (_, i) => bytes.readUInt32BE(4 * i));
    if (bytes.length % 4 !== 0 || codes.some((code) => code > 0x10ffff)) return undefined;
    return codes
      .map((code) => String.fromCodePoint(code))
      .join("")
      .replace(/^\ufeff/, "");
  },
};

const CHARSETS = new Map<string, Charset>([
  ["US-ASCII", singleByte(0x7f)],
  ["ISO-8859-1", singleByte(0xff)],
  ["UTF-8", { encode: (text) => Buffer.from(text), decode: (bytes) => (isUtf8(bytes) ? bytes.toString() : undefined) }],
  ["UTF-16BE", utf16(true)],
  ["UTF-16LE", utf16(false)],
  [
    "UTF-16",
    {
      encode: (text) => utf16(true).encode(text && BYTE_ORDER_MARK + text),
      decode: (bytes) =>
        utf16(bytes[0] !== 0xff || bytes[1] !== 0xfe)
          .decode(bytes)
          ?.replace(/^\ufeff/, ""),
    },
  ],
  ["UTF-32", UTF_32],
]);

function recode<Result>(name: string, convert: (charset: Charset) => Result | undefined): Result {
  const charset = CHARSETS.get(name.toUpperCase());
  if (charset === undefined)
    throw invalidParameter(quoted(name), `a character set is one of ${[...CHARSETS.keys()].join(", ")}.`);
  const result = convert(charset);
  if (result === undefined) throw new MillraceError("MALFORMED_CHARACTER_CODING", `a value is not valid in ${name}.`);
  return result;
}

function unhex(text: string): Uint8Array | null {
  return /^[\da-f]*$/i.test(text) ? plainBytes(Buffer.from(text.length % 2 === 0 ? text : `0${text}`, "hex")) : null;
}

/** Java's MIME decoder, which passes over characters that are not its own, except between two padding signs. */
function unbase64(written: string): Uint8Array | null {
  const paddingAt = written.includes("=") ? written.indexOf("=") : written.length;
  const digits = written.slice(0, paddingAt).replace(NOT_BASE64_DIGITS, "");
  const padding = written.slice(paddingAt);
  const leftOver = digits.length % 4;
  const isPadded = (leftOver === 3 || (leftOver === 2 && padding[1] === "=")) && !/[A-Za-z0-9+/]/.test(padding);
  const isWhole = padding === "" ? leftOver !== 1 : isPadded;
  return isWhole ? plainBytes(Buffer.from(digits, "base64")) : null;
}

/** `to_binary` is stricter: it passes over only Java's white space, and nothing may follow the padding. */
function strictUnbase64(written: string): Uint8Array | null {
  const padding = written.endsWith("==") ? 2 : Number(written.endsWith("="));
  const digits = written.slice(0, written.length - padding).replace(JAVA_WHITE_SPACE, "");
  const isValid = digits.search(NOT_BASE64_DIGITS) < 0 && (padding === 0 || (digits.length + padding) % 4 === 0);
  return isValid ? unbase64(written) : null;
}

function toBase32(bytes: Uint8Array): string {
  const bits = Array.from(bytes, (byte) => byte.toString(2).padStart(8, "0")).join("");
  const text = bits.replace(/.{1,5}/g, (group) => BASE32_DIGITS[Number.parseInt(group.padEnd(5, "0"), 2)]);
  return text.padEnd(Math.ceil(text.length / 8) * 8, "=");
}

function fromBase32(text: string): Uint8Array {
  const digits = [...text.toUpperCase()].map((digit) => BASE32_DIGITS.indexOf(digit)).filter((digit) => digit >= 0);
  const bits = digits.map((digit) => digit.toString(2).padStart(5, "0")).join("");
  return Uint8Array.from(bits.match(/.{8}/g) ?? [], (byte) => Number.parseInt(byte, 2));
}

function converted(bytes: Uint8Array | null, text: string, format: string): Uint8Array {
  if (bytes !== null) return bytes;
  throw new MillraceError("CONVERSION_INVALID_INPUT", `${quoted(text)} is not ${format}.`, {
    hint: "Use try_to_binary to get null for such values.",
  });
}

const BINARY_FORMATS = new Map<string, (text: string) => Uint8Array | null>([
  ["hex", unhex],
  ["base64", strictUnbase64],
  ...["utf-8", "utf8"].map((name) => [name, (text: string) => new TextEncoder().encode(text)] as const),
]);

function toBinary(name: string, isLenient: boolean): FunctionDefinition {
  return scalar(name, {
    args: [STRING, STRING],
    arity: [1, 2],
    constants: [1],
    type: (_, [, format]) =>
      isLenient || BINARY_FORMATS.has(String(literalValue(format) ?? "hex").toLowerCase()) ? BINARY : undefined,
    nullable: (args) => isLenient || String(literalValue(args[1])).toLowerCase() !== "base64" || undefined,
    compute: (text: string, format: string = "hex") => {
      const bytes = BINARY_FORMATS.get(format.toLowerCase())?.(text) ?? null;
      return isLenient ? bytes : converted(bytes, text, format);
    },
  });
}

/** With more than two arguments, `decode` is Oracle's: a value, pairs of a match and a result, and a default. */
function decode([value, ...rest]: readonly Expression[], build: Builder): Expression {
  if (rest.length === 1) return build.call("decode_text", value, rest[0]);
  const branches = rest.map((arg, i) => (i % 2 === 0 && i < rest.length - 1 ? build.call("<=>", value, arg) : arg));
  return build.call("when", ...branches, ...(rest.length % 2 === 0 ? [stringLiteral(null)] : []));
}

export const ENCODING: Family = () => [
  scalar("encode", {
    args: [STRING, STRING],
    type: BINARY,
    nullable: true,
    compute: (text: string, name: string) => plainBytes(recode(name, (charset) => charset.encode(text))),
  }),
  scalar("decode_text", {
    isInternal: true,
    args: [BINARY, STRING],
    type: STRING,
    nullable: true,
    compute: (bytes: Uint8Array, name: string) => recode(name, (charset) => charset.decode(bufferOf(bytes))),
  }),
  derived("decode", [2, Infinity], decode),
  scalar("hex", {
    args: [oneOf(LONG, BINARY, STRING)],
    type: STRING,
    compute: (value: bigint | string | Uint8Array) =>
      (typeof value === "bigint"
        ? BigInt.asUintN(64, value).toString(16)
        : Buffer.from(value).toString("hex")
      ).toUpperCase(),
  }),
  scalar("unhex", { args: [STRING], type: BINARY, nullable: true, compute: unhex }),
  scalar("base64", {
    args: [BINARY],
    type: STRING,
    compute: (bytes: Uint8Array) =>
      bufferOf(bytes)
        .toString("base64")
        .replace(/.{76}(?=.)/g, "$&\r\n"),
  }),
  scalar("unbase64", {
    args: [STRING],
    type: BINARY,
    compute: (text: string) => converted(unbase64(text), text, "base64"),
  }),
  scalar("to_base32", { args: [BINARY], type: STRING, compute: toBase32 }),
  scalar("from_base32", { args: [STRING], type: BINARY, compute: fromBase32 }),
  toBinary("to_binary", false),
  toBinary("try_to_binary", true),
];
