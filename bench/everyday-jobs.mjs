// The everyday jobs. A job has the tables that it reads, one query, and the form of its output. `sql` is for every
// engine, unless `duckdb` or `polars` has that engine's own spelling.
import { EVERYDAY_ROWS } from "./data/everyday.mjs";

const ALL = "SELECT * FROM t";
const PARQUET = { format: "parquet", compression: "snappy" };
const parquetInput = async (data) => ({ t: { format: "parquet", path: await data.parquet() } });

function mainJob(name, rows) {
  return {
    name,
    group: "main",
    tables: async (data) => ({ t: { format: "csv", path: await data.csv(rows), columns: data.columns } }),
    sql: "SELECT *, qty * amount AS derived FROM t WHERE qty > 0",
    output: { ...PARQUET, partitionBy: ["area"] },
  };
}

/** Takes some minutes and 11 GB of disk, so it has a suite of its own. */
export const LARGE_MAIN_JOB = mainJob("The main job, ten times the rows", 10 * EVERYDAY_ROWS);

export const EVERYDAY_JOBS = [
  mainJob("The main job", EVERYDAY_ROWS),
  {
    name: "CSV without a schema to Parquet",
    group: "conversions",
    tables: async (data) => ({ t: { format: "csv", path: await data.csv() } }),
    sql: ALL,
    output: PARQUET,
  },
  {
    name: "Parquet to zstd Parquet by year and month",
    group: "conversions",
    tables: parquetInput,
    sql: "SELECT *, year(happened) AS y, month(happened) AS m FROM t",
    polars: "SELECT *, extract(year FROM happened) AS y, extract(month FROM happened) AS m FROM t",
    output: { format: "parquet", compression: "zstd", partitionBy: ["y", "m"] },
  },
  { name: "Parquet to CSV", group: "conversions", tables: parquetInput, sql: ALL, output: { format: "csv" } },
  { name: "Parquet to JSON Lines", group: "conversions", tables: parquetInput, sql: ALL, output: { format: "json" } },
  {
    name: "Nested JSON without a schema, exploded, to Parquet",
    group: "conversions",
    tables: async (data) => ({ t: { format: "json", path: await data.nestedJson() } }),
    sql: "SELECT id, owner.account, owner.area, details.*, item.* FROM t LATERAL VIEW explode(items) e AS item",
    duckdb: "SELECT id, owner.account, owner.area, details.*, item.* FROM (SELECT *, unnest(items) AS item FROM t)",
    polars: { columns: ["id", "owner", "details", "items"], explode: "items", unnest: ["owner", "details", "items"] },
    output: PARQUET,
  },
  {
    name: "1,000 small CSV files to Parquet",
    group: "conversions",
    tables: async (data) => ({ t: { format: "csv", path: `${await data.smallFiles()}/*.csv`, columns: data.columns } }),
    sql: ALL,
    output: PARQUET,
  },
  {
    name: "Cleaning text and dates",
    group: "queries",
    tables: parquetInput,
    sql: `SELECT id, upper(trim(label)) AS shouted, regexp_replace(label, '[aeiou]+', '_') AS masked,
      split_part(label, ' ', 2) AS second, concat(area, '/', substr(account, 1, 8)) AS code,
      date_format(happened, 'yyyy-MM-dd') AS day, round(amount, 1) AS rounded FROM t`,
    duckdb: `SELECT id, upper(trim(label)) AS shouted, regexp_replace(label, '[aeiou]+', '_', 'g') AS masked,
      split_part(label, ' ', 2) AS second, concat(area, '/', substr(account, 1, 8)) AS code,
      strftime(happened, '%Y-%m-%d') AS day, round(amount, 1) AS rounded FROM t`,
    polars: null,
    output: PARQUET,
  },
  {
    name: "The latest row for each key",
    group: "queries",
    tables: parquetInput,
    sql: `SELECT * FROM (SELECT *, row_number() OVER (PARTITION BY account ORDER BY happened DESC, id DESC) AS place FROM t) r
      WHERE place = 1`,
    output: PARQUET,
  },
  {
    name: "A join on a 32-character key, then a total",
    group: "queries",
    tables: async (data) => ({ ...(await parquetInput(data)), u: { format: "parquet", path: await data.accounts() } }),
    sql: "SELECT tier, count(*) AS rows, sum(qty) AS total FROM t JOIN u ON t.account = u.account GROUP BY tier",
    output: PARQUET,
  },
  {
    name: "Sorting all columns by a timestamp",
    group: "queries",
    tables: parquetInput,
    sql: "SELECT * FROM t ORDER BY happened",
    output: PARQUET,
  },
];
