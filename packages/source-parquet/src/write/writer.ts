import {
  type ByteSink,
  type FileEncoder,
  type FormatWriter,
  type Options,
  parseOptions,
  type StructType,
  schemaToJson,
} from "@millrace/core/connector";
import { unsupported } from "../bytes.js";
import { CODECS, pageCodec } from "../compression.js";
import { SparkKey, WRITER_NAME } from "../metadata/structures.js";
import { WRITE_OPTIONS } from "../options.js";
import { OTHER_ENGINE_HINT } from "../parquet-wasm/library.js";
import { bloomFilterSetups } from "./bloom-filter.js";
import { type FileSetup, ParquetEncoder } from "./file-encoder.js";
import { PageCompressor } from "./page-compressor.js";
import { fileSchemaOf } from "./schema.js";

const ROW_GROUP_ROWS = 128 * 1024;
const ROW_GROUP_BYTES = 64 * 2 ** 20;
const PAGE_BYTES = 256 * 1024;
/** The Java reader trusts string statistics only if this parses as "name version x.y.z (build …)". */
const CREATED_BY = `${WRITER_NAME} version 1.0.0 (build 1)`;
/** Spark takes this version, with no legacy key, to mean the Gregorian calendar. Spark 3 would refuse old dates. */
const SPARK_CALENDAR_VERSION = "3.1.0";

/** Where Spark does not just use the name of the codec. */
const EXTENSIONS: Readonly<Record<string, string>> = {
  none: "",
  gzip: ".gz",
  brotli: ".br",
  lz4: ".lz4hadoop",
  lz4_raw: ".lz4raw",
};

/** Writes the files of one task. */
export function parquetWriter(schema: StructType, given: Options): FormatWriter {
  const options = parseOptions(WRITE_OPTIONS, given);
  const { compression = "snappy", dictionary: triesDictionary = true, pageBytes = PAGE_BYTES } = options;
  const { rowGroupRows = ROW_GROUP_ROWS, rowGroupBytes = ROW_GROUP_BYTES } = options;
  const codecName = compression === "uncompressed" ? "none" : compression;
  const codecId = CODECS.indexOf(codecName);
  const { elements, leaves } = fileSchemaOf(schema);
  const bloomFilters = bloomFilterSetups(leaves, given);
  if (options.engine === "parquet-wasm" && bloomFilters.some((filter) => filter !== undefined)) {
    throw unsupported('the engine "parquet-wasm" writes no bloom filters.', OTHER_ENGINE_HINT);
  }

  const setUp = async (): Promise<FileSetup> => {
    const codec = await pageCodec(codecId, "writing");
    const account = { written: 0, forgone: 0 };
    const columns = leaves.map((leaf, index) => ({
      leaf,
      codecId,
      plainPages: new PageCompressor(codec, account),
      indexPages: new PageCompressor(codec, account),
      triesDictionary,
      bloomFilter: bloomFilters[index],
    }));
    const footer = {
      version: 1,
      schema: elements,
      keyValues: [
        { key: SparkKey.VERSION, value: SPARK_CALENDAR_VERSION },
        { key: SparkKey.SCHEMA, value: schemaToJson(schema) },
      ],
      createdBy: CREATED_BY,
      columnOrders: leaves.map(() => ({ typeOrder: {} })),
    };
    return { schema, columns, footer, rowGroupRows, rowGroupBytes, pageBytes, openRowGroups: 0 };
  };

  const loadEngine = async (): Promise<(sink: ByteSink) => FileEncoder> => {
    const setup = await setUp();
    if (options.engine !== "parquet-wasm") return (sink) => new ParquetEncoder(sink, setup);
    const { parquetWasmEncoders } = await import("../parquet-wasm/write.js");
    return parquetWasmEncoders(setup, codecName);
  };

  let engine: ReturnType<typeof loadEngine> | undefined;
  return {
    extension: `${EXTENSIONS[codecName] ?? `.${codecName}`}.parquet`,
    open: async (sink) => {
      engine ??= loadEngine();
      return (await engine)(sink);
    },
  };
}
