-- Whole queries of the kinds that ETL scripts have, which use several features at once.
CREATE TEMP VIEW customers AS SELECT * FROM VALUES
  (1, 'Ada', 'NL', named_struct('city', 'Delft', 'zip', '2611')),
  (2, 'Bo', 'SE', named_struct('city', 'Lund', 'zip', NULL)),
  (3, 'Cy', 'NL', NULL),
  (4, 'Di', NULL, named_struct('city', 'Cork', 'zip', 'T12')) AS t(id, name, country, address);
--> ok
CREATE TEMP VIEW orders AS SELECT * FROM VALUES
  (10, 1, TIMESTAMP '2024-01-05 09:00:00', 'paid', 25.00, array('gift', 'rush')),
  (11, 1, TIMESTAMP '2024-01-05 09:20:00', 'paid', 10.50, array()),
  (12, 1, TIMESTAMP '2024-02-29 23:59:59', 'refunded', 99.99, NULL),
  (13, 2, TIMESTAMP '2024-02-01 00:00:00', 'paid', 5.25, array('gift')),
  (14, 2, TIMESTAMP '2024-03-10 12:00:00', NULL, NULL, array('rush', NULL)),
  (15, 9, TIMESTAMP '2023-12-31 18:00:00', 'paid', 40.00, array('bulk')) AS t(id, customer, placed, status, total, tags);
--> ok

SELECT c.name, count(o.id) AS orders, coalesce(sum(o.total), 0) AS spent
FROM customers c LEFT JOIN orders o ON o.customer = c.id AND o.status = 'paid'
GROUP BY c.name ORDER BY spent DESC, c.name;
--> name: string | orders: long | spent: decimal(14,2)
--> "Ada" | 2 | 35.50
--> "Bo" | 1 | 5.25
--> "Cy" | 0 | 0.00
--> "Di" | 0 | 0.00
SELECT date_trunc('MONTH', placed) AS month, sum(CASE WHEN status = 'paid' THEN total ELSE 0 END) AS paid,
  round(100.0 * count_if(status = 'paid') / count(*), 1) AS percent
FROM orders GROUP BY date_trunc('MONTH', placed) ORDER BY month;
--> month: timestamp? | paid: decimal(22,2)? | percent: decimal(26,1)?
--> 2023-12-01T00:00:00Z | 40.00 | 100.0
--> 2024-01-01T00:00:00Z | 35.50 | 100.0
--> 2024-02-01T00:00:00Z | 5.25 | 50.0
--> 2024-03-01T00:00:00Z | 0.00 | 0.0
SELECT date_format(placed, 'yyyy-MM'), count(*) FROM orders GROUP BY 1 HAVING count(*) > 1 ORDER BY 1;
--> date_format(placed, yyyy-MM): string | count(1): long
--> "2024-01" | 2
--> "2024-02" | 2
SELECT year(placed) y, month(placed) m, sum(total) FROM orders GROUP BY y, m WITH ROLLUP ORDER BY y NULLS LAST, m NULLS LAST;
--> y: integer? | m: integer? | sum(total): decimal(14,2)?
--> 2023 | 12 | 40.00
--> 2023 | NULL | 40.00
--> 2024 | 1 | 35.50
--> 2024 | 2 | 105.24
--> 2024 | 3 | NULL
--> 2024 | NULL | 140.74
--> NULL | NULL | 180.74
WITH gaps AS (
  SELECT *, CAST(placed AS LONG) - CAST(lag(placed) OVER (PARTITION BY customer ORDER BY placed) AS LONG) AS gap FROM orders
), visits AS (
  SELECT *, sum(IF(gap IS NULL OR gap > 1800, 1, 0)) OVER (PARTITION BY customer ORDER BY placed) AS visit FROM gaps
)
SELECT customer, visit, count(*) AS n, max(placed) - min(placed) AS length FROM visits GROUP BY ALL;
--> customer: integer | visit: long? | n: long | length: interval day to second?
--> 1 | 1 | 2 | INTERVAL '0 00:20:00' DAY TO SECOND
--> 1 | 2 | 1 | INTERVAL '0 00:00:00' DAY TO SECOND
--> 2 | 1 | 1 | INTERVAL '0 00:00:00' DAY TO SECOND
--> 2 | 2 | 1 | INTERVAL '0 00:00:00' DAY TO SECOND
--> 9 | 1 | 1 | INTERVAL '0 00:00:00' DAY TO SECOND
SELECT id FROM orders o WHERE total = (SELECT max(total) FROM orders WHERE customer = o.customer);
--> id: integer
--> 12
--> 13
--> 15
SELECT name FROM customers WHERE id NOT IN (SELECT customer FROM orders) AND address.zip IS NOT NULL;
--> name: string
--> "Di"
SELECT address.city, count(*) FROM customers GROUP BY address.city ORDER BY city;
--> city: string? | count(1): long
--> NULL | 1
--> "Cork" | 1
--> "Delft" | 1
--> "Lund" | 1
SELECT c.address.city, CAST(c.address.zip AS STRING), CAST(ID AS STRING), upper(address.city) FROM customers c;
--> city: string? | CAST(address.zip AS STRING): string? | ID: string | upper(address.city): string?
--> "Cork" | "T12" | "4" | "CORK"
--> "Delft" | "2611" | "1" | "DELFT"
--> "Lund" | NULL | "2" | "LUND"
--> NULL | NULL | "3" | NULL
SELECT tag, sort_array(collect_set(name)) AS who
FROM orders o JOIN customers c ON c.id = o.customer LATERAL VIEW explode(tags) t AS tag GROUP BY tag;
--> tag: string? | who: array<string>
--> "gift" | ["Ada", "Bo"]
--> "rush" | ["Ada", "Bo"]
--> NULL | ["Bo"]
SELECT id, size(tags), tags[0] FROM orders WHERE array_contains(tags, 'gift');
--> id: integer | size(tags): integer? | tags[0]: string?
--> 10 | 2 | "gift"
--> 13 | 1 | "gift"
SELECT status, total / sum(total) OVER (PARTITION BY status) AS share FROM orders;
--> status: string? | share: decimal(21,17)?
--> "paid" | 0.06501547987616099
--> "paid" | 0.13003095975232198
--> "paid" | 0.30959752321981424
--> "paid" | 0.49535603715170279
--> "refunded" | 1.00000000000000000
--> NULL | NULL
SELECT customer, sum(total) / (SELECT sum(total) FROM orders) AS share FROM orders GROUP BY customer
HAVING sum(total) > (SELECT avg(total) FROM orders);
--> customer: integer | share: decimal(31,17)?
--> 1 | 0.74964036737855483
--> 9 | 0.22131238242779684
SELECT coalesce(c.id, o.customer) AS id, CASE WHEN c.id IS NULL THEN 'orphan' WHEN o.customer IS NULL THEN 'idle' ELSE 'both' END AS kind
FROM customers c FULL OUTER JOIN (SELECT DISTINCT customer FROM orders) o ON c.id = o.customer;
--> id: integer? | kind: string
--> 1 | "both"
--> 2 | "both"
--> 3 | "idle"
--> 4 | "idle"
--> 9 | "orphan"
SELECT m.day, count(o.id) AS n
FROM (SELECT explode(sequence(DATE '2024-01-01', DATE '2024-03-01', INTERVAL 1 MONTH)) AS day) m
LEFT JOIN orders o ON o.placed >= m.day AND o.placed < m.day + INTERVAL 1 MONTH GROUP BY m.day;
--> day: date | n: long
--> 2024-01-01 | 2
--> 2024-02-01 | 2
--> 2024-03-01 | 1
SELECT 'orders' AS source, count(*) AS n FROM orders UNION ALL SELECT 'customers', count(*) FROM customers ORDER BY n;
--> source: string | n: long
--> "customers" | 4
--> "orders" | 6
SELECT customer, transform(array_sort(collect_list(struct(placed, id))), x -> x.id) AS ids FROM orders GROUP BY customer;
--> customer: integer | ids: array<integer>
--> 1 | [10, 11, 12]
--> 2 | [13, 14]
--> 9 | [15]
SELECT customer, filter(array(1, 2), x -> x < count(*)) AS xs FROM orders GROUP BY customer;
--> customer: integer | xs: array<integer>
--> 1 | [1, 2]
--> 2 | [1]
--> 9 | []
SELECT transform(tags, t -> upper(t)) AS up, count(*) FROM orders GROUP BY transform(tags, u -> upper(u));
--> up: array<string?>? | count(1): long
--> NULL | 1
--> ["BULK"] | 1
--> ["GIFT", "RUSH"] | 1
--> ["GIFT"] | 1
--> ["RUSH", NULL] | 1
--> [] | 1
SELECT customer, max(struct(placed, status)).status AS latest FROM orders GROUP BY customer;
--> customer: integer | latest: string?
--> 1 | "refunded"
--> 2 | NULL
--> 9 | "paid"
SELECT customer, max_by(id, placed), count(DISTINCT status), bool_or(total > 50) FROM orders GROUP BY customer;
--> customer: integer | max_by(id, placed): integer? | count(DISTINCT status): long | bool_or((total > 50)): boolean?
--> 1 | 12 | 2 | true
--> 2 | 14 | 1 | false
--> 9 | 15 | 1 | false
SELECT nvl(status, 'new') AS status, count(*) FROM orders GROUP BY nvl(status, 'new') HAVING nvl(status, 'new') <> 'paid';
--> status: string | count(1): long
--> "new" | 1
--> "refunded" | 1
SELECT upper(status) AS status, count(*) FROM orders GROUP BY upper(status) HAVING status = 'PAID';
--> status: string? | count(1): long
--> "PAID" | 4
SELECT upper(status) AS status, count(*) FROM orders GROUP BY upper(status) ORDER BY upper(status);
--> status: string? | count(1): long
--> NULL | 1
--> "PAID" | 4
--> "REFUNDED" | 1
SELECT customer, count_if(total > 6) AS total FROM orders GROUP BY customer HAVING count_if(total > 6) > 1;
--> customer: integer | total: long
--> 1 | 3
SELECT customer, median(total) AS total FROM orders GROUP BY customer HAVING median(total) > 6 AND try_sum(total) > 50;
--> customer: integer | total: double?
--> 1 | 25
SELECT customer, every(total > 6) AS total FROM orders GROUP BY customer HAVING every(total > 6) AND regr_count(total, total) > 0;
--> customer: integer | total: boolean?
--> 1 | true
--> 9 | true
SELECT customer, avg(total) AS a, round(a, 1) AS rounded FROM orders GROUP BY customer HAVING rounded > 10;
--> customer: integer | a: decimal(8,6)? | rounded: decimal(4,1)?
--> 1 | 45.163333 | 45.2
--> 9 | 40.000000 | 40.0
SELECT customer AS c, c + 1 AS d, count(*) FROM orders GROUP BY customer;
--> c: integer | d: integer | count(1): long
--> 1 | 2 | 3
--> 2 | 3 | 2
--> 9 | 10 | 1
--! differs an earlier alias inside an aggregate
SELECT total * 2 AS twice, sum(twice) FROM orders GROUP BY total;
--> error UNSUPPORTED_FEATURE
--< twice: decimal(6,2)? | sum(lateralAliasReference(twice)): decimal(16,2)?
--< 10.50 | 10.50
--< 199.98 | 199.98
--< 21.00 | 21.00
--< 50.00 | 50.00
--< 80.00 | 80.00
--< NULL | NULL
SELECT customer + 1 AS c, count(*) FROM orders GROUP BY 1 HAVING c > 2 ORDER BY c;
--> c: integer | count(1): long
--> 3 | 2
--> 10 | 1
SELECT customer + 1 + id, count(*) FROM orders GROUP BY 1 + id + customer;
--> ((customer + 1) + id): integer | count(1): long
--> 12 | 1
--> 13 | 1
--> 14 | 1
--> 16 | 1
--> 17 | 1
--> 25 | 1
SELECT id, count_if(total > 6) OVER (ORDER BY id) AS n, every(total > 6) OVER (ORDER BY id) AS all_big, try_sum(total) OVER (ORDER BY id) AS s FROM orders;
--> id: integer | n: long | all_big: boolean? | s: decimal(14,2)?
--> 10 | 1 | true | 25.00
--> 11 | 2 | true | 35.50
--> 12 | 3 | true | 135.49
--> 13 | 3 | false | 140.74
--> 14 | 3 | false | 140.74
--> 15 | 4 | false | 180.74
SELECT id, median(total) OVER (PARTITION BY customer) AS m, regr_avgx(total, id) OVER () AS x FROM orders;
--> id: integer | m: double? | x: double?
--> 10 | 25 | 12.2
--> 11 | 25 | 12.2
--> 12 | 25 | 12.2
--> 13 | 5.25 | 12.2
--> 14 | 5.25 | 12.2
--> 15 | 40 | 12.2
SELECT id, percentile_cont(0.5) WITHIN GROUP (ORDER BY total) OVER (PARTITION BY customer) AS m FROM orders;
--> id: integer | m: double?
--> 10 | 25
--> 11 | 25
--> 12 | 25
--> 13 | 5.25
--> 14 | 5.25
--> 15 | 40
SELECT id, first(total) FILTER (WHERE id > 12) OVER (ORDER BY id DESC) AS x FROM orders;
--> id: integer | x: decimal(4,2)?
--> 10 | 40.00
--> 11 | 40.00
--> 12 | 40.00
--> 13 | 40.00
--> 14 | 40.00
--> 15 | 40.00
SELECT id, listagg(status, '+') OVER (PARTITION BY customer ORDER BY id) AS x FROM orders;
--> id: integer | x: string?
--> 10 | "paid"
--> 11 | "paid+paid"
--> 12 | "paid+paid+refunded"
--> 13 | "paid"
--> 14 | "paid"
--> 15 | "paid"
SELECT id, listagg(status, '+') WITHIN GROUP (ORDER BY id DESC) OVER (PARTITION BY customer) AS x FROM orders;
--> id: integer | x: string?
--> 10 | "refunded+paid+paid"
--> 11 | "refunded+paid+paid"
--> 12 | "refunded+paid+paid"
--> 13 | "paid"
--> 14 | "paid"
--> 15 | "paid"
SELECT id, sum(total) FILTER (WHERE id > 10) OVER (), first(status) IGNORE NULLS OVER (ORDER BY id DESC) FROM orders WHERE id > 12;
--> id: integer | sum(total) FILTER (WHERE (id > 10)) OVER (ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING): decimal(14,2)? | first(status) OVER (ORDER BY id DESC NULLS LAST RANGE BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW): string?
--> 13 | 45.25 | "paid"
--> 14 | 45.25 | "paid"
--> 15 | 45.25 | "paid"
SELECT id, lag(total) IGNORE NULLS OVER (ORDER BY id), CAST(rank() OVER (ORDER BY id) AS STRING) FROM orders WHERE id > 13;
--> id: integer | lag(total, 1, NULL) OVER (ORDER BY id ASC NULLS FIRST ROWS BETWEEN -1 FOLLOWING AND -1 FOLLOWING): decimal(4,2)? | CAST(RANK() OVER (ORDER BY id ASC NULLS FIRST ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW) AS STRING): string
--> 14 | NULL | "1"
--> 15 | NULL | "2"
SELECT id, lead(status, 1, 'end') OVER (ORDER BY id), sum(total) OVER (ORDER BY id RANGE 1 PRECEDING) FROM orders WHERE id > 13;
--> id: integer | lead(status, 1, end) OVER (ORDER BY id ASC NULLS FIRST ROWS BETWEEN 1 FOLLOWING AND 1 FOLLOWING): string? | sum(total) OVER (ORDER BY id ASC NULLS FIRST RANGE BETWEEN 1 PRECEDING AND CURRENT ROW): decimal(14,2)?
--> 14 | "paid" | NULL
--> 15 | "end" | 40.00
SELECT listagg(status, ',') WITHIN GROUP (ORDER BY id) FROM orders;
--> listagg(status, ,) WITHIN GROUP (ORDER BY id ASC NULLS FIRST): string?
--> "paid,paid,refunded,paid,paid"
SELECT count(DISTINCT status) FILTER (WHERE id > 1) FROM orders;
--> count(DISTINCT status) FILTER (WHERE (id > 1)): long
--> 2
--! differs inside a generator
SELECT id, explode(array(rank() OVER (ORDER BY id), 0)) AS x FROM orders WHERE id < 12;
--> error INTERNAL_ERROR
--< id: integer | x: integer
--< 10 | 0
--< 10 | 1
--< 11 | 0
--< 11 | 2
SELECT id, explode(tags) AS tag, upper(tag) AS loud FROM orders;
--> id: integer | tag: string? | loud: string?
--> 10 | "gift" | "GIFT"
--> 10 | "rush" | "RUSH"
--> 13 | "gift" | "GIFT"
--> 14 | "rush" | "RUSH"
--> 14 | NULL | NULL
--> 15 | "bulk" | "BULK"
SELECT CAST(explode(array(1, 2)) AS STRING) AS x;
--> error UNSUPPORTED_GENERATOR
SELECT json_tuple('{"a": null, "a": 1, "a": 2, "it\'s": 1.10}', 'a', 'it\'s', status) FROM orders WHERE id = 14;
--> c0: string? | c1: string? | c2: string?
--> "2" | "1.1" | NULL
SELECT current_date IS NULL, current_timestamp IS NULL;
--> (current_date() IS NULL): boolean | (current_timestamp() IS NULL): boolean
--> false | false
SELECT * FROM (SELECT current_date, current_timestamp) WHERE false;
--> current_date(): date | current_timestamp(): timestamp
--! differs `current_user`
SELECT current_user IS NULL AS a, user IS NULL AS b, session_user IS NULL AS c;
--> a: boolean | b: boolean | c: boolean
--> false | false | false
--< error UNRESOLVED_COLUMN
SELECT m.k, m.* FROM (SELECT map('k', 1) AS m);
--> error (unnamed)
SELECT m.k, CAST(m.k AS STRING) FROM (SELECT map('k', 1) AS m);
--> k: integer? | CAST(m[k] AS STRING): string?
--> 1 | "1"
SELECT concat_ws('|', *) AS line, hash(*) AS h FROM (SELECT id, name FROM customers);
--> line: string | h: integer
--> "1|Ada" | 437068277
--> "2|Bo" | 1911294184
--> "3|Cy" | -97294113
--> "4|Di" | 1872391502
SELECT to_json(struct(c.* EXCEPT (address))) AS j FROM customers c;
--> j: string?
--> "{\"id\":1,\"name\":\"Ada\",\"country\":\"NL\"}"
--> "{\"id\":2,\"name\":\"Bo\",\"country\":\"SE\"}"
--> "{\"id\":3,\"name\":\"Cy\",\"country\":\"NL\"}"
--> "{\"id\":4,\"name\":\"Di\"}"
SELECT * FROM customers WHERE 'NL' IN (* EXCEPT (id, address));
--> id: integer | name: string | country: string? | address: struct<city: string, zip: string?>?
--> 1 | "Ada" | "NL" | ("Delft", "2611")
--> 3 | "Cy" | "NL" | NULL
--! differs a subquery in more places
SELECT count(*) FROM customers c WHERE EXISTS (SELECT c.* FROM orders WHERE customer = c.id);
--> error CANNOT_RESOLVE_STAR_EXPAND
--< count(1): long
--< 2
SELECT name, x.* FROM customers c, LATERAL (SELECT c.address.*) x;
--> name: string | city: string? | zip: string?
--> "Ada" | "Delft" | "2611"
--> "Bo" | "Lund" | NULL
--> "Cy" | NULL | NULL
--> "Di" | "Cork" | "T12"
SELECT * FROM customers a JOIN customers b USING (country) WHERE a.id < b.id;
--> country: string? | id: integer | name: string | address: struct<city: string, zip: string?>? | id: integer | name: string | address: struct<city: string, zip: string?>?
--> "NL" | 1 | "Ada" | ("Delft", "2611") | 3 | "Cy" | NULL
SELECT country, count(*) FROM customers a JOIN customers b USING (country) GROUP BY a.country;
--> country: string? | count(1): long
--> "NL" | 4
--> "SE" | 1
SELECT a.country, count(*) FROM customers a LEFT JOIN customers b USING (country) GROUP BY country;
--> country: string? | count(1): long
--> "NL" | 4
--> "SE" | 1
--> NULL | 1
SELECT o.id FROM orders o JOIN customers c ON o.customer = c.id ORDER BY id;
--> id: integer
--> 10
--> 11
--> 12
--> 13
--> 14
SELECT DISTINCT upper(status) FROM orders ORDER BY upper(status);
--> error UNRESOLVED_COLUMN
SELECT DISTINCT customer, count(*) FROM orders GROUP BY customer ORDER BY count(*), 1;
--> error UNSUPPORTED_EXPR_FOR_OPERATOR
SELECT DISTINCT status AS s FROM orders ORDER BY status;
--> error UNRESOLVED_COLUMN
SELECT DISTINCT o.status AS s FROM orders o ORDER BY o.status DESC;
--> error UNRESOLVED_COLUMN
--! differs a window function in `ORDER BY`
SELECT id, rank() OVER (ORDER BY total DESC) FROM orders ORDER BY rank() OVER (ORDER BY total DESC) LIMIT 2;
--> error UNSUPPORTED_EXPR_FOR_OPERATOR
--< id: integer | RANK() OVER (ORDER BY total DESC NULLS LAST ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW): integer
--< 12 | 1
--< 15 | 2
--! differs a subquery in more places
SELECT customer FROM orders GROUP BY customer ORDER BY (SELECT max(name) FROM customers WHERE id = customer), 1;
--> error UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY
--< customer: integer
--< 9
--< 1
--< 2
SELECT (SELECT max(id) FROM customers) AS m, count(*) FROM orders GROUP BY m;
--> m: integer? | count(1): long
--> 4 | 6
SELECT (SELECT max(id) FROM customers) AS m, m + count(*) AS n FROM orders;
--> m: integer? | n: long?
--> 4 | 10
SELECT customer IN (SELECT id FROM customers) AS known, count(*) FROM orders GROUP BY 1;
--> known: boolean | count(1): long
--> false | 1
--> true | 5
SELECT customer IN (SELECT id FROM customers) AS known, count(*) FROM orders GROUP BY customer IN (SELECT id FROM customers);
--> known: boolean | count(1): long
--> false | 1
--> true | 5
SELECT id FROM orders WHERE (SELECT max(id) FROM customers) BETWEEN customer AND id;
--> id: integer
--> 10
--> 11
--> 12
--> 13
--> 14
SELECT nullif((SELECT max(id) FROM customers WHERE id = customer), 1) AS x FROM orders;
--> x: integer?
--> 2
--> 2
--> NULL
--> NULL
--> NULL
--> NULL
--! differs a subquery in more places
SELECT transform(array(1, 2), x -> x + (SELECT max(id) FROM customers)) AS xs;
--> error UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY
--< xs: array<integer?>
--< [5, 6]
--! differs `= ANY (SELECT …)`
SELECT id FROM orders WHERE customer = ANY (SELECT id FROM customers);
--> error PARSE_SYNTAX_ERROR
--< error UNSUPPORTED_FEATURE
--! differs an outer column in `VALUES`
SELECT * FROM VALUES (1) t(a) WHERE a IN (SELECT * FROM VALUES (a));
--> error INVALID_INLINE_TABLE
--< error UNRESOLVED_COLUMN
SELECT count(*) FROM (SELECT * FROM orders DISTRIBUTE BY rand());
--> count(1): long
--> 6
SELECT count(*) FROM (SELECT * FROM orders ORDER BY rand() LIMIT 3);
--> count(1): long
--> 3
SELECT count(*) FROM (SELECT id, uuid() u FROM orders) o WHERE EXISTS (SELECT 1 FROM customers c WHERE c.id < o.id - 9 GROUP BY country);
--> count(1): long
--> 5
SELECT a = b AS same FROM (SELECT rand() a, rand() b);
--> same: boolean
--> false
--! differs a random argument to an aggregate
SELECT count(DISTINCT a, b) AS n, sum(rand()) = sum(rand()) AS same FROM (SELECT uuid() a, uuid() b FROM range(3));
--> error AGGREGATE_FUNCTION_WITH_NONDETERMINISTIC_EXPRESSION
--< n: long | same: boolean?
--< 3 | false
SELECT CAST('abcd' AS VARCHAR(2)), CAST('a' AS CHAR(3)), 'a' "b";
--> CAST(abcd AS STRING): string | CAST(a AS STRING): string | ab: string
--> "abcd" | "a" | "ab"
SELECT CAST('2024-03-09' AS TIMESTAMP WITHOUT TIME ZONE) AS a, CAST('2024-03-09' AS TIMESTAMP WITH LOCAL TIME ZONE) AS b;
--> a: timestamp_ntz? | b: timestamp?
--> 2024-03-09T00:00:00 | 2024-03-09T00:00:00Z
SELECT interval '1' day '2' hour AS a, CAST('1' AS INTERVAL DAY) AS b, INTERVAL '10' SECONDS AS c, INTERVAL 1 DAYS AS d;
--> a: interval day to hour | b: interval day? | c: interval second | d: interval day
--> INTERVAL '1 02' DAY TO HOUR | INTERVAL '1' DAY | INTERVAL '10' SECOND | INTERVAL '1' DAY
--! differs a `bigint` in `LIMIT`
SELECT id FROM orders ORDER BY id LIMIT CAST(2 AS BIGINT);
--> error INVALID_LIMIT_LIKE_EXPRESSION
--< id: integer
--< 10
--< 11
SELECT id FROM orders o WHERE NOT o.status IN ('paid') OR ! (id > 10);
--> id: integer
--> 10
--> 12
--! differs `! IN`
SELECT id FROM orders WHERE status ! IN ('paid');
--> error SYNTAX_DISCONTINUED
--< error PARSE_SYNTAX_ERROR
SELECT `id`FROM`orders`WHERE(id=10)AND'a'='a';
--> id: integer
--> 10
--! differs letters beyond A to Z
SELECT 1 AS é, 2 AS _a, 3 AS 1_2;
--> error INVALID_IDENTIFIER
--< é: integer | _a: integer | 1_2: integer
--< 1 | 2 | 3
SELECT t.1a, t.2 FROM (SELECT 1 AS 1a, 2 AS `2`) t;
--> error PARSE_SYNTAX_ERROR
SELECT 1 AS a UNION ALL VALUES (2) UNION ALL (SELECT 3 LIMIT 1) ORDER BY a;
--> a: integer
--> 1
--> 2
--> 3
SELECT * FROM (customers) WHERE id = 1;
--> id: integer | name: string | country: string? | address: struct<city: string, zip: string?>?
--> 1 | "Ada" | "NL" | ("Delft", "2611")
SELECT id FROM ((SELECT 1 id) a JOIN (SELECT 1 id) b USING (id));
--> id: integer
--> 1
SELECT id FROM ((SELECT 1 id) UNION (SELECT 2)) u;
--> id: integer
--> 1
--> 2
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 3) SELECT * FROM n;
--> i: integer?
--> 1
--> 2
--> 3
FROM orders |> WHERE id = 10 |> SELECT id;
--> id: integer
--> 10
--! differs `COLLATE`
SELECT 'a' COLLATE UTF8_LCASE = 'A' AS x;
--> x: boolean
--> true
--< error UNSUPPORTED_FEATURE
SELECT mask('Ab1', lowerChar => 'z') AS x;
--> x: string?
--> "Xzn"
SELECT INTERVAL '1 month 1 day' IS NULL AS x;
--> error (unnamed)
--! differs `TIME` literals
SELECT TIME '10:30:00' IS NULL AS x;
--> x: boolean
--> false
--< error UNSUPPORTED_FEATURE
--! differs A cast to `VARIANT`
SELECT CAST('1' AS VARIANT) IS NULL AS x;
--> x: boolean
--> false
--< error UNSUPPORTED_DATATYPE
