CREATE TEMP VIEW t AS SELECT * FROM VALUES (1, 'a', 10), (2, 'a', 20), (3, 'b', NULL) AS t(id, k, v);
--> ok
CREATE TEMPORARY FUNCTION area(x DOUBLE, y DOUBLE DEFAULT 2) RETURNS DOUBLE RETURN x * y;
--> ok
CREATE TEMPORARY FUNCTION total(key STRING) RETURNS INT RETURN SELECT sum(v) FROM t WHERE k = key;
--> ok
CREATE TEMPORARY FUNCTION of_key(key STRING) RETURNS TABLE (i BIGINT, w STRING) RETURN SELECT id, v FROM t WHERE k = of_key.key;
--> ok
SET spark.sql.ansi.enabled = false;
--> key: string | value: string
--> "spark.sql.ansi.enabled" | "false"
SELECT CAST('x' AS INT) AS a;
--> a: integer?
--> NULL
SET spark.sql.ansi.enabled = true;
--> key: string | value: string
--> "spark.sql.ansi.enabled" | "true"
SELECT CAST('x' AS INT) AS a;
--> error CAST_INVALID_INPUT
SET spark.sql.ansi.enabled = perhaps;
--> error INVALID_CONF_VALUE
SET TIME ZONE 'Asia/Seoul';
--> key: string | value: string
--> "spark.sql.session.timeZone" | "Asia/Seoul"
SELECT hour(TIMESTAMP '2024-01-01 00:00:00Z') AS h;
--> h: integer
--> 9
SET spark.sql.session.timeZone = UTC;
--> key: string | value: string
--> "spark.sql.session.timeZone" | "UTC"
CREATE FUNCTION twice(x INT) RETURNS INT COMMENT 'doubles' DETERMINISTIC RETURN x * 2;
--> ok
CREATE FUNCTION twice(x INT) RETURNS INT RETURN x;
--> error ROUTINE_ALREADY_EXISTS
CREATE OR REPLACE FUNCTION fourfold(x INT) RETURN twice(twice(x));
--> ok
SELECT fourfold(id) AS a, default.twice(id) AS b, twice(id) FROM t;
--> a: integer | b: integer | spark_catalog.default.twice(id): integer
--> 12 | 6 | 6
--> 4 | 2 | 2
--> 8 | 4 | 4
SHOW USER FUNCTIONS;
--> function: string
--> "area"
--> "of_key"
--> "spark_catalog.default.fourfold"
--> "spark_catalog.default.twice"
--> "total"
DROP FUNCTION fourfold;
--> ok
DROP FUNCTION twice;
--> ok
DROP FUNCTION twice;
--> error ROUTINE_NOT_FOUND
