import type { WriteResult } from "../connector/write.js";
import type { JobContext, ScanProfile } from "../plan/executor.js";
import type { Plan } from "../plan/plan.js";
import { relationsOf } from "../plan/traverse.js";
import { redactUrls } from "../types/redact-urls.js";

function keyOf({ format, paths }: Pick<ScanProfile, "format" | "paths">): string {
  return JSON.stringify([format, paths.map(redactUrls)]);
}

/** Runs a write, and adds to its result the records that its scans have put in a `badRecordsPath`. */
export async function withBadRecordCount(
  plan: Plan,
  job: JobContext,
  write: (job: JobContext) => Promise<WriteResult>,
): Promise<WriteResult> {
  const quarantined = relationsOf(plan).filter(({ options }) =>
    Object.keys(options).some((name) => name.toLowerCase() === "badrecordspath"),
  );
  if (quarantined.length === 0) return write(job);
  const counts = new Map(quarantined.map((relation) => [keyOf(relation), 0]));
  const scanned = (scan: ScanProfile): void => {
    const earlier = counts.get(keyOf(scan));
    // A self-join scans the same records twice.
    if (earlier !== undefined) counts.set(keyOf(scan), Math.max(earlier, scan.recordsDropped));
    job.scanned(scan);
  };
  const result = await write({ ...job, scanned });
  return { ...result, badRecords: [...counts.values()].reduce((sum, count) => sum + count, 0) };
}
