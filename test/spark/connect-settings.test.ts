// A cluster's own settings change no answer.
import { createSession, sparkConnect } from "millrace";
import { afterAll, beforeAll, expect, test } from "vitest";
import { contentsOf, useSparkServer } from "../support/both-engines.mjs";

const server = useSparkServer({
  config: {
    "spark.sql.execution.arrow.compression.codec": "zstd",
    "spark.sql.mapKeyDedupPolicy": "LAST_WIN",
    "spark.sql.legacy.timeParserPolicy": "LEGACY",
    "spark.sql.timestampType": "TIMESTAMP_NTZ",
    "spark.sql.decimalOperations.allowPrecisionLoss": "false",
  },
});
const local = createSession({ timeZone: "Asia/Seoul" });
let remote: typeof local;

beforeAll(() => {
  remote = createSession({ timeZone: "Asia/Seoul", plugins: [sparkConnect(server.url)] });
});
afterAll(() => remote.close());

const contents = (session, expression) => contentsOf(session.range(1, 500).selectExpr(expression));

test.each([
  "id",
  "try_to_timestamp(concat('2024-02-0', id, ' and more'), 'yyyy-MM-dd')",
  "make_timestamp(2024, 1, 1, 0, 0, id % 60)",
  "CAST(id AS DECIMAL(38, 10)) / CAST(7 AS DECIMAL(38, 10))",
])("%s is the same on a cluster with other defaults", async (expression) => {
  expect(await contents(remote, expression)).toEqual(await contents(local, expression));
});

test("a repeated key of a map is an error there too", async () => {
  await expect(contents(remote, "map(id, 1, id, 2)")).rejects.toMatchObject({ code: "DUPLICATED_MAP_KEY" });
});
