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

interface DecoderLibrary extends Library {
  ZSTD_createDCtx(): number;
  ZSTD_freeDCtx(context: number): void;
  ZSTD_decompress(target: number, room: number, source: number, size: number): number;
  /** Stops at the end of each frame, and gives 0 there. Refuses a frame that claims a window above 128 MB. */
  ZSTD_decompressStream(context: number, output: number, input: number): number;
}

const BUFFER_BYTES = 256 * 1024;
/** ZSTD_inBuffer and ZSTD_outBuffer are three words, padded here to four: a pointer, a size and a position. */
const DESCRIPTOR_BYTES = 16;
const FRAME_HEAD_BYTES = 32;

/** A buffer of the streaming functions, with its descriptor before it. */
class StreamBuffer {
  private readonly descriptor: Uint32Array;
  readonly start: number;

  constructor(
    library: Library,
    readonly pointer: number,
  ) {
    this.descriptor = new Uint32Array(library.memory.buffer, pointer, 3);
    this.start = pointer + DESCRIPTOR_BYTES;
  }

  get position(): number {
    return this.descriptor[2];
  }

  rewind(size: number): void {
    this.descriptor.set([this.start, size, 0]);
  }
}

/** Decompresses zstd frames and checks their checksums, as in `(await Decoder.load()).decompress(bytes, 1000)`. */
export class Decoder {
  private constructor(private readonly library: DecoderLibrary) {}

  /** Starts a decoder with a memory of its own. One for each thread is enough. */
  static async load(): Promise<Decoder> {
    return new Decoder(instantiate(await import("#binary/decoder")));
  }

  /** Throws on damage, and on more than `maxSize` bytes. The size that a frame claims is never allocated. */
  decompress(bytes: Uint8Array, maxSize: number): Uint8Array {
    const { library } = this;
    const block = allocate(library, bytes.length + maxSize + 2 * ALIGNMENT);
    try {
      const input = alignedLike(block, bytes);
      const output = aligned(input + bytes.length);
      bytesAt(library, input, bytes.length).set(bytes);
      return copyOut(library, output, checked(library.ZSTD_decompress(output, maxSize, input, bytes.length)));
    } finally {
      library.free(block);
    }
  }

  /**
   * Decompresses frames of any size, from chunks of at most 256 KB. After each frame, skippable ones included,
   * `onFrame` gets its first 32 bytes.
   */
  async *stream(chunks: AsyncIterable<Uint8Array>, onFrame: (head: Uint8Array) => void): AsyncGenerator<Uint8Array> {
    const { library } = this;
    const block = allocate(library, 2 * (DESCRIPTOR_BYTES + BUFFER_BYTES));
    const context = library.ZSTD_createDCtx();
    const input = new StreamBuffer(library, block);
    const output = new StreamBuffer(library, input.start + BUFFER_BYTES);
    let head: number[] = [];
    let isInFrame = false;
    try {
      for await (const chunk of chunks) {
        bytesAt(library, input.start, chunk.length).set(chunk);
        input.rewind(chunk.length);
        do {
          const from = input.position;
          output.rewind(BUFFER_BYTES);
          isInFrame = checked(library.ZSTD_decompressStream(context, output.pointer, input.pointer)) > 0;
          head.push(...chunk.subarray(from, Math.min(input.position, from + FRAME_HEAD_BYTES - head.length)));
          if (!isInFrame) {
            onFrame(Uint8Array.from(head));
            head = [];
          }
          yield copyOut(library, output.start, output.position);
        } while (input.position < chunk.length || (isInFrame && output.position === BUFFER_BYTES));
      }
      if (isInFrame) throw new Error("unexpected end of file");
    } finally {
      library.ZSTD_freeDCtx(context);
      library.free(block);
    }
  }
}
