// The parts of ORC's metadata that are read or written.
import { BYTES, DOUBLE, type MessageOf, many, message, one, PACKED, SINT64, TEXT, UINT } from "./protobuf.js";

export const MAGIC = "ORC";

/** In the order of their numbers in the format. */
export const KINDS = [
  ...(["boolean", "byte", "short", "int", "long", "float", "double", "string", "binary", "timestamp"] as const),
  ...(["array", "map", "struct", "union", "decimal", "date", "varchar", "char", "instant"] as const),
  ...(["geometry", "geography"] as const),
];

export type Kind = (typeof KINDS)[number];

export const StreamKind = { PRESENT: 0, DATA: 1, LENGTH: 2, DICTIONARY_DATA: 3, SECONDARY: 5, ROW_INDEX: 6 } as const;
export const Encoding = { DIRECT: 0, DICTIONARY: 1, DIRECT_V2: 2, DICTIONARY_V2: 3 } as const;
export const CalendarKind = { HYBRID: 1, PROLEPTIC: 2 } as const;

/** Millrace has no registered number. Readers take an unknown writer to have none of the known faults. */
export const Writer = { JAVA: 0, MILLRACE: 0x4d52 } as const;

/** The versions of the Java writer that mended its statistics. Other writers start at UTC_TIMESTAMPS. */
export const WriterVersion = { MAXIMA: 1, UTC_TIMESTAMPS: 6, SHORT_DECIMALS: 7 } as const;

/** The attribute in which Spark names a type that ORC lacks. */
export const SPARK_TYPE = "spark.sql.catalyst.type";

const number = one(UINT);
const long = one(SINT64);
const double = one(DOUBLE);
const bytes = one(BYTES);
const text = one(TEXT);

const INTEGER_RANGE = message({ min: [1, long], max: [2, long] });

const STATISTICS = message({
  valueCount: [1, number],
  integers: [2, one(INTEGER_RANGE)],
  doubles: [3, one(message({ min: [1, double], max: [2, double], sum: [3, double] }))],
  strings: [
    4,
    one(message({ min: [1, bytes], max: [2, bytes], bytes: [3, long], below: [4, bytes], above: [5, bytes] })),
  ],
  booleans: [5, one(message({ trueCounts: [1, PACKED] }))],
  decimals: [6, one(message({ min: [1, text], max: [2, text] }))],
  dates: [7, one(INTEGER_RANGE)],
  binaries: [8, one(message({ bytes: [1, long] }))],
  // Milliseconds on the writer's clock, and one more than the nanoseconds after them.
  timestamps: [9, one(message({ min: [3, long], max: [4, long], minNanos: [5, number], maxNanos: [6, number] }))],
  hasNull: [10, number],
});

const TYPE = message({
  kind: [1, number],
  children: [2, PACKED],
  names: [3, many(TEXT)],
  precision: [5, number],
  scale: [6, number],
  attributes: [7, many(message({ key: [1, text], value: [2, text] }))],
});

const STRIPE = message({
  offset: [1, number],
  indexBytes: [2, number],
  dataBytes: [3, number],
  footerBytes: [4, number],
  rowCount: [5, number],
});

export const POSTSCRIPT = message({
  footerBytes: [1, number],
  codec: [2, number],
  blockBytes: [3, number],
  version: [4, PACKED],
  metadataBytes: [5, number],
  writerVersion: [6, number],
  magic: [8000, text],
});

export const FOOTER = message({
  headerBytes: [1, number],
  contentBytes: [2, number],
  stripes: [3, many(STRIPE)],
  types: [4, many(TYPE)],
  rowCount: [6, number],
  statistics: [7, many(STATISTICS)],
  rowIndexStride: [8, number],
  writer: [9, number],
  encryption: [10, bytes],
  calendar: [11, number],
  softwareVersion: [12, text],
});

export const METADATA = message({ stripes: [1, many(message({ columns: [1, many(STATISTICS)] }))] });

export const STRIPE_FOOTER = message({
  streams: [1, many(message({ kind: [1, number], column: [2, number], length: [3, number] }))],
  encodings: [2, many(message({ kind: [1, number], dictionarySize: [2, number] }))],
  timeZone: [3, text],
});

export const ROW_INDEX = message({
  entries: [1, many(message({ positions: [1, PACKED], statistics: [2, one(STATISTICS)] }))],
});

export type Statistics = MessageOf<typeof STATISTICS>;
export type TypeEntry = MessageOf<typeof TYPE>;
export type StripeEntry = MessageOf<typeof STRIPE>;
export type Postscript = MessageOf<typeof POSTSCRIPT>;
export type Footer = MessageOf<typeof FOOTER>;
export type StripeFooter = MessageOf<typeof STRIPE_FOOTER>;
export type RowIndex = NonNullable<MessageOf<typeof ROW_INDEX>["entries"]>;

/** The most types around a column. The reader refuses more, since it recurses, and so the writer does too. */
export const MAX_NESTING = 200;
