// biome-ignore lint/style/noRestrictedImports: the package is private, depends on nothing, and is bundled into core.
import { Decoder, Encoder } from "@millrace/zstd";

let decoder: Promise<Decoder> | undefined;
let encoder: Promise<Encoder> | undefined;

/** This thread's zstd decoder, loaded on first need. */
export function zstdDecoder(): Promise<Decoder> {
  decoder ??= Decoder.load();
  return decoder;
}

/** This thread's zstd encoder, loaded on first need. */
export function zstdEncoder(): Promise<Encoder> {
  encoder ??= Encoder.load();
  return encoder;
}
