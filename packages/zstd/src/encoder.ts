import {
  ALIGNMENT,
  aligned,
  alignedLike,
  allocate,
  bytesAt,
  checked,
  copyOut,
  instantiate,
  type Library,
} from "./library.js";

interface EncoderLibrary extends Library {
  compressBound(size: number): number;
  /** The size of the frame, or a negative number. */
  compress(target: number, room: number, source: number, size: number, level: number): number;
}

const LEVEL = 3;

/** Compresses to zstd frames, as in `(await Encoder.load()).compress(bytes)`. */
export class Encoder {
  private constructor(private readonly library: EncoderLibrary) {}

  /** Starts an encoder with a memory of its own. One for each thread is enough. */
  static async load(): Promise<Encoder> {
    return new Encoder(instantiate(await import("#binary/encoder")));
  }

  /** One frame that states its size, and has no checksum. */
  compress(bytes: Uint8Array): Uint8Array {
    const { library } = this;
    const room = library.compressBound(bytes.length);
    const block = allocate(library, bytes.length + room + 2 * ALIGNMENT);
    try {
      const input = alignedLike(block, bytes);
      const output = aligned(input + bytes.length);
      bytesAt(library, input, bytes.length).set(bytes);
      const size = library.compress(output, room, input, bytes.length, LEVEL);
      return copyOut(library, output, checked(size));
    } finally {
      library.free(block);
    }
  }
}
