import { valueFormatter } from "../columns/text/format-value.js";
import { valueParser } from "../columns/text/parse-value.js";
import { findTimeZone, type TimeZone, timeZone } from "../columns/time-zone.js";
import type { Value } from "../columns/values.js";
import type { Context } from "../connector/context.js";
import type { DataFile } from "../connector/data-file.js";
import { type DataType, type Field, fieldIndex, type StructType, sameName, sameType } from "../types/data-type.js";
import { MillraceError } from "../types/errors.js";
import type { Settings } from "../types/settings.js";
import { typeName } from "../types/type-text.js";
import type { FileReadOptions } from "./file-options.js";
import type { FolderRecord } from "./folder-record.js";
import type { ListedFile } from "./listing.js";
import { inferPartitionType } from "./partition-types.js";

export interface Partitioning {
  readonly fields: readonly Field[];
  readonly files: readonly DataFile[];
}

/** One partition column in one file's path. */
interface Cell {
  readonly path: string;
  readonly text: string | null;
  /** Of the folder that was written with this partition column. */
  readonly record: FolderRecord | undefined;
}

function checkSameColumns(files: readonly ListedFile[], { caseSensitive }: Settings): void {
  const [first] = files;
  const odd = files.find(
    ({ segments }) =>
      segments.length !== first.segments.length ||
      segments.some(({ name }, i) => !sameName(name, first.segments[i].name, caseSensitive)),
  );
  if (odd === undefined) return;
  const names = ({ segments }: ListedFile): string => `(${segments.map(({ name }) => name).join(", ")})`;
  const reason = `its folders give the partition columns ${names(odd)}, but ${first.path} has ${names(first)}.`;
  throw new MillraceError("CONFLICTING_PARTITION_COLUMN_NAMES", reason, {
    file: odd.path,
    hint: "Read them apart, leave some out with pathGlobFilter, or set recursiveFileLookup to ignore folder names.",
  });
}

function checkDistinctColumns({ path, segments }: ListedFile, { caseSensitive }: Settings): void {
  const repeated = segments.find(({ name }, index) =>
    segments.slice(0, index).some((above) => sameName(above.name, name, caseSensitive)),
  );
  if (repeated === undefined) return;
  throw new MillraceError("COLUMN_ALREADY_EXISTS", "two of its folders name this partition column.", {
    file: path,
    column: repeated.name,
    hint: "Read from a deeper folder, or set recursiveFileLookup to ignore folder names.",
  });
}

/** The type that the column was written with, if all records agree and each name is one that the writer could give. */
function recordedType(name: string, cells: readonly Cell[]): DataType | undefined {
  const records = new Set(cells.map((cell) => cell.record));
  const types = [...records].map((record) => record?.schema.fields.find((field) => field.name === name)?.type);
  const [type] = types;
  if (type === undefined || !types.every((other) => other !== undefined && sameType(other, type))) return undefined;
  const [parse, format] = [valueParser(type, timeZone("UTC")), valueFormatter(type, timeZone("UTC"))];
  const fits = (text: string): boolean => {
    const value = parse(text);
    return value !== undefined && format(value) === text;
  };
  return distinctTexts(cells).every(fits) ? type : undefined;
}

function distinctTexts(cells: readonly Cell[]): string[] {
  return [...new Set(cells.map((cell) => cell.text))].filter((text) => text !== null);
}

function parseCells(field: Field, cells: readonly Cell[], zoneOf: (cell: Cell) => TimeZone): Value[] {
  return cells.map((cell) => {
    const value = cell.text === null ? null : valueParser(field.type, zoneOf(cell))(cell.text);
    if (value !== undefined) return value;
    throw new MillraceError("INVALID_PARTITION_VALUE", `cannot read "${cell.text}" as ${typeName(field.type)}.`, {
      file: cell.path,
      column: field.name,
      hint: "Declare the column as string.",
    });
  });
}

/** As in Spark, folders that are not partitions are read only on request. */
function withoutNested(files: readonly ListedFile[], context: Context): readonly ListedFile[] {
  const nested = files.filter((file) => file.isNested);
  if (nested.length === 0 || files.some((file) => file.segments.length > 0)) return files;
  const message = `Left out ${nested.length} files in subfolders, such as ${nested[0].path}. Set recursiveFileLookup to read them.`;
  context.warn({ code: "SUBFOLDERS_SKIPPED", message, file: nested[0].path });
  return files.filter((file) => !file.isNested);
}

/** Finds the partition columns in the files' folder names. A column that `declared` has takes its type from there. */
export function discoverPartitions(
  listed: readonly ListedFile[],
  declared: StructType | undefined,
  options: FileReadOptions,
  context: Context,
): Partitioning {
  const { settings } = context;
  const files = options.recursiveFileLookup
    ? listed.map((file) => ({ ...file, segments: [] }))
    : withoutNested(listed, context);
  if (files.length === 0) return { fields: [], files: [] };
  checkSameColumns(files, settings);
  checkDistinctColumns(files[0], settings);
  const chosenZone = options.timeZone === undefined ? undefined : timeZone(options.timeZone);
  const sessionZone = timeZone(settings.timeZone);
  const zoneOf = ({ record }: Cell): TimeZone => chosenZone ?? (record && findTimeZone(record.timeZone)) ?? sessionZone;

  const columns = files[0].segments.map(({ name }, column) => {
    const isAbout = (record: FolderRecord): boolean =>
      settings.defaults !== "spark" && record.partitionBy.includes(name);
    const cells = files.map(({ path, segments, records }) => {
      return { path, text: segments[column].text, record: records.find(isAbout) };
    });
    const field = declared?.fields[fieldIndex(declared.fields, name, settings.caseSensitive)] ?? {
      name,
      type: recordedType(name, cells) ?? inferPartitionType(distinctTexts(cells), settings),
      nullable: true,
    };
    return { field, values: parseCells(field, cells, zoneOf) };
  });
  return {
    fields: columns.map((column) => column.field),
    files: files.map(({ path, size, version, modified }, index) => {
      return { path, size, version, modified, partitionValues: columns.map(({ values }) => values[index]) };
    }),
  };
}
