import type { ByteRange } from "./file-system.js";

/** A record that does not fit the schema, and is left out of the rows. */
export interface BadRecord {
  /** Where it starts in the stream of the text that is being read. */
  readonly offset: number;
  readonly column: string | undefined;
  readonly reason: string;
  readonly text: string;
}

/** What the quarantine needs of a `TextFile`, to turn offsets into lines. */
export interface QuarantinedText {
  stream(piece?: ByteRange): { readInto(target: Uint8Array): Promise<number>; close(): Promise<void> };
  lineAt(offset: number, piece?: ByteRange): Promise<number>;
}

/** Takes the bad records of one call of `decode`, where the option `badRecordsPath` is set. The mode is then `dropMalformed`. */
export interface Quarantine {
  /** Says which text is being read. Must be called before `add`. */
  start(text: QuarantinedText, piece: ByteRange | undefined): void;
  /** Records come in the order of their offsets. Throws if there are more than `maxBadRecords`. */
  add(record: BadRecord): void;
  /** Writes the records out if many are waiting. Must be awaited every few megabytes of input. */
  relieve(): Promise<void>;
}
