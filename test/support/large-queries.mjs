// Random queries over two tables that are large enough for many threads, in the SQL that Spark and DuckDB share.

export const TABLE_ROWS = { t: 160_000, u: 40_000 };

/** DuckDB's query for a table. Half of `skew` is one value, and most columns have nulls. */
export function tableQuery(name) {
  let stream = name.charCodeAt(0);
  const below = (limit) => `(hash(hash(i) // 7 + ${++stream * 1_000_003}) % ${limit})::BIGINT`;
  const orNull = (value) => `CASE WHEN ${below(25)} > 0 THEN ${value} END`;
  return `SELECT i AS id,
    ${orNull(`(${below(50_000)} - 9000)::INT`)} AS dense,
    ${orNull(`${below(60_000)} * 1000000007`)} AS sparse,
    CASE WHEN ${below(2)} = 0 THEN 7 ELSE ${orNull(below(3000))} END::INT AS skew,
    ${orNull(`'https://shop.example/é/' || md5(${below(45_000)}::VARCHAR)[:3 + ${below(2)} * 20]`)} AS url,
    ${orNull(`'area ' || ${below(9)}`)} AS area,
    ${orNull(`((${below(40_000)} - 5000) * 0.25)::DECIMAL(12, 2)`)} AS amount,
    ${orNull(`(${below(30_000)} - 900) / 8`)} AS rate,
    ${orNull(`DATE '2020-01-01' + ${below(20_000)}::INT`)} AS due,
    ${orNull(`${below(3)} = 0`)} AS flag,
    ${orNull(`range(${below(3)}, ${below(5)})`)} AS items,
    {'n': ${orNull(below(100))}, 's': ${orNull(`'x' || ${below(100)}`)}} AS nested
    FROM range(${TABLE_ROWS[name]}) r(i)`;
}

const MANY_VALUES = ["dense", "sparse", "url", "amount", "rate", "due"];
const KEYS = [...MANY_VALUES, "skew", "skew", "area", "flag"];
const PAYLOADS = [...KEYS, "items", "nested"];
const FILTERS = ["true", "true", "dense % 3 = 0", "area <> 'area 2'", "url LIKE '%a%'", "amount * 2 < 900", "id < 500"];

/** A query, and whether it promises the order of its rows. Those that do give a column `id`. */
export function randomLargeQuery(random) {
  const pick = (items) => items[Math.floor(random() * items.length)];
  const some = (items, most) => [
    ...new Set(Array.from({ length: 1 + Math.floor(random() * most) }, () => pick(items))),
  ];
  const table = (name) => `(SELECT * FROM ${name} WHERE ${pick(FILTERS)})`;
  const order = () => [
    ...some(KEYS, 3).map((key) => `${key} ${pick(["ASC", "DESC"])} NULLS ${pick(["FIRST", "LAST"])}`),
    "id",
  ];
  const totals = "count(*) AS n, sum(amount) AS total, min(url) AS low, max(due) AS high";
  const equalities = () =>
    [pick(MANY_VALUES), ...(random() < 0.4 ? [pick(KEYS)] : [])].map((key) => `a.${key} = b.${key}`);
  const condition = () => [...equalities(), ...(random() < 0.3 ? ["a.id % 5 < b.id % 7"] : [])].join(" AND ");
  const sides = () =>
    pick([
      ["t", "u"],
      ["u", "t"],
    ]).map(table);

  const shapes = {
    sort: () =>
      `SELECT id, ${some(PAYLOADS, 5)} FROM ${table("t")} s ORDER BY ${order()} ${pick(["", "", "LIMIT 1500"])}`,
    group: () => {
      const keys = some(KEYS, 3);
      return `SELECT ${keys}, ${totals}${pick(["", ", count(DISTINCT dense) AS kinds"])} FROM ${table("t")} s GROUP BY ${keys}`;
    },
    distinct: () => `SELECT DISTINCT ${some(PAYLOADS, 3)} FROM ${table("t")} s`,
    join: () => {
      const [left, right] = sides();
      const columns = `a.id, b.id AS other, a.${pick(PAYLOADS)} AS x, b.${pick(PAYLOADS)} AS y, b.${pick(PAYLOADS)} AS z`;
      return `SELECT ${columns} FROM ${left} a ${pick(["INNER", "LEFT", "RIGHT", "FULL"])} JOIN ${right} b ON ${condition()}`;
    },
    skewedJoin: () => `SELECT a.id, b.n, b.low FROM ${table("t")} a ${pick(["INNER", "FULL"])} JOIN
      (SELECT skew, flag, ${totals} FROM u GROUP BY skew, flag) b ON a.skew ${pick(["=", "IS NOT DISTINCT FROM"])} b.skew`,
    exists: () => {
      const [left, right] = sides();
      return `SELECT id, ${pick(PAYLOADS)} FROM ${left} a WHERE ${pick(["", "NOT"])} EXISTS (SELECT 1 FROM ${right} b WHERE ${condition()})`;
    },
    firstRows: () => {
      const ranking = pick(["row_number", "rank", "dense_rank"]);
      const keys = ranking === "row_number" ? order() : order().slice(0, -1);
      return `SELECT * FROM (SELECT id, ${some(PAYLOADS, 3)}, ${ranking}() OVER (PARTITION BY ${some(KEYS, 2)} ORDER BY ${keys}) AS r
        FROM ${table("t")} s) ranked WHERE r ${pick(["= 1", "<= 3", "< 40"])}`;
    },
    window: () => {
      const over = `OVER (PARTITION BY ${some(KEYS, 2)} ORDER BY ${order()})`;
      return `SELECT id, sum(amount) ${over} AS running, lag(${pick(PAYLOADS)}) ${over} AS earlier FROM ${table("t")} s`;
    },
    commonTable: () => {
      const key = pick(MANY_VALUES);
      return `WITH c AS (SELECT ${key} AS k, flag, ${totals} FROM ${table("t")} s GROUP BY 1, 2)
        SELECT a.k, a.total, b.low FROM c a JOIN c b ON a.k = b.k WHERE a.flag AND b.n > 1`;
    },
  };
  const shape = pick(Object.keys(shapes));
  return { sql: shapes[shape](), isOrdered: shape === "sort" };
}
