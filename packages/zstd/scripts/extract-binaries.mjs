// Takes libzstd's WebAssembly out of two npm packages, and writes each binary as a module for the build to bundle.
// The packages' own JavaScript is not used: it hides errors, and lets the memory detach its buffer as it grows.
// @foxglove/wasm-zstd has the encoder, and zstddec a decoder that can stream.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";

const HEADER_BYTES = 8;
const MEMORY_SECTION = 5;
const HAS_MAXIMUM = 1;
const IS_SHARED = 2;

/** Marks the module's memory as shared, so that growing it detaches no buffer. The code itself needs no change. */
function withSharedMemory(wasm) {
  let at = HEADER_BYTES;
  const readNumber = () => {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      const byte = wasm[at++];
      value += (byte & 0x7f) * 2 ** shift;
      if (byte < 0x80) return value;
    }
  };
  while (at < wasm.length) {
    const section = wasm[at++];
    const size = readNumber();
    if (section === MEMORY_SECTION && readNumber() === 1 && wasm[at] === HAS_MAXIMUM) {
      wasm[at] |= IS_SHARED;
      return wasm;
    }
    at += size;
  }
  throw new Error("The module has no memory with a maximum size.");
}

function write(name, wasm, names, credit) {
  const lines = [
    `/*! Zstandard, Copyright (c) Meta Platforms, Inc. and affiliates, BSD-3-Clause. ${credit} */`,
    `export const base64 = "${withSharedMemory(wasm).toString("base64")}";`,
    `export const names = ${JSON.stringify(names)};`,
  ];
  writeFileSync(`.cache/${name}.js`, `${lines.join("\n")}\n`);
}

mkdirSync(".cache", { recursive: true });

// The encoder's imports and exports have minified names, which its JavaScript maps to those of the C functions.
const encoderUrl = import.meta.resolve("@foxglove/wasm-zstd");
const glue = readFileSync(new URL("wasm-zstd.js", encoderUrl), "utf8");
const exported = [...glue.matchAll(/Module\["_(\w+)"\]=Module\["asm"\]\["(\w+)"\]/g)].map(([, name, own]) => [
  name,
  own,
]);
const imported = [...glue.matchAll(/"(\w+)":_(emscripten_\w+)/g)].map(([, own, name]) => [name, own]);
const encoderNames = {
  ...Object.fromEntries([...exported, ...imported]),
  memory: /wasmMemory=Module\["asm"\]\["(\w+)"\]/.exec(glue)[1],
  _initialize: /addOnInit\(Module\["asm"\]\["(\w+)"\]/.exec(glue)[1],
};
const encoder = readFileSync(new URL("wasm-zstd.wasm", encoderUrl));
write("encoder", encoder, encoderNames, "Built by @foxglove/wasm-zstd, MIT.");

const decoderSource = readFileSync(new URL(import.meta.resolve("zstddec/stream")), "utf8");
write("decoder", Buffer.from(/const wasm = "([^"]+)"/.exec(decoderSource)[1], "base64"), {}, "Built by zstddec, MIT.");
