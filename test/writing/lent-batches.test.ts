// A scan may lend its buffers to a write, and fill them again for the next batch. Whatever the writer keeps for later,
// it must have copied.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { createSession } from "millrace";
import { expect, test } from "vitest";
import { tempFolder } from "../support/temp-folder.mjs";

const SCHEMA = "id int, key int, note string, price decimal(9,2)";
const ROWS = Array.from({ length: 40_000 }, (_, id) => ({
  id,
  // Far more partitions than may be open at once, so that most rows are deferred.
  key: (id * 7919) % 400,
  note: id % 11 === 0 ? null : `note ${id % 5000}`,
  price: `${id}.25`,
}));

async function inputs(session, folder) {
  const lines = ROWS.map(({ id, key, note, price }) => `${id},${key},${note ?? ""},${price}`);
  writeFileSync(join(folder, "in.csv"), lines.join("\n"));
  await session.createDataFrame(ROWS, SCHEMA).write.parquet(join(folder, "in.parquet"), { rowGroupRows: 15_000 });
  const reader = session.read.schema(SCHEMA);
  return [
    await reader.csv(join(folder, "in.csv"), { header: false }),
    await reader.parquet(join(folder, "in.parquet")),
  ];
}

test.each([
  ["parquet", []],
  ["parquet", ["key"]],
  ["json", []],
  ["orc", []],
])("a scan written as %s and partitioned by %j keeps every value", async (format, partitionBy) => {
  const session = createSession({ threads: 1 });
  const folder = tempFolder();
  const target = join(folder, "out");
  for (const frame of await inputs(session, folder)) {
    await frame
      .filter("id % 13 <> 0")
      .write.mode("overwrite")
      .format(format)
      .partitionBy(...partitionBy)
      .save(target);
    const written = await session.read.schema(SCHEMA).format(format).load(target);
    const rows = await written.select("id", "key", "note", "price").orderBy("id").collect();
    expect(JSON.stringify(rows)).toBe(JSON.stringify(ROWS.filter(({ id }) => id % 13 !== 0)));
  }
});
