CREATE DATABASE shop COMMENT 'the shop' WITH DBPROPERTIES (team = 'a');
--> ok
CREATE SCHEMA shop;
--> error SCHEMA_ALREADY_EXISTS
CREATE DATABASE IF NOT EXISTS shop;
--> ok
CREATE DATABASE `a-b`;
--> error INVALID_SCHEMA_OR_RELATION_NAME
SHOW DATABASES;
--> namespace: string
--> "default"
--> "shop"
SHOW SCHEMAS LIKE 's*';
--> namespace: string
--> "shop"
SHOW CATALOGS;
--> catalog: string
--> "spark_catalog"
USE nowhere;
--> error SCHEMA_NOT_FOUND
CREATE TABLE nowhere.t (a INT) USING parquet;
--> error SCHEMA_NOT_FOUND
CREATE TABLE shop.items (id INT COMMENT 'the key', name STRING DEFAULT 'none', qty INT DEFAULT 1 + 1) USING parquet COMMENT 'items' TBLPROPERTIES ('k' = 'v', n = 1);
--> ok
INSERT INTO shop.items (id) VALUES (1);
--> ok
INSERT INTO spark_catalog.shop.items VALUES (2, DEFAULT, 5), (3, 'c', DEFAULT);
--> ok
INSERT INTO shop.items BY NAME SELECT 7 AS qty, 4 AS id;
--> ok
INSERT INTO shop.items SELECT 5, DEFAULT, DEFAULT;
--> ok
SELECT spark_catalog.shop.items.id, shop.items.name, items.qty FROM shop.items;
--> id: integer? | name: string? | qty: integer?
--> 1 | "none" | 2
--> 2 | "none" | 5
--> 3 | "c" | 2
--> 4 | "none" | 7
--> 5 | "none" | 2
SELECT * FROM items;
--> error TABLE_OR_VIEW_NOT_FOUND
USE shop;
--> ok
SELECT current_database(), current_schema(), current_catalog();
--> current_schema(): string | current_schema(): string | current_catalog(): string
--> "shop" | "shop" | "spark_catalog"
SHOW CURRENT NAMESPACE;
--> catalog: string | namespace: string
--> "spark_catalog" | "shop"
SHOW TABLES;
--> namespace: string | tableName: string | isTemporary: boolean
--> "shop" | "items" | false
SHOW TABLES IN default;
--> namespace: string | tableName: string | isTemporary: boolean
DESCRIBE items;
--> col_name: string | data_type: string | comment: string?
--> "" | "" | ""
--> "# Column Default Values" | "" | ""
--> "id" | "int" | "the key"
--> "name" | "string" | "'none'"
--> "name" | "string" | NULL
--> "qty" | "int" | "1 + 1"
--> "qty" | "int" | NULL
DESCRIBE items id;
--> info_name: string | info_value: string
--> "col_name" | "id"
--> "comment" | "the key"
--> "data_type" | "int"
DESCRIBE items nothing;
--> error COLUMN_NOT_FOUND
SHOW TBLPROPERTIES items;
--> key: string | value: string
--> "k" | "v"
--> "n" | "1"
ALTER TABLE items SET TBLPROPERTIES ('k' = 'w', 'z' = 'y');
--> ok
ALTER TABLE items UNSET TBLPROPERTIES IF EXISTS ('n', 'q');
--> ok
SHOW TBLPROPERTIES items;
--> key: string | value: string
--> "k" | "w"
--> "z" | "y"
SHOW TBLPROPERTIES items ('k');
--> key: string | value: string
--> "k" | "w"
SHOW TBLPROPERTIES items ('missing');
--> key: string | value: string
--> "missing" | "Table spark_catalog.shop.items does not have property: missing"
ALTER TABLE items ADD COLUMNS (price DECIMAL(5, 2) COMMENT 'each', tag STRING);
--> ok
ALTER TABLE items ADD COLUMN ID INT;
--> error COLUMN_ALREADY_EXISTS
ALTER TABLE items ALTER COLUMN name COMMENT 'a name';
--> ok
ALTER TABLE items ALTER COLUMN qty SET DEFAULT 9;
--> ok
ALTER TABLE items ALTER COLUMN name DROP DEFAULT;
--> ok
ALTER TABLE items ALTER COLUMN qty TYPE STRING;
--> error NOT_SUPPORTED_CHANGE_COLUMN
ALTER TABLE items RENAME COLUMN qty TO n;
--> error UNSUPPORTED_FEATURE
ALTER TABLE items DROP COLUMN qty;
--> error UNSUPPORTED_FEATURE
ALTER TABLE missing ADD COLUMN a INT;
--> error TABLE_OR_VIEW_NOT_FOUND
INSERT INTO items (id, price) VALUES (6, 1.5);
--> ok
SELECT * FROM items;
--> id: integer? | name: string? | qty: integer? | price: decimal(5,2)? | tag: string?
--> 1 | "none" | 2 | NULL | NULL
--> 2 | "none" | 5 | NULL | NULL
--> 3 | "c" | 2 | NULL | NULL
--> 4 | "none" | 7 | NULL | NULL
--> 5 | "none" | 2 | NULL | NULL
--> 6 | NULL | 9 | 1.50 | NULL
--! differs `SHOW CREATE TABLE` of a string column
SHOW CREATE TABLE items;
--> createtab_stmt: string
--> "CREATE TABLE spark_catalog.shop.items (\n  id INT COMMENT 'the key',\n  name STRING COLLATE UTF8_BINARY COMMENT 'a name',\n  qty INT DEFAULT 9,\n  price DECIMAL(5,2) COMMENT 'each',\n  tag STRING COLLATE UTF8_BINARY)\nUSING parquet\nCOMMENT 'items'\nTBLPROPERTIES (\n  'k' = 'w',\n  'z' = 'y')\n"
--< createtab_stmt: string
--< "CREATE TABLE spark_catalog.shop.items (\n  id INT COMMENT 'the key',\n  name STRING COMMENT 'a name',\n  qty INT DEFAULT 9,\n  price DECIMAL(5,2) COMMENT 'each',\n  tag STRING)\nUSING parquet\nCOMMENT 'items'\nTBLPROPERTIES (\n  'k' = 'w',\n  'z' = 'y')\n"
CREATE TABLE bad (a INT DEFAULT 'x') USING parquet;
--> error INVALID_DEFAULT_VALUE
CREATE TABLE bad (a INT, b INT DEFAULT a) USING parquet;
--> error INVALID_DEFAULT_VALUE
CREATE TABLE twin LIKE items;
--> ok
DESCRIBE twin;
--> col_name: string | data_type: string | comment: string?
--> "" | "" | ""
--> "# Column Default Values" | "" | ""
--> "id" | "int" | "the key"
--> "name" | "string" | "a name"
--> "price" | "decimal(5,2)" | "each"
--> "qty" | "int" | "9"
--> "qty" | "int" | NULL
--> "tag" | "string" | NULL
SELECT count(*) FROM twin;
--> count(1): long
--> 0
ALTER TABLE items RENAME TO twin;
--> error TABLE_OR_VIEW_ALREADY_EXISTS
ALTER TABLE items RENAME TO goods;
--> ok
SELECT count(*) FROM goods;
--> count(1): long
--> 6
SELECT count(*) FROM items;
--> error TABLE_OR_VIEW_NOT_FOUND
CREATE VIEW cheap (key COMMENT 'k', n) COMMENT 'few' AS SELECT id, qty FROM goods WHERE qty < 6;
--> ok
CREATE VIEW cheap AS SELECT 1 AS a;
--> error TABLE_OR_VIEW_ALREADY_EXISTS
CREATE VIEW IF NOT EXISTS cheap AS SELECT 1 AS a;
--> ok
CREATE OR REPLACE VIEW goods AS SELECT 1 AS a;
--> error EXPECT_VIEW_NOT_TABLE
CREATE VIEW unnamed AS SELECT 1 + 1;
--> error CREATE_PERMANENT_VIEW_WITHOUT_ALIAS
CREATE TEMP VIEW passing AS SELECT 1 AS a;
--> ok
CREATE VIEW leaning AS SELECT * FROM passing;
--> error INVALID_TEMP_OBJ_REFERENCE
CREATE VIEW everything AS SELECT * FROM twin;
--> ok
ALTER TABLE twin ADD COLUMN more INT;
--> ok
SELECT * FROM everything;
--> id: integer? | name: string? | qty: integer? | price: decimal(5,2)? | tag: string?
SHOW VIEWS;
--> namespace: string | viewName: string | isTemporary: boolean
--> "" | "passing" | true
--> "shop" | "cheap" | false
--> "shop" | "everything" | false
SHOW TABLES;
--> namespace: string | tableName: string | isTemporary: boolean
--> "" | "passing" | true
--> "shop" | "cheap" | false
--> "shop" | "everything" | false
--> "shop" | "goods" | false
--> "shop" | "twin" | false
SHOW CREATE TABLE cheap;
--> createtab_stmt: string
--> "CREATE VIEW shop.cheap (\n  key COMMENT 'k',\n  n)\nCOMMENT 'few'\nWITH SCHEMA COMPENSATION\nAS SELECT id, qty FROM goods WHERE qty < 6\n"
USE default;
--> ok
SELECT cheap.key, n FROM shop.cheap;
--> key: integer? | n: integer?
--> 1 | 2
--> 2 | 5
--> 3 | 2
--> 5 | 2
DESCRIBE shop.cheap;
--> col_name: string | data_type: string | comment: string?
--> "" | "" | ""
--> "# Column Default Values" | "" | ""
--> "key" | "int" | "k"
--> "n" | "int" | "9"
--> "n" | "int" | NULL
INSERT INTO shop.cheap VALUES (1, 2);
--> error EXPECT_TABLE_NOT_VIEW
DROP VIEW shop.goods;
--> error WRONG_COMMAND_FOR_OBJECT_TYPE
ALTER VIEW shop.cheap AS SELECT max(id) AS top FROM shop.goods;
--> ok
CREATE VIEW shop.above AS SELECT * FROM shop.cheap;
--> ok
ALTER VIEW shop.cheap AS SELECT * FROM shop.above;
--> error RECURSIVE_VIEW
ALTER VIEW shop.above RENAME TO shop.beyond;
--> ok
ALTER VIEW shop.beyond SET TBLPROPERTIES ('a' = 'b');
--> ok
SHOW TBLPROPERTIES shop.beyond;
--> key: string | value: string
--> "a" | "b"
SELECT * FROM shop.beyond;
--> top: integer?
--> 6
ALTER VIEW passing RENAME TO passed;
--> ok
ALTER VIEW passed AS SELECT 2 AS b;
--> ok
SELECT * FROM passed;
--> b: integer
--> 2
DROP VIEW shop.cheap;
--> ok
SELECT * FROM shop.beyond;
--> error TABLE_OR_VIEW_NOT_FOUND
CREATE TABLE shop.days (n INT, y INT, m STRING) USING parquet PARTITIONED BY (y, m);
--> ok
INSERT INTO shop.days VALUES (1, 2023, 'a'), (2, 2024, 'a'), (3, 2024, 'b/c'), (4, 2025, NULL);
--> ok
SHOW PARTITIONS shop.days;
--> partition: string
--> "y=2023/m=a"
--> "y=2024/m=a"
--> "y=2024/m=b%2Fc"
--> "y=2025/m=__HIVE_DEFAULT_PARTITION__"
SHOW PARTITIONS shop.days PARTITION (y = 2024);
--> partition: string
--> "y=2024/m=a"
--> "y=2024/m=b%2Fc"
SHOW PARTITIONS shop.goods;
--> error INVALID_PARTITION_OPERATION
ALTER TABLE shop.days DROP PARTITION (y = 2023, m = 'a');
--> ok
ALTER TABLE shop.days DROP PARTITION (y = 1999, m = 'a');
--> error PARTITIONS_NOT_FOUND
ALTER TABLE shop.days DROP IF EXISTS PARTITION (y = 1999);
--> ok
ALTER TABLE shop.days ADD PARTITION (y = 2024, m = 'a');
--> error PARTITIONS_ALREADY_EXIST
ALTER TABLE shop.days ADD IF NOT EXISTS PARTITION (y = 2024, m = 'a') PARTITION (y = 2030, m = 'z');
--> ok
SHOW PARTITIONS shop.days;
--> partition: string
--> "y=2024/m=a"
--> "y=2024/m=b%2Fc"
--> "y=2025/m=__HIVE_DEFAULT_PARTITION__"
--> "y=2030/m=z"
ALTER TABLE shop.days ADD COLUMN extra STRING;
--> ok
TRUNCATE TABLE shop.days PARTITION (y = 2025);
--> ok
MSCK REPAIR TABLE shop.days;
--> ok
ALTER TABLE shop.days RECOVER PARTITIONS;
--> ok
ANALYZE TABLE shop.days COMPUTE STATISTICS;
--> ok
SELECT * FROM shop.days;
--> n: integer? | extra: string? | y: integer? | m: string?
--> 2 | NULL | 2024 | "a"
--> 3 | NULL | 2024 | "b/c"
CREATE TABLE shop.codes (c CHAR(3), v VARCHAR(3)) USING parquet;
--> ok
INSERT INTO shop.codes VALUES ('a', 'a'), ('abc  ', 'ab    '), (NULL, NULL);
--> ok
INSERT INTO shop.codes VALUES ('abcd', 'a');
--> error EXCEED_LIMIT_LENGTH
INSERT INTO shop.codes VALUES ('a', 'abcd');
--> error EXCEED_LIMIT_LENGTH
SELECT c, v, length(c) FROM shop.codes;
--> c: string? | v: string? | length(c): integer?
--> "a  " | "a" | 3
--> "abc" | "ab " | 3
--> NULL | NULL | NULL
SELECT c = 'a', 'a    ' = c, c IN ('a', 'b'), c > 'a', v = 'a ', c LIKE 'a', c = v FROM shop.codes;
--> (c = a): boolean? | (a     = c): boolean? | (c IN (a, b)): boolean? | (c > a): boolean? | (v = a ): boolean? | c LIKE a: boolean? | (c = v): boolean?
--> NULL | NULL | NULL | NULL | NULL | NULL | NULL
--> false | false | false | true | false | false | false
--> true | true | true | false | false | false | false
DESCRIBE shop.codes;
--> col_name: string | data_type: string | comment: string?
--> "c" | "char(3)" | NULL
--> "v" | "varchar(3)" | NULL
ALTER DATABASE shop SET DBPROPERTIES ('x' = 'y');
--> ok
DROP DATABASE shop;
--> error SCHEMA_NOT_EMPTY
DROP DATABASE default;
--> error UNSUPPORTED_FEATURE
DROP DATABASE nowhere;
--> error SCHEMA_NOT_FOUND
DROP DATABASE IF EXISTS nowhere;
--> ok
DROP DATABASE shop CASCADE;
--> ok
SHOW DATABASES;
--> namespace: string
--> "default"
SELECT * FROM shop.goods;
--> error TABLE_OR_VIEW_NOT_FOUND
