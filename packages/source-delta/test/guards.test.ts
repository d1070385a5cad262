import { readdirSync, rmSync, symlinkSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { DeltaTable } from "@millrace/source-delta";
import { describe, expect, test } from "vitest";
import { tempFolder } from "../../../test/support/temp-folder.mjs";
import {
  actionsOf,
  changedMetadata,
  commit,
  load,
  logFile,
  newPath,
  save,
  session,
  textOf,
  warnings,
} from "./delta-folder.mjs";

const OVERWRITE = { mode: "overwrite" };
const COMPACT = { ...OVERWRITE, dataChange: false };
const DAY = 86_400_000;
const codeOf = (promise) =>
  promise.then(
    () => undefined,
    ({ code }) => code,
  );

async function tableOf(rows, options = {}) {
  const path = newPath();
  await save(rows, path, options);
  return path;
}

describe("an overwrite from the table's own rows", () => {
  const ONLY_A = { ...OVERWRITE, replaceWhere: "part = 'a'" };
  const DYNAMIC = { ...OVERWRITE, partitionOverwriteMode: "dynamic" };

  test.each([
    [OVERWRITE, ["3b"], "DELTA_CONCURRENT_APPEND", "1a 2b 3b"],
    [COMPACT, ["3b"], "DELTA_CONCURRENT_APPEND", "1a 2b 3b"],
    [ONLY_A, ["3a"], "DELTA_CONCURRENT_APPEND", "1a 2b 3a"],
    [DYNAMIC, ["3a"], "DELTA_CONCURRENT_APPEND", "1a 2b 3a"],
    [OVERWRITE, ["", ONLY_A], "DELTA_CONCURRENT_DELETE_READ", "2b"],
    [OVERWRITE, ["3c", { ...OVERWRITE, overwriteSchema: true }], "DELTA_METADATA_CHANGED", "3c"],
    [ONLY_A, ["3b"], undefined, "1a 2b 3b"],
    [DYNAMIC, ["3b", DYNAMIC], undefined, "1a 3b"],
    [OVERWRITE, ["1a 2b", COMPACT], undefined, "1a"],
    [{}, ["3a"], undefined, "1a 1a 2b 3a"],
  ])("with %j, after another writer's %j, gives %s", async (options, [rows, rival], code, left) => {
    const path = await tableOf("1a 2b", { partitionBy: ["part"] });
    const loaded = (await load(path)).filter("part = 'a'");
    await save(rows, path, rival);
    expect([await codeOf(save(loaded, path, options)), await textOf(path)]).toEqual([code, left]);
  });

  test("is known through a link, a cache and a subquery", async () => {
    const path = await tableOf("1a");
    const link = join(tempFolder(), "link");
    symlinkSync(path, link);
    const loaded = (await load(link)).cache();
    await loaded.count();
    loaded.createOrReplaceTempView("loaded");
    await save("2a", path);
    const derived = await session.sql("SELECT (SELECT max(id) FROM loaded) AS id, 'a' AS part");
    expect(await codeOf(save(derived, path, OVERWRITE))).toBe("DELTA_CONCURRENT_APPEND");
  });

  test("restores an old version, but cannot call that a compaction", async () => {
    const path = await tableOf("1a");
    await save("2a", path);
    const old = await load(path, { versionAsOf: 0 });
    expect(await codeOf(save(old, path, COMPACT))).toBe("DELTA_CONCURRENT_APPEND");
    await save(old, path, OVERWRITE);
    expect(await textOf(path)).toBe("1a");
  });
});

describe("dataChange false", () => {
  test("compacts an append-only table, and neither drops nor changes a row of it", async () => {
    const path = await tableOf("1a 2b", { "delta.appendOnly": true });
    await save("3c", path);
    for (const rows of ["1a 2b", "1a 2b 3d", "1a 2b 3c 3c"]) {
      expect(await codeOf(save(rows, path, COMPACT))).toBe("DELTA_CANNOT_MODIFY_APPEND_ONLY");
    }
    await save((await load(path)).orderBy("part").coalesce(1), path, COMPACT);
    expect([await textOf(path), actionsOf(path, 2, "add").length]).toEqual(["1a 2b 3c", 1]);
  });

  test("does not go with a new schema, and warns if the number of rows changes", async () => {
    const path = await tableOf("1a 2b");
    const wider = (await load(path)).selectExpr("*", "1 AS extra");
    for (const name of ["overwriteSchema", "mergeSchema"]) {
      expect(await codeOf(save(wider, path, { ...COMPACT, [name]: true }))).toBe("INVALID_OPTION");
    }
    await save("1a", path, COMPACT);
    expect(warnings.splice(0)).toEqual(["DELTA_DATA_CHANGE_FALSE"]);
  });
});

describe("what a table demands of its rows", () => {
  const select = (columns) => session.range(1).selectExpr(...columns);
  const VIOLATED = "DELTA_VIOLATE_CONSTRAINT_WITH_VALUES";

  test.each([
    ['"Email" IS NOT NULL', "CAST(NULL AS string) AS Email", "'a' AS Email"],
    ['"Qty" > 0', "0 AS Qty", "1 AS Qty"],
    ['"unit ""price""" > 0', '0 AS `unit "price"`', '1 AS `unit "price"`'],
    ['"Item"."Qty" > 0', "named_struct('Qty', 0) AS Item", "named_struct('Qty', 1) AS Item"],
    ['state = "open"', "'shut' AS state", "'open' AS state"],
    [`state = '"state"'`, "'state' AS state", `'"state"' AS state`],
  ])("the constraint %s refuses %s and takes %s", async (sql, bad, good) => {
    const path = await tableOf(select([good]));
    commit(path, 1, changedMetadata(path, { "delta.constraints.rule": sql }));
    expect([await codeOf(save(select([bad]), path)), await codeOf(save(select([good]), path))]).toEqual([
      VIOLATED,
      undefined,
    ]);
  });

  test.each([
    ["varchar(3)", (text) => text],
    ["char(3)", (text) => text],
    ["array<varchar(3)>", (text) => `array(NULL, ${text})`],
    ["map<string,array<char(3)>>", (text) => `map('a long key', array(${text}))`],
    ["struct<string:string,b:varchar(3)>", (text) => `named_struct('string', 'a long text', 'b', ${text})`],
  ])("%s takes three characters or null, and not four", async (declared, wrap) => {
    const rowOf = (text) => select([`${wrap(text)} AS x`]);
    const path = await tableOf(rowOf("'a'"));
    const declare = (field) => ({ ...field, metadata: { __CHAR_VARCHAR_TYPE_STRING: declared } });
    commit(path, 1, changedMetadata(path, {}, declare));
    for (const text of ["'é😀z'", "CAST(NULL AS string)"]) await save(rowOf(text), path);
    await save(select(["NULL AS x"]), path);
    expect(await codeOf(save(rowOf("'abcd'"), path))).toBe("DELTA_EXCEED_CHAR_VARCHAR_LIMIT");
  });

  test.each(["_change_type", "_COMMIT_VERSION", "_commit_timestamp"])(
    "a change feed keeps the name %s",
    async (name) => {
      const feed = { "delta.enableChangeDataFeed": true };
      const frame = select([`1 AS ${name}`]);
      expect(await codeOf(save(frame, newPath(), feed))).toBe("RESERVED_CDC_COLUMNS_ON_WRITE");
      const path = await tableOf("1a", feed);
      expect(await codeOf(save(frame, path, { mergeSchema: true }))).toBe("RESERVED_CDC_COLUMNS_ON_WRITE");
      expect(await codeOf(save(frame, newPath()))).toBeUndefined();
    },
  );
});

describe("vacuum", () => {
  /** Version 0's file was removed ten days ago, and the checkpoint at version 2 has dropped its tombstone. */
  async function tableWithOldRemoval() {
    const path = await tableOf("1a", { "delta.checkpointInterval": 2 });
    const [{ path: file }] = actionsOf(path, 0, "add");
    commit(path, 1, { remove: { path: file, deletionTimestamp: Date.now() - 10 * DAY, dataChange: true } });
    await save("2b", path);
    const longAgo = new Date(Date.now() - 30 * DAY);
    for (const name of readdirSync(path)) utimesSync(join(path, name), longAgo, longAgo);
    return { path, table: await DeltaTable.forPath(session, path) };
  }

  test("for longer than the table's retention keeps what a checkpoint has forgotten", async () => {
    const { path, table } = await tableWithOldRemoval();
    expect([(await table.vacuum(14 * 24)).files, await textOf(path, { versionAsOf: 0 })]).toEqual([[], "1a"]);
    expect((await table.vacuum(9 * 24)).files).toHaveLength(1);
  });

  test("refuses hours that the log does not reach, and hints at those that it does", async () => {
    const { path, table } = await tableWithOldRemoval();
    for (const version of [0, 1]) rmSync(logFile(path, version));
    const hint = expect.stringContaining("Set retentionHours to 168,");
    await expect(table.vacuum(14 * 24)).rejects.toMatchObject({ code: "DELTA_VACUUM_LOG_TOO_SHORT", hint });
    await table.vacuum({ retentionHours: 168 });
    expect(await textOf(path)).toBe("2b");
  });

  test.each([
    [[{ dryRun: undefined }], 1],
    [[{ retentionHours: undefined }], 1],
    [[undefined], 1],
    [[undefined, { dryRun: true }], 0],
    [[], 0],
  ])("with the arguments %o gives %i warnings of an option without a value", async (args, count) => {
    const table = await DeltaTable.forPath(session, await tableOf("1a"));
    warnings.length = 0;
    await table.vacuum(...args);
    expect(warnings).toEqual(Array(count).fill("OPTION_WITHOUT_VALUE"));
  });
});
