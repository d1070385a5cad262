// The main job and the sum, on both data sets, against the other ways to do them from Node or on one machine.
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { python } from "../../scripts/python.mjs";
import { sumCase, writeCase } from "../against-duckdb.mjs";
import { drawChart } from "../chart.mjs";
import { ordersCsv } from "../data/orders.mjs";
import { wideCsv } from "../data/wide.mjs";
import { installRivals, RIVALS } from "../programs.mjs";
import { MAIN_JOB, SUM_JOB } from "./main.mjs";
import { WIDE_MAIN_JOB, WIDE_SUM_JOB } from "./wide.mjs";

const CHART = fileURLToPath(new URL("../../docs/benchmark.svg", import.meta.url));

export default async function* cases() {
  const node22 = installRivals();
  const command =
    (file, ...program) =>
    (job) => [...program, join(RIVALS, file), JSON.stringify(job)];
  const writers = {
    Polars: command("polars.mjs", node22),
    [`Spark local[${availableParallelism()}]`]: command("spark.py", python()),
  };
  const summers = { ...writers, Arquero: command("arquero.mjs", process.execPath, "--max-old-space-size=8192") };
  const orders = { format: "csv", path: await ordersCsv(), multiLine: false };
  const wide = { format: "csv", path: await wideCsv(), multiLine: true };

  const charted = [
    writeCase("CSV to partitioned Parquet", { ...MAIN_JOB, ...orders }, writers),
    sumCase("CSV, filter, group, sum", { ...SUM_JOB, ...orders }, summers),
  ];
  const panels = [];
  for (const { name, contenders, check } of charted) {
    const checkAndDraw = async (results) => {
      const remark = await check(results);
      if (panels.push({ name, results }) === charted.length) drawChart(CHART, panels);
      return remark;
    };
    yield { name, contenders, check: checkAndDraw, rounds: 3 };
  }
  yield { ...writeCase("Wide CSV to partitioned Parquet", { ...WIDE_MAIN_JOB, ...wide }, writers), rounds: 3 };
  yield { ...sumCase("Wide CSV, filter, group, sum", { ...WIDE_SUM_JOB, ...wide }, summers), rounds: 3 };
}
