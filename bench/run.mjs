// npm run bench -- [--rounds N] [--only pattern] [suite…]. A suite is a file in suites/ whose default export yields
// cases: { name, contenders, check?, rounds? }. `check` throws if the results disagree, and may give a remark.
// The suite may also export `summary`, which gives its closing lines.
import { readdirSync } from "node:fs";
import { parseArgs } from "node:util";
import { race } from "./measure.mjs";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: "string" }, only: { type: "string", default: "" }, all: { type: "boolean" } },
});
const available = readdirSync(new URL("suites", import.meta.url)).map((file) => file.replace(/\.mjs$/, ""));
const suites = values.all ? available : positionals.length > 0 ? positionals : ["main"];

function line({ name, seconds, ratio, peakBytes }, index) {
  const memory = peakBytes === 0 ? "" : `${Math.round(peakBytes / 1e6)} MB`;
  const comparison = index === 0 ? "" : `  ratio ${ratio.toFixed(2)}`;
  return `  ${name.padEnd(24)}${seconds.toFixed(3).padStart(9)} s${memory.padStart(10)}${comparison}`;
}

for (const suite of suites) {
  const { default: cases, summary } = await import(`./suites/${suite}.mjs`);
  for await (const { name, contenders, check, rounds = 5 } of cases()) {
    if (!new RegExp(values.only).test(name)) continue;
    const results = await race(contenders, Number(values.rounds ?? rounds));
    console.log([name, ...results.map(line)].join("\n"));
    const remark = await check?.(results);
    if (remark) console.log(`  ${remark}`);
  }
  if (summary) console.log(summary());
}
