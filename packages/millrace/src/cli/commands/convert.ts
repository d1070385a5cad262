import { type DataFrameWriter, MillraceError } from "@millrace/core";
import { remoteUrl } from "../../plugins.js";
import { formatOfFlag, formatOfName, formatOnDisk, isDatabaseUrl, isFolder, type NamedFormat } from "../formats.js";
import { databaseOptions, type InputFlags, loadInput, type OptionFlags } from "../input.js";
import type { Run } from "../run.js";
import { writeStandardOutput } from "../standard-output.js";
import { byteText, countOf } from "../units.js";

export interface ConvertFlags extends InputFlags {
  readonly to?: string;
  readonly partitionBy?: readonly string[];
  readonly mode?: Parameters<DataFrameWriter["mode"]>[0];
  readonly writeOption?: OptionFlags;
}

function outputFormat(output: string, to: string | undefined): NamedFormat {
  if (isDatabaseUrl(output)) return formatOfFlag(to ?? "jdbc");
  const named = formatOfName(output);
  const flagged = to === undefined ? undefined : formatOfFlag(to);
  if (flagged !== undefined) return flagged.format === named?.format && to === named.format ? named : flagged;
  const present = isFolder(output) ? formatOnDisk(output) : undefined;
  if (present !== undefined && present !== named?.format) return formatOfFlag(present);
  if (named === undefined && /[^/.]\.[a-z]\w*$/i.test(output)) {
    throw new MillraceError("DATA_SOURCE_NOT_FOUND", "its extension names no format.", {
      file: output,
      hint: "Add --to FORMAT.",
    });
  }
  return named ?? formatOfFlag(output === "-" ? "csv" : "parquet");
}

/** A name with a format's extension is one file, unless it is partitioned or is a folder already. */
function isOneFile(output: string, format: string, { partitionBy = [] }: ConvertFlags): boolean {
  return formatOfName(output)?.format === format && partitionBy.length === 0 && !isFolder(output);
}

export async function convert(input: string, output: string, flags: ConvertFlags, run: Run): Promise<void> {
  const { partitionBy = [], mode = "error" } = flags;
  const { format, writeOptions } = outputFormat(output, flags.to);
  if (output === "-" && partitionBy.length > 0) {
    throw new MillraceError("UNSUPPORTED_OPERATION", "standard output cannot be partitioned.", {
      hint: "Give a folder.",
    });
  }
  const place = format === "jdbc" ? databaseOptions(output, flags.table, flags.writeOption) : {};
  const wantsOneFile = isOneFile(output, format, flags);
  const isRemote = remoteUrl() !== undefined;
  if (wantsOneFile && isRemote) run.tell(`Warning: Spark writes ${output} as a folder of files.`);
  const options = {
    ...writeOptions,
    ...place,
    ...(wantsOneFile && !isRemote && { singleFile: true }),
    ...flags.writeOption,
  };
  const { frame } = await loadInput(input, flags, run);
  run.startWriting(output);
  if (output === "-") return writeStandardOutput(frame, format, options, run);

  run.bar.restart();
  const writer = frame.write.format(format).mode(mode).options(options).partitionBy(partitionBy);
  const { rows, files, bytes, partitions } = await writer.save(format === "jdbc" ? undefined : output, {
    signal: run.signal,
  });
  const details = [
    files > 0 && countOf(files, "file"),
    partitions > 0 && countOf(partitions, "partition"),
    bytes > 0 && byteText(bytes),
  ];
  if (process.stderr.isTTY) run.tell(`Wrote ${[countOf(rows, "row"), ...details.filter(Boolean)].join(", ")}.`);
}
