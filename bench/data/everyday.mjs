// Three data sets for the everyday jobs, which differ in types, width, cardinality and quoting. DuckDB makes every
// file, from hashes of the row number. All have these columns, so that one query fits each:
//   id, account (32 characters, a million values), happened (a timestamp), area (few values), qty, amount, label
import { readdirSync, renameSync, rmdirSync } from "node:fs";
import { join } from "node:path";
import { askDuckDb } from "../against-duckdb.mjs";
import { cached } from "./cache.mjs";

export const EVERYDAY_ROWS = 2_000_000;
const SMALL_FILES = 1000;

const WORDS = `harbour lantern meadow copper signal thread orchard granite ribbon velvet timber saddle kettle anchor
  pebble marble willow barrel candle furrow Zürich naïve São señal København 東京`.split(/\s+/);

/** Each call gives an expression with its own stream of pseudo-random numbers. */
function randomExpressions() {
  let stream = 0;
  const below = (limit) => `(hash(hash(i) // 7 + ${++stream * 1_000_003}) % ${limit})::BIGINT`;
  const pick = (items) => `[${items.map((item) => `'${item}'`)}][1 + ${below(items.length)}]`;
  const sometimes = (percent, value) => `CASE WHEN ${below(100)} < ${percent} THEN ${value} END`;
  return { below, pick, sometimes };
}

const { below, pick, sometimes } = randomExpressions();
const word = () => pick(WORDS);
const id = () => ["id", "BIGINT", "i"];
const account = () => ["account", "STRING", `md5(${below(1_000_000)}::VARCHAR)`];
const moment = (step, steps) => `TIMESTAMP '2023-01-01' + to_microseconds(${step} * ${below(steps)})`;
const TWO_YEARS = 730 * 86_400;

/** A column is its name, its type in Millrace, and the expression that makes it. `csv` has DuckDB's options. */
const DEFINITIONS = {
  payments: {
    csv: "",
    columns: [
      id(),
      account(),
      ["happened", "TIMESTAMP_NTZ", moment(1, TWO_YEARS * 1e6)],
      ["area", "STRING", pick("AT BE CH DE DK ES FR IT NL NO PL SE".split(" "))],
      ["qty", "INT", below(20)],
      ["amount", "DECIMAL(12,2)", `${below(5_000_000)} * 0.01`],
      ["fee", "DECIMAL(9,4)", sometimes(80, `${below(90_000)} * 0.0001`)],
      ["rate", "DOUBLE", `${below(2_000_000)} / 1e6`],
      ["settled", "BOOLEAN", `${below(10)} > 0`],
      ["due", "DATE", `DATE '2023-01-01' + ${below(800)}::INT`],
      [
        "label",
        "STRING",
        `concat(${word()}, ' ', ${word()}, ${sometimes(30, `', ' || ${word()}`)}, ${sometimes(5, `' "' || ${word()} || '"'`)},
          ${sometimes(2, `chr(10) || ${word()}`)})`,
      ],
    ],
  },
  readings: {
    csv: "",
    columns: [
      id(),
      account(),
      ["happened", "TIMESTAMP_NTZ", "TIMESTAMP '2023-01-01' + to_milliseconds(i * 31_001 % 63_072_000_000)"],
      ["area", "STRING", `'line-' || ${below(5)}`],
      ["qty", "INT", below(1000)],
      ["amount", "DOUBLE", `${below(1e9)} / 7919.0`],
      ["label", "STRING", pick(["ok", "ok", "ok", "drifting", "low battery", "no signal"])],
      ...[0, 1, 2, 3].map((n) => [`exact${n}`, "DOUBLE", `(${below(1e12)} - 5e11) / 3e${3 * n + 5}`]),
      ...[0, 1, 2, 3, 4, 5].map((n) => [
        `level${n}`,
        "DOUBLE",
        sometimes(100 - 8 * n, `(${below(9000)} - 2000) / 100`),
      ]),
      ...[0, 1, 2, 3, 4].map((n) => [`count${n}`, "INT", sometimes(95, below(10 ** (n + 1)))]),
      ["total", "BIGINT", below(1e15)],
      ["alarm", "BOOLEAN", `${below(50)} = 0`],
    ],
  },
  visits: {
    csv: ", FORCE_QUOTE *, NEW_LINE '\\r\\n'",
    columns: [
      id(),
      account(),
      ["happened", "TIMESTAMP_NTZ", moment(1e6, TWO_YEARS)],
      ["area", "STRING", `'shop ' || floor(30 * pow(${below(1000)} / 1000, 3))::INT`],
      ["qty", "INT", below(6)],
      ["amount", "DECIMAL(10,2)", `${below(400)} * 0.25`],
      ["label", "STRING", `concat_ws(' ', ${word()}, ${word()}, ${word()}, ${sometimes(50, word())}, ${below(1000)})`],
      ["url", "STRING", `concat('https://shop.example/', ${word()}, '/item-', ${below(300_000)}, '?from=', ${word()})`],
      ["agent", "STRING", sometimes(90, `concat('Browser/', ${below(40)}, '.0 (', ${word()}, '; like, Gecko)')`)],
    ],
  },
};

function duckDbType(type) {
  return { STRING: "VARCHAR", TIMESTAMP_NTZ: "TIMESTAMP" }[type] ?? type;
}

/** Moves the files of a partitioned folder into the folder itself. */
function flatten(folder) {
  for (const partition of readdirSync(folder)) {
    for (const file of readdirSync(join(folder, partition))) {
      renameSync(join(folder, partition, file), join(folder, `${partition.split("=")[1].padStart(4, "0")}-${file}`));
    }
    rmdirSync(join(folder, partition));
  }
}

function dataSet(name, { csv, columns }) {
  const list = columns.map(([column, type, value]) => `(${value})::${duckDbType(type)} AS ${column}`).join(", ");
  const rows = (count) => `SELECT ${list} FROM range(${count}) t(i)`;
  const copy = (file, query, options) =>
    cached(`${name}-${file}`, (path) => askDuckDb(`COPY (${query}) TO '${path}' (${options})`));
  const others = columns
    .slice(7)
    .filter(([column]) => column !== "label")
    .map(([column]) => `${column} := ${column}`);
  const nested = `SELECT id, struct_pack(account := account, area := area) AS owner, happened,
    list_transform(range(1 + id % 3), n -> struct_pack(qty := qty + n, amount := amount::DOUBLE, label := label)) AS items,
    struct_pack(${others.slice(0, 4)}) AS details FROM (${rows(EVERYDAY_ROWS / 2)})`;
  const accounts = (count) =>
    `SELECT md5(i::VARCHAR) AS account, 'tier ' || hash(i) % 7 AS tier FROM range(${count}) t(i)`;
  const parquet = (table, query, count) =>
    copy(`${table}${count === EVERYDAY_ROWS ? "" : `-${count}`}.parquet`, query(count), "FORMAT parquet");
  return {
    name,
    columns: columns.map(([column, type]) => [column, type, duckDbType(type)]),
    csv: (count = EVERYDAY_ROWS) => copy(`${count}.csv`, rows(count), `FORMAT csv${csv}`),
    parquet: (count = EVERYDAY_ROWS) => parquet("rows", rows, count),
    accounts: (count = EVERYDAY_ROWS) => parquet("accounts", accounts, count),
    nestedJson: () => copy("nested.json", nested, "FORMAT json"),
    smallFiles: () =>
      cached(`${name}-small-files`, async (folder) => {
        const numbered = `SELECT *, id // ${EVERYDAY_ROWS / SMALL_FILES} AS file FROM (${rows(EVERYDAY_ROWS)})`;
        await askDuckDb(`COPY (${numbered}) TO '${folder}' (FORMAT csv${csv}, PARTITION_BY file)`);
        flatten(folder);
      }),
  };
}

export const DATA_SETS = Object.entries(DEFINITIONS).map(([name, definition]) => dataSet(name, definition));
