// TPC-H at scale 10 within 2 GB of `memoryLimit`, against itself at scale 1, with the answers checked against DuckDB's.
// It needs about 4 GB of disk, and more while it spills.
import { tpchQueries, tpchTables } from "../data/tpch.mjs";
import { jobCommand } from "../measure.mjs";
import { assertSameAnswers } from "../same-answers.mjs";

function check([large, small, duckDb]) {
  assertSameAnswers([large, duckDb]);
  const growthOf = (name) => (large.result[name].seconds / small.result[name].seconds).toFixed(1);
  return `times the time of scale 1: ${Object.keys(large.result)
    .map((name) => `${name} ${growthOf(name)}`)
    .join(", ")}`;
}

export default function* cases() {
  const contender = (engine, scale) => async () => {
    const job = { queries: tpchQueries(), threads: 2, runs: 2, memoryLimit: "2GB" };
    return jobCommand("queries.mjs", { ...job, engine, tables: await tpchTables(scale) });
  };
  const contenders = {
    "Millrace, scale 10": contender("millrace", 10),
    "Millrace, scale 1": contender("millrace", 1),
    "DuckDB, scale 10": contender("duckdb", 10),
  };
  yield { name: "TPC-H at scale 10, within 2 GB", contenders, check, rounds: 1 };
}
