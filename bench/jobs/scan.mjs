// Either finds the files of one partition, or reads some or all columns of every row.
import { createSession } from "@millrace/core";
import { input, report } from "./protocol.mjs";

const { action, format, path, part, columns, timed, warmUps = 0 } = input;
const stores = path.startsWith("s3://") ? [(await import("@millrace/store-s3")).s3()] : [];
const session = createSession({
  plugins: [(await import(`@millrace/source-${format}`))[format](), ...stores],
  onWarning: () => {},
});

async function plannedFiles(table) {
  const plan = await table.filter(`part = ${part}`).explainString();
  return Number(/Files: (\d+)/.exec(plan)[1]);
}

async function run() {
  const table = await session.read.load(path, { format });
  return action === "plan" ? plannedFiles(table) : (await (columns ? table.select(columns) : table).profile()).rows;
}

for (let left = warmUps; left > 0; left--) await run();
const start = performance.now();
const result = await run();
const seconds = timed ? (performance.now() - start) / 1000 : undefined;
report(result, seconds);
