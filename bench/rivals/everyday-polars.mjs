import { mkdirSync } from "node:fs";
import pl from "nodejs-polars";
import { input, report } from "../jobs/protocol.mjs";
import { polarsSchema } from "./polars-schema.mjs";

const { tables, sql, polars = sql, output } = input;
const { format, compression, partitionBy, path } = output;

function scan(table) {
  if (table.format === "parquet") return pl.scanParquet(table.path);
  if (table.format === "json") return pl.scanJson(table.path);
  return pl.scanCSV(table.path, table.columns ? { schema: polarsSchema(table.columns) } : { tryParseDates: true });
}

const frames = Object.fromEntries(Object.entries(tables).map(([name, table]) => [name, scan(table)]));
const query =
  typeof polars === "string"
    ? pl.SQLContext(frames).execute(polars)
    : frames.t.select(...polars.columns).explode(polars.explode);
mkdirSync(path);

if (partitionBy) {
  // This binding has no partitioned sink, so the rows are held and each partition is written in turn.
  for (const part of (await query.collect()).partitionBy(partitionBy)) {
    const folder = [path, ...partitionBy.map((name) => `${name}=${part.getColumn(name).get(0)}`)].join("/");
    mkdirSync(folder, { recursive: true });
    part.drop(partitionBy).writeParquet(`${folder}/0.parquet`, { compression });
  }
} else if (polars.unnest) {
  (await query.collect()).unnest(polars.unnest).writeParquet(`${path}/all.parquet`, { compression });
} else {
  const sink = { parquet: "sinkParquet", csv: "sinkCSV", json: "sinkNdJson" }[format];
  await query[sink](`${path}/all.${format}`, compression ? { compression } : {}).collect();
}
report();
