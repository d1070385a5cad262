import { createSession } from "@millrace/core";
import { delta } from "@millrace/source-delta";
import { parquet } from "@millrace/source-parquet";
import { writer } from "@millrace/writer";
import { ordersParquet } from "../suites/main.mjs";
import { cached } from "./cache.mjs";

export const COMMITS = 1000;
export const FILES_PER_COMMIT = 10;
export const PARTITIONS = 100;

const session = createSession({ plugins: [delta(), parquet(), writer()] });

/** Versions 0 to 999, so that nine commits follow the last checkpoint. */
export function manyCommits() {
  return cached("delta-commits", async (path) => {
    for (let commit = 0; commit < COMMITS; commit++) {
      const ids = session.range(commit * FILES_PER_COMMIT, (commit + 1) * FILES_PER_COMMIT, 1, 1);
      const rows = ids.selectExpr("id", "CAST(id AS string) AS name", `CAST(id % ${PARTITIONS} AS int) AS part`);
      await rows.write.format("delta").mode("append").partitionBy("part").save(path);
    }
  });
}

/** One commit, so that the folder is also the same rows as plain Parquet. */
export async function ordersDelta() {
  const orders = await session.read.parquet(await ordersParquet());
  return cached("delta-orders", (path) => orders.write.format("delta").partitionBy("region").save(path));
}

export const MERGED_ROWS = 10_000_000;

function accounts(ids, seed) {
  return ids.selectExpr(
    "id",
    `concat('customer ', pmod(xxhash64(id, ${seed}), 500000)) AS name`,
    `CAST(pmod(xxhash64(id, ${seed}, 1), 1000000) / 100 AS decimal(12,2)) AS balance`,
    `timestamp_seconds(1700000000 + pmod(xxhash64(id, ${seed}, 2), 30000000)) AS updated`,
    "CAST(id % 7 AS int) AS tier",
  );
}

/** Ten files of a million rows each, in the order of their keys. */
export function mergeTarget() {
  const rows = accounts(session.range(MERGED_ROWS), 0).coalesce(1);
  return cached("delta-merge-target", (path) =>
    rows.write.format("delta").save(path, { maxRecordsPerFile: MERGED_ROWS / 10 }),
  );
}

/** Changes to every `spread`th of the table's last rows, and a ninth as many new rows. */
export function mergeChanges(spread) {
  const updated = session.range(MERGED_ROWS - 0.009 * MERGED_ROWS * spread, MERGED_ROWS, spread);
  const added = session.range(MERGED_ROWS, MERGED_ROWS + 0.001 * MERGED_ROWS);
  return cached(`delta-merge-changes-${spread}`, (path) => accounts(updated.union(added), 1).write.parquet(path));
}
