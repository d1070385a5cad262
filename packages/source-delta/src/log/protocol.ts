// Which tables we can read and write, and what a new table asks of others.
import { type DataType, MillraceError } from "@millrace/core/connector";
import type { Metadata, Protocol } from "./actions.js";
import { isEnabled, property } from "./properties.js";

/** From these versions on, a protocol lists its features by name. */
const LISTING_READER = 3;
const LISTING_WRITER = 7;

/** A variant column itself is refused with the schema, and tables have the feature without having such a column. */
const READER_FEATURES = [
  ...["columnMapping", "deletionVectors", "timestampNtz", "v2Checkpoint", "vacuumProtocolCheck"],
  ...["typeWidening", "typeWidening-preview", "variantType", "variantType-preview"],
];

/** What each writer version adds to the one before, from version 2. */
const BY_WRITER_VERSION = [
  ["appendOnly", "invariants"],
  ["checkConstraints"],
  ["changeDataFeed", "generatedColumns"],
  ["columnMapping"],
  ["identityColumns"],
];

/** Generated, identity and default columns are refused only where a table really has one. */
const WRITER_FEATURES = [
  ...READER_FEATURES,
  ...BY_WRITER_VERSION.flat(),
  ...["allowColumnDefaults", "domainMetadata", "inCommitTimestamp"],
];

function check(role: "read" | "write", version: number, features: readonly string[], file: string): void {
  const [newest, known] = role === "read" ? [LISTING_READER, READER_FEATURES] : [LISTING_WRITER, WRITER_FEATURES];
  const who = role === "read" ? "reader" : "writer";
  const details = { file, hint: `Use an engine that can ${role} this table.` };
  if (!(version <= newest)) {
    const reason = `the table needs ${who} version ${version}, and Millrace has version ${newest}.`;
    throw new MillraceError("DELTA_INVALID_PROTOCOL_VERSION", reason, details);
  }
  const lacking = features.filter((feature) => !known.includes(feature));
  if (lacking.length === 0) return;
  const reason = `the table needs ${who} features that Millrace lacks: ${lacking.join(", ")}.`;
  throw new MillraceError(`DELTA_UNSUPPORTED_FEATURES_FOR_${role.toUpperCase()}`, reason, details);
}

export function checkReadable(protocol: Protocol, root: string): void {
  check("read", protocol.minReaderVersion, protocol.readerFeatures ?? [], root);
}

export function checkWritable(protocol: Protocol, root: string): void {
  check("write", protocol.minWriterVersion, protocol.writerFeatures ?? [], root);
}

export function featuresOf({ minWriterVersion, writerFeatures }: Protocol): readonly string[] {
  if (minWriterVersion >= LISTING_WRITER) return writerFeatures ?? [];
  return BY_WRITER_VERSION.slice(0, minWriterVersion - 1).flat();
}

export type MappingMode = "none" | "name" | "id";

export function mappingMode(metadata: Metadata): MappingMode {
  const mode = property(metadata, "columnMapping.mode")?.toLowerCase() ?? "none";
  if (mode === "none" || mode === "name" || mode === "id") return mode;
  throw new MillraceError("DELTA_UNSUPPORTED_FEATURES_FOR_READ", `the column mapping mode "${mode}" is unknown.`);
}

function hasWallClock(type: DataType): boolean {
  if (type.kind === "struct") return type.fields.some((field) => hasWallClock(field.type));
  if (type.kind === "map") return hasWallClock(type.key) || hasWallClock(type.value);
  return type.kind === "array" ? hasWallClock(type.element) : type.kind === "timestamp_ntz";
}

function lowestProtocol(metadata: Metadata): Protocol {
  if (mappingMode(metadata) !== "none") return { minReaderVersion: 2, minWriterVersion: 5 };
  return { minReaderVersion: 1, minWriterVersion: isEnabled(metadata, "enableChangeDataFeed") ? 4 : 2 };
}

/** The table's own protocol if that will do, or else the lowest that allows this schema and these properties. */
export function protocolFor(metadata: Metadata, schema: DataType, own = lowestProtocol(metadata)): Protocol {
  if (!hasWallClock(schema) || featuresOf(own).includes("timestampNtz")) return own;
  const writerFeatures = [...featuresOf(own), "timestampNtz"];
  return {
    minReaderVersion: LISTING_READER,
    minWriterVersion: LISTING_WRITER,
    readerFeatures: writerFeatures.filter((feature) => READER_FEATURES.includes(feature)),
    writerFeatures,
  };
}

/** The protocol itself if it has this writer feature of the numbered versions, or else the lowest one that has. */
export function withWriterFeature(own: Protocol, feature: "appendOnly" | "changeDataFeed"): Protocol {
  if (featuresOf(own).includes(feature)) return own;
  if (own.minWriterVersion >= LISTING_WRITER) return { ...own, writerFeatures: [...featuresOf(own), feature] };
  return { ...own, minWriterVersion: BY_WRITER_VERSION.findIndex((added) => added.includes(feature)) + 2 };
}
