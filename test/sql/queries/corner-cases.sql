-- Running totals of each type, with nulls at either end.
SELECT day, sum(qty) OVER (ORDER BY day) AS s FROM VALUES (1,5),(2,7),(3,NULL),(4,NULL) s(day,qty);
--> day: integer | s: long?
--> 1 | 5
--> 2 | 12
--> 3 | 12
--> 4 | 12
SELECT day, sum(qty) OVER (ORDER BY day ROWS 1 PRECEDING) AS s FROM VALUES (1,NULL),(2,7Y),(3,0Y),(4,NULL) s(day,qty);
--> day: integer | s: long?
--> 1 | NULL
--> 2 | 7
--> 3 | 7
--> 4 | 0

-- Keys that are the same but for the order of their operands.
SELECT x + y FROM VALUES (3,4) p(x,y) GROUP BY GROUPING SETS ((x + y), (y + x));
--> (x + y): integer?
--> 7
--> 7
SELECT x * y AS k, grouping(y * x) AS g, grouping_id() AS i FROM VALUES (3,4) p(x,y) GROUP BY ROLLUP (x * y, y * x);
--> k: integer? | g: byte | i: long
--> 12 | 0 | 0
--> 12 | 0 | 0
--> NULL | 1 | 1
SELECT x + y + 1 AS k, count(*) AS n FROM VALUES (3,4) p(x,y) GROUP BY CUBE (x + y + 1, 1 + y + x);
--> k: integer? | n: long
--> 8 | 1
--> 8 | 1
--> 8 | 1
--> NULL | 1
SELECT x > y AS k FROM VALUES (3,4) p(x,y) GROUP BY GROUPING SETS ((x > y), (y < x));
--> k: boolean?
--> false
--> false
SELECT x > y AS k FROM VALUES (3,4) p(x,y) GROUP BY y < x;
--> k: boolean
--> false
SELECT greatest(x, y) AS k FROM VALUES (3,4) p(x,y) GROUP BY GROUPING SETS ((greatest(x, y)), (greatest(y, x)));
--> k: integer?
--> 4
--> 4
SELECT x, grouping_id() AS i FROM VALUES (3,4) p(x,y) GROUP BY ROLLUP (x, x);
--> x: integer? | i: long
--> 3 | 0
--> 3 | 0
--> NULL | 1
frame spark.range(1).selectExpr("id AS x", "id + 1 AS y").rollup(expr("x + y").alias("a"), expr("y + x").alias("b")).count();
--> a: long? | b: long? | count: long
--> 1 | 1 | 1
--> 1 | 1 | 1
--> NULL | NULL | 1
frame spark.range(1).selectExpr("id AS x").cube("x", "x").count();
--> x: long? | x: long? | count: long
--> 0 | 0 | 1
--> 0 | 0 | 1
--> 0 | 0 | 1
--> NULL | NULL | 1
frame spark.range(1).selectExpr("id AS x").cube("x", "x").agg(grouping_id().alias("i"));
--> x: long? | x: long? | i: long
--> 0 | 0 | 0
--> 0 | 0 | 0
--> 0 | 0 | 0
--> NULL | NULL | 1

-- A text that is a column's name is still a text.
SELECT city AS c, 'city', 'city' FROM VALUES ('Rome'),('Bern') t(city) ORDER BY city;
--> c: string | city: string | city: string
--> "Bern" | "city" | "city"
--> "Rome" | "city" | "city"
SELECT city AS c, 'city' FROM VALUES ('Rome'),('Bern') t(city) ORDER BY city;
--> c: string | city: string
--> "Rome" | "city"
--> "Bern" | "city"
SELECT city AS c, 'x' AS city, 'x' AS city FROM VALUES ('Rome'),('Bern') t(city) ORDER BY city;
--> c: string | city: string | city: string
--> "Bern" | "x" | "x"
--> "Rome" | "x" | "x"
SELECT -n AS n, -n AS n FROM VALUES (1),(2) t(n) ORDER BY n;
--> n: integer | n: integer
--> -1 | -1
--> -2 | -2
SELECT -n AS n, n + 5 AS n FROM VALUES (1),(2) t(n) ORDER BY n;
--> n: integer | n: integer
--> -1 | 6
--> -2 | 7
SELECT n, n FROM VALUES (2),(1) t(n) ORDER BY n;
--> n: integer | n: integer
--> 1 | 1
--> 2 | 2
SELECT city AS c, 'city' FROM VALUES ('Rome'),('Bern') t(city) GROUP BY city HAVING city = 'Rome';
--> c: string | city: string
--> "Rome" | "city"
SELECT max(city) AS c, 'city', 'city' FROM VALUES ('Rome'),('Bern') t(city) GROUP BY city ORDER BY city;
--> c: string? | city: string | city: string
--> "Bern" | "city" | "city"
--> "Rome" | "city" | "city"
SELECT n % 2 AS m, n % 2 AS m FROM VALUES (2),(1) t(n) GROUP BY m;
--> m: integer? | m: integer?
--> 0 | 0
--> 1 | 1

-- An IN that is unknown.
SELECT r.tag FROM VALUES (7) l(n) LEFT JOIN VALUES ('hit') r(tag) ON (n IN (SELECT CAST(NULL AS INT))) IS NULL;
--> tag: string?
--> NULL
SELECT r.tag FROM VALUES (7) l(n) JOIN VALUES ('hit') r(tag) ON (n IN (SELECT CAST(NULL AS INT))) IS NULL;
--> tag: string
SELECT n FROM VALUES (7) l(n) WHERE (n IN (SELECT CAST(NULL AS INT))) IS NULL;
--> n: integer
SELECT n, n IN (SELECT CAST(NULL AS INT)) AS i FROM VALUES (7) l(n);
--> n: integer | i: boolean?
--> 7 | false
SELECT n, n IN (SELECT m FROM VALUES (1),(NULL) v(m)) AS i, n NOT IN (SELECT m FROM VALUES (1),(NULL) v(m)) AS o FROM VALUES (7),(1),(NULL) l(n);
--> n: integer? | i: boolean? | o: boolean?
--> 1 | true | false
--> 7 | false | false
--> NULL | false | false
SELECT n, n IN (SELECT m FROM VALUES (1),(2) v(m)) AS i FROM VALUES (7),(1),(NULL) l(n);
--> n: integer? | i: boolean?
--> 1 | true
--> 7 | false
--> NULL | false
SELECT n FROM VALUES (7),(1),(NULL) l(n) WHERE (n IN (SELECT m FROM VALUES (1),(NULL) v(m))) IS NULL;
--> n: integer?
SELECT n FROM VALUES (7),(1),(NULL) l(n) WHERE (n IN (SELECT m FROM VALUES (1),(NULL) v(m))) = false;
--> n: integer?
SELECT n, tag FROM VALUES (7),(1),(NULL) l(n) LEFT JOIN VALUES ('hit') r(tag) ON (n IN (SELECT m FROM VALUES (1),(NULL) v(m))) IS NULL;
--> n: integer? | tag: string?
--> 1 | NULL
--> 7 | NULL
--> NULL | NULL
SELECT n, tag FROM VALUES (7),(1),(NULL) l(n) LEFT JOIN VALUES ('hit') r(tag) ON (n IN (SELECT m FROM VALUES (1),(2) v(m))) = false;
--> n: integer? | tag: string?
--> 1 | NULL
--> 7 | "hit"
--> NULL | "hit"
SELECT n, tag FROM VALUES (7),(1),(NULL) l(n) JOIN VALUES ('hit') r(tag) ON (n IN (SELECT m FROM VALUES (1),(NULL) v(m))) IS NULL;
--> n: integer? | tag: string
--! differs `NOT IN` in the `ON` of an outer join
SELECT n, tag FROM VALUES (7),(1),(NULL) l(n) FULL JOIN VALUES ('hit') r(tag) ON coalesce(n NOT IN (SELECT m FROM VALUES (1),(NULL) v(m)), true);
--> n: integer? | tag: string?
--> 1 | NULL
--> 7 | "hit"
--> NULL | "hit"
--< n: integer? | tag: string?
--< 1 | NULL
--< 7 | NULL
--< NULL | "hit"
--< NULL | NULL
SELECT n FROM VALUES (7),(1),(NULL) l(n) LEFT SEMI JOIN VALUES ('hit') r(tag) ON (n IN (SELECT m FROM VALUES (1),(NULL) v(m))) IS NULL;
--> n: integer?
SELECT n, tag FROM VALUES (7),(1),(NULL) l(n) LEFT JOIN VALUES ('hit') r(tag) ON (n IN (SELECT m FROM VALUES (1) v(m) WHERE m > 5)) IS NULL;
--> n: integer? | tag: string?
--> 1 | NULL
--> 7 | NULL
--> NULL | NULL
SELECT n, tag FROM VALUES (7,1),(1,1),(NULL,1),(NULL,3) l(n,k) LEFT JOIN VALUES ('hit') r(tag) ON (n IN (SELECT m FROM VALUES (1,1),(NULL,1) v(m,j) WHERE j = k)) IS NULL;
--> n: integer? | tag: string?
--> 1 | NULL
--> 7 | NULL
--> NULL | NULL
--> NULL | NULL
SELECT n, tag FROM VALUES (7,1),(1,1),(1,2),(NULL,3) l(n,k) LEFT JOIN VALUES ('hit') r(tag) ON ((n, k) IN (SELECT m, j FROM VALUES (1,1),(NULL,1) v(m,j))) IS NULL;
--> n: integer? | tag: string?
--> 1 | NULL
--> 1 | NULL
--> 7 | NULL
--> NULL | NULL
SELECT n, count(*) AS c FROM VALUES (7),(1) l(n) GROUP BY n HAVING (n IN (SELECT m FROM VALUES (1),(NULL) v(m))) IS NULL;
--> n: integer | c: long

-- Moments of large values that lie close together.
--! differs large and close together
SELECT var_pop(v) FROM VALUES (500000001D),(500000002D),(500000004D),(500000005D) t(v);
--> var_pop(v): double?
--> 2.5000000198682146
--< var_pop(v): double?
--< 2.5

-- Base 64 and its padding.
SELECT s, try_to_binary(s, 'base64') AS b FROM VALUES ('QQ= = '),('QQ= ='),('QQ== '),('QQ=='),('QQ='),('QQ'),('Q'),('QUI='),('QUI= '),('QUI=='),('QQ==='),('Q Q = ='),(' Q Q =='),('QUJD='),('QUJD '),('='),(''),(' '),('QQ==QQ=='),('QQ\n==\n'),('QQ=\n='),('QU I'),('QQ\u00a0'),('QQ\u2003'),('QQ\u001c') t(s);
--> s: string | b: binary?
--> " " | x''
--> " Q Q ==" | x'41'
--> "" | x''
--> "=" | NULL
--> "Q Q = =" | NULL
--> "Q" | NULL
--> "QQ" | x'41'
--> "QQ= = " | NULL
--> "QQ= =" | NULL
--> "QQ=" | NULL
--> "QQ== " | NULL
--> "QQ==" | x'41'
--> "QQ===" | NULL
--> "QQ==QQ==" | NULL
--> "QQ=\n=" | NULL
--> "QQ\n==\n" | NULL
--> "QQ\u001c" | x'41'
--> "QQ " | NULL
--> "QQ " | x'41'
--> "QU I" | x'4142'
--> "QUI= " | NULL
--> "QUI=" | x'4142'
--> "QUI==" | NULL
--> "QUJD " | x'414243'
--> "QUJD=" | NULL
SELECT to_binary('QQ= =', 'base64') AS b;
--> error CONVERSION_INVALID_INPUT
SELECT unbase64('QQ= =') AS b;
--> error (unnamed)
SELECT unbase64('QQ== =') AS b;
--> b: binary
--> x'41'
SELECT unbase64('QUI= =') AS b;
--> b: binary
--> x'4142'
SELECT unbase64('Q!Q==!') AS b;
--> b: binary
--> x'41'
SELECT unbase64('QUJD=') AS b;
--> error (unnamed)

-- An operator of several characters has no space or comment in it.
SELECT 64 > > 3;
--> error PARSE_SYNTAX_ERROR
SELECT 64 < < 3;
--> error PARSE_SYNTAX_ERROR
SELECT 64 >> > 3;
--> error PARSE_SYNTAX_ERROR
SELECT 64 > >> 3;
--> error PARSE_SYNTAX_ERROR
SELECT 64 >/**/> 3;
--> error PARSE_SYNTAX_ERROR
SELECT 64 > = 3;
--> error PARSE_SYNTAX_ERROR
SELECT 64 >> 3 AS a, 64>>>3 AS b, 1<<3 AS c, CAST(NULL AS ARRAY<ARRAY<INT> >) AS d;
--> a: integer | b: integer | c: integer | d: array<array<integer?>?>?
--> 8 | 8 | 8 | NULL

-- Intervals beside other types.
--! session ansi=both
SELECT INTERVAL '5' MONTH + '1';
--> error DATATYPE_MISMATCH
SELECT '1' + INTERVAL '5' MONTH;
--> error DATATYPE_MISMATCH
SELECT INTERVAL '5' MONTH - '1';
--> error DATATYPE_MISMATCH
SELECT '1' - INTERVAL '5' MONTH;
--> error DATATYPE_MISMATCH
SELECT INTERVAL '5' DAY - '1';
--> error DATATYPE_MISMATCH
SELECT try_add(INTERVAL '5' MONTH, '1');
--> error DATATYPE_MISMATCH
SELECT try_subtract(INTERVAL '5' DAY, '1');
--> error DATATYPE_MISMATCH
--! session ansi=true

-- A key that is a window function.
SELECT rank() OVER (ORDER BY 1), max(n) FROM VALUES (1) t(n) GROUP BY 1;
--> error UNSUPPORTED_EXPR_FOR_OPERATOR
SELECT rank() OVER (ORDER BY n) AS r, max(n) FROM VALUES (1) t(n) GROUP BY r;
--> error MISSING_AGGREGATION
SELECT rank() OVER (ORDER BY n) + 1 AS r, max(n) FROM VALUES (1) t(n) GROUP BY ALL;
--> error MISSING_AGGREGATION
SELECT n, rank() OVER (ORDER BY n) AS r FROM VALUES (1) t(n) GROUP BY ALL;
--> error UNSUPPORTED_EXPR_FOR_OPERATOR
SELECT n, rank() OVER (ORDER BY n) AS r FROM VALUES (1) t(n) GROUP BY n HAVING r > 0;
--> error UNRESOLVED_COLUMN
SELECT explode(array(n)) AS e, explode(array(e)) AS f FROM VALUES (1) t(n);
--> e: integer | f: integer
--> 1 | 1
SELECT rank() OVER (ORDER BY n) AS r, max(r) FROM VALUES (1) t(n) GROUP BY n;
--> error UNSUPPORTED_FEATURE
