// The shape of the modules that scripts/extract-binaries.mjs writes.

/** The WebAssembly binary. */
export const base64: string;
/** The binary's own names for its imports and exports, where they differ from the usual ones. */
export const names: Readonly<Record<string, string>>;
