// A small file is first tried with the plan of the one before it. Read alone, it has no such file to go by.
import { join } from "node:path";
import { expect, test } from "vitest";
import { tempFolder } from "../../../test/support/temp-folder.mjs";
import { csvSession } from "./session.js";

const SCHEMA = "id int, price double, day date, note string";

async function outcomeOf(path) {
  const { session, warnings } = csvSession({ threads: 1 });
  try {
    const rows = await (await session.read.schema(SCHEMA).csv(path)).collect({ rows: "array" });
    return { rows, warnings: warnings.map(({ message }) => message) };
  } catch (error) {
    return { error: error.message };
  }
}

const FIRST_FILES = {
  commas: "id,price,day,note\n1,2.5,2024-03-09,a\n2,3.5,2024-03-10,b\n",
  semicolons: "id;price;day;note\n1;2,5;25/03/2024;a\n2;3,5;26/03/2024;b\n",
  tabs: "\ufeffid\tprice\tday\tnote\r\n1\t2.5\t2024-03-09\ta\r\n2\t3.5\t2024-03-10\tb\r\n",
};

/** The records of a second file, with `|` for the separator. */
const LATER_RECORDS = [
  "3|4.25|2024-04-01|c\n4|NA||\n",
  "3|1.234|2024-04-01|c\n",
  '3|"1,234"|2024-04-01|c\n',
  '3|1.234|2024-04-01|c\n4|"1,5"|2024-04-01|d\n',
  '3|"4,25"|2024-04-01|c',
  "3|4|03/04/2024|c\n",
  "3|4|03/04/2024|c\n4|5|03/25/2024|d\n",
  '3|4|2024-04-01| "c"\n',
  '3|4|2024-04-01|"a \\"b\\""\n',
  '3|4|2024-04-01|"Slim disk\n4|5|2024-04-01|disk 5"\n',
  "3|4|2024-04-01|c\n\ufeff4|5|2024-04-01|d\n",
  "3|4|2024-04-01|c|\n4|5|2024-04-01|d|\n",
  "3|4|2024-04-01\n",
  Buffer.from("3|4|2024-04-01|café\n", "latin1"),
];

test.each(Object.entries(FIRST_FILES))(
  "a file is read after one with %s just as it is read alone",
  async (_, first) => {
    const [header] = first.match(/^.*\r?\n/);
    const separator = header.match(/[,;\t]/)[0].charCodeAt(0);
    for (const records of LATER_RECORDS) {
      const body = Buffer.from(records).map((byte) => (byte === "|".charCodeAt(0) ? separator : byte));
      const folder = tempFolder({ "1.csv": first, "2.csv": Buffer.concat([Buffer.from(header), body]) });
      const before = await outcomeOf(join(folder, "1.csv"));
      const alone = await outcomeOf(join(folder, "2.csv"));
      const expected = "error" in alone ? alone : { ...alone, rows: [...before.rows, ...alone.rows] };
      expect(await outcomeOf(folder), String(records)).toEqual(expected);
    }
  },
);

test("files whose columns stand in another order are matched by name", async () => {
  const files = { "1.csv": FIRST_FILES.commas, "2.csv": "price,id,day,note\n7,3,2024-04-01,c\n" };
  expect((await outcomeOf(tempFolder(files))).rows.at(-1)).toEqual([3, 7, "2024-04-01", "c"]);
});
