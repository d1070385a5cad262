import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { gunzipSync } from "node:zlib";
import * as types from "millrace/types";
import { describe, expect, onTestFinished, test } from "vitest";
import { startPostgres } from "../../../test/support/postgres.mjs";
import { tempFolder } from "../../../test/support/temp-folder.mjs";

const BIN = fileURLToPath(new URL("../bin/millrace.js", import.meta.url));
const ORDERS = "id,region,qty,unit price\n1,north,2,1.5\n2,south,0,2.5\n3,north,5,\n";
const MANY_ROWS = "SELECT id, 'some text' AS text FROM range(10000000000)";

function shell(files = {}) {
  const cwd = tempFolder({ "orders.csv": ORDERS, ...files });
  const call = (args, input) => spawnSync(process.execPath, [BIN, ...args], { cwd, input, encoding: "utf8" });
  const output = (...args) => {
    const { status, stdout, stderr } = call(args);
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    return stdout;
  };
  return { cwd, call, output };
}

describe("convert", () => {
  test("a repeated --where or --select adds to the earlier ones", () => {
    const flags = ["--where", "id > 1", "--where", "qty > 0", "--select", "id", "--select", "qty"];
    expect(shell().output("convert", "orders.csv", "-", ...flags)).toBe("id,qty\n3,5\n");
  });

  test("a name with an extension is one file of that format, and nothing is printed", () => {
    const { cwd, output } = shell();
    expect(output("convert", "orders.csv", "orders.parquet")).toBe("");
    output("convert", "orders.parquet", "orders.jsonl");
    output("convert", "orders.jsonl", "orders.tsv.gz", "--select", "id,region,qty,unit price");
    expect(readFileSync(join(cwd, "orders.parquet"), "latin1")).toMatch(/^PAR1/);
    expect(gunzipSync(readFileSync(join(cwd, "orders.tsv.gz"))).toString()).toBe(ORDERS.replaceAll(",", "\t"));
  });

  test("filters, selects and partitions into a folder, whose format is then found from its files", () => {
    const { cwd, output } = shell();
    output(
      "convert",
      "*.csv",
      "out",
      "--where",
      "qty > 0",
      "--select",
      "unit price, region, coalesce(qty, 0) * 2 AS twice",
      "--partition-by",
      "region",
    );
    expect(readdirSync(join(cwd, "out")).filter((name) => !name.startsWith("."))).toEqual(["_SUCCESS", "region=north"]);
    expect(output("convert", "out", "-")).toBe("unit price,twice,region\n1.5,4,north\n,10,north\n");
    expect(output("inspect", "out")).toMatch(
      /^parquet: 3 columns, 2 rows, 1 partition, 1 file, 1 row group, .*\| region=north \| +1 \| +2 \|/s,
    );
  });

  test("reads standard input with a schema and options, and writes standard output", () => {
    const flags = [
      "--schema",
      "a INT, b DATE",
      "--option",
      "sep=|",
      "--option",
      "header=false",
      "--to",
      "json",
      "--write-option",
      "dateFormat=dd/MM/yyyy",
    ];
    expect(shell().call(["convert", "-", "-", ...flags], "1|2024-03-09\n").stdout).toBe('{"a":1,"b":"09/03/2024"}\n');
  });

  test("leaves what is there unless a mode says otherwise", () => {
    const { cwd, call, output } = shell({ "old.csv": "kept\n" });
    expect(call(["convert", "orders.csv", "old.csv"])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("PATH_ALREADY_EXISTS"),
    });
    expect(readFileSync(join(cwd, "old.csv"), "utf8")).toBe("kept\n");
    output("convert", "orders.csv", "old.csv", "--mode", "overwrite");
    expect(readFileSync(join(cwd, "old.csv"), "utf8")).toBe(ORDERS);
  });

  test("takes a Postgres URL on either side", async () => {
    const server = await startPostgres();
    try {
      const { output } = shell();
      output("convert", "orders.csv", server.url, "--table", "orders");
      expect(output("convert", server.url, "-", "--table", "orders")).toBe(ORDERS);
    } finally {
      await server.stop();
    }
  });
});

test("schema --as ts prints code that builds the same schema", () => {
  const { output } = shell({ "odd.json": '{"a b":[{"2024":1.5,"x":true}],"quote\\"":"text"}\n' });
  const [, code] = output("schema", "odd.json", "--as", "ts").split("\n\n");
  const built = new Function(...Object.keys(types), `${code} return schema;`)(...Object.values(types));
  expect(JSON.parse(built.json())).toEqual(JSON.parse(output("schema", "odd.json", "--as", "json")));
  expect(output("schema", "orders.csv", "--as", "ddl")).toBe("id INT,region STRING,qty INT,`unit price` DOUBLE\n");
});

test("show lines up Korean text and emoji, and escapes control characters", () => {
  const { output } = shell({ "names.csv": "name,n\n한글,1\n👩‍👩‍👧,22\n\x1b[31m,\nfourth,4\n" });
  expect(output("show", "names.csv", "-n", "3")).toBe(`+----------+------+
| name     |    n |
+----------+------+
| 한글     |    1 |
| 👩‍👩‍👧       |   22 |
| \\x1b[31m | NULL |
+----------+------+
the first 3 rows; --limit shows more
`);
});

test("sql runs a script, then -e, and takes no semicolon in text or a comment as an end", () => {
  const { call, output } = shell({
    "views.sql": "-- one; two\nCREATE TEMP VIEW o AS SELECT *, ';' AS mark FROM csv.`orders.csv`;",
  });
  const query = "SELECT mark, sum(qty) AS qty FROM o GROUP BY mark";
  expect(output("sql", "-f", "views.sql", "-e", query, "--format", "json")).toBe('{"mark":";","qty":7}\n');
  expect(call(["sql", "--format", "csv"], "SELECT 1 AS a; SELECT 2 AS b").stdout).toBe("a\n1\nb\n2\n");
});

test.each([
  [["show", "nothing.csv"], "PATH_NOT_FOUND"],
  [["show", "orders.csv", "--select", "qtty"], 'Did you mean "qty"?'],
  [["convert", "orders.csv", "orders.docx"], "Add --to"],
  [["convert", "orders.csv", "out", "--option", "oops"], "name=value"],
  [["sql", "-e", "SELEC 1"], "PARSE_SYNTAX_ERROR"],
  [["sql", "-f", "nothing.sql"], "nothing.sql"],
  [["covert"], "Did you mean convert?"],
])("%j fails with a message and no stack", (args, text) => {
  const { status, stdout, stderr } = shell().call(args);
  expect({ status, stdout }).toEqual({ status: 1, stdout: "" });
  expect(stderr).toContain(text);
  expect(stderr).not.toMatch(/\n\s+at /);
});

test("--help has examples", () => {
  expect(shell().output("convert", "--help")).toMatch(/--partition-by.*Examples:\n {2}millrace convert/s);
});

test("a reader that goes away, as head does, ends the run quietly", async () => {
  const child = spawn(process.execPath, [BIN, "sql", "-e", MANY_ROWS, "--format", "csv"]);
  let errors = "";
  child.stderr.on("data", (text) => (errors += text));
  await once(child.stdout, "data");
  child.stdout.destroy();
  expect([(await once(child, "close"))[0], errors]).toEqual([0, ""]);
});

test("Ctrl-C leaves the target as it was", async () => {
  const { cwd, output } = shell();
  output(
    "sql",
    "-e",
    "CREATE TABLE t USING parquet AS SELECT id, 'old' AS text FROM range(1)",
    "--warehouse",
    "tables",
  );
  const listing = () => readdirSync(cwd, { recursive: true }).sort();
  const before = listing();
  const child = spawn(
    process.execPath,
    [BIN, "sql", "-e", `INSERT OVERWRITE t ${MANY_ROWS}`, "--warehouse", "tables"],
    { cwd },
  );
  const closed = once(child, "close");
  onTestFinished(() => child.kill("SIGKILL"));
  while (child.exitCode === null && listing().length < before.length + 3) await setTimeout(20);
  child.kill("SIGINT");
  expect((await closed)[0]).toBe(130);
  expect(listing()).toEqual(before);
});
