// Writes docs/functions.md from the registry. Build first: it also reads what the functions entry point exports.
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import * as exported from "@millrace/core/functions";
import { functionGroups, missingFunctionNames } from "./function-registry.mjs";

export const REFERENCE_PATH = fileURLToPath(new URL("../docs/functions.md", import.meta.url));

/** What SHOW FUNCTIONS lists in Spark 4.3.0. `npm run test:spark` checks it. */
const SPARK_FUNCTION_COUNT = 591;
const NOT_IN_SPARKS_LIST = ["timestampadd", "timestampdiff"];

const introduction = (count) => `# Functions

<!-- Written by \`npm run docs:functions\` from the registry in packages/core/src/functions. -->

Millrace has ${count} of the ${SPARK_FUNCTION_COUNT} functions and operators that Spark 4.3 lists, under the same names.
[Spark's reference](https://spark.apache.org/docs/latest/api/sql/) says what each one means, and
[function-differences.md](function-differences.md) where ours differ. All work in SQL, \`expr\` and \`selectExpr\`, and
\`@millrace/core/functions\` exports all but those marked "SQL only", which are mostly Column methods.

\`\`\`ts
import { createSession } from "@millrace/core";
import { col, lit, regexp_replace, size, split, transform, upper, when } from "@millrace/core/functions";

const people = createSession().createDataFrame([{ name: "ada  lovelace", age: 36 }]);
const words = split(regexp_replace("name", " +", " "), " ");
await people
  .select(
    transform(words, (word) => upper(word)).alias("words"),
    size(words).alias("count"),
    when(col("age").geq(18), "adult").otherwise(lit("minor")).alias("group"),
  )
  .show();
\`\`\`

Arguments follow PySpark. Where a function takes a column, a string is a column's name, so wrap text in \`lit()\`.
Where PySpark takes a plain value (a pattern, a format, a separator), a string is that value. Numbers always stand for
themselves. A higher-order function takes an arrow over Columns, which is called once to build an expression.

To count events by the hour, or by visit, group by a time window. Either key is a struct of \`start\` and \`end\`.

\`\`\`ts
import { createSession } from "@millrace/core";
import { session_window, window } from "@millrace/core/functions";

const clicks = createSession().createDataFrame([
  { visitor: "ada", at: new Date("2024-03-09T10:50:00Z") },
  { visitor: "ada", at: new Date("2024-03-09T11:05:00Z") },
]);
await clicks.groupBy(window("at", "1 hour")).count().show();
await clicks.groupBy("visitor", session_window("at", "30 minutes")).count().show();
\`\`\`
`;

const code = (name) => `\`${name.replaceAll("|", "\\|")}\``;

function argumentCount(arity) {
  if (arity === undefined) return "";
  const [min, max] = arity;
  return min === max ? `${min}` : max === Infinity ? `${min} or more` : `${min} to ${max}`;
}

function table(functions) {
  const rows = functions.map(({ names, arity }) => {
    const sqlOnly = names.filter((name) => !(name in exported));
    const note =
      sqlOnly.length === 0
        ? ""
        : `${sqlOnly.length === names.length ? "" : `${sqlOnly.map(code).join(", ")}: `}SQL only`;
    return `| ${names.map(code).join(", ")} | ${argumentCount(arity)} | ${note} |`;
  });
  return ["| Name and aliases | Arguments | Note |", "| --- | --- | --- |", ...rows.sort()].join("\n");
}

function missingSection(names) {
  const lead = `These ${names.length} functions of Spark are refused with \`UNSUPPORTED_FEATURE\`. The rest of Spark's list is
syntax, such as \`CASE\` and \`<>\`, which works.`;
  return `## What Spark has and Millrace lacks\n\n${lead}\n\n${names.map(code).join(", ")}\n`;
}

export async function functionReference() {
  const groups = await functionGroups();
  const names = [...groups.values()].flat().flatMap((definition) => definition.names);
  const others = Object.keys(exported).filter((name) => !names.includes(name));
  return [
    introduction(names.filter((name) => !NOT_IN_SPARKS_LIST.includes(name)).length),
    ...[...groups].map(([heading, functions]) => `## ${heading}\n\n${table(functions)}\n`),
    `## Only in the DataFrame API\n\n${others.sort().map(code).join(", ")}\n`,
    missingSection(await missingFunctionNames()),
  ].join("\n");
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(REFERENCE_PATH, await functionReference());
