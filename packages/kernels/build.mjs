// Compiles assembly/ to WebAssembly, and writes it to src/generated/ as text, with the types of its exports.
// A binary that is part of the JavaScript needs no file at run time, so it survives any bundler.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import asc from "assemblyscript/asc";
import { powersOfTenSource } from "./powers-of-ten.mjs";

const INITIAL_PAGES = 32;
const MAX_PAGES = 65_535;

const FLAGS = [
  "-O3 --noAssert --runtime minimal --use abort= --enable simd,threads --bindings esm --debug",
  // Addresses are 32 bits wide, so the warning about mixing them with 32-bit numbers says nothing.
  "--disableWarning 201",
  `--importMemory --sharedMemory --zeroFilledMemory --initialMemory ${INITIAL_PAGES} --maximumMemory ${MAX_PAGES}`,
].flatMap((line) => line.split(" "));

/** TypeScript's tools refuse a decorator on a function, so the source has `// @inline` as a comment. */
function readSource(name, folder) {
  const path = resolve(folder, name);
  return existsSync(path) ? readFileSync(path, "utf8").replace(/^( *)\/\/ @inline$/gm, "$1@inline") : null;
}

async function compile() {
  const outputs = new Map();
  const { error } = await asc.main(["assembly/index.ts", "--outFile", "kernels.wasm", ...FLAGS], {
    stderr: process.stderr,
    readFile: readSource,
    writeFile: (name, contents) => outputs.set(name, contents),
  });
  if (error) process.exit(1);
  return { binary: Buffer.from(outputs.get("kernels.wasm")), declarations: outputs.get("kernels.d.ts") };
}

/** The exported functions as members of an interface. A structure is passed by its address. */
function exportedMembers(declarations) {
  return [...declarations.matchAll(/^export declare function (.*)$/gm)].map(([, signature]) =>
    signature.replace(/__\w+(<\w+>)?( \| null)?/g, "number").replace(/\): boolean;$/, "): number;"),
  );
}

mkdirSync("assembly/generated", { recursive: true });
writeFileSync("assembly/generated/powers-of-ten.ts", powersOfTenSource());
const { binary, declarations } = await compile();
mkdirSync("src/generated", { recursive: true });
writeFileSync(
  "src/generated/binary.ts",
  `export const BINARY: string = "${binary.toString("base64")}";
export const BINARY_HASH: string = "${createHash("sha256").update(binary).digest("hex").slice(0, 16)}";
export const INITIAL_PAGES = ${INITIAL_PAGES};
export const MAX_PAGES = ${MAX_PAGES};
export interface Kernels {
  ${exportedMembers(declarations).join("\n  ")}
}
`,
);
