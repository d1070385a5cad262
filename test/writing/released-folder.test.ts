// released/folder was written by release 1.0.0, and holds version 1 of `_SUCCESS`.
import { cpSync } from "node:fs";
import { createSession } from "millrace";
import { expect, test } from "vitest";
import { tempFolder } from "../support/temp-folder.mjs";

test("a folder of the first release opens whole, and takes an append that is safe to repeat", async () => {
  const session = createSession({ threads: 1 });
  const folder = tempFolder();
  cpSync(new URL("released/folder", import.meta.url), folder, { recursive: true });
  const rows = async () => (await session.read.csv(folder)).orderBy("id").collect({ rows: "array" });
  expect(await rows()).toEqual([
    [1, "007"],
    [2, "007"],
  ]);

  const writer = session
    .createDataFrame([[3, "8"]], "id int, code string")
    .write.mode("append")
    .partitionBy("code");
  const append = async (txnAppId, txnVersion) => (await writer.csv(folder, { txnAppId, txnVersion })).rows;
  expect([await append("a", 5), await append("b", 1), await append("a", 5), await append("a", 4)]).toEqual([
    1, 1, 0, 0,
  ]);
  expect((await rows()).slice(2)).toEqual([
    [3, "8"],
    [3, "8"],
  ]);
});
