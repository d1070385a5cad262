import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { createSession } from "millrace";
import { expect, test } from "vitest";
import { runPython } from "../support/python.mjs";
import { tempFolder } from "../support/temp-folder.mjs";

const SCRIPT = fileURLToPath(new URL("../python/read_zstd_text.py", import.meta.url));

test.each([3, 100_000])("DuckDB, pandas and pyarrow read a zstd CSV file of %i rows", async (rows) => {
  const path = join(tempFolder(), "data.csv.zst");
  const frame = await createSession({ threads: 1 }).sql(`SELECT id, repeat('x', 20) AS text FROM range(${rows})`);
  await frame.write.csv(path, { singleFile: true, compression: "zstd" });
  expect(runPython(SCRIPT, path)).toEqual({ duckdb: rows, pandas: rows, pyarrow: rows });
});
