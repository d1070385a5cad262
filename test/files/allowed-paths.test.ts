import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { fileSystemChecks } from "@millrace/core/testing";
import { createSession, Session } from "millrace";
import { describe, expect, test } from "vitest";
import { tempFolder } from "../support/temp-folder.mjs";
import { lines, localFileSystem, outcome } from "../writing/folders.mjs";

/** A session that may use `open`, beside a folder `closed` and one whose name starts alike. */
function fenced(options = {}) {
  const root = tempFolder({
    "open/a.csv": "id\n1\n",
    "closed/secret.csv": "id\n2\n",
    "open-too/secret.csv": "id\n2\n",
  });
  const [open, closed] = [join(root, "open"), join(root, "closed")];
  const session = createSession({ threads: 1, allowPaths: [open], warehouse: join(open, "warehouse"), ...options });
  return { root, open, closed, session };
}

describe("the local file system", async () => {
  const fileSystem = await localFileSystem();
  for (const { name, run } of fileSystemChecks({ fileSystem, newFolder: () => tempFolder() })) test(name, run);
});

test("everything works inside an allowed folder", async () => {
  const { open, session } = fenced();
  const frame = await session.read.csv(join(open, "*.csv"));
  await frame.write.parquet(join(open, "deep/er/t"));
  await frame.write.csv(join(open, "one.csv"), { singleFile: true });
  await frame.write.format("delta").saveAsTable("t");
  expect(await lines(session.sql(`SELECT * FROM t UNION ALL SELECT * FROM parquet.\`${open}/deep/er/t\``))).toEqual([
    "1",
    "1",
  ]);
  await session.sql("DROP TABLE t");
});

test("an allowed folder can itself be made and overwritten", async () => {
  const target = join(tempFolder(), "new/out");
  const session = createSession({ threads: 1, allowPaths: [target] });
  for (const count of [1, 2]) await session.range(count).write.mode("overwrite").parquet(target);
  expect(await lines(session.read.parquet(target))).toEqual(["0", "1"]);
});

test("no spelling of a path, no glob and no link reads outside", async () => {
  const { root, open, closed, session } = fenced();
  symlinkSync(closed, join(open, "folder-link"));
  mkdirSync(join(open, "holder"));
  symlinkSync(join(closed, "secret.csv"), join(open, "holder/file-link.csv"));
  const paths = [
    closed,
    join(closed, "missing.csv"),
    `${open}/../closed/secret.csv`,
    `${open}-too/secret.csv`,
    `${root}/*/secret.csv`,
    `${open}/*/secret.csv`,
    `${open}/folder-link/secret.csv`,
    `${open}/holder`,
    pathToFileURL(closed).href,
    root,
  ];
  for (const path of paths) {
    expect(await outcome(lines(session.read.csv(path))), path).toBe("PATH_NOT_ALLOWED");
    expect(await outcome(lines(session.newSession().sql(`SELECT * FROM csv.\`${path}\``))), path).toBe(
      "PATH_NOT_ALLOWED",
    );
  }
});

test("nothing is written or removed outside", async () => {
  const { root, open, closed, session } = fenced();
  symlinkSync(closed, join(open, "link"));
  for (const path of [closed, join(open, "link"), join(open, "link/new"), `${open}/../new`, root]) {
    for (const [format, options] of [["csv"], ["csv", { singleFile: true }], ["delta"]]) {
      const write = session.range(1).write.format(format).mode("overwrite").save(path, options);
      expect(await outcome(write), `${format} to ${path}`).toBe("PATH_NOT_ALLOWED");
    }
  }
  expect(readdirSync(closed)).toEqual(["secret.csv"]);
  expect(readdirSync(root).sort()).toEqual(["closed", "open", "open-too"]);
});

test("a table's location counts, whoever made the table", async () => {
  const { open, closed, session } = fenced();
  expect(await outcome(session.sql(`CREATE TABLE mine USING csv LOCATION '${closed}'`))).toBe("PATH_NOT_ALLOWED");
  await createSession({ warehouse: join(open, "warehouse") }).sql(`CREATE TABLE theirs USING csv LOCATION '${closed}'`);
  for (const statement of ["SELECT * FROM theirs", "INSERT OVERWRITE theirs VALUES (3)", "TRUNCATE TABLE theirs"]) {
    expect(await outcome(lines(session.sql(statement))), statement).toBe("PATH_NOT_ALLOWED");
  }
  expect(existsSync(join(closed, "secret.csv"))).toBe(true);
});

test("a path inside a Delta log counts", async () => {
  const { open, closed, session } = fenced();
  const secret = join(closed, "secret.parquet");
  await createSession().range(5, 6).write.parquet(secret, { singleFile: true });
  await session.range(1).write.format("delta").save(join(open, "t"));
  const commit = join(open, "t/_delta_log/00000000000000000000.json");
  const text = readFileSync(commit, "utf8");
  for (const path of [
    "../../closed/secret.parquet",
    "%2E%2E/%2E%2E/closed/secret.parquet",
    secret,
    pathToFileURL(secret).href,
  ]) {
    writeFileSync(commit, text.replace(/"path":"[^"]*"/, `"path":"${path}"`));
    expect(await outcome(lines(session.read.format("delta").load(join(open, "t")))), path).toBe("PATH_NOT_ALLOWED");
  }
});

test("databases are forbidden unless they are listed, and only as a whole", async () => {
  // The scheme is one that the connector refuses before it connects.
  const options = { url: "jdbc:none://", dbtable: "t" };
  expect(await outcome(fenced().session.read.format("jdbc").options(options).load())).toBe("PATH_NOT_ALLOWED");
  expect(await outcome(fenced().session.range(1).write.format("jdbc").options(options).save())).toBe(
    "PATH_NOT_ALLOWED",
  );
  expect(
    await outcome(
      fenced({ allowPaths: ["jdbc:"] })
        .session.read.format("jdbc")
        .options(options)
        .load(),
    ),
  ).toBe("UNSUPPORTED_DATABASE");
  expect(() => createSession({ allowPaths: ["jdbc:postgresql://db/shop"] })).toThrow("INVALID_OPTION");
});

test("an empty list allows nothing, and a builder does not hand back an unfenced session", async () => {
  const { open } = fenced();
  Session.builder().getOrCreate();
  const session = Session.builder().config({ allowPaths: [] }).getOrCreate();
  expect(await outcome(session.read.csv(open))).toBe("PATH_NOT_ALLOWED");
});
