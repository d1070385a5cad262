// Spark's `binaryFile`: a row for each file.
import {
  bytesVector,
  type Context,
  type DecodedBatch,
  type Field,
  type FileFormat,
  type FormatReader,
  MillraceError,
  parseSchema,
  type ReadableFile,
  readRange,
  type StructType,
  sameName,
  sameType,
  type Vector,
  vectorFromValues,
} from "@millrace/core/connector";

const DDL = "path string, modificationTime timestamp, length bigint, content binary";
const SCHEMA: StructType = parseSchema(DDL);
const MAX_CONTENT_BYTES = 2 ** 30;

function checkSchema({ fields }: StructType): void {
  const isOwn = ({ name, type }: Field): boolean =>
    SCHEMA.fields.some((own) => sameName(own.name, name, false) && sameType(own.type, type));
  const other = fields.find((field) => !isOwn(field));
  if (other === undefined) return;
  throw new MillraceError("UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE", "binaryFile has no such column.", {
    column: other.name,
    hint: `Declare some of: ${DDL}.`,
  });
}

/** The login and the query of a URL on the web may be secrets. */
function shownPath(path: string): string {
  if (!/^https?:\/\//i.test(path)) return path;
  const { origin, pathname } = new URL(path);
  return origin + pathname;
}

async function columnOf({ name, type }: Field, file: ReadableFile, { fileSystem }: Context): Promise<Vector> {
  switch (name.toLowerCase()) {
    case "path":
      return vectorFromValues(type, [shownPath(file.path)]);
    case "length":
      return vectorFromValues(type, [BigInt(file.size)]);
    case "modificationtime": {
      const status = await fileSystem.stat(file.path);
      return vectorFromValues(type, [status === undefined ? null : BigInt(Math.floor(status.modified)) * 1000n]);
    }
    default:
      if (file.size > MAX_CONTENT_BYTES) {
        throw new MillraceError("VALUE_TOO_LARGE", "it is larger than 1 GB, which is the most that a value holds.", {
          hint: "Leave out the column content, or leave out the file with pathGlobFilter.",
        });
      }
      return bytesVector(type, 1, null, Int32Array.of(0, file.size), await readRange(file, 0, file.size));
  }
}

const reader: FormatReader = {
  checkSchema,
  inferSchema: async () => SCHEMA,

  async readAhead(file, _piece, { schema }) {
    if (schema.fields.some(({ type }) => type.kind === "binary")) file.willRead?.([{ start: 0, end: file.size }]);
  },

  async *decode(file, _piece, { schema }, context): AsyncGenerator<DecodedBatch> {
    yield { length: 1, columns: await Promise.all(schema.fields.map((field) => columnOf(field, file, context))) };
  },
};

export const binaryFileFormat: FileFormat = {
  name: "binaryFile",
  contractVersion: 1,
  readOptions: {},
  reader: () => reader,
};
