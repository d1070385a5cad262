CREATE TABLE t (id INT, name STRING COMMENT 'in full', price DECIMAL(5, 2)) USING parquet;
--> ok
SELECT * FROM t;
--> id: integer? | name: string? | price: decimal(5,2)?
CREATE TABLE t (id INT) USING parquet;
--> error TABLE_OR_VIEW_ALREADY_EXISTS
CREATE TABLE IF NOT EXISTS t (id INT) USING parquet;
--> ok
DESCRIBE TABLE t;
--> col_name: string | data_type: string | comment: string?
--> "id" | "int" | NULL
--> "name" | "string" | "in full"
--> "price" | "decimal(5,2)" | NULL
SHOW TABLES;
--> namespace: string | tableName: string | isTemporary: boolean
--> "default" | "t" | false
SHOW TABLES FROM default LIKE 'x*';
--> namespace: string | tableName: string | isTemporary: boolean
SHOW TABLES IN nowhere;
--> error SCHEMA_NOT_FOUND
SHOW DATABASES;
--> namespace: string
--> "default"
USE default;
--> ok
USE nowhere;
--> error SCHEMA_NOT_FOUND
INSERT INTO t VALUES (1, 'a', 1.5), (2, NULL, 2);
--> ok
INSERT INTO TABLE t SELECT id + 3, id, NULL FROM range(1);
--> ok
INSERT INTO t (price, id) VALUES (4.125, 4);
--> ok
INSERT INTO t BY NAME SELECT 'e' AS name, 5 AS id;
--> ok
WITH s AS (SELECT 6, 'f', 6) INSERT INTO default.t SELECT * FROM s;
--> ok
SELECT t.id, default.t.name, spark_catalog.default.t.price FROM t;
--> id: integer? | name: string? | price: decimal(5,2)?
--> 1 | "a" | 1.50
--> 2 | NULL | 2.00
--> 3 | "0" | NULL
--> 4 | NULL | 4.13
--> 5 | "e" | NULL
--> 6 | "f" | 6.00
SELECT count(*) FROM spark_catalog.default.T;
--> count(1): long
--> 6
INSERT INTO t VALUES (1, 'a');
--> error INSERT_COLUMN_ARITY_MISMATCH
INSERT INTO t VALUES (1, 'a', 1, 1);
--> error INSERT_COLUMN_ARITY_MISMATCH
INSERT INTO t SELECT 'one', 'a', 1;
--> error INCOMPATIBLE_DATA_FOR_TABLE
--! differs an inserted number that does not fit
INSERT INTO t VALUES (1, 'a', 1000);
--> error CAST_OVERFLOW_IN_TABLE_INSERT
--< error NUMERIC_VALUE_OUT_OF_RANGE
INSERT INTO t (id, nope) VALUES (1, 2);
--> error UNRESOLVED_COLUMN
INSERT INTO t (id, id) VALUES (1, 2);
--> error COLUMN_ALREADY_EXISTS
INSERT INTO nowhere VALUES (1);
--> error TABLE_OR_VIEW_NOT_FOUND
INSERT INTO t VALUES (7, 'g', NULL), (8, 8, 8);
--> error INVALID_INLINE_TABLE
INSERT INTO t VALUES (9, DEFAULT, DEFAULT);
--> ok
SELECT * FROM t WHERE id > 6;
--> id: integer? | name: string? | price: decimal(5,2)?
--> 9 | NULL | NULL
CREATE TEMP VIEW live AS SELECT count(*) AS n FROM t;
--> ok
INSERT OVERWRITE t VALUES (9, 'z', 9);
--> ok
SELECT * FROM live;
--> n: long
--> 1
DROP VIEW t;
--> error WRONG_COMMAND_FOR_OBJECT_TYPE
TRUNCATE TABLE t;
--> ok
REFRESH TABLE t;
--> ok
SELECT * FROM live;
--> n: long
--> 0
CREATE TEMP VIEW t AS SELECT 'view' AS kind;
--> ok
SELECT * FROM t, default.t;
--> kind: string | id: integer? | name: string? | price: decimal(5,2)?
DROP TABLE t;
--> ok
DROP TABLE t;
--> ok
DROP TABLE t;
--> error TABLE_OR_VIEW_NOT_FOUND
DROP TABLE IF EXISTS t;
--> ok

-- Partitions.
CREATE TABLE p USING parquet PARTITIONED BY (k) AS SELECT id % 2 AS k, id FROM range(4);
--> ok
SELECT * FROM p;
--> id: long? | k: long?
--> 0 | 0
--> 1 | 1
--> 2 | 0
--> 3 | 1
DESCRIBE p;
--> col_name: string | data_type: string | comment: string?
--> "# Partition Information" | "" | ""
--> "# col_name" | "data_type" | "comment"
--> "id" | "bigint" | NULL
--> "k" | "bigint" | NULL
--> "k" | "bigint" | NULL
SHOW COLUMNS FROM p;
--> col_name: string
--> "id"
--> "k"
INSERT INTO p PARTITION (k = 5) VALUES (50);
--> ok
INSERT INTO p PARTITION (k) VALUES (60, 6), (70, NULL);
--> ok
INSERT OVERWRITE TABLE p PARTITION (k = 0) VALUES (-1);
--> ok
SELECT * FROM p;
--> id: long? | k: long?
--> -1 | 0
--> 1 | 1
--> 3 | 1
--> 50 | 5
--> 60 | 6
--> 70 | NULL
--! differs a wrong partition column
INSERT INTO p PARTITION (id = 1) VALUES (1);
--> error PARTITIONS_NOT_FOUND
--< error NON_PARTITION_COLUMN
INSERT OVERWRITE p VALUES (1, 1);
--> ok
SELECT * FROM p;
--> id: long? | k: long?
--> 1 | 1
CREATE TABLE IF NOT EXISTS p AS SELECT 1 AS a;
--> ok
DROP TABLE p;
--> ok
CREATE TABLE q (a INT) USING parquet PARTITIONED BY (day DATE, region STRING);
--> ok
INSERT INTO q PARTITION (day = DATE '2024-03-09', region) VALUES (1, 'in/out');
--> ok
SELECT * FROM q;
--> a: integer? | day: date? | region: string?
--> 1 | 2024-03-09 | "in/out"
DROP TABLE q;
--> ok
--! differs a wrong partition column
CREATE TABLE q (a INT) USING parquet PARTITIONED BY (nope);
--> error COLUMN_NOT_DEFINED_IN_TABLE
--< error UNRESOLVED_COLUMN
CREATE TABLE q (a INT, A INT) USING parquet;
--> error COLUMN_ALREADY_EXISTS
CREATE TABLE q (a INT) USING parquet AS SELECT 1;
--> error (unnamed)
CREATE TABLE q USING no_such_format AS SELECT 1 AS a;
--> error DATA_SOURCE_NOT_FOUND
CREATE TABLE b USING parquet CLUSTERED BY (id) SORTED BY (id) INTO 2 BUCKETS AS SELECT * FROM range(3);
--> ok
SELECT * FROM b;
--> id: long?
--> 0
--> 1
--> 2
DROP TABLE b;
--> ok

-- Files by path.
CREATE TABLE e USING parquet LOCATION '{folder}/e' AS SELECT id, 'x' AS s FROM range(2);
--> ok
DROP TABLE e;
--> ok
SELECT * FROM parquet.`{folder}/e`;
--> id: long? | s: string?
--> 0 | "x"
--> 1 | "x"
SELECT f.id FROM PARQUET.`{folder}/e` f JOIN parquet.`{folder}/e` g USING (id) WHERE g.id = 1;
--> id: long?
--> 1
SELECT * FROM parquet.`{folder}/missing`;
--> error PATH_NOT_FOUND
SELECT * FROM nowhere.t;
--> error TABLE_OR_VIEW_NOT_FOUND
CREATE TABLE e USING parquet OPTIONS (path '{folder}/e');
--> ok
SELECT * FROM e;
--> id: long? | s: string?
--> 0 | "x"
--> 1 | "x"
DROP TABLE e;
--> ok
INSERT OVERWRITE DIRECTORY '{folder}/c' USING csv OPTIONS (header true, sep = ';') SELECT 1 AS a, 'x' AS b;
--> ok
SELECT * FROM csv.`{folder}/c`;
--> _c0: string?
--> "1;x"
--> "a;b"
CREATE TEMP VIEW c USING csv OPTIONS (path '{folder}/c', header 'true', 'sep' ';', inferSchema true);
--> ok
SELECT * FROM c;
--> a: integer? | b: string?
--> 1 | "x"
CREATE OR REPLACE TEMP VIEW c (a BIGINT, b STRING) USING csv OPTIONS (path '{folder}/c', header true, sep ';');
--> ok
SELECT * FROM c;
--> a: long? | b: string?
--> 1 | "x"

-- Other forms.
CREATE TABLE n (id INT NOT NULL, s STRUCT<a: INT, b: ARRAY<STRING>>, m MAP<STRING, INT>) USING parquet COMMENT 'nested';
--> ok
INSERT INTO n VALUES (1, (2, array('x')), map('k', 1));
--> ok
INSERT INTO n (SELECT 2, NULL, NULL);
--> ok
INSERT INTO n TABLE n;
--> ok
SELECT * FROM n;
--> id: integer? | s: struct<a: integer?, b: array<string?>?>? | m: map<string, integer?>?
--> 1 | (2, ["x"]) | {"k" -> 1}
--> 1 | (2, ["x"]) | {"k" -> 1}
--> 2 | NULL | NULL
--> 2 | NULL | NULL
DROP TABLE n;
--> ok
CREATE TABLE v (code CHAR(3), name VARCHAR(2)) USING parquet;
--> ok
INSERT INTO v VALUES ('a', 'ab');
--> ok
INSERT INTO v VALUES ('a', 'abc');
--> error EXCEED_LIMIT_LENGTH
SELECT * FROM v;
--> code: string? | name: string?
--> "a  " | "ab"
DROP TABLE v;
--> ok
CREATE TABLE d AS SELECT 1 AS a, 1 + 1;
--> ok
CREATE TABLE props USING parquet TBLPROPERTIES ('made.by' = 'a test') AS SELECT 1 AS a;
--> ok
SELECT * FROM d, props;
--> a: integer? | (1 + 1): integer? | a: integer?
--> 1 | 2 | 1
--! differs overwriting a table from a query that reads it
INSERT OVERWRITE d SELECT a + 1, 0 FROM d;
--> error UNSUPPORTED_OVERWRITE
--< ok
DROP TABLE d;
--> ok
DROP TABLE IF EXISTS props;
--> ok
CREATE DATABASE IF NOT EXISTS default;
--> ok

-- A view that takes a table's name still reads the table.
CREATE TABLE s AS SELECT 1 AS a;
--> ok
CREATE TEMP VIEW before_s AS SELECT * FROM s;
--> ok
CREATE TEMP VIEW s AS SELECT a + 1 AS a FROM s;
--> ok
SELECT * FROM s, before_s;
--> a: integer? | a: integer?
--> 2 | 1
DROP TABLE default.s;
--> ok
