// What test/sql cannot ask Spark: the JavaScript side of session.sql, the places of errors, and the shapes of plans.
import { createSession } from "@millrace/core";
import { col, count, expr, lit, sum } from "@millrace/core/functions";
import { decimal } from "@millrace/core/types";
import { describe, expect, test } from "vitest";

const rowsOf = async (session, ...args) => (await session.sql(...args)).collect({ rows: "array" });
const failure = (session, ...args) => rowsOf(session, ...args).catch((error) => error);
const thrown = (code) => expect.objectContaining({ code });

function sessionWithSales() {
  const session = createSession();
  const sales = session.createDataFrame(
    [
      ["n", 1],
      ["n", 2],
      ["s", 9],
    ],
    "region STRING, qty INT",
  );
  sales.createTempView("sales");
  return { session, sales };
}

describe("parameters", () => {
  test("keep their JavaScript values", async () => {
    const values = [2n ** 60n, 0.1, "'; --", new Date(86_400_000), Uint8Array.of(7), [1, 2], null, false];
    expect(await rowsOf(createSession(), `SELECT ${values.map(() => "?").join()}`, values)).toEqual([values]);
  });

  test("may be Columns", async () => {
    const params = { price: lit("12.50", decimal(4, 2)) };
    expect(await rowsOf(createSession(), "SELECT :price + 1", params)).toEqual([["13.50"]]);
  });

  test("make like subqueries differ", async () => {
    const text = "SELECT (SELECT max(id) + ? FROM range(2)), (SELECT max(id) + ? FROM range(2))";
    expect(await rowsOf(createSession(), text, [10, 20])).toEqual([[11n, 21n]]);
  });

  test.each([
    ["SELECT :a", { a: undefined }, "INVALID_SQL_ARG"],
    ["SELECT ?", "text", "INVALID_SQL_ARG"],
    ["SELECT :constructor", {}, "UNBOUND_SQL_PARAMETER"],
    ["SELECT ?", { 0: 1 }, "UNBOUND_SQL_PARAMETER"],
    ["SELECT * FROM IDENTIFIER(?)", ["range(1) --"], "TABLE_OR_VIEW_NOT_FOUND"],
    [undefined, [], "INVALID_SQL_ARG"],
  ])("%s with %j is refused", async (text, params, code) => {
    expect((await failure(createSession(), text, params)).code).toBe(code);
  });
});

describe("errors", () => {
  test.each([
    ["SELECT 1,\n  2 +,\n  3", 2, 6],
    ["SELECT * FROM t WHERE (a >) LIMIT 5", 1, 27],
    ["SELECT 'open", 1, 8],
    ["SELECT /*+ REPARTITION(,) */ 1", 1, 24],
    ["SELECT 1;\nSELECT 2", 2, 1],
    ["SELECT a FROM t GROUP BY", 1, 25],
    ["SELECT a FROM WHERE a > 1", 1, 15],
  ])("%j points at line %i, column %i", async (text, line, column) => {
    const error = await failure(createSession(), text);
    expect(error).toMatchObject({ code: "PARSE_SYNTAX_ERROR", line, column });
    expect(error.message).toContain(`${text.split("\n")[line - 1]}\n${" ".repeat(column - 1)}^`);
  });

  test.each([
    ["ALTER TABLE t DROP COLUMN a", "ALTER TABLE … DROP COLUMN"],
    ["LOAD DATA INPATH 'x' INTO TABLE t", "LOAD DATA"],
    ["CREATE TABLE t (a INT) STORED AS TEXTFILE", "STORED AS"],
    ["CREATE TABLE t (a INT PRIMARY KEY)", "PRIMARY on a column"],
    ["SELECT TRANSFORM(a) USING 'cat' FROM t", "TRANSFORM … USING"],
  ])("%s is refused by name", async (text, name) => {
    const error = await failure(createSession(), text);
    expect(error).toMatchObject({ code: "UNSUPPORTED_FEATURE", reason: `${name} is not supported.` });
  });

  test("a subquery in expr says where it works", () => {
    expect(() => expr("a IN (SELECT 1)")).toThrow(/outside session\.sql/);
  });

  test("nothing, and endless nesting, have codes", async () => {
    expect((await failure(createSession(), " -- nothing")).code).toBe("PARSE_EMPTY_STATEMENT");
    const nested = `SELECT ${"1 + (".repeat(20_000)}1${")".repeat(20_000)}`;
    expect((await failure(createSession(), nested)).code).toBe("FAILED_TO_PARSE_TOO_COMPLEX");
  });

  test("a cancelled statement has no effect", async () => {
    const session = createSession();
    const error = await failure(session, "CREATE TEMP VIEW v AS SELECT 1", [], { signal: AbortSignal.abort() });
    expect(error.code).toBe("CANCELLED");
    expect(await session.catalog.tableExists("v")).toBe(false);
  });

  test("a misspelt view suggests the nearest", async () => {
    expect((await failure(sessionWithSales().session, "SELECT * FROM sale")).hint).toBe('Did you mean "sales"?');
  });

  test.each(["SELECT rand() AS r", "SELECT DISTINCT id AS r FROM range(9) LIMIT 2"])(
    "a subquery that would need the rows of %s twice is refused",
    async (rows) => {
      const text = `SELECT (SELECT count(*) FROM range(3) WHERE id < r) FROM (${rows})`;
      expect((await failure(createSession(), text)).code).toBe("UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY");
    },
  );

  test("rows that pass an EXISTS can be read twice, whichever row made it true", async () => {
    const text = `SELECT (SELECT count(*) FROM range(9) WHERE id < r) AS n FROM range(2, 4) AS t(r)
      WHERE EXISTS (SELECT id % 2 FROM range(9) GROUP BY 1) ORDER BY n`;
    expect(await (await createSession().sql(text)).collect()).toEqual([{ n: 2n }, { n: 3n }]);
  });
});

describe("views", () => {
  test("are seen by SQL, session.table and the catalog, until dropped", async () => {
    const { session, sales } = sessionWithSales();
    expect(() => sales.createTempView("SALES")).toThrow(thrown("TEMP_TABLE_OR_VIEW_ALREADY_EXISTS"));
    expect(() => sales.createTempView("a.b")).toThrow(thrown("TEMP_VIEW_NAME_TOO_MANY_NAME_PARTS"));
    sales.filter("qty > 1").createOrReplaceTempView("Sales");
    expect(await rowsOf(session, "SELECT count(*) FROM sales")).toEqual([[2n]]);
    expect(await (await session.table("sales")).select("sales.qty").count()).toBe(2);
    expect(await session.catalog.listTables()).toMatchObject([{ name: "sales", tableType: "TEMPORARY" }]);
    expect([session.catalog.dropTempView("sales"), session.catalog.dropTempView("sales")]).toEqual([true, false]);
    expect((await failure(session, "TABLE sales")).code).toBe("TABLE_OR_VIEW_NOT_FOUND");
  });

  test("only global ones reach a new session, and none another session", async () => {
    const { session, sales } = sessionWithSales();
    sales.createGlobalTempView("shared");
    const sibling = session.newSession();
    await session.close();
    expect(await rowsOf(sibling, "SELECT sum(qty) FROM global_temp.shared")).toEqual([[12n]]);
    expect((await failure(sibling, "TABLE sales")).code).toBe("TABLE_OR_VIEW_NOT_FOUND");
    expect((await failure(createSession(), "TABLE global_temp.shared")).code).toBe("TABLE_OR_VIEW_NOT_FOUND");
    expect(sibling.catalog.dropGlobalTempView("shared")).toBe(true);
    expect((await failure(session, "SELECT 1")).code).toBe("SESSION_CLOSED");
  });

  test("a cached one is computed once", async () => {
    const session = createSession();
    let calls = 0;
    session.udf.register("counted", () => ++calls, "int");
    await session.sql("CACHE TABLE c AS SELECT counted(id) AS n FROM range(3)");
    expect(await rowsOf(session, "SELECT sum(n) FROM c")).toEqual([[6n]]);
    expect(await rowsOf(session, "SELECT count(*) FROM c WHERE n IN (SELECT n + 1 FROM c)")).toEqual([[2n]]);
    expect(calls).toBe(3);
  });
});

describe("plans", () => {
  const withoutIds = (text) => text.replace(/#\d+/g, "");

  test("SQL and DataFrame calls give the same one", async () => {
    const { session, sales } = sessionWithSales();
    const calls = sales.filter("qty > 1").groupBy("region").agg(sum("qty").as("n")).orderBy("n").limit(1);
    const [[text]] = await rowsOf(
      session,
      "EXPLAIN SELECT region, sum(qty) AS n FROM sales WHERE qty > 1 GROUP BY region ORDER BY n LIMIT 1",
    );
    expect(withoutIds(text)).toBe(withoutIds(await calls.explainString()));
  });

  test("a frame's filter and sort may use the aggregates of the aggregation before them", async () => {
    const totals = sessionWithSales().sales.groupBy("region").agg(sum("qty").as("n"));
    expect(await totals.orderBy(count("*")).collect()).toEqual([
      { region: "s", n: 9n },
      { region: "n", n: 3n },
    ]);
    expect(await totals.filter("min(qty) = 1").collect()).toEqual([{ region: "n", n: 3n }]);
    expect(() => totals.filter(col("qty").gt(1))).toThrow(thrown("UNRESOLVED_COLUMN"));
  });

  test("long lists, chains and unions are no trouble", async () => {
    const session = createSession();
    const numbers = [...Array(3000).keys()];
    const counted = (from) => rowsOf(session, `SELECT count(*) FROM ${from}`);
    expect(await counted(`VALUES ${numbers.map((n) => `(${n}, 'x')`).join()}`)).toEqual([[3000n]]);
    expect(await counted(`range(3010) WHERE id IN (${numbers.join()})`)).toEqual([[3000n]]);
    expect(await counted(`range(3010) WHERE ${numbers.map((n) => `id = ${n}`).join(" OR ")}`)).toEqual([[3000n]]);
    const selects = numbers.slice(0, 1000).map((n) => `SELECT ${n}`);
    expect(await counted(`(${selects.join(" UNION ALL ")})`)).toEqual([[1000n]]);
  });
});
