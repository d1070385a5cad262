SELECT histogram_numeric(v, 5), histogram_numeric(CAST(v AS DOUBLE), 2) AS d, histogram_numeric(v, 2) AS i, histogram_numeric(CAST(v AS DECIMAL(5,2)), 2) AS e, histogram_numeric(DATE'2024-01-01' + v, 2) AS t FROM VALUES (0), (1), (3), (10), (10), (NULL), (17) AS t(v);
--> histogram_numeric(v, 5): array<struct<x: integer?, y: double?>?>? | d: array<struct<x: double?, y: double?>?>? | i: array<struct<x: integer?, y: double?>?>? | e: array<struct<x: decimal(5,2)?, y: double?>?>? | t: array<struct<x: date?, y: double?>?>?
--> [(0, 1), (1, 1), (3, 1), (10, 2), (17, 1)] | [(1.3333333333333333, 3), (12.333333333333332, 3)] | [(1, 3), (12, 3)] | [(1.33, 3), (12.33, 3)] | [(2024-01-02, 3), (2024-01-13, 3)]

SELECT histogram_numeric(v, 2) FROM VALUES (1) AS t(v) WHERE v > 1;
--> histogram_numeric(v, 2): array<struct<x: integer?, y: double?>?>?
--> NULL

SELECT histogram_numeric(1, 1);
--> error DATATYPE_MISMATCH

SELECT v, bitmap_bit_position(v), bitmap_bucket_number(v) FROM VALUES (0), (1), (32768), (32769), (-1), (-32768), (NULL) AS t(v);
--> v: integer? | bitmap_bit_position(v): long? | bitmap_bucket_number(v): long?
--> -1 | 1 | 0
--> -32768 | 0 | -1
--> 0 | 0 | 0
--> 1 | 0 | 1
--> 32768 | 32767 | 1
--> 32769 | 0 | 2
--> NULL | NULL | NULL

SELECT bitmap_count(bitmap_construct_agg(v)), substring(hex(bitmap_construct_agg(v)), 1, 6) AS h, length(bitmap_construct_agg(v)) AS n FROM VALUES (1), (9), (1), (NULL) AS t(v);
--> bitmap_count(bitmap_construct_agg(v)): long | h: string | n: integer
--> 2 | "020200" | 4096

SELECT bitmap_construct_agg(32768);
--> error INVALID_BITMAP_POSITION

SELECT substring(hex(bitmap_or_agg(b)), 1, 6) AS o, substring(hex(bitmap_and_agg(b)), 1, 6) AS a FROM VALUES (X'F0'), (X'3001'), (NULL) AS t(b);
--> o: string | a: string
--> "F00100" | "300000"

SELECT bitmap_count(bitmap_or_agg(b)), bitmap_count(bitmap_and_agg(b)) FROM VALUES (X'F0') AS t(b) WHERE b = X'00';
--> bitmap_count(bitmap_or_agg(b)): long | bitmap_count(bitmap_and_agg(b)): long
--> 0 | 32768

SELECT hex(aes_encrypt('Spark', '1234567890abcdef', 'ECB')), hex(aes_encrypt('Spark', '1234567890abcdef12345678', 'cbc', 'DEFAULT', unhex('00000000000000000000000000000001'))) AS cbc, hex(aes_encrypt('Spark', '1234567890abcdef', 'GCM', 'NONE', unhex('000000000000000000000001'), 'more')) AS gcm;
--> hex(aes_encrypt(Spark, 1234567890abcdef, ECB, DEFAULT, , )): string? | cbc: string? | gcm: string?
--> "8DE7DB79A23F3E8ED530994DDEA98913" | "000000000000000000000000000000012A16ADA0FB763FAF1CA41A6CC3AC753C" | "000000000000000000000001E42A9E708843C2987749ECB3046F03841FAF041F21"

SELECT string(aes_decrypt(aes_encrypt('é', '1234567890abcdef'), '1234567890abcdef')), try_aes_decrypt(X'00', '1234567890abcdef'), try_aes_decrypt(X'00', 'short') AS s;
--> aes_decrypt(aes_encrypt(é, 1234567890abcdef, GCM, DEFAULT, , ), 1234567890abcdef, GCM, DEFAULT, ): string? | try_aes_decrypt(X'00', 1234567890abcdef, GCM, DEFAULT, ): binary? | s: binary?
--> "é" | NULL | NULL

SELECT aes_decrypt(aes_encrypt('x', '1234567890abcdef'), '1234567890abcdeX');
--> error INVALID_PARAMETER_VALUE

SELECT aes_encrypt('x', 'short');
--> error INVALID_PARAMETER_VALUE

SELECT aes_encrypt('x', '1234567890abcdef', 'CTR');
--> error UNSUPPORTED_FEATURE

SELECT aes_encrypt('x', '1234567890abcdef', 'GCM', 'DEFAULT', X'00');
--> error INVALID_PARAMETER_VALUE

SELECT aes_encrypt('x', '1234567890abcdef', 'ECB', 'DEFAULT', X'00');
--> error UNSUPPORTED_FEATURE

SELECT aes_encrypt('x', '1234567890abcdef', 'CBC', 'DEFAULT', '', 'more');
--> error UNSUPPORTED_FEATURE

--! approximate
SELECT vector_inner_product(a, b), vector_cosine_similarity(a, b), vector_l2_distance(a, b), vector_norm(a), vector_norm(a, 1f), vector_normalize(a), vector_normalize(a, float('inf')) FROM VALUES (array(1f, 2f, -3f), array(4f, 5.5f, 6f)), (array(0f), array(0f)), (array(), array()), (array(1f, NULL), array(1f, 2f)), (NULL, array(1f)) AS t(a, b);
--> vector_inner_product(a, b): float? | vector_cosine_similarity(a, b): float? | vector_l2_distance(a, b): float? | vector_norm(a, 2.0): float? | vector_norm(a, 1.0): float? | vector_normalize(a, 2.0): array<float?>? | vector_normalize(a, inf): array<float?>?
--> -3 | -0.088408 | 10.112 | 3.7417 | 6 | [0.26726, 0.53452, -0.80178] | [0.33333, 0.66667, -1]
--> 0 | NULL | 0 | 0 | 0 | NULL | NULL
--> 0 | NULL | 0 | 0 | 0 | [] | []
--> NULL | NULL | NULL | NULL | NULL | NULL | NULL
--> NULL | NULL | NULL | NULL | NULL | NULL | NULL

SELECT vector_inner_product(array(1f), array(1f, 2f));
--> error VECTOR_DIMENSION_MISMATCH

SELECT vector_norm(array(1f), 3f);
--> error INVALID_VECTOR_NORM_DEGREE

SELECT vector_norm(array(1d));
--> error DATATYPE_MISMATCH

SELECT vector_sum(a), vector_avg(a) FROM VALUES (array(1f, 2f)), (array(4f, 8f)), (NULL), (array(1f, NULL)) AS t(a);
--> vector_sum(a): array<float>? | vector_avg(a): array<float>?
--> [5, 10] | [2.5, 5]

SELECT vector_sum(a) FROM VALUES (array(1f, 2f)), (array(4f)) AS t(a);
--> error VECTOR_DIMENSION_MISMATCH

SELECT sort_array(collect_union(a)), size(collect_union(a)) AS n FROM VALUES (array(1, 2)), (array(2, 3, NULL)), (NULL) AS t(a);
--> sort_array(collect_union(a), true): array<integer> | n: integer
--> [1, 2, 3] | 3

SELECT time_bucket(INTERVAL 15 MINUTES, t), time_bucket(INTERVAL 3 MONTHS, t) AS q, time_bucket(INTERVAL 1 MONTH, t, TIMESTAMP'2024-01-31 12:00:00') AS m FROM VALUES (TIMESTAMP'2024-03-09 10:37:00'), (TIMESTAMP'1969-12-31 23:59:00'), (NULL) AS e(t);
--> time_bucket(INTERVAL '15' MINUTE, t, TIMESTAMP '1970-01-01 00:00:00'): timestamp? | q: timestamp? | m: timestamp?
--> 1969-12-31T23:45:00Z | 1969-10-01T00:00:00Z | 1969-12-31T12:00:00Z
--> 2024-03-09T10:30:00Z | 2024-01-01T00:00:00Z | 2024-02-29T12:00:00Z
--> NULL | NULL | NULL

SELECT time_bucket(INTERVAL 0 MINUTES, TIMESTAMP'2024-03-09 10:37:00');
--> error DATATYPE_MISMATCH

--! session timeZone=America/New_York
SELECT time_bucket(INTERVAL 1 DAY, t) AS d, time_bucket(INTERVAL 36 HOURS, t) AS h, time_bucket(INTERVAL 5 HOURS, t) AS f, time_bucket(INTERVAL 1 MONTH, t) AS m, time_bucket(INTERVAL 1 DAY, CAST(t AS TIMESTAMP_NTZ)) AS n FROM VALUES (TIMESTAMP'2024-07-09 00:37:00'), (TIMESTAMP'2024-03-10 23:30:00') AS e(t);
--> d: timestamp | h: timestamp | f: timestamp | m: timestamp | n: timestamp_ntz
--> 2024-03-10T05:00:00Z | 2024-03-10T17:00:00Z | 2024-03-11T03:00:00Z | 2024-03-01T05:00:00Z | 2024-03-10T00:00:00
--> 2024-07-09T04:00:00Z | 2024-07-08T16:00:00Z | 2024-07-09T03:00:00Z | 2024-07-01T04:00:00Z | 2024-07-09T00:00:00

SELECT t, time_bucket(INTERVAL 25 HOURS, t), time_bucket(INTERVAL 36 HOURS, t) AS h FROM (SELECT timestampadd(DAY, id * 50, TIMESTAMP'2024-01-01 00:00:00') AS t FROM range(7));
--> t: timestamp | time_bucket(INTERVAL '25' HOUR, t, TIMESTAMP '1970-01-01 00:00:00'): timestamp | h: timestamp
--> 2024-01-01T05:00:00Z | 2024-01-01T03:00:00Z | 2023-12-31T05:00:00Z
--> 2024-02-20T05:00:00Z | 2024-02-20T03:00:00Z | 2024-02-20T05:00:00Z
--> 2024-04-10T04:00:00Z | 2024-04-10T02:00:00Z | 2024-04-09T16:00:00Z
--> 2024-05-30T04:00:00Z | 2024-05-30T02:00:00Z | 2024-05-29T04:00:00Z
--> 2024-07-19T04:00:00Z | 2024-07-19T02:00:00Z | 2024-07-19T04:00:00Z
--> 2024-09-07T04:00:00Z | 2024-09-07T02:00:00Z | 2024-09-06T16:00:00Z
--> 2024-10-27T04:00:00Z | 2024-10-27T02:00:00Z | 2024-10-26T04:00:00Z

SELECT histogram_numeric(v, 3) FROM (SELECT explode(sequence(1d::INT, 20)) AS v);
--> histogram_numeric(v, 3): array<struct<x: integer?, y: double?>?>?
--> [(5, 10), (14, 9), (20, 1)]

SELECT m, t, counter_diff(c) OVER (PARTITION BY m ORDER BY t), counter_diff(c, s) OVER (PARTITION BY m ORDER BY t) AS d, counter_diff(CAST(c AS DECIMAL(5,1))) OVER (ORDER BY t) AS e, counter_diff(CAST(c AS FLOAT)) OVER (ORDER BY t) AS f FROM (SELECT m, t, c, timestamp_seconds(s) AS s FROM VALUES ('a', 1, 10, 0), ('a', 2, 15, 0), ('a', 3, NULL, 1), ('a', 4, 20, 0), ('a', 5, 5, 0), ('a', 6, 5, 1), ('a', 7, 9, NULL), ('a', 8, 12, 2), ('b', 9, 30, 0) AS e(m, t, c, s));
--> m: string | t: integer | counter_diff(c) OVER (PARTITION BY m ORDER BY t ASC NULLS FIRST ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW): integer? | d: integer? | e: decimal(5,1)? | f: float?
--> "a" | 1 | NULL | NULL | NULL | NULL
--> "a" | 2 | 5 | 5 | 5.0 | 5
--> "a" | 3 | NULL | NULL | NULL | NULL
--> "a" | 4 | 5 | 5 | 5.0 | 5
--> "a" | 5 | NULL | NULL | NULL | NULL
--> "a" | 6 | 0 | NULL | 0.0 | 0
--> "a" | 7 | 4 | 4 | 4.0 | 4
--> "a" | 8 | 3 | 3 | 3.0 | 3
--> "b" | 9 | NULL | NULL | 18.0 | 18

SELECT counter_diff(c) OVER (ORDER BY c) FROM VALUES (-1) AS e(c);
--> error COUNTER_DIFF_NEGATIVE_COUNTER_VALUE

SELECT counter_diff(1, timestamp_seconds(-c)) OVER (ORDER BY c) FROM VALUES (1), (2) AS e(c);
--> error COUNTER_DIFF_START_TIME_DECREASED

SELECT counter_diff(c) OVER (ORDER BY c) FROM VALUES ('1'), ('3') AS e(c);
--> error DATATYPE_MISMATCH

SELECT typeof(user()), typeof(current_user), typeof(session_user()), length(current_user()) > 0, user() = session_user() AS same;
--> typeof(user()): string | typeof(current_user()): string | typeof(session_user()): string | (length(current_user()) > 0): boolean | same: boolean
--> "string" | "string" | "string" | true | true
