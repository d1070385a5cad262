// Runs one of the everyday jobs, with only the plugins that it needs.
import { createSession } from "@millrace/core";
import { writer } from "@millrace/writer";
import { input, report } from "./protocol.mjs";

const { tables, sql, output, threads, memoryLimit } = input;
const formats = new Set([output.format, ...Object.values(tables).map((table) => table.format)]);
const sources = await Promise.all([...formats].map(async (name) => (await import(`@millrace/source-${name}`))[name]()));
const session = createSession({ plugins: [...sources, writer()], threads, memoryLimit, timeZone: "UTC" });

for (const [name, { format, path, columns }] of Object.entries(tables)) {
  const declared = columns && { schema: columns.map(([column, type]) => `${column} ${type}`).join(", "), header: true };
  (await session.read.load(path, { format, ...declared })).createOrReplaceTempView(name);
}
const { format, compression, partitionBy = [], path } = output;
const rows = await session.sql(sql);
await rows.write
  .format(format)
  .options(compression ? { compression } : {})
  .partitionBy(...partitionBy)
  .save(path);
report();
