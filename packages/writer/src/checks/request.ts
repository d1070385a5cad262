import type { FileFormat } from "@millrace/core/connector";
import {
  type Field,
  isNested,
  MillraceError,
  type Settings,
  typeName,
  type WriteRequest,
} from "@millrace/core/connector";
import type { WriteOptions } from "../options.js";

function checkDistinct(names: readonly string[], where: string, caseSensitive: boolean): void {
  const seen = new Set<string>();
  const column = names.find((name) => seen.size === seen.add(caseSensitive ? name : name.toLowerCase()).size);
  if (column === undefined) return;
  throw new MillraceError("COLUMN_ALREADY_EXISTS", `it comes twice in ${where}.`, {
    column,
    hint: "Rename one, or leave it out.",
  });
}

function checkPartitionField({ name: column, type }: Field): void {
  if (isNested(type) || type.kind === "void") {
    const reason = `a partition column cannot be of type ${typeName(type)}.`;
    throw new MillraceError("INVALID_PARTITION_COLUMN_DATA_TYPE", reason, { column, hint: "Cast it to string." });
  }
  if (column === "" || column.startsWith(".")) {
    const reason = "readers would not find folders with this name.";
    throw new MillraceError("INVALID_PARTITION_COLUMN_NAME", reason, { column, hint: "Rename the column." });
  }
}

/** Refuses columns that cannot be laid out as the request says. */
export function checkLayout(
  request: Pick<WriteRequest, "schema" | "partitionBy" | "buckets">,
  settings: Settings,
): void {
  const { partitionBy, buckets } = request;
  const { fields } = request.schema;
  const names = fields.map((field) => field.name);
  if (fields.length === 0)
    throw new MillraceError("EMPTY_SCHEMA_NOT_SUPPORTED_FOR_DATASOURCE", "there are no columns.");
  checkDistinct(names, "the data", settings.caseSensitive);
  checkDistinct(partitionBy, "partitionBy", settings.caseSensitive);
  checkDistinct([...partitionBy, ...(buckets?.columns ?? [])], "partitionBy and bucketBy", settings.caseSensitive);
  for (const field of fields.filter(({ name }) => partitionBy.includes(name))) checkPartitionField(field);
  if (partitionBy.length === fields.length) {
    const reason = "every column is a partition column, so none is left for the files.";
    throw new MillraceError("ALL_PARTITION_COLUMNS_NOT_ALLOWED", reason, { hint: "Partition by fewer columns." });
  }
}

/** The name of what the write asks for and a single file cannot give, if there is such a thing. */
function needOfFolder({ partitionBy, table }: WriteRequest, options: WriteOptions): string | undefined {
  const conflicts = {
    partitionBy: partitionBy.length > 0,
    "a table": table !== undefined,
    maxRecordsPerFile: (options.maxRecordsPerFile ?? 0) > 0,
    targetFileSize: options.targetFileSize !== undefined,
    txnAppId: options.txnAppId !== undefined,
  };
  return Object.entries(conflicts).find(([, isSet]) => isSet)?.[0];
}

/** Throws if the write needs a folder. */
export function checkSingleFile(request: WriteRequest, options: WriteOptions): void {
  const need = needOfFolder(request, options);
  if (need !== undefined) throw new MillraceError("INVALID_OPTION", `option "singleFile" cannot go with ${need}.`);
}

/** Whether the path is meant as one file, by the custom of its format. */
export function namesOneFile(
  { singleFileExtension }: FileFormat,
  request: WriteRequest,
  options: WriteOptions,
): boolean {
  if (singleFileExtension === undefined || needOfFolder(request, options) !== undefined) return false;
  return request.path?.toLowerCase().endsWith(singleFileExtension) ?? false;
}
