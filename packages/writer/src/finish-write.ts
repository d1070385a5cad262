import { type Context, type FileFormat, nullVector, toMillraceError, type WriteResult } from "@millrace/core/connector";
import { type DataFileJob, DataFileWriter, type WrittenFile } from "./data/data-file-writer.js";

export function summarize(files: readonly WrittenFile[]): WriteResult {
  return {
    rows: files.reduce((sum, file) => sum + file.rows, 0),
    files: files.length,
    bytes: files.reduce((sum, file) => sum + file.bytes, 0),
    partitions: new Set(files.map((file) => file.directory).filter((directory) => directory !== "")).size,
  };
}

/** A file with the schema and no rows, so that other tools can read a write of nothing. */
export async function writeEmptyFile(format: FileFormat, job: DataFileJob, context: Context): Promise<WrittenFile[]> {
  const writer = new DataFileWriter(format, { ...job, buckets: undefined }, 0, context);
  try {
    await writer.write({ length: 0, columns: job.schema.fields.map(({ type }) => nullVector(type, 0)) });
    return await writer.commit();
  } catch (error) {
    await writer.abort().catch(() => {});
    throw error;
  }
}

/** Runs a step that cannot change a write's outcome. Its failure is only a warning. */
export async function clearUp(context: Context, step: () => Promise<void>): Promise<void> {
  try {
    await step();
  } catch (error) {
    const { code, reason, file } = toMillraceError(error, "IO_ERROR");
    // Where nothing can be written, nothing is left over.
    if (code === "UNSUPPORTED_OPERATION" || code === "BUCKET_NOT_FOUND") return;
    const message = `Could not clear up after the write: ${reason.replace(/\.$/, "")}. Other tools may see left-over files until the next write to this place.`;
    context.warn({ code: "CLEANUP_FAILED", message, ...(file && { file }) });
  }
}
