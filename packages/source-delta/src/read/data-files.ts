// A table's data files as a format of their own: Parquet under the table's names, less the deleted rows.

import {
  type Context,
  childType,
  type DataType,
  type DecodedBatch,
  type DecodeRequest,
  type FileFormat,
  type FormatReader,
  flatten,
  type Predicate,
  type ReadableFile,
  rowRange,
  type ScanContext,
  type StructType,
  takeBatch,
  type Vector,
} from "@millrace/core/connector";
import { parquetFormat } from "@millrace/source-parquet";
import { CHANGE_TYPE, changeTypeColumn } from "../change-feed.js";
import type { DeletionVector } from "../log/actions.js";
import { followPath, physicalType, type TableSchema } from "../table-schema.js";
import { keptRows, readDeleted } from "./deletion-vector.js";

/** How the rows of an ordinary data file are read as changes. */
export interface ImpliedChange {
  readonly changeType: "insert" | "delete";
  /** The rows to leave out. */
  readonly hidden?: DeletionVector | undefined;
  /** If set, the only rows to read. */
  readonly only?: DeletionVector | undefined;
}

/** A scan's `findings`. A file's `details` are its deletion vector, or an `ImpliedChange`. */
export interface TableFindings {
  readonly root: string;
  readonly schema: TableSchema;
}

function physicalPredicate(predicate: Predicate, schema: TableSchema): Predicate {
  if ("column" in predicate) {
    return { ...predicate, column: { ...predicate.column, path: followPath(schema, predicate.column.path).names } };
  }
  if (predicate.op === "not") return { ...predicate, child: physicalPredicate(predicate.child, schema) };
  const [left, right] = [predicate.left, predicate.right].map((side) => physicalPredicate(side, schema));
  return { ...predicate, left, right };
}

function physicalRequest(request: DecodeRequest): DecodeRequest {
  const { schema } = request.findings as TableFindings;
  if (schema.mapping === "none") return request;
  return {
    ...request,
    fileSchema: schema.physical,
    schema: physicalType(request.schema, schema.logical, schema.physical) as StructType,
    predicates: request.predicates.map((predicate) => physicalPredicate(predicate, schema)),
    matchByFieldId: schema.mapping === "id",
  };
}

/** The same values, with the field names of `type`. */
function renamed(vector: Vector, type: DataType): Vector {
  if (vector.layout === "struct" && type.kind === "struct") {
    return {
      ...vector,
      type,
      children: vector.children.map((child, at) => flatten(renamed(child, type.fields[at].type))),
    };
  }
  if (vector.layout !== "list" || (type.kind !== "array" && type.kind !== "map")) return vector;
  return { ...vector, type, child: flatten(renamed(vector.child, childType(type))) };
}

class DataFileReader implements FormatReader {
  constructor(private readonly parquet: FormatReader) {}

  /** The log has the schema. */
  async inferSchema(): Promise<undefined> {}

  async split(
    file: ReadableFile,
    pieceBytes: number,
    request: DecodeRequest,
    context: ScanContext,
  ): Promise<readonly unknown[] | undefined> {
    return this.parquet.split?.(file, pieceBytes, physicalRequest(request), context);
  }

  async readAhead(file: ReadableFile, piece: unknown, request: DecodeRequest, context: Context): Promise<void> {
    return this.parquet.readAhead?.(file, piece, physicalRequest(request), context);
  }

  async *decode(
    file: ReadableFile,
    piece: unknown,
    request: DecodeRequest,
    context: ScanContext,
  ): AsyncGenerator<DecodedBatch> {
    const { root } = request.findings as TableFindings;
    const details = request.fileDetails as DeletionVector | ImpliedChange | undefined;
    const { changeType, hidden, only }: Partial<ImpliedChange> =
      details && "changeType" in details ? details : { hidden: details };
    const deleted = hidden && (await readDeleted(hidden, root, context.fileSystem));
    const wanted = only && (await readDeleted(only, root, context.fileSystem));
    const { fields } = request.schema;
    for await (const read of this.parquet.decode(file, piece, physicalRequest(request), context)) {
      const { length, firstRow = 0 } = read;
      const columns = fields.map(({ name, type }, at) =>
        changeType !== undefined && name === CHANGE_TYPE.name
          ? changeTypeColumn(changeType, length)
          : renamed(read.columns[at], type),
      );
      let rows = deleted && keptRows(deleted, firstRow, length);
      if (wanted !== undefined) {
        const unwanted = new Set(keptRows(wanted, firstRow, length));
        rows = (rows ?? rowRange(0, length)).filter((row) => !unwanted.has(row));
      }
      if (rows === undefined || rows.length === length) yield { length, columns, firstRow };
      else if (rows.length > 0) yield { ...takeBatch({ length, columns }, rows), firstRow, rowOffsets: rows };
    }
  }
}

export const dataFileFormat: FileFormat = {
  name: "delta",
  contractVersion: 1,
  skipsByPredicates: true,
  numbersRows: true,
  readOptions: {},
  reader: (_, settings) => new DataFileReader(parquetFormat.reader({ pandasIndex: false }, settings)),
};
