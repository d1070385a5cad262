// Reads every value of a file or a table with one library, and gives the number of rows.
import { input, report } from "./protocol.mjs";

const { library, format, path, url, schema } = input;

async function countOf(items, sizeOf = () => 1) {
  let count = 0;
  for await (const item of items) count += sizeOf(item);
  return count;
}

const READERS = {
  async Millrace() {
    const session = (await import("millrace")).createSession();
    const frame = await (url ? session.read.jdbc(url, "orders") : session.read.load(path, { format, schema }));
    return countOf(frame.plainBatches(), ({ length }) => length);
  },
  async exceljs() {
    const { stream } = (await import("exceljs")).default;
    let count = -1;
    for await (const sheet of new stream.xlsx.WorkbookReader(path, { styles: "cache" })) count += await countOf(sheet);
    return count;
  },
  async avsc() {
    const decoder = (await import("avsc")).default.createFileDecoder(path);
    let count = 0;
    await new Promise((resolve) => decoder.on("data", () => count++).on("end", resolve));
    return count;
  },
  async mysql2() {
    const connection = await (await import("mysql2/promise")).createConnection(url);
    const [rows] = await connection.query("SELECT * FROM orders");
    await connection.end();
    return rows.length;
  },
};

report(await READERS[library]());
