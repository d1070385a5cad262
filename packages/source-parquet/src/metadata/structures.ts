// The structures and numbers of parquet.thrift that we read or write.
import { binary, bool, i8, i32, i64, list, struct, text, type ValueOf } from "./thrift.js";

export const MAGIC = "PAR1";
export const ENCRYPTED_MAGIC = "PARE";
/** How our own files' `createdBy` starts. */
export const WRITER_NAME = "millrace";
/** Where Spark keeps a column's id, in a field's metadata. */
export const FIELD_ID = "parquet.field.id";

/** The most groups around a column. The reader refuses more, since it recurses, and so the writer does too. */
export const MAX_NESTING = 200;

/** Keys of a footer's key-value list. */
export const SparkKey = {
  SCHEMA: "org.apache.spark.sql.parquet.row.metadata",
  VERSION: "org.apache.spark.version",
  TIME_ZONE: "org.apache.spark.timeZone",
  LEGACY_DATETIME: "org.apache.spark.legacyDateTime",
  LEGACY_INT96: "org.apache.spark.legacyINT96",
};

export const Physical = {
  BOOLEAN: 0,
  INT32: 1,
  INT64: 2,
  INT96: 3,
  FLOAT: 4,
  DOUBLE: 5,
  BYTE_ARRAY: 6,
  FIXED_LEN_BYTE_ARRAY: 7,
};
export const Repetition = { REQUIRED: 0, OPTIONAL: 1, REPEATED: 2 };
export const PageType = { DATA: 0, DICTIONARY: 2, DATA_V2: 3 };
export const Encoding = {
  PLAIN: 0,
  PLAIN_DICTIONARY: 2,
  RLE: 3,
  BIT_PACKED: 4,
  DELTA_BINARY_PACKED: 5,
  DELTA_LENGTH_BYTE_ARRAY: 6,
  DELTA_BYTE_ARRAY: 7,
  RLE_DICTIONARY: 8,
  BYTE_STREAM_SPLIT: 9,
};
export const Converted = {
  UTF8: 0,
  MAP: 1,
  MAP_KEY_VALUE: 2,
  LIST: 3,
  ENUM: 4,
  DECIMAL: 5,
  DATE: 6,
  TIME_MILLIS: 7,
  TIME_MICROS: 8,
  TIMESTAMP_MILLIS: 9,
  TIMESTAMP_MICROS: 10,
  UINT_8: 11,
  UINT_16: 12,
  UINT_32: 13,
  UINT_64: 14,
  INT_8: 15,
  INT_16: 16,
  INT_32: 17,
  INT_64: 18,
  JSON: 19,
};

const EMPTY = struct({}, {});
const TIME_UNIT = struct({}, { millis: [1, EMPTY], micros: [2, EMPTY], nanos: [3, EMPTY] });

const LOGICAL_TYPE = struct(
  {},
  {
    string: [1, EMPTY],
    map: [2, EMPTY],
    list: [3, EMPTY],
    enum: [4, EMPTY],
    decimal: [5, struct({ scale: [1, i32], precision: [2, i32] }, {})],
    date: [6, EMPTY],
    time: [7, struct({ unit: [2, TIME_UNIT] }, {})],
    timestamp: [8, struct({ isAdjustedToUtc: [1, bool], unit: [2, TIME_UNIT] }, {})],
    integer: [10, struct({ bitWidth: [1, i8], isSigned: [2, bool] }, {})],
    alwaysNull: [11, EMPTY],
    json: [12, EMPTY],
    uuid: [14, EMPTY],
    float16: [15, EMPTY],
  },
);

const SCHEMA_ELEMENT = struct(
  { name: [4, text] },
  {
    type: [1, i32],
    typeLength: [2, i32],
    repetition: [3, i32],
    childCount: [5, i32],
    convertedType: [6, i32],
    scale: [7, i32],
    precision: [8, i32],
    fieldId: [9, i32],
    logicalType: [10, LOGICAL_TYPE],
  },
);

const STATISTICS = struct(
  {},
  {
    legacyMax: [1, binary],
    legacyMin: [2, binary],
    nullCount: [3, i64],
    maxValue: [5, binary],
    minValue: [6, binary],
    isMaxExact: [7, bool],
    isMinExact: [8, bool],
  },
);

const COLUMN_METADATA = struct(
  {
    type: [1, i32],
    encodings: [2, list(i32)],
    path: [3, list(text)],
    codec: [4, i32],
    valueCount: [5, i64],
    uncompressedSize: [6, i64],
    compressedSize: [7, i64],
    dataPageOffset: [9, i64],
  },
  {
    dictionaryPageOffset: [11, i64],
    statistics: [12, STATISTICS],
    bloomFilterOffset: [14, i64],
    bloomFilterLength: [15, i32],
  },
);

const COLUMN_CHUNK = struct(
  {},
  {
    filePath: [1, text],
    fileOffset: [2, i64],
    metadata: [3, COLUMN_METADATA],
    offsetIndexOffset: [4, i64],
    offsetIndexLength: [5, i32],
    columnIndexOffset: [6, i64],
    columnIndexLength: [7, i32],
    encryption: [8, EMPTY],
  },
);

/** Where each data page of a chunk lies, with its header, and the number of the row group's rows before it. */
export const OFFSET_INDEX = struct(
  { pages: [1, list(struct({ offset: [1, i64], compressedSize: [2, i32], firstRow: [3, i64] }, {}))] },
  {},
);

/** The bounds of each data page of a chunk. A page of nulls alone has empty bounds. */
export const COLUMN_INDEX = struct(
  { nullPages: [1, list(bool)], minValues: [2, list(binary)], maxValues: [3, list(binary)], boundaryOrder: [4, i32] },
  { nullCounts: [5, list(i64)] },
);

/** What precedes a bloom filter's bits. Each of the three choices has had one member so far. */
export const BLOOM_FILTER_HEADER = struct(
  {
    size: [1, i32],
    algorithm: [2, struct({ splitBlock: [1, EMPTY] }, {})],
    hash: [3, struct({ xxHash: [1, EMPTY] }, {})],
    compression: [4, struct({ none: [1, EMPTY] }, {})],
  },
  {},
);

export const BLOOM_BLOCK_BYTES = 32;

const ROW_GROUP = struct(
  { columns: [1, list(COLUMN_CHUNK)], totalBytes: [2, i64], rowCount: [3, i64] },
  { fileOffset: [5, i64], compressedSize: [6, i64] },
);

export const FILE_METADATA = struct(
  { version: [1, i32], schema: [2, list(SCHEMA_ELEMENT)], rowCount: [3, i64], rowGroups: [4, list(ROW_GROUP)] },
  {
    keyValues: [5, list(struct({ key: [1, text] }, { value: [2, text] }))],
    createdBy: [6, text],
    columnOrders: [7, list(struct({}, { typeOrder: [1, EMPTY] }))],
  },
);

export const PAGE_HEADER = struct(
  { type: [1, i32], uncompressedSize: [2, i32], compressedSize: [3, i32] },
  {
    crc: [4, i32],
    data: [
      5,
      struct(
        { valueCount: [1, i32], encoding: [2, i32], definitionEncoding: [3, i32], repetitionEncoding: [4, i32] },
        {},
      ),
    ],
    dictionary: [7, struct({ valueCount: [1, i32], encoding: [2, i32] }, {})],
    dataV2: [
      8,
      struct(
        { valueCount: [1, i32], encoding: [4, i32], definitionBytes: [5, i32], repetitionBytes: [6, i32] },
        { isCompressed: [7, bool] },
      ),
    ],
  },
);

export type LogicalType = ValueOf<typeof LOGICAL_TYPE>;
export type SchemaElement = ValueOf<typeof SCHEMA_ELEMENT>;
export type Statistics = ValueOf<typeof STATISTICS>;
export type ColumnMetadata = ValueOf<typeof COLUMN_METADATA>;
export type ColumnChunkInfo = ValueOf<typeof COLUMN_CHUNK>;
export type PageLocation = ValueOf<typeof OFFSET_INDEX>["pages"][number];
export type ColumnIndex = ValueOf<typeof COLUMN_INDEX>;
export type RowGroup = ValueOf<typeof ROW_GROUP>;
export type FileMetadata = ValueOf<typeof FILE_METADATA>;
export type PageHeader = ValueOf<typeof PAGE_HEADER>;
