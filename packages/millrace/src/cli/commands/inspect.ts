import { dirname, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { input_file_name } from "@millrace/core/functions";
import { type Input, type InputFlags, loadInput } from "../input.js";
import { filesOf, isUrl, nameOf, statusOf } from "../places.js";
import type { Run } from "../run.js";
import { tableText } from "../table.js";
import { byteText, countOf, countText } from "../units.js";

export interface InspectFlags extends InputFlags {
  readonly limit: number;
}

interface FileFacts {
  readonly path: string;
  readonly rows: number;
  readonly bytes: number;
  readonly rowGroups: number;
}

const GROUP_NAMES = new Map([
  ["parquet", "row group"],
  ["delta", "row group"],
  ["orc", "stripe"],
]);

async function rowGroupsIn(path: string, format: string, { session, signal }: Run): Promise<number> {
  if (!GROUP_NAMES.has(format)) return 0;
  const file = await session.read.load(path, { format: format === "delta" ? "parquet" : format, signal });
  const [scan] = (await file.select().profile({ signal })).scans;
  return scan.rowGroupsRead + scan.rowGroupsSkipped;
}

async function factsOf({ frame, format, path: location = "" }: Input, run: Run): Promise<FileFacts[]> {
  const counts = frame.groupBy(input_file_name().as("file")).count().orderBy("file");
  const files: FileFacts[] = [];
  for (const { file, count } of await counts.collect({ long: "number", signal: run.signal })) {
    const path = String(file).startsWith("file:") ? fileURLToPath(String(file)) : String(file);
    // The name of a file on the web comes without the login and the query that are needed to reach it.
    const place = /^https?:/i.test(path) ? location : path;
    const status = await statusOf(filesOf(run), place);
    const rowGroups = status === undefined ? 0 : await rowGroupsIn(place, format, run);
    files.push({ path, rows: Number(count), bytes: status?.size ?? 0, rowGroups });
  }
  return files;
}

function total(files: readonly FileFacts[], name: "rows" | "bytes" | "rowGroups"): number {
  return files.reduce((sum, file) => sum + file[name], 0);
}

function partitionsOf(files: readonly FileFacts[]): Map<string, FileFacts[]> {
  const partitions = new Map<string, FileFacts[]>();
  for (const file of files) {
    const name = /(?:\/[^/=]+=[^/]*)*$/.exec(dirname(file.path))?.[0].slice(1) ?? "";
    if (name !== "") partitions.set(name, [...(partitions.get(name) ?? []), file]);
  }
  return partitions;
}

function groupTable(
  title: string,
  groups: readonly (readonly [string, readonly FileFacts[]])[],
  format: string,
  limit: number,
): string {
  const groupName = GROUP_NAMES.get(format);
  const measures: (readonly [string, (files: readonly FileFacts[]) => string])[] = [
    ...(title === "file" ? [] : [["files", (files: readonly FileFacts[]) => countText(files.length)] as const]),
    ["rows", (files) => countText(total(files, "rows"))],
    ...(groupName
      ? [[`${groupName}s`, (files: readonly FileFacts[]) => countText(total(files, "rowGroups"))] as const]
      : []),
    ["size", (files) => byteText(total(files, "bytes"))],
  ];
  const columns = [{ name: title }, ...measures.map(([name]) => ({ name, isNumber: true }))];
  const rows = groups.slice(0, limit).map(([name, files]) => [name, ...measures.map(([, measure]) => measure(files))]);
  return (
    tableText(columns, rows) +
    (groups.length > limit ? `\nand ${countText(groups.length - limit)} more; --limit shows them` : "")
  );
}

export async function inspect(location: string, flags: InspectFlags, run: Run): Promise<void> {
  const input = await loadInput(location, flags, run);
  const { frame, format, path } = input;
  const heading = `${format}: ${countOf(frame.columns.length, "column")}`;
  if (path === undefined) return run.print(`${heading}, ${countOf(await frame.count({ signal: run.signal }), "row")}`);

  const files = await factsOf(input, run);
  const partitions = partitionsOf(files);
  const groupName = GROUP_NAMES.get(format);
  const totals = [
    countOf(total(files, "rows"), "row"),
    partitions.size > 0 && countOf(partitions.size, "partition"),
    countOf(files.length, "file"),
    groupName && countOf(total(files, "rowGroups"), groupName),
    byteText(total(files, "bytes")),
  ];
  await run.print([heading, ...totals.filter(Boolean)].join(", "));
  if (partitions.size > 0) await run.print(`\n${groupTable("partition", [...partitions], format, flags.limit)}`);
  const named = await statusOf(filesOf(run), path);
  const shortName = (file: FileFacts): string => {
    if (named?.isDirectory === false) return nameOf(path);
    if (isUrl(file.path))
      return named && file.path.startsWith(named.path) ? file.path.slice(named.path.length + 1) : file.path;
    return relative(named ? path : ".", file.path);
  };
  const singles = files.map((file) => [shortName(file), [file]] as const);
  if (files.length > 0) await run.print(`\n${groupTable("file", singles, format, flags.limit)}`);
}
