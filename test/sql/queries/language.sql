CREATE TEMP VIEW t AS SELECT * FROM VALUES (1, 'a', 10), (2, 'a', 20), (3, 'b', NULL) AS t(id, k, v);
--> ok
SET spark.sql.shuffle.partitions = 8;
--> key: string | value: string
--> "spark.sql.shuffle.partitions" | "8"
SET spark.sql.shuffle.partitions;
--> key: string | value: string
--> "spark.sql.shuffle.partitions" | "8"
SET my.day=2024-03-09;
--> key: string | value: string
--> "my.day" | "2024-03-09"
SELECT '${my.day}' AS day;
--> day: string
--> "2024-03-09"
RESET my.day;
--> ok
SET my.day;
--> key: string | value: string
--> "my.day" | "<undefined>"
DECLARE n INT DEFAULT 2;
--> ok
DECLARE n INT;
--> error VARIABLE_ALREADY_EXISTS
DECLARE OR REPLACE VARIABLE s = 'a';
--> ok
DECLARE id = 100;
--> ok
SELECT n, session.s, system.session.n + 1 AS m;
--> n: integer | s: string | m: integer
--> 2 | "a" | 3
SELECT id, session.id FROM t WHERE id <= n AND k = s;
--> id: integer | id: integer
--> 1 | 100
--> 2 | 100
SELECT id FROM t ORDER BY id LIMIT n;
--> id: integer
--> 1
--> 2
SET VAR n = (SELECT max(id) FROM t);
--> ok
SET VARIABLE (n, s) = (SELECT v, k FROM t WHERE id = n - 1);
--> ok
SELECT n, s;
--> n: integer | s: string
--> 20 | "a"
SET VAR (n, s) = (SELECT v, k FROM t);
--> error ROW_SUBQUERY_TOO_MANY_ROWS
SET VAR n = DEFAULT, s = s || 'z';
--> ok
SELECT n, s;
--> n: integer | s: string
--> 2 | "az"
SET VAR missing = 1;
--> error UNRESOLVED_VARIABLE
SET n = 1;
--> error UNSUPPORTED_FEATURE
EXECUTE IMMEDIATE 'SELECT ? + ? AS a' USING 1, n;
--> a: integer
--> 3
EXECUTE IMMEDIATE 'SELECT max(v) FROM t WHERE k = :key' INTO n USING 'a' AS key;
--> ok
DECLARE q = 'SELECT n AS a';
--> ok
EXECUTE IMMEDIATE q;
--> a: integer
--> 20
EXECUTE IMMEDIATE n;
--> error INVALID_EXPR_TYPE_FOR_QUERY_EXECUTE_IMMEDIATE
DECLARE name = 't';
--> ok
SELECT count(*) FROM IDENTIFIER(name);
--> count(1): long
--> 3
DROP TEMPORARY VARIABLE id;
--> ok
DROP TEMPORARY VARIABLE id;
--> error VARIABLE_NOT_FOUND
DROP TEMPORARY VARIABLE IF EXISTS id;
--> ok
CREATE TEMPORARY FUNCTION area(x DOUBLE, y DOUBLE DEFAULT 2) RETURNS DOUBLE RETURN x * y;
--> ok
CREATE TEMPORARY FUNCTION area(x DOUBLE) RETURNS DOUBLE RETURN x;
--> error ROUTINE_ALREADY_EXISTS
SELECT area(id, v) AS a, area(id) AS b, area(y => 3, x => id) AS c FROM t;
--> a: double? | b: double | c: double
--> 10 | 2 | 3
--> 40 | 4 | 6
--> NULL | 6 | 9
SELECT area(1, 2, 3);
--> error WRONG_NUM_ARGS
SELECT area(z => 1, x => 1);
--> error UNRECOGNIZED_PARAMETER_NAME
SELECT area(y => 1);
--> error REQUIRED_PARAMETER_NOT_FOUND
SELECT area(1, x => 1);
--> error DUPLICATE_ROUTINE_PARAMETER_ASSIGNMENT
SELECT area(x => 1, 1);
--> error UNEXPECTED_POSITIONAL_ARGUMENT
SELECT k, area(sum(id)) AS a FROM t GROUP BY k;
--> k: string | a: double?
--> "a" | 6
--> "b" | 6
CREATE TEMPORARY FUNCTION total(key STRING) RETURNS INT RETURN SELECT sum(v) FROM t WHERE k = key;
--> ok
SELECT id, total(k) AS a FROM t;
--> id: integer | a: integer?
--> 1 | 30
--> 2 | 30
--> 3 | NULL
CREATE TEMPORARY FUNCTION of_key(key STRING) RETURNS TABLE (i BIGINT, w STRING) RETURN SELECT id, v FROM t WHERE k = of_key.key;
--> ok
SELECT * FROM of_key('a');
--> i: long | w: string?
--> 1 | "10"
--> 2 | "20"
SELECT t.id, f.i FROM t, LATERAL of_key(t.k) f;
--> id: integer | i: long
--> 1 | 1
--> 1 | 2
--> 2 | 1
--> 2 | 2
--> 3 | 3
SELECT of_key('a');
--> error NOT_A_SCALAR_FUNCTION
SELECT * FROM area(1);
--> error NOT_A_TABLE_FUNCTION
CREATE TEMPORARY FUNCTION broken(x INT) RETURNS INT RETURN y;
--> error UNRESOLVED_COLUMN
DROP TEMPORARY FUNCTION area;
--> ok
DROP TEMPORARY FUNCTION IF EXISTS area;
--> ok
SELECT area(1);
--> error UNRESOLVED_ROUTINE
SELECT mask('Ab1-', lowerChar => 'q', otherChar => '*') AS a;
--> a: string?
--> "Xqn*"
SELECT * FROM explode(collection => array(1, 2));
--> col: integer
--> 1
--> 2
SELECT upper(str => 'a');
--> error NAMED_PARAMETERS_NOT_SUPPORTED
WITH RECURSIVE r(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM r WHERE i < 5) SELECT * FROM r;
--> i: integer?
--> 1
--> 2
--> 3
--> 4
--> 5
WITH RECURSIVE e AS (SELECT id, id - 1 AS parent FROM t), r AS (SELECT id, CAST(id AS STRING) AS path FROM e WHERE parent = 0 UNION ALL SELECT e.id, path || '/' || e.id FROM e JOIN r ON e.parent = r.id) SELECT * FROM r;
--> id: integer | path: string?
--> 1 | "1"
--> 2 | "1/2"
--> 3 | "1/2/3"
WITH RECURSIVE r(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM r) SELECT * FROM r LIMIT 3;
--> i: integer?
--> 1
--> 2
--> 3
WITH RECURSIVE r(i) MAX RECURSION LEVEL 3 AS (SELECT 1 UNION ALL SELECT i + 1 FROM r WHERE i < 3) SELECT * FROM r;
--> i: integer?
--> 1
--> 2
--> 3
WITH RECURSIVE r(i) MAX RECURSION LEVEL 4 AS (SELECT 1 UNION ALL SELECT i + 1 FROM r WHERE i < 3) SELECT * FROM r;
--> i: integer?
--> 1
--> 2
--> 3
WITH RECURSIVE r(i) MAX RECURSION LEVEL 3 AS (SELECT 1 UNION ALL SELECT i + 1 FROM r WHERE i < 4) SELECT * FROM r;
--> error RECURSION_LEVEL_LIMIT_EXCEEDED
WITH RECURSIVE r(i) AS (SELECT 1 UNION SELECT i + 1 FROM r WHERE i < 3) SELECT * FROM r;
--> error UNION_NOT_SUPPORTED_IN_RECURSIVE_CTE
WITH RECURSIVE r(i) AS (SELECT 1 UNION ALL SELECT a.i + 1 FROM r a, r b WHERE a.i < 3) SELECT * FROM r;
--> i: integer?
--> 1
--> 2
--> 3
WITH RECURSIVE r(i) AS (SELECT 1 UNION ALL SELECT max(i) + 1 FROM r) SELECT * FROM r;
--> error INVALID_RECURSIVE_REFERENCE
WITH RECURSIVE r(i) AS (SELECT 1 UNION ALL SELECT i + 1L FROM r WHERE i < 3) SELECT * FROM r;
--> error CANNOT_MERGE_INCOMPATIBLE_DATA_TYPE
FROM t |> WHERE id > 1 |> SELECT id, v + 1 AS w |> EXTEND w * 2 AS x |> SET w = -w |> DROP id;
--> w: integer? | x: integer?
--> -21 | 42
--> NULL | NULL
FROM t |> AGGREGATE sum(v) AS total, count(*) GROUP BY k AS key |> WHERE total > 0;
--> key: string | total: long? | count(1): long
--> "a" | 30 | 2
TABLE t |> AGGREGATE max(v);
--> max(v): integer?
--> 20
FROM t |> AS a |> LEFT JOIN t b ON a.id = b.id + 1 |> WHERE a.id < 3 |> SELECT a.id, b.k;
--> id: integer | k: string?
--> 1 | NULL
--> 2 | "a"
SELECT id FROM t |> UNION ALL SELECT 9 |> ORDER BY id DESC |> LIMIT 2;
--> id: integer
--> 9
--> 3
FROM t |> SELECT sum(v);
--> sum(v): long?
--> 30
FROM t |> AGGREGATE v;
--> error PIPE_OPERATOR_AGGREGATE_EXPRESSION_CONTAINS_NO_AGGREGATE_FUNCTION
FROM t |> SET nothing = 1;
--> error UNRESOLVED_COLUMN
BEGIN DECLARE i INT DEFAULT 0; DECLARE total INT DEFAULT 0; outer_loop: WHILE i < 10 DO SET i = i + 1; IF i % 2 = 0 THEN ITERATE outer_loop; ELSEIF i > 7 THEN LEAVE outer_loop; ELSE SET total = total + i; END IF; END WHILE outer_loop; SELECT i, total; END;
--> i: integer | total: integer
--> 9 | 16
BEGIN DECLARE text = ''; FOR r AS SELECT id, k FROM t ORDER BY id DO SET text = text || r.k || id; END FOR; REPEAT SET text = text || '.'; UNTIL length(text) > 7 END REPEAT; CASE length(text) WHEN 1 THEN SELECT 'one'; ELSE SELECT text; END CASE; END;
--> text: string
--> "a1a2b3.."
BEGIN DECLARE x = 1; BEGIN DECLARE x = 2; SET x = x + 1; END; l: LOOP SET x = x + 10; LEAVE l; END LOOP; SELECT x; END;
--> x: integer
--> 11
SELECT x;
--> error UNRESOLVED_COLUMN
BEGIN LEAVE nowhere; END;
--> error INVALID_LABEL_USAGE
SELECT m, count(*) FROM VALUES (map(1, 2, 3, 4)), (map(3, 4, 1, 2)), (map(1, 1)) AS u(m) GROUP BY m;
--> m: map<integer, integer> | count(1): long
--> {1 -> 1} | 1
--> {1 -> 2, 3 -> 4} | 2
SELECT a.id, max(b.id), count(b.id) FROM t a LEFT JOIN (SELECT * FROM t WHERE id > 1) b USING (id) GROUP BY a.id;
--> id: integer | max(id): integer? | count(id): long
--> 1 | NULL | 0
--> 2 | 2 | 1
--> 3 | 3 | 1
SELECT transform(array(1, 2), 0) AS a, filter(array(1), true) AS b;
--> a: array<integer> | b: array<integer>
--> [0, 0] | [1]
SELECT * FROM t, LATERAL (SELECT t.*);
--> id: integer | k: string | v: integer? | id: integer | k: string | v: integer?
--> 1 | "a" | 10 | 1 | "a" | 10
--> 2 | "a" | 20 | 2 | "a" | 20
--> 3 | "b" | NULL | 3 | "b" | NULL
CREATE TEMPORARY FUNCTION shifted(items ARRAY<INT>, amount INT) RETURN transform(items, x -> x + amount);
--> ok
--! differs a SQL function in a lambda
SELECT transform(array(10, 20), x -> shifted(array(1, 2), x)) AS a, shifted(array(1, 2), aggregate(array(5, 6), 0, (a, b) -> a + b)) AS b;
--> error UNSUPPORTED_FEATURE
--< a: array<array<integer>> | b: array<integer?>
--< [[11, 12], [21, 22]] | [12, 13]
CREATE TEMPORARY FUNCTION has_more(low INT) RETURN EXISTS (SELECT 1 FROM t WHERE id > low);
--> ok
SELECT id, has_more(id) AS a, has_more(0) AS b FROM t WHERE has_more(id - 1);
--> id: integer | a: boolean | b: boolean
--> 1 | true | true
--> 2 | true | true
--> 3 | false | true
--! differs a subquery in more places
CREATE TEMPORARY FUNCTION above(low INT) RETURNS TABLE RETURN SELECT k, count(*) + low AS c FROM t WHERE id IN (SELECT id FROM t WHERE id > low) GROUP BY k;
--> error UNRESOLVED_COLUMN
--< ok
--! differs a subquery in more places
SELECT * FROM above(1) a JOIN above(low => 0) b USING (k);
--> error UNRESOLVABLE_TABLE_VALUED_FUNCTION
--< k: string | c: long | c: long
--< "a" | 2 | 2
--< "b" | 2 | 1
--! differs a subquery in more places
SELECT id, (SELECT max(c) FROM above(2)) AS m FROM t;
--> error UNRESOLVABLE_TABLE_VALUED_FUNCTION
--< id: integer | m: long?
--< 1 | 3
--< 2 | 3
--< 3 | 3
CREATE TEMP VIEW counted AS WITH RECURSIVE r(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM r WHERE i < n) SELECT * FROM r WHERE i > 18;
--> ok
SELECT a.i, b.i FROM counted a JOIN counted b ON a.i < b.i;
--> i: integer? | i: integer?
--> 19 | 20
WITH RECURSIVE r(a, b) AS (SELECT 0, 1 UNION ALL SELECT b, a + b FROM r WHERE b < 9) SELECT x.a, y.a FROM r x JOIN r y ON x.b = y.a;
--> a: integer? | a: integer?
--> 0 | 1
--> 0 | 1
--> 1 | 1
--> 1 | 1
--> 1 | 2
--> 2 | 3
--> 3 | 5
--> 5 | 8
FROM t |> EXTEND rank() OVER (ORDER BY id DESC) AS r |> WHERE r = 1 |> SELECT t.id, k;
--> id: integer | k: string
--> 3 | "b"
SELECT * FROM (FROM t |> ORDER BY id |> LIMIT 2 |> AGGREGATE GROUP BY k);
--> k: string
--> "a"
FROM t |> AS a |> SET v = 0 |> SELECT a.id, v;
--> id: integer | v: integer
--> 1 | 0
--> 2 | 0
--> 3 | 0
FROM t |> SELECT k, v |> PIVOT (sum(v) FOR k IN ('a', 'b'));
--> a: long? | b: long?
--> 30 | NULL
