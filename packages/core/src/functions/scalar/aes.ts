// AES in Spark's layout: the initialization vector, the ciphertext, and for GCM the authentication tag.
import type { CipherGCM, DecipherGCM } from "node:crypto";
import { BINARY, STRING } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import { scalar, stringLiteral } from "../define.js";
import type { Family, FunctionDefinition } from "../definition.js";
import { invalidParameter } from "../row-failures.js";

interface Mode {
  readonly name: string;
  readonly padding: string;
  readonly ivBytes: number;
  readonly tagBytes: number;
}

const MODES: readonly Mode[] = [
  { name: "GCM", padding: "NONE", ivBytes: 12, tagBytes: 16 },
  { name: "CBC", padding: "PKCS", ivBytes: 16, tagBytes: 0 },
  { name: "ECB", padding: "PKCS", ivBytes: 0, tagBytes: 0 },
];

function checkedMode(name: string, padding: string, aad: Uint8Array): Mode {
  const mode = MODES.find((each) => each.name === name.toUpperCase());
  if (mode === undefined || !["DEFAULT", mode.padding].includes(padding.toUpperCase())) {
    throw new MillraceError("UNSUPPORTED_FEATURE", "this mode or padding of AES is not supported.", {
      hint: "Use GCM with the padding NONE, or CBC or ECB with PKCS.",
    });
  }
  if (aad.length === 0 || mode.tagBytes > 0) return mode;
  throw new MillraceError("UNSUPPORTED_FEATURE", `AES-${mode.name} takes no additional authenticated data.`);
}

function algorithm(caller: string, key: Uint8Array, mode: Mode): string {
  if ([16, 24, 32].includes(key.length)) return `aes-${8 * key.length}-${mode.name.toLowerCase()}`;
  throw invalidParameter(caller, `a key has 16, 24 or 32 bytes, not ${key.length}.`);
}

function encrypt(
  input: Uint8Array,
  key: Uint8Array,
  name: string,
  padding: string,
  givenIv: Uint8Array,
  aad: Uint8Array,
): Uint8Array {
  const crypto = process.getBuiltinModule("node:crypto");
  const mode = checkedMode(name, padding, aad);
  const iv = givenIv.length > 0 ? givenIv : crypto.randomBytes(mode.ivBytes);
  if (iv.length !== mode.ivBytes) {
    if (mode.ivBytes === 0) throw new MillraceError("UNSUPPORTED_FEATURE", "AES-ECB takes no initialization vector.");
    throw invalidParameter("aes_encrypt", `an initialization vector of ${mode.name} has ${mode.ivBytes} bytes.`);
  }
  const cipher = crypto.createCipheriv(algorithm("aes_encrypt", key, mode), key, iv) as CipherGCM;
  if (aad.length > 0) cipher.setAAD(aad);
  const parts = [iv, cipher.update(input), cipher.final()];
  return Buffer.concat(mode.tagBytes > 0 ? [...parts, cipher.getAuthTag()] : parts);
}

function decrypt(input: Uint8Array, key: Uint8Array, name: string, padding: string, aad: Uint8Array): Uint8Array {
  const mode = checkedMode(name, padding, aad);
  const cipherName = algorithm("aes_decrypt", key, mode);
  const end = input.length - mode.tagBytes;
  if (end < mode.ivBytes) throw invalidParameter("aes_decrypt", `a value is too short for AES-${mode.name}.`);
  const iv = input.subarray(0, mode.ivBytes);
  const decipher = process.getBuiltinModule("node:crypto").createDecipheriv(cipherName, key, iv) as DecipherGCM;
  if (mode.tagBytes > 0) decipher.setAuthTag(input.subarray(end)).setAAD(aad);
  try {
    return Buffer.concat([decipher.update(input.subarray(mode.ivBytes, end)), decipher.final()]);
  } catch {
    throw invalidParameter("aes_decrypt", "a value is damaged, or was not encrypted with this key and mode.");
  }
}

function tryDecrypt(...args: Parameters<typeof decrypt>): Uint8Array | null {
  try {
    return decrypt(...args);
  } catch (error) {
    if (error instanceof MillraceError) return null;
    throw error;
  }
}

function decrypting(name: string, compute: typeof tryDecrypt): FunctionDefinition {
  return scalar(name, {
    args: [BINARY, BINARY, STRING, STRING, BINARY],
    defaults: ["GCM", "DEFAULT", ""].map(stringLiteral),
    type: BINARY,
    nullable: true,
    compute,
  });
}

export const AES: Family = () => [
  scalar("aes_encrypt", {
    args: [BINARY, BINARY, STRING, STRING, BINARY, BINARY],
    defaults: ["GCM", "DEFAULT", "", ""].map(stringLiteral),
    type: BINARY,
    nullable: true,
    // A function that sees nulls is computed for each row of a dictionary, so equal values get different vectors.
    takesNull: true,
    compute: (...args: Parameters<typeof encrypt>) => (args.some((arg) => arg === null) ? null : encrypt(...args)),
  }),
  decrypting("aes_decrypt", decrypt),
  decrypting("try_aes_decrypt", tryDecrypt),
];
