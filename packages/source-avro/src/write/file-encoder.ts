import { randomBytes } from "node:crypto";
import {
  type Batch,
  type ByteSink,
  type FileEncoder,
  type FormatWriter,
  flatten,
  nullVector,
  type Settings,
  type StructType,
} from "@millrace/core/connector";
import { compressorFor } from "../codecs.js";
import type { WriteOptions } from "../options.js";
import { MAGIC, SYNC_BYTES } from "../read/container.js";
import { recordJson } from "../schema/from-sql.js";
import { parseAvroSchema } from "../schema/parse.js";
import type { Encoder } from "./atomic-encoders.js";
import { encoderFor } from "./encoders.js";
import { Output } from "./output.js";

const BLOCK_BYTES = 128 * 1024;
/** Rows of nulls may take no bytes. */
const MAX_BLOCK_ROWS = 2 ** 20;

const CODECS = {
  none: "null",
  uncompressed: "null",
  snappy: "snappy",
  deflate: "deflate",
  zstandard: "zstandard",
  zstd: "zstandard",
} as const;

class AvroEncoder implements FileEncoder {
  readonly borrowsBatches = true;
  private readonly sync = randomBytes(SYNC_BYTES);
  private block = new Output();
  private rowCount = 0;

  constructor(
    private readonly sink: ByteSink,
    private readonly encoderOf: (batch: Batch) => Encoder,
    private readonly compress: (bytes: Uint8Array) => Uint8Array,
  ) {}

  get bufferedBytes(): number {
    return this.rowCount === 0 ? 0 : this.block.bytes.length;
  }

  async start(metadata: Readonly<Record<string, string>>): Promise<void> {
    const out = new Output();
    out.addAll(MAGIC);
    out.addInt(Object.keys(metadata).length);
    for (const text of Object.entries(metadata).flat()) out.addSized(Buffer.from(text));
    out.addInt(0);
    out.addAll(this.sync);
    await this.sink.write(out.bytes.subarray(0, out.length));
  }

  async write(batch: Batch, rows?: Int32Array): Promise<void> {
    const encode = this.encoderOf(batch);
    const count = (rows ?? batch).length;
    for (let done = this.fill(encode, rows, 0, count); done < count; done = this.fill(encode, rows, done, count)) {
      await this.endBlock();
    }
  }

  async flush(): Promise<void> {
    await this.endBlock();
    this.block = new Output();
  }

  finish(): Promise<void> {
    return this.flush();
  }

  /** Adds rows until the block is full, and gives the place of the first that is left. */
  private fill(encode: Encoder, rows: Int32Array | undefined, from: number, count: number): number {
    const { block } = this;
    let index = from;
    for (; index < count && block.length < BLOCK_BYTES && this.rowCount < MAX_BLOCK_ROWS; index++, this.rowCount++) {
      encode(rows === undefined ? index : rows[index], block);
    }
    return index;
  }

  private async endBlock(): Promise<void> {
    if (this.rowCount === 0) return;
    const out = new Output();
    out.addInt(this.rowCount);
    out.addSized(this.compress(this.block.bytes.subarray(0, this.block.length)));
    out.addAll(this.sync);
    this.block.length = 0;
    this.rowCount = 0;
    await this.sink.write(out.bytes.subarray(0, out.length));
  }
}

/** Writes container files. Throws if the columns do not go with Avro, or with the option `avroSchema`. */
export function avroWriter(schema: StructType, options: WriteOptions, { caseSensitive }: Settings): FormatWriter {
  const { recordName = "topLevelRecord", recordNamespace = "", positionalFieldMatching = false } = options;
  const json = options.avroSchema ?? JSON.stringify(recordJson(schema, recordName, recordNamespace));
  const type = parseAvroSchema(json, "option");
  const rules = { caseSensitive, isPositional: positionalFieldMatching || options.avroSchema === undefined };
  const encoderOf = ({ length, columns }: Batch): Encoder =>
    encoderFor(
      { layout: "struct", type: schema, length, validity: null, children: columns.map(flatten) },
      type,
      rules,
      "",
    );
  encoderFor(nullVector(schema, 0), type, rules, "");
  const codec = CODECS[options.compression ?? "snappy"];
  return {
    extension: ".avro",
    open: async (sink) => {
      const encoder = new AvroEncoder(sink, encoderOf, await compressorFor(codec));
      await encoder.start({ "avro.schema": json, "avro.codec": codec });
      return encoder;
    },
  };
}
