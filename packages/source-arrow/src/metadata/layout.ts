// The numbers of Arrow's metadata: its enums, and the slots of the fields of its FlatBuffers tables.

export const TypeId = {
  null: 1,
  int: 2,
  float: 3,
  binary: 4,
  utf8: 5,
  bool: 6,
  decimal: 7,
  date: 8,
  time: 9,
  timestamp: 10,
  interval: 11,
  list: 12,
  struct: 13,
  union: 14,
  fixedSizeBinary: 15,
  fixedSizeList: 16,
  map: 17,
  duration: 18,
  largeBinary: 19,
  largeUtf8: 20,
  largeList: 21,
  runEndEncoded: 22,
  binaryView: 23,
  utf8View: 24,
  listView: 25,
  largeListView: 26,
} as const;

export const HeaderKind = { schema: 1, dictionaryBatch: 2, recordBatch: 3 } as const;
export const TimeUnit = { second: 0, millisecond: 1, microsecond: 2, nanosecond: 3 } as const;
export const Codec = { lz4: 0, zstd: 1 } as const;

/** The enum counts from 0, so these are the versions called V4 and V5. */
export const VERSION_4 = 3;
export const VERSION_5 = 4;

export const MessageSlot = { version: 0, headerKind: 1, header: 2, bodyLength: 3 } as const;
export const SchemaSlot = { endianness: 0, fields: 1 } as const;
export const FieldSlot = { name: 0, nullable: 1, typeId: 2, type: 3, dictionary: 4, children: 5 } as const;
export const EncodingSlot = { id: 0, indexType: 1 } as const;
export const BatchSlot = { length: 0, nodes: 1, buffers: 2, compression: 3, variadicCounts: 4 } as const;
export const DictionarySlot = { id: 0, data: 1, isDelta: 2 } as const;
export const FooterSlot = { version: 0, schema: 1, dictionaries: 2, batches: 3 } as const;

export const MAGIC = "ARROW1";
/** Stands before the length of each message, except in files from before Arrow 0.15. */
export const CONTINUATION = -1;
/** In place of a compressed buffer's size, says that the bytes are not compressed. */
export const UNCOMPRESSED = -1;
