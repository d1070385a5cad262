let crc32: ((bytes: Uint8Array) => number) | undefined;

/** The CRC-32 of a page's stored bytes, signed as in its header. zlib is loaded on first need. */
export function pageChecksum(bytes: Uint8Array): number {
  crc32 ??= process.getBuiltinModule("node:zlib").crc32;
  return crc32(bytes) | 0;
}
