CREATE TEMP VIEW t AS SELECT * FROM VALUES (1, 'a', 10), (2, 'a', 20), (3, 'b', NULL) AS t(id, k, v);
--> ok
SELECT 1 AS x, 2 AS x, count(*) FROM t GROUP BY x;
--> x: integer | x: integer | count(1): long
--> 1 | 2 | 3
SELECT k AS x, k AS x, count(*) FROM t GROUP BY x;
--> x: string | x: string | count(1): long
--> "a" | "a" | 2
--> "b" | "b" | 1
SELECT k AS x, id AS x, count(*) FROM t GROUP BY x;
--> error MISSING_AGGREGATION
SELECT k AS x, count(*) AS x FROM t GROUP BY x;
--> x: string | x: long
--> "a" | 2
--> "b" | 1
SELECT k AS id, count(*) FROM t GROUP BY id;
--> error MISSING_AGGREGATION
SELECT id % 2 AS id, count(*) FROM t GROUP BY id % 2 ORDER BY id;
--> id: integer? | count(1): long
--> 0 | 1
--> 1 | 2
SELECT -id AS id FROM t ORDER BY id + v, id;
--> id: integer
--> -3
--> -1
--> -2
SELECT -id AS id, k FROM t ORDER BY t.id;
--> id: integer | k: string
--> -1 | "a"
--> -2 | "a"
--> -3 | "b"
SELECT k, max(v) AS k FROM t GROUP BY k ORDER BY k;
--> k: string | k: integer?
--> "a" | 20
--> "b" | NULL
SELECT *, -id AS id FROM t ORDER BY id;
--> id: integer | k: string | v: integer? | id: integer
--> 1 | "a" | 10 | -1
--> 2 | "a" | 20 | -2
--> 3 | "b" | NULL | -3
SELECT DISTINCT k, k FROM t ORDER BY k;
--> k: string | k: string
--> "a" | "a"
--> "b" | "b"
SELECT * FROM (SELECT id, id FROM t) a NATURAL JOIN t;
--> id: integer | k: string | v: integer?
--> 1 | "a" | 10
--> 2 | "a" | 20
--> 3 | "b" | NULL
SELECT * FROM t NATURAL JOIN (SELECT id, id FROM t) a;
--> id: integer | k: string | v: integer?
--> 1 | "a" | 10
--> 2 | "a" | 20
--> 3 | "b" | NULL
SELECT * FROM (SELECT id, v AS id FROM t) a NATURAL JOIN t;
--> id: integer | id: integer? | k: string | v: integer?
--> 1 | 10 | "a" | 10
--> 2 | 20 | "a" | 20
--> 3 | NULL | "b" | NULL
SELECT * FROM (SELECT id, v AS ID FROM t) a JOIN t USING (id);
--> id: integer | ID: integer? | k: string | v: integer?
--> 1 | 10 | "a" | 10
--> 2 | 20 | "a" | 20
--> 3 | NULL | "b" | NULL
SELECT * FROM t a CROSS JOIN t b NATURAL JOIN (SELECT 1 AS id, 5 AS w) c WHERE b.v = 20;
--> id: integer | k: string | v: integer? | id: integer | k: string | v: integer? | w: integer
--> 1 | "a" | 10 | 2 | "a" | 20 | 5
SELECT k, count(b.id) FROM (SELECT id, k FROM t) a FULL JOIN (SELECT id + 1 AS id FROM t) b USING (id) GROUP BY k HAVING max(b.id) > 0;
--> k: string? | count(id): long
--> "a" | 1
--> "b" | 1
--> NULL | 1
SELECT sum(a.id), sum(b.id), sum(id) FROM t a FULL JOIN (SELECT id + 1 AS id FROM t) b USING (id);
--> sum(id): long? | sum(id): long? | sum(id): long?
--> 6 | 9 | 10
frame (spark.range(3).alias("a").join(spark.range(2).alias("b"), "id", "left").groupBy("id").agg(count("b.id")));
--> id: long | count(id): long
--> 0 | 1
--> 1 | 1
--> 2 | 0
SELECT map(k, 1) AS m, size(map(k, 1)) AS n, sum(v) FROM t GROUP BY 1;
--> m: map<string, integer> | n: integer | sum(v): long?
--> {"a" -> 1} | 1 | 30
--> {"b" -> 1} | 1 | NULL
SELECT m, count(*) FROM VALUES (map(1, NULL)), (map(1, NULL)), (NULL), (map()), (map(1, 2)) AS u(m) GROUP BY ALL;
--> m: map<integer, integer?>? | count(1): long
--> NULL | 1
--> {1 -> 2} | 1
--> {1 -> NULL} | 2
--> {} | 1
SELECT aggregate(array(1, 2), 0, id) AS a, zip_with(array(1), array(2), k) AS b, exists(array(1), id > 1) AS c FROM t;
--> a: integer? | b: array<string> | c: boolean
--> 1 | ["a"] | false
--> 2 | ["a"] | true
--> 3 | ["b"] | true
SELECT map_filter(map(1, 2), false) AS a, transform_values(map(1, 2), 'x') AS b;
--> a: map<integer, integer> | b: map<integer, string>
--> {} | {1 -> "x"}
SELECT * FROM (SELECT map('a', 1) AS m) u, LATERAL (SELECT m['a'] AS x, size(m) AS y);
--> m: map<string, integer> | x: integer? | y: integer
--> {"a" -> 1} | 1 | 1
SELECT * FROM (SELECT named_struct('a', 1) AS s) u, LATERAL (SELECT s.*);
--> s: struct<a: integer> | a: integer
--> (1) | 1
SELECT * FROM t a, LATERAL (SELECT a.*, b.v AS w FROM t b WHERE b.id = a.id + 1);
--> id: integer | k: string | v: integer? | id: integer | k: string | v: integer? | w: integer?
--> 1 | "a" | 10 | 1 | "a" | 10 | 20
--> 2 | "a" | 20 | 2 | "a" | 20 | NULL
SELECT avg(CAST(id AS TIMESTAMP)) AS a FROM t;
--> a: double?
--> 2
SELECT aggregate(array(1, 2), named_struct('n', 0, 's', 0), (acc, x) -> (acc.n + 1, acc.s + x)) AS a;
--> a: struct<n: integer?, s: integer?>?
--> (2, 3)
SELECT aggregate(array(1, 2), (0 AS n, 0 AS s), (acc, x) -> (acc.n + 1 AS s, acc.s + x AS n), acc -> acc.s / acc.n) AS a;
--> a: double?
--> 1.5
--! session ansi=false
SELECT avg(CAST(id AS TIMESTAMP)) AS a, sum(CAST(id AS TIMESTAMP)) AS b FROM t;
--> a: double? | b: double?
--> 2 | 6
