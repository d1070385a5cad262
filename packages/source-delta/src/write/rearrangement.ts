// `dataChange: false` claims that a write leaves the table's rows as they were. Readers of the log rely on that claim.
import { createHash } from "node:crypto";
import { type Context, MillraceError, valueReader } from "@millrace/core/connector";
import type { AddFile } from "../log/actions.js";
import { isEnabled } from "../log/properties.js";
import { liveRows } from "../read/file-skipping.js";
import { rowsOf } from "./overwrite.js";
import type { WritePlan } from "./plan.js";
import type { DeltaJob } from "./task-writer.js";

/** JSON has no bigint, and would write NaN and the infinities as null. */
function numbersAsText(_key: string, value: unknown): unknown {
  return typeof value === "bigint" || typeof value === "number" ? String(value) : value;
}

/** The sum of the rows' hashes, which does not depend on their order or on how they are spread over files. */
async function fingerprintOf(job: DeltaJob, files: readonly AddFile[], context: Context): Promise<bigint> {
  let sum = 0n;
  for (const file of files) {
    for await (const { length, columns } of rowsOf(job, file, job.schema.logical, context)) {
      const readers = columns.map(valueReader);
      for (let row = 0; row < length; row++) {
        const values = readers.map((read) => read(row));
        sum += BigInt(`0x${createHash("sha256").update(JSON.stringify(values, numbersAsText)).digest("hex")}`);
      }
    }
  }
  return sum;
}

/** An append-only table has its rows compared. Any other has only their number compared, and gets a warning. */
export async function checkRearrangement(
  { job, metadata }: WritePlan,
  removed: readonly AddFile[],
  added: readonly AddFile[],
  context: Context,
): Promise<void> {
  if (isEnabled(metadata, "appendOnly") && removed.length > 0) {
    if ((await fingerprintOf(job, removed, context)) === (await fingerprintOf(job, added, context))) return;
    const reason = "the table has the property delta.appendOnly, and this write does more than rearrange its rows.";
    throw new MillraceError("DELTA_CANNOT_MODIFY_APPEND_ONLY", reason, {
      file: job.root,
      hint: 'Write with mode "append", and leave out dataChange.',
    });
  }
  const [before, after] = [removed, added].map((files) =>
    files.reduce((sum, file) => sum + (liveRows(file) ?? Number.NaN), 0),
  );
  if (before === after || Number.isNaN(before + after)) return;
  const message = `This write replaces ${before} rows of ${job.root} by ${after}, but dataChange is false, so readers of the table's changes will miss that. Leave out dataChange.`;
  context.warn({ code: "DELTA_DATA_CHANGE_FALSE", message, file: job.root });
}
