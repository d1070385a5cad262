// Installs the packages as a user would, in folders outside the checkout. The git test installs the last commit.
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { publint } from "publint";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { publishedPackages, ROOT } from "../../scripts/workspace.mjs";
import { GUARD_FLAG } from "../support/offline-environment.mjs";

const ROWS = 400_000;
const base = mkdtempSync(join(tmpdir(), "millrace-install-"));
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_(package|lifecycle|config_local)|NODE_)/.test(name)),
);
/** Only npm may leave this machine, for its registry. */
const offline = { ...env, NODE_OPTIONS: GUARD_FLAG };
const run = (cwd, program, ...args) =>
  execFileSync(program, args, { cwd, env: program === "npm" ? env : offline, encoding: "utf8", stdio: "pipe" });
const tarballs = new Map();

/** Large enough to start a worker. A fifth of the rows have qty 0, and regions take turns. */
function project(name, ...dependencies) {
  const folder = join(base, name);
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), '{ "private": true }');
  const lines = Array.from({ length: ROWS }, (_, id) => `${id},region ${id % 4},${id % 5},2.50`);
  writeFileSync(join(folder, "orders.csv"), ["id,region,qty,price", ...lines].join("\n"));
  run(folder, "npm", "install", "--no-audit", "--no-fund", ...dependencies);
  return folder;
}

const job = (options, format) => `(async () => {
  const session = createSession({ threads: 2, ${options} });
  const schema = struct({ id: long().notNull(), region: string(), qty: int(), price: decimal(10, 2) });
  const orders = await session.read.schema(schema).csv("orders.csv", { header: true });
  const { rows, partitions } = await orders.filter("qty > 0").withColumn("revenue", col("qty").multiply(col("price")))
    .write.mode("overwrite").partitionBy("region").${format}("out");
  const [{ total }] = await (await session.read.${format}("out")).agg(sum("revenue").cast("int").as("total")).collect();
  console.log(JSON.stringify({ rows, partitions, total }));
})();`;
const IMPORTS = [
  ["createSession", ""],
  ["col, sum", "/functions"],
  ["decimal, int, long, string, struct", "/types"],
];
const imports = (from) => IMPORTS.map(([names, path]) => `import { ${names} } from "${from}${path}";`).join("\n");
const MODULE = `${imports("millrace")}\n${job("", "parquet")}`;
const COMMON_JS = `${IMPORTS.map(([names, path]) => `const { ${names} } = require("millrace${path}");`).join("\n")}\n${job("", "parquet")}`;
const ANSWER = { rows: (ROWS * 4) / 5, partitions: 4, total: (ROWS / 5) * (1 + 2 + 3 + 4) * 2.5 };

function expectAnswer(cwd, args, { node = process.execPath, warning = /^$/ } = {}) {
  const { stdout, stderr } = spawnSync(node, args, { cwd, env: offline, encoding: "utf8" });
  expect(stderr).toMatch(warning);
  expect(JSON.parse(stdout)).toEqual(ANSWER);
}

function script(folder, name, text) {
  writeFileSync(join(folder, name), text);
  return [name];
}

beforeAll(() => {
  const workspaces = publishedPackages().flatMap(({ manifest }) => ["--workspace", manifest.name]);
  const packed = JSON.parse(run(ROOT, "npm", "pack", "--json", ...workspaces, "--pack-destination", base));
  for (const { name, filename } of packed) tarballs.set(name, join(base, filename));
});
afterAll(() => rmSync(base, { recursive: true, force: true }));

test.each(publishedPackages())("publint has nothing to say about $manifest.name", async ({ folder }) => {
  expect((await publint({ pkgDir: folder, level: "warning" })).messages).toEqual([]);
});

test("core, source-csv and writer work alone, and bring no other connector's code", () => {
  const folder = project(
    "csv-only",
    ...["core", "source-csv", "writer"].map((name) => tarballs.get(`@millrace/${name}`)),
  );
  const plugins = 'import { csv } from "@millrace/source-csv";\nimport { writer } from "@millrace/writer";';
  expectAnswer(
    folder,
    script(folder, "job.mjs", `${imports("@millrace/core")}\n${plugins}\n${job("plugins: [csv(), writer()]", "csv")}`),
  );
  const installed = run(folder, "npm", "ls", "--all", "--parseable").replaceAll(base, "");
  expect(installed).not.toMatch(/parquet|postgres|\/pg|jdbc|source-orc|grpc/);
});

describe("the millrace tarball with its siblings", () => {
  let folder = "";
  beforeAll(() => {
    folder = project("whole", ...tarballs.values());
  });

  test("runs the main job as a module", () => expectAnswer(folder, script(folder, "job.mjs", MODULE)));
  test("runs it from CommonJS", () => expectAnswer(folder, script(folder, "job.cjs", COMMON_JS)));
  test("runs it from node -e", () => {
    expectAnswer(folder, ["-e", COMMON_JS]);
    expectAnswer(folder, ["--input-type=module", "-e", MODULE]);
  });

  test.each(["esm", "cjs"])("runs it from a single %s bundle, on one thread and with a warning", (format) => {
    const elsewhere = mkdtempSync(join(base, "bundle-"));
    const outfile = join(elsewhere, format === "esm" ? "job.mjs" : "job.cjs");
    buildSync({
      stdin: { contents: MODULE, resolveDir: folder },
      bundle: true,
      platform: "node",
      format,
      outfile,
      logLevel: "error",
    });
    cpSync(join(folder, "orders.csv"), join(elsewhere, "orders.csv"));
    expectAnswer(elsewhere, [outfile], { warning: /WORKERS_UNAVAILABLE/ });
  });

  test("runs it on Node 24", () => {
    const binary = `node-${process.platform === "darwin" && process.arch === "arm64" ? "bin-" : ""}${process.platform}-${process.arch}`;
    const node = join(project("node-24", `${binary}@24`), "node_modules", binary, "bin/node");
    expect(run(folder, node, "--version")).toMatch(/^v24\./);
    expectAnswer(folder, script(folder, "job.mjs", MODULE), { node });
  });

  test("gives declarations that compile, with each connector's options", () => {
    const text = `${MODULE}\n// @ts-expect-error\ncreateSession().read.csv("a", { haeder: true });`;
    const flags = ["--noEmit", "--strict", "--module", "nodenext", "--target", "es2023", "--types", "node"];
    const { stdout } = spawnSync(
      join(ROOT, "node_modules/.bin/tsc"),
      [...flags, ...script(folder, "typed.mts", text)],
      { cwd: folder, encoding: "utf8" },
    );
    expect(stdout).toBe("");
  });

  test("names the package that a path on Azure or Google Cloud needs, and can be bundled without them", () => {
    const needed = [...tarballs].filter(([name]) => !/store-(azure|gcs)/.test(name)).map(([, tarball]) => tarball);
    const slim = project("slim", ...needed);
    const { stderr } = spawnSync("npx", ["millrace", "show", "az://lake/orders"], {
      cwd: slim,
      env: offline,
      encoding: "utf8",
    });
    expect(stderr).toContain("npm install @millrace/store-azure");
    const options = { bundle: true, platform: "node", write: false, logLevel: "silent" } as const;
    expect(buildSync({ ...options, stdin: { contents: MODULE, resolveDir: slim } }).errors).toEqual([]);
  });

  test("gives the command line", () => {
    expect(run(folder, "npx", "millrace", "schema", "orders.csv", "--as", "ddl")).toBe(
      "id INT,region STRING,qty INT,price DOUBLE\n",
    );
  });
});

test("an install from the git repository runs the main job and the command line", () => {
  const folder = project("from-git", `millrace@git+file://${ROOT}`);
  expectAnswer(folder, script(folder, "job.mjs", MODULE));
  run(folder, "npx", "millrace", "convert", "orders.csv", "orders.orc");
  expect(readdirSync(folder)).toContain("orders.orc");
});

test("a dry run of a release gives a changed package its next version, and leaves the others", () => {
  const copy = join(base, "release");
  run(base, "git", "clone", "--quiet", ROOT, copy);
  for (const name of readdirSync(join(copy, ".changeset")).filter((file) => file.endsWith(".md")))
    rmSync(join(copy, ".changeset", name));
  writeFileSync(join(copy, ".changeset/trial.md"), '---\n"@millrace/core": minor\n---\n\nA trial.\n');
  const before = run(copy, "git", "status", "--porcelain");
  const listed = run(copy, "npm", "run", "release", "--", "--dry-run");
  for (const { manifest } of publishedPackages()) {
    const [major, minor] = manifest.version.split(".").map(Number);
    const version = manifest.name === "@millrace/core" ? `${major}.${minor + 1}.0` : manifest.version;
    expect(listed).toContain(`${manifest.name.replace("@", "").replace("/", "-")}-${version}.tgz`);
  }
  expect(run(copy, "git", "status", "--porcelain")).toBe(before);
});
