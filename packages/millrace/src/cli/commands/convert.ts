import { type DataFrameWriter, MillraceError } from "@millrace/core";
import type { FileStatus } from "@millrace/core/connector";
import { remoteUrl } from "../../plugins.js";
import { formatOfFlag, formatOfName, isDatabaseUrl, type NamedFormat, storedFormat } from "../formats.js";
import { databaseOptions, type InputFlags, loadInput, type OptionFlags } from "../input.js";
import { filesOf, statusOf } from "../places.js";
import type { Run } from "../run.js";
import { writeStandardOutput } from "../standard-output.js";
import { byteText, countOf } from "../units.js";

export interface ConvertFlags extends InputFlags {
  readonly to?: string;
  readonly partitionBy?: readonly string[];
  readonly mode?: Parameters<DataFrameWriter["mode"]>[0];
  readonly writeOption?: OptionFlags;
}

/** `folder` is the output if that is a folder already. */
async function outputFormat(
  output: string,
  folder: FileStatus | undefined,
  to: string | undefined,
  run: Run,
): Promise<NamedFormat> {
  if (isDatabaseUrl(output)) return formatOfFlag(to ?? "jdbc");
  const named = formatOfName(output);
  const flagged = to === undefined ? undefined : formatOfFlag(to);
  if (flagged !== undefined) return flagged.format === named?.format && to === named.format ? named : flagged;
  const present = await storedFormat(filesOf(run), folder);
  if (present !== undefined && present !== named?.format) return formatOfFlag(present);
  if (named === undefined && /[^/.]\.[a-z]\w*$/i.test(output)) {
    throw new MillraceError("DATA_SOURCE_NOT_FOUND", "its extension names no format.", {
      file: output,
      hint: "Add --to FORMAT.",
    });
  }
  return named ?? formatOfFlag(output === "-" ? "csv" : "parquet");
}

export async function convert(input: string, output: string, flags: ConvertFlags, run: Run): Promise<void> {
  const { partitionBy = [], mode = "error" } = flags;
  const existing = isDatabaseUrl(output) || output === "-" ? undefined : await statusOf(filesOf(run), output);
  const folder = existing?.isDirectory ? existing : undefined;
  const { format, writeOptions } = await outputFormat(output, folder, flags.to, run);
  if (output === "-" && partitionBy.length > 0) {
    throw new MillraceError("UNSUPPORTED_OPERATION", "standard output cannot be partitioned.", {
      hint: "Give a folder.",
    });
  }
  const place = format === "jdbc" ? databaseOptions(output, flags.table, flags.writeOption) : {};
  // A name with a format's extension is one file, unless it is partitioned or is a folder already.
  const wantsOneFile = formatOfName(output)?.format === format && partitionBy.length === 0 && folder === undefined;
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
