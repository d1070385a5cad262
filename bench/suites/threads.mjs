// The everyday queries on ten times the rows, with 2, 16 and 32 threads on the same cores. It needs about 5 GB of disk.
//
// More threads than cores cannot be quicker, but their total CPU time shows what they cost. With 16 threads a core is
// idle only while the job is serial, or waits for the disk, so the idle time gives the serial share. The speed-up on 16
// cores follows from those two by Amdahl's law. It is an estimate, which leaves out the limits of memory bandwidth.
import assert from "node:assert/strict";
import { availableParallelism } from "node:os";
import { askDuckDb } from "../against-duckdb.mjs";
import { outputPath } from "../data/cache.mjs";
import { DATA_SETS, EVERYDAY_ROWS } from "../data/everyday.mjs";
import { EVERYDAY_JOBS } from "../everyday-jobs.mjs";
import { jobCommand } from "../measure.mjs";

const THREADS = [2, 16, 32];
/** The least that allows 32 threads. */
const MEMORY_LIMIT = 4 * 2 ** 30;

function scaling([few, sixteen, ...more]) {
  const cores = availableParallelism();
  const cpuRatios = [sixteen, ...more].map(
    ({ name, cpuSeconds }) => `${(cpuSeconds / few.cpuSeconds).toFixed(2)} with ${name}`,
  );
  const serialSeconds = Math.max(0, cores * sixteen.seconds - sixteen.cpuSeconds) / Math.max(1, cores - 1);
  const speedUp = few.cpuSeconds / (serialSeconds + (sixteen.cpuSeconds - serialSeconds) / 16);
  const bytesPerThread = (more.at(-1).peakBytes - few.peakBytes) / (THREADS.at(-1) - THREADS[0]);
  return [
    `CPU time: ${few.cpuSeconds.toFixed(1)} s with ${few.name}, times ${cpuRatios.join(", ")}`,
    `memory for each further thread: ${Math.round(bytesPerThread / 1e6)} MB`,
    `serial share ${((100 * serialSeconds) / few.cpuSeconds).toFixed(1)}%, estimated speed-up on 16 cores ${speedUp.toFixed(1)}`,
  ].join("\n  ");
}

export default function* cases() {
  const [data] = DATA_SETS;
  const large = { parquet: () => data.parquet(10 * EVERYDAY_ROWS), accounts: () => data.accounts(10 * EVERYDAY_ROWS) };
  for (const job of EVERYDAY_JOBS.filter(({ group }) => group === "queries")) {
    const outputs = new Map();
    const contender = (threads) => async () => {
      outputs.set(threads, outputPath(`threads-${threads}`));
      const output = { ...job.output, path: outputs.get(threads) };
      return jobCommand("everyday-millrace.mjs", {
        ...job,
        tables: await job.tables(large),
        output,
        threads,
        memoryLimit: MEMORY_LIMIT,
      });
    };
    const check = async (results) => {
      const digest = (folder) => askDuckDb(`SELECT count(*), sum(hash(t)) FROM '${folder}/*.parquet' t`);
      const [expected, ...others] = await Promise.all([...outputs.values()].map(digest));
      for (const other of others) assert.deepEqual(other, expected);
      return scaling(results);
    };
    const contenders = Object.fromEntries(THREADS.map((threads) => [`${threads} threads`, contender(threads)]));
    yield { name: `${job.name}, ten times the rows`, contenders, check, rounds: 1 };
  }
}
