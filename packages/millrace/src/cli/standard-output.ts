import { type DataFrame, MillraceError } from "@millrace/core";
import { batchFromArrow, checkOptionNames, type Options } from "@millrace/core/connector";
import { FILE_FORMATS } from "../file-formats.js";
import { fileFormat } from "../plugins.js";
import type { Run } from "./run.js";

/** Streams the rows, in order, as one file. */
export async function writeStandardOutput(frame: DataFrame, name: string, options: Options, run: Run): Promise<void> {
  const format = await fileFormat(name);
  if (format?.writer === undefined) {
    throw new MillraceError("UNSUPPORTED_OPERATION", `"${name}" cannot be written to standard output.`, {
      hint: "Choose a file format, such as csv, json or parquet.",
    });
  }
  if (process.stdout.isTTY && !FILE_FORMATS.get(name.toLowerCase())?.isText) {
    throw new MillraceError("UNSUPPORTED_OPERATION", `${name} is not text.`, { hint: "Send it to a file or a pipe." });
  }
  checkOptionNames(`writing ${name}`, options, format.writeOptions ?? {});
  run.bar.restart(!process.stdout.isTTY);
  const { schema } = frame;
  // The encoder reuses its buffer, and a pipe may hold on to what it is given.
  const encoder = await format
    .writer(schema, options, run.settings)
    .open({ write: (bytes) => run.write(new Uint8Array(bytes)) });
  for await (const batch of frame.batches({ signal: run.signal })) await encoder.write(batchFromArrow(batch, schema));
  await encoder.finish();
}
