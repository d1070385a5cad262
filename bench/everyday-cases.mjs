// Runs everyday jobs on each data set and each version of Node, and checks our output against DuckDB's.
import assert from "node:assert/strict";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { askDuckDb, folderBytes } from "./against-duckdb.mjs";
import { outputPath } from "./data/cache.mjs";
import { DATA_SETS } from "./data/everyday.mjs";
import { jobCommand } from "./measure.mjs";
import { installRivals, nodeProgram, RIVALS } from "./programs.mjs";

const NODE_VERSIONS = [20, 24];

/** The ratios to DuckDB's time, by Node version and group of jobs. */
const ratios = new Map();

function reading(folder, format, options = "") {
  return `read_${format}('${folder}/**/*.${format}', hive_partitioning = true${options})`;
}

/** The engines may choose other types for a column, so both outputs are cast to the types of DuckDB's. */
async function assertSameRows(ours, theirs, format) {
  const columns = await askDuckDb(`DESCRIBE FROM ${reading(theirs, format)}`);
  // DuckDB takes one pattern for a JSON column of timestamps, which fails where only some have a fraction.
  const values = columns.map(([name, type]) => `"${name}"::${name === "happened" ? "TIMESTAMP" : type}`);
  const asText = format === "json" ? `, columns = {${columns.map(([name]) => `"${name}": 'VARCHAR'`)}}` : "";
  const digest = (folder) =>
    askDuckDb(`SET TimeZone = 'UTC'; SELECT count(*), sum(hash(${values})) FROM ${reading(folder, format, asText)}`);
  assert.deepEqual(await digest(ours), await digest(theirs));
}

function everydayCase(job, data, version) {
  const outputs = {};
  const contender = (engine, command) => async () => {
    outputs[engine] = outputPath(engine);
    const output = { ...job.output, path: outputs[engine] };
    return command({ ...job, tables: await job.tables(data), output, threads: availableParallelism() });
  };
  const onNode = (file) => async (input) => jobCommand(file, input, await nodeProgram(version));
  const polars = (input) => [installRivals(), join(RIVALS, "everyday-polars.mjs"), JSON.stringify(input)];
  const contenders = {
    Millrace: contender("millrace", onNode("everyday-millrace.mjs")),
    DuckDB: contender("duckdb", onNode("everyday-duckdb.mjs")),
    ...(job.polars !== null && { Polars: contender("polars", polars) }),
  };
  const check = async ([, duckDb]) => {
    const { format } = job.output;
    await assertSameRows(outputs.millrace, outputs.duckdb, format);
    const key = `Node ${version}, ${job.group}`;
    ratios.set(key, [...(ratios.get(key) ?? []), duckDb.ratio]);
    const sizeRatio = folderBytes(outputs.millrace, `.${format}`) / folderBytes(outputs.duckdb, `.${format}`);
    return `output size ratio ${sizeRatio.toFixed(2)}`;
  };
  return { name: `${job.name}: ${data.name}, Node ${version}`, contenders, check, rounds: 3 };
}

/** A case for each job, data set and version of Node. */
export function* everydayCases(jobs) {
  for (const version of NODE_VERSIONS) {
    for (const job of jobs) {
      for (const data of DATA_SETS) yield everydayCase(job, data, version);
    }
  }
}

/** The geometric mean and the worst of the ratios to DuckDB's time, for the cases that have run. */
export function summary() {
  const lines = [...ratios].map(([key, own]) => {
    const mean = Math.exp(own.reduce((sum, ratio) => sum + Math.log(ratio), 0) / own.length);
    return `${key}: geometric mean ${mean.toFixed(2)}, worst ${Math.max(...own).toFixed(2)}`;
  });
  return lines.join("\n");
}
