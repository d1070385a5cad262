import { mkdirSync } from "node:fs";
import pl from "nodejs-polars";
import { input, report } from "../jobs/protocol.mjs";
import { polarsSchema } from "./polars-schema.mjs";

const { path, columns, filter, derived, partitionBy, output, key, total } = input;
const tables = pl.SQLContext({ t: pl.scanCSV(path, { schema: polarsSchema(columns) }) });

if (output) {
  // This binding has no partitioned sink, so the rows are held and each partition is written in turn.
  const rows = await tables.execute(`SELECT *, ${derived} AS derived FROM t WHERE ${filter}`).collect();
  for (const part of rows.partitionBy(partitionBy)) {
    const folder = `${output}/${partitionBy}=${part.getColumn(partitionBy).get(0)}`;
    mkdirSync(folder, { recursive: true });
    part.drop(partitionBy).writeParquet(`${folder}/0.parquet`, { compression: "snappy" });
  }
  report();
} else {
  const sums = await tables.execute(`SELECT ${key}, sum(${total}) FROM t WHERE ${filter} GROUP BY ${key}`).collect();
  report(sums.rows());
}
