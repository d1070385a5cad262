// The hidden columns of a file scan, which tell where each row comes from.
import { isAbsolute } from "node:path";
import { pathToFileURL } from "node:url";
import { flatten } from "../columns/take.js";
import { constantVector, type Value } from "../columns/values.js";
import { fixedVector, type Vector } from "../columns/vector.js";
import { wordsOf } from "../columns/words.js";
import type { DataFile } from "../connector/data-file.js";
import type { DecodedBatch } from "../connector/file-format.js";
import { type DataType, type Field, LONG, STRING, structType, TIMESTAMP } from "../types/data-type.js";
import { redactUrls } from "../types/redact-urls.js";
import { baseName } from "./paths.js";
import { withoutQuery } from "./urls.js";

export const METADATA_COLUMN = "_metadata";
/** A long that is unique in its table: the file's number, followed by the row's number in ROW_BITS bits. */
export const ROW_ID_COLUMN = "(row id)";
export const ROW_BITS = 36;

const WORD = 2 ** 32;

/** A file as Spark names it: by a URL, even on a disk. */
export function fileUrl(path: string): string {
  return isAbsolute(path) ? pathToFileURL(path).href : redactUrls(path);
}

const FILE_FIELDS: Readonly<Record<string, readonly [DataType, (file: DataFile) => Value]>> = {
  file_path: [STRING, ({ path }) => fileUrl(path)],
  file_name: [STRING, ({ path }) => baseName(withoutQuery(path))],
  file_size: [LONG, ({ size }) => BigInt(size)],
  file_block_start: [LONG, () => 0n],
  file_block_length: [LONG, ({ size }) => BigInt(size)],
  file_modification_time: [TIMESTAMP, ({ modified = 0 }) => BigInt(Math.floor(modified)) * 1000n],
};

/** The hidden columns, for a format whose batches do or do not say which rows of the file they hold. */
export function fileColumns(numbersRows: boolean): Field[] {
  const fields = Object.entries(FILE_FIELDS).map(([name, [type]]) => ({ name, type, nullable: false }));
  const rowIndex = numbersRows ? [{ name: "row_index", type: LONG, nullable: false }] : [];
  const metadata = { name: METADATA_COLUMN, type: structType([...fields, ...rowIndex]), nullable: true };
  return numbersRows ? [metadata, { name: ROW_ID_COLUMN, type: LONG, nullable: true }] : [metadata];
}

/** Each row's number in its file, after the bits of `fileNumber`. */
function rowNumbers({ length, firstRow = 0, rowOffsets }: DecodedBatch, fileNumber: number): Vector {
  const values = new BigInt64Array(length);
  const words = wordsOf(values);
  const high = fileNumber * 2 ** (ROW_BITS - 32);
  for (let row = 0; row < length; row++) {
    const number = firstRow + (rowOffsets === undefined ? row : rowOffsets[row]);
    words[2 * row] = number;
    words[2 * row + 1] = high + Math.floor(number / WORD);
  }
  return fixedVector(LONG, length, null, values);
}

/** The values of a hidden column, which may be cut down to some of its fields. */
export function fileColumnValues({ type }: Field, batch: DecodedBatch, file: DataFile): Vector {
  if (type.kind !== "struct") return rowNumbers(batch, file.number ?? 0);
  const { length } = batch;
  const children = type.fields.map(({ name, type: own }) =>
    flatten(name in FILE_FIELDS ? constantVector(own, FILE_FIELDS[name][1](file), length) : rowNumbers(batch, 0)),
  );
  return { layout: "struct", type, length, validity: null, children };
}
