// A default is JSON. It is encoded as the value that a writer would have stored, so that the usual decoders read it.
import { incompatible } from "../errors.js";
import type { AvroType } from "../schema/parse.js";
import { Output } from "../write/output.js";

/** False if the value is not of the type. */
function encode(value: unknown, type: AvroType, out: Output): boolean {
  switch (type.kind) {
    case "null":
      return value === null;
    case "boolean":
      out.addByte(Number(value));
      return typeof value === "boolean";
    case "int":
    case "long":
      if (!Number.isSafeInteger(value)) return false;
      out.addLong(Number(value) | 0, Math.floor(Number(value) / 2 ** 32));
      return true;
    case "float":
    case "double":
      out.addAll(type.kind === "float" ? Float32Array.of(Number(value)) : Float64Array.of(Number(value)));
      return typeof value === "number" || /^(NaN|-?Infinity)$/.test(String(value));
    case "string":
    case "bytes":
    case "fixed": {
      const bytes = Buffer.from(String(value), type.kind === "string" ? "utf8" : "latin1");
      if (type.kind !== "fixed") out.addInt(bytes.length);
      out.addAll(bytes);
      return typeof value === "string" && (type.kind !== "fixed" || bytes.length === type.size);
    }
    case "enum":
      out.addInt(type.symbols.indexOf(String(value)));
      return type.symbols.includes(String(value));
    case "union": {
      const start = out.length;
      return type.members.some((member, index) => {
        out.length = start;
        out.addInt(index);
        return encode(value, member, out);
      });
    }
    default:
      return typeof value === "object" && value !== null && encodeParts(value, type, out);
  }
}

function encodeParts(value: object, type: AvroType, out: Output): boolean {
  if (Array.isArray(value) !== (type.kind === "array")) return false;
  const parts = new Map(Object.entries(value));
  if (type.kind === "record") {
    return type.fields.every((field) =>
      encode(parts.has(field.name) ? parts.get(field.name) : field.defaultValue, field.type, out),
    );
  }
  if (parts.size > 0) out.addInt(parts.size);
  for (const [key, item] of parts) {
    if (type.kind === "map") encode(key, { kind: "string" }, out);
    if (!("items" in type && encode(item, type.items, out))) return false;
  }
  out.addInt(0);
  return true;
}

/** The bytes of a field's default. Throws if it has none, or one that is not of its type. */
export function defaultBytes(value: unknown, type: AvroType, path: string): Uint8Array {
  if (value === undefined)
    throw incompatible("the file lacks this field, and the reader's schema gives it no default.", path);
  const out = new Output();
  if (!encode(value, type, out))
    throw incompatible(`the default ${JSON.stringify(value)} is not of the field's type.`, path);
  return out.bytes.slice(0, out.length);
}
