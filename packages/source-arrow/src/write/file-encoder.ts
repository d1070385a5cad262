import {
  BATCH_ROWS,
  type Batch,
  type ByteSink,
  batchBytes,
  blockCodec,
  concatBatches,
  type FileEncoder,
  type FormatWriter,
  plainBytes,
  type StructType,
  takeBatch,
} from "@millrace/core/connector";
import { compressFrame } from "../lz4-frame.js";
import { CONTINUATION, Codec, MAGIC } from "../metadata/layout.js";
import type { WriteOptions } from "../options.js";
import { batchBody, type Compressor, paddingFor } from "./body.js";
import { batchMessage, footer, schemaMessage } from "./metadata.js";

/** Fewer rows than BATCH_ROWS wait for more, unless they take this much memory. */
const MAX_PENDING_BYTES = 4 * 2 ** 20;
/** Smaller parts are joined, so that they do not cost a write each. */
const MIN_WRITE_BYTES = 32 * 1024;

function words(...values: number[]): Uint8Array {
  return plainBytes(Int32Array.from(values));
}

function framed(message: Uint8Array): Uint8Array {
  const padding = paddingFor(message.length);
  return Buffer.concat([words(CONTINUATION, message.length + padding.length), message, padding]);
}

async function compressorFor({ compression }: WriteOptions): Promise<Compressor | undefined> {
  if (compression !== "lz4" && compression !== "zstd") return undefined;
  const blocks = await blockCodec(compression);
  return {
    codec: Codec[compression],
    compress: (bytes) => (compression === "lz4" ? compressFrame(bytes, blocks) : blocks.compress(bytes)),
  };
}

class ArrowEncoder implements FileEncoder {
  bufferedBytes = 0;
  private pending: Batch[] = [];
  private pendingRows = 0;
  private position = 0;
  private readonly blocks: number[][] = [];

  constructor(
    private readonly sink: ByteSink,
    private readonly schema: StructType,
    private readonly isStream: boolean,
    private readonly compressor: Compressor | undefined,
  ) {}

  async start(message: Uint8Array): Promise<void> {
    const mark = this.isStream ? [] : [Buffer.from(MAGIC), paddingFor(MAGIC.length)];
    await this.send([...mark, framed(message)]);
  }

  async write(batch: Batch, rows?: Int32Array): Promise<void> {
    const own = rows === undefined ? batch : takeBatch(batch, rows);
    this.pending.push(own);
    this.pendingRows += own.length;
    this.bufferedBytes += batchBytes(own);
    if (this.pendingRows >= BATCH_ROWS || this.bufferedBytes >= MAX_PENDING_BYTES) await this.flush();
  }

  async flush(): Promise<void> {
    if (this.pendingRows === 0) return;
    const batch = this.pending.length === 1 ? this.pending[0] : concatBatches(this.schema, this.pending);
    this.pending = [];
    this.pendingRows = 0;
    this.bufferedBytes = 0;
    const { layout, parts } = batchBody(batch, this.compressor);
    const head = framed(batchMessage(layout));
    this.blocks.push([this.position, head.length, layout.bodyLength]);
    await this.send([head, ...parts]);
  }

  async finish(): Promise<void> {
    await this.flush();
    await this.send([words(CONTINUATION, 0)]);
    if (this.isStream) return;
    const bytes = footer(this.schema, this.blocks);
    await this.send([bytes, words(bytes.length), Buffer.from(MAGIC)]);
  }

  private async send(parts: readonly Uint8Array[]): Promise<void> {
    const small: Uint8Array[] = [];
    for (const part of parts) {
      this.position += part.length;
      if (part.length < MIN_WRITE_BYTES) {
        small.push(part);
        continue;
      }
      if (small.length > 0) await this.sink.write(Buffer.concat(small.splice(0)));
      await this.sink.write(part);
    }
    if (small.length > 0) await this.sink.write(Buffer.concat(small));
  }
}

/** Writes IPC files or streams. Throws at a type that they cannot hold. */
export function arrowWriter(schema: StructType, options: WriteOptions): FormatWriter {
  const message = schemaMessage(schema);
  return {
    extension: options.stream ? ".arrows" : ".arrow",
    open: async (sink) => {
      const encoder = new ArrowEncoder(sink, schema, options.stream ?? false, await compressorFor(options));
      await encoder.start(message);
      return encoder;
    },
  };
}
