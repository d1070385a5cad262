import { mkdirSync } from "node:fs";
import { DuckDBInstance } from "@duckdb/node-api";
import { input, report } from "./protocol.mjs";

const { tables, sql, duckdb = sql, output, threads } = input;

function source({ format, path, columns }) {
  if (columns === undefined) return `read_${format}('${path}')`;
  const types = columns.map(([name, , type]) => `'${name}': '${type}'`).join(", ");
  return `read_csv('${path}', header = true, auto_detect = false, quote = '"', escape = '"', columns = {${types}})`;
}

const { format, compression, partitionBy, path } = output;
const options = [
  `FORMAT ${format}`,
  compression && `COMPRESSION ${compression}`,
  partitionBy && `PARTITION_BY (${partitionBy})`,
];
const definitions = Object.entries(tables).map(
  ([name, table]) => `${name} AS NOT MATERIALIZED (FROM ${source(table)})`,
);
if (!partitionBy) mkdirSync(path);
const target = partitionBy ? path : `${path}/all.${format}`;
const connection = await (await DuckDBInstance.create(":memory:", { threads: String(threads) })).connect();
await connection.run(`COPY (WITH ${definitions} ${duckdb}) TO '${target}' (${options.filter(Boolean)})`);
report();
