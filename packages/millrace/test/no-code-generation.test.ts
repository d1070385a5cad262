import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { tempFolder } from "../../../test/support/temp-folder.mjs";

const ROWS = 5000;
const FORMATS = ["csv", "json", "parquet", "orc"];

test("every format is written and read where code may not be generated from strings", () => {
  const script = `
    import { createSession } from "millrace";
    const session = createSession();
    const rows = session.range(${ROWS}).selectExpr("id", "id / 2 AS half", "concat('n', id) AS name");
    const totals = [];
    for (const format of ${JSON.stringify(FORMATS)}) {
      const path = process.argv[1] + "/" + format;
      await rows.write.format(format).save(path);
      const frame = await session.read.load(path, { format });
      totals.push(...(await frame.selectExpr("sum(id + half)", "max(name)").collect({ rows: "array" })));
    }
    console.log(JSON.stringify(totals));`;
  const flags = ["--disallow-code-generation-from-strings", "--input-type=module", "--eval", script, tempFolder()];
  const totals = JSON.parse(execFileSync(process.execPath, flags, { encoding: "utf8" }));
  expect(totals).toEqual(FORMATS.map(() => [(1.5 * ROWS * (ROWS - 1)) / 2, "n999"]));
});
