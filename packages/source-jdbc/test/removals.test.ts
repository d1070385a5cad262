// What an overwrite removes, and that its settings stay in its own transaction. Behind a pooler both are harder.
import pg from "pg";
import { describe, expect, test } from "vitest";
import { failureOf, testDatabase, valuesOf } from "./database.js";

const { server, sql, url, read, session, takeWarnings, expectNoBackends, backendRunning } = await testDatabase();

const idsOf = async (table) => (await sql(`SELECT id FROM ${table} ORDER BY 1`)).map(({ id }) => id);
const frameOf = (...ids) =>
  session.createDataFrame(
    ids.map((id) => ({ id })),
    "id INT",
  );
const overwrite = (frame, table, options = {}) => frame.write.mode("overwrite").jdbc(url, table, options);

/** Runs a query in several transactions at once through the connector's own address, as other clients would. */
async function seenByOthers(query) {
  const clients = Array.from({ length: 6 }, () => new pg.Client({ connectionString: url }));
  await Promise.all(clients.map((client) => client.connect()));
  await Promise.all(clients.map((client) => client.query("BEGIN")));
  const results = await Promise.all(clients.map((client) => client.query(query)));
  await Promise.all(clients.map((client) => client.query("COMMIT").then(() => client.end())));
  return [...new Set(results.map(({ rows }) => Object.values(rows[0]).join("|")))];
}

describe("settings", async () => {
  await sql(`
    CREATE SCHEMA staging; CREATE TABLE staging.orders (id int); CREATE TABLE public.orders AS SELECT 0 AS id;
    CREATE ROLE loader; GRANT USAGE ON SCHEMA staging TO loader; GRANT ALL ON staging.orders TO loader`);
  const STATE = `SELECT current_setting('search_path') a, current_setting('statement_timeout') b, current_user c,
    coalesce(current_setting('app.tenant', true), '') d`;

  test.each([
    { currentSchema: "staging", queryTimeout: 100 },
    { options: "-c search_path=staging --statement-timeout=100s" },
    { sessionInitStatement: "SET search_path = staging; SET app.tenant = 'a'; SET ROLE loader" },
  ])("%j hold in every write and read, and reach no other client", async (options) => {
    const untouched = [`"$user", public|0|${server.user}|`];
    expect(await seenByOthers(STATE)).toEqual(untouched);
    for (let id = 1; id <= 4; id++) {
      await overwrite(frameOf(id), "orders", options);
      expect([await valuesOf(read("orders", options)), await idsOf("public.orders")]).toEqual([[id], [0]]);
    }
    expect(await seenByOthers(STATE)).toEqual(untouched);
  });

  test("reads and failed statements end their transactions before they hang up", async () => {
    const connections = async () => {
      await expectNoBackends();
      return sql("SELECT pid FROM pg_stat_activity WHERE backend_type = 'client backend' ORDER BY pid");
    };
    await seenByOthers("SELECT 1");
    if (!server.isPooled) await expect.poll(async () => (await connections()).length).toBe(1);
    const before = await connections();
    await valuesOf(read("orders", { predicates: ["id < 1", "id >= 1"] }));
    await failureOf(read("nowhere"));
    await failureOf(valuesOf(read("(SELECT 1 / id FROM orders) t")));
    await frameOf(1).write.mode("ignore").jdbc(url, "orders");
    expect(await connections()).toEqual(before);
  });
});

describe("an overwrite", () => {
  const other = session.createDataFrame([{ other: "x" }]);

  test("of a parent keeps the rows of the tables that inherit from it", async () => {
    await sql(`
      CREATE TABLE base (id int); CREATE TABLE heir () INHERITS (base);
      INSERT INTO base VALUES (1); INSERT INTO heir VALUES (2)`);
    const error = await failureOf(overwrite(frameOf(9), "base"));
    expect(error).toMatchObject({ code: "UNSAFE_OVERWRITE", hint: expect.stringContaining("Set truncate to true") });
    await overwrite(frameOf(9), "base", { truncate: true });
    expect([await idsOf("ONLY base"), await idsOf("heir")]).toEqual([[9], [2]]);
  });

  test("of a partitioned table, or of one partition, keeps the partitions", async () => {
    await sql(`
      CREATE TABLE whole (id int) PARTITION BY RANGE (id); CREATE TABLE high PARTITION OF whole DEFAULT;
      CREATE TABLE low PARTITION OF whole FOR VALUES FROM (0) TO (5); INSERT INTO whole VALUES (1), (7)`);
    await overwrite(frameOf(2, 8), "whole");
    await overwrite(frameOf(3), "low");
    expect([await idsOf("whole"), await idsOf("high")]).toEqual([[3, 8], [8]]);
  });

  test.each([
    ["split", "CREATE TABLE split (id int) PARTITION BY LIST (id); CREATE TABLE rest PARTITION OF split DEFAULT"],
    ["piece", "CREATE TABLE cake (id int) PARTITION BY LIST (id); CREATE TABLE piece PARTITION OF cake DEFAULT"],
    ["son", "CREATE TABLE mother (id int); CREATE TABLE son () INHERITS (mother)"],
    ["guarded", "CREATE TABLE guarded (id int); ALTER TABLE guarded ENABLE ROW LEVEL SECURITY"],
  ])("makes %s a plain table only when told to", async (table, setUp) => {
    await sql(`${setUp}; INSERT INTO ${table} VALUES (1)`);
    const error = await failureOf(overwrite(other, table));
    expect(error).toMatchObject({ code: "UNSAFE_OVERWRITE", hint: expect.stringContaining("set truncate to false") });
    expect(await idsOf(table)).toEqual([1]);
    await overwrite(other, table, { truncate: false });
    expect(await sql(`SELECT * FROM ${table}`)).toEqual([{ other: "x" }]);
  });

  test("never removes rows that row security hides, and the hinted upsert works", async () => {
    await sql(`
      CREATE TABLE shared (id int PRIMARY KEY); INSERT INTO shared VALUES (1), (100);
      ALTER TABLE shared ENABLE ROW LEVEL SECURITY; CREATE POLICY own ON shared USING (id < 10);
      CREATE ROLE tenant LOGIN PASSWORD 'tenant'; GRANT ALL ON shared TO tenant`);
    const write = (mode, options) =>
      frameOf(1, 2)
        .write.mode(mode)
        .jdbc(server.jdbcUrl, "shared", { user: "tenant", password: "tenant", ...options });
    for (const options of [{}, { truncate: true }, { truncate: false }]) {
      expect((await failureOf(write("overwrite", options))).code).toBe("UNSAFE_OVERWRITE");
    }
    await write("append", { upsertKeys: "id" });
    expect(await idsOf("shared")).toEqual([1, 2, 100]);
  });
});

test.each([
  ["kept", "overwrite", {}, [3, 11]],
  ["remade", "overwrite", { truncate: false }, [3, 11]],
  ["upserted", "append", { upsertKeys: "id" }, [1, 3, 11]],
])(
  "a row that another writer adds while the table is %s from its own rows is not lost",
  async (table, mode, options, ids) => {
    await sql(`CREATE TABLE ${table} (id int PRIMARY KEY); INSERT INTO ${table} VALUES (1)`);
    const [gate, rival] = [await server.connect(), await server.connect()];
    await gate.query("SELECT pg_advisory_lock(1)");
    const source = await read(`(SELECT id + 10 AS id FROM ${table} WHERE pg_advisory_xact_lock(1)::text = '') t`);
    const write = source.write.mode(mode).jdbc(url, table, options);
    await backendRunning("TO STDOUT");
    const inserted = rival.query(`INSERT INTO ${table} VALUES (3)`);
    const hasStarted = async () => (await sql("SELECT FROM pg_stat_activity WHERE query LIKE 'INSERT%(3)'")).length;
    await expect.poll(hasStarted).toBe(1);
    await gate.end();
    await Promise.all([write, inserted]);
    await rival.end();
    expect(await idsOf(table)).toEqual(ids);
  },
);

test("values for a column that is GENERATED ALWAYS are written with a warning", async () => {
  await sql("CREATE TABLE numbered (id int GENERATED ALWAYS AS IDENTITY)");
  takeWarnings();
  await frameOf(7).write.mode("append").jdbc(url, "numbered");
  expect([takeWarnings(), await idsOf("numbered")]).toEqual([["IDENTITY_OVERRIDDEN"], [7]]);
});

test.each(["currentSchema", "truncate"])("an overwrite warns of %s without a value", async (name) => {
  takeWarnings();
  await overwrite(frameOf(1), "warned", { [name]: undefined });
  expect(takeWarnings()).toEqual(["OPTION_WITHOUT_VALUE"]);
});
