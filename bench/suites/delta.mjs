import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { python } from "../../scripts/python.mjs";
import { outputPath } from "../data/cache.mjs";
import {
  COMMITS,
  FILES_PER_COMMIT,
  MERGED_ROWS,
  manyCommits,
  mergeChanges,
  mergeTarget,
  ordersDelta,
  PARTITIONS,
} from "../data/delta.mjs";
import { ORDER_ROWS } from "../data/orders.mjs";
import { jobCommand } from "../measure.mjs";

function allGive(expected) {
  return (results) => {
    for (const { result } of results) assert.deepEqual(result, expected);
  };
}

function planCase(name, timed, warmUps = 0) {
  const job = async () => ({ action: "plan", format: "delta", path: await manyCommits(), part: 7, timed, warmUps });
  return {
    name,
    contenders: {
      Millrace: async () => jobCommand("scan.mjs", await job()),
      "delta-rs": async () => jobCommand("delta_plan.py", await job(), python()),
    },
    check: allGive((COMMITS * FILES_PER_COMMIT) / PARTITIONS),
  };
}

/** Nine in ten of the changes update a row. Each run gets a fresh copy of the table. */
function mergeCase(name, spread) {
  const job = async () => {
    const path = outputPath("merged");
    cpSync(await mergeTarget(), path, { recursive: true });
    return { path, changes: await mergeChanges(spread) };
  };
  return {
    name,
    contenders: {
      Millrace: async () => jobCommand("delta-merge.mjs", await job()),
      "delta-rs": async () => jobCommand("delta_merge.py", await job(), python()),
      "Millrace in 256 MB": async () => jobCommand("delta-merge.mjs", { ...(await job()), memoryLimit: "256MB" }),
    },
    check: allGive([0.009 * MERGED_ROWS, 0.001 * MERGED_ROWS]),
    rounds: 3,
  };
}

export default async function* cases() {
  yield mergeCase("Delta, merge 1% into 10 million rows, in every file", 111);
  yield mergeCase("Delta, merge 1% into 10 million rows, in the last file", 5);
  yield planCase("Delta, open 10,000 files and plan one partition, whole process", false);
  yield planCase("Delta, open 10,000 files and plan one partition, after imports", true);
  yield planCase("Delta, open 10,000 files and plan one partition, the fourth time", true, 3);
  const scan = (format) => async () => jobCommand("scan.mjs", { action: "scan", format, path: await ordersDelta() });
  yield {
    name: "Delta, full scan",
    contenders: { Delta: scan("delta"), "plain Parquet": scan("parquet") },
    check: allGive(ORDER_ROWS),
  };
}
