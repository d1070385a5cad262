// Functions whose results are put together from several partitions, held to plain arithmetic.
import { createSession } from "@millrace/core";
import { afterAll, expect, test } from "vitest";

const ROWS = 20_000;
const session = createSession();
afterAll(() => session.stop());

const rowsOf = async (sql) => (await session.sql(sql)).collect({ rows: "array" });

test("sessions are those that a walk through each key's times finds", async () => {
  const expected = [];
  for (const key of [0, 1, 2]) {
    const ids = Array.from({ length: ROWS }, (_, id) => id).filter((id) => id % 3 === key);
    for (const time of ids.map((id) => (id * id) % 50_021).sort((a, b) => a - b)) {
      const last = expected.at(-1);
      if (last?.[0] === key && time <= last[2]) last.splice(2, 2, time + 10, last[3] + 1);
      else expected.push([key, time, time + 10, 1]);
    }
  }
  const found = await rowsOf(`
    SELECT int(id % 3) AS k, int(session_window.start) AS opens, int(session_window.end), int(count(*))
    FROM range(0, ${ROWS}, 1, 4)
    GROUP BY id % 3, session_window(timestamp_seconds(id * id % 50021), '10 seconds')
    ORDER BY k, opens`);
  expect(found).toEqual(expected);
});

test("partial histograms, bitmaps, vectors and unions merge without losing a row", async () => {
  const found = await rowsOf(`
    SELECT aggregate(histogram_numeric(id, 8), 0d, (total, bin) -> total + bin.y),
      int(bitmap_count(bitmap_construct_agg(id))), vector_avg(array(float(id))), size(collect_union(array(id, id + 2)))
    FROM range(0, ${ROWS}, 1, 4) GROUP BY id % 2 ORDER BY min(id)`);
  const half = ROWS / 2;
  expect(found).toEqual([0, 1].map((first) => [half, half, [half - 1 + first], half + 1]));
});

test("equal values are encrypted with different initialization vectors", async () => {
  const frame = "(SELECT aes_encrypt(string(id % 2), '1234567890abcdef') AS secret FROM range(100))";
  expect(await rowsOf(`SELECT int(count(DISTINCT secret)) FROM ${frame}`)).toEqual([[100]]);
});
