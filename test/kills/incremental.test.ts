import { execFile } from "node:child_process";
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { tempFolder } from "../support/temp-folder.mjs";
import { load, session } from "./nightly-load.mjs";

const SCRIPT = fileURLToPath(new URL("killed-load.mjs", import.meta.url));
const INBOX = { "inbox/a.csv": "id,day\n1,mon\n", "inbox/b.csv": "id,day\n2,mon\n" };
const AT_ONCE = 2;

function runLoad(folder, format, fatalCall) {
  return new Promise((resolve) => {
    execFile(process.execPath, [SCRIPT, folder, format, fatalCall], (error, output) =>
      resolve(error?.signal ?? error ?? Number(output)),
    );
  });
}

test.each(["parquet", "delta"])(
  "after kill -9 at any step, the next run lands each file once in %s",
  async (format) => {
    const calls = await runLoad(tempFolder(INBOX), format, 0);
    expect(calls).toBeGreaterThan(30);
    const points = Array.from({ length: calls }, (_, index) => index + 1);
    const killInTurn = async () => {
      while (points.length > 0) {
        const point = points.pop();
        const folder = tempFolder(INBOX);
        expect(await runLoad(folder, format, point)).toBe("SIGKILL");
        writeFileSync(`${folder}/inbox/c.csv`, "id,day\n3,tue\n");
        await load(folder, format);
        const rows = await (await session.read.format(format).load(`${folder}/lake`)).orderBy("id").collect();
        expect(
          rows.map(({ id }) => id),
          `killed at call ${point}`,
        ).toEqual([1, 2, 3]);
      }
    };
    await Promise.all(Array.from({ length: AT_ONCE }, killInTurn));
  },
  600_000,
);
