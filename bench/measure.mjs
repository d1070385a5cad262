import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

/** The command for one of the scripts in `jobs/`. */
export function jobCommand(file, input, program = process.execPath) {
  return [program, fileURLToPath(new URL(`jobs/${file}`, import.meta.url)), JSON.stringify(input)];
}

/** A job that times only a part of its work prints `seconds` itself. */
function runOnce([program, ...args]) {
  const start = performance.now();
  const child = spawnSync(program, args, {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
    maxBuffer: 2 ** 28,
  });
  const seconds = (performance.now() - start) / 1000;
  if (child.status !== 0) throw new Error(`${args[0]} failed.`, { cause: child.error });
  return { seconds, ...JSON.parse(child.stdout.trim().split("\n").at(-1) || "{}") };
}

function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/**
 * Runs the contenders in turn, `rounds` times. `contenders` maps a name to a function that prepares a run and
 * gives its command. `ratio` is the median, over the rounds, of the first contender's time divided by this one's.
 */
export async function race(contenders, rounds) {
  const runs = new Map(Object.keys(contenders).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, command] of Object.entries(contenders)) runs.get(name).push(runOnce(await command()));
  }
  const [ours] = runs.values();
  return [...runs].map(([name, own]) => ({
    name,
    seconds: median(own.map((run) => run.seconds)),
    cpuSeconds: median(own.map((run) => run.cpuSeconds ?? 0)),
    ratio: median(own.map((run, round) => ours[round].seconds / run.seconds)),
    peakBytes: Math.max(...own.map((run) => run.peakBytes ?? 0)),
    result: own.at(-1).result,
  }));
}
