CREATE TEMPORARY VIEW events AS SELECT k, CAST(t AS TIMESTAMP) AS t, v FROM VALUES ('a', '2021-01-01 00:00:00', 1), ('a', '2021-01-01 00:04:30', 2), ('a', '2021-01-01 00:09:30', 3), ('a', '2021-01-01 00:16:00', 4), ('b', '2021-01-01 00:01:00', 5), ('b', '1969-12-31 23:58:00.5', 6), ('b', NULL, 7), (NULL, '2021-01-01 00:01:00', 8) AS e(k, t, v);
--> ok

SELECT k, window.start, window.end, count(*) AS n FROM events GROUP BY k, window(t, '5 minutes') ORDER BY k, start;
--> k: string? | start: timestamp? | end: timestamp? | n: long
--> NULL | 2021-01-01T00:00:00Z | 2021-01-01T00:05:00Z | 1
--> "a" | 2021-01-01T00:00:00Z | 2021-01-01T00:05:00Z | 2
--> "a" | 2021-01-01T00:05:00Z | 2021-01-01T00:10:00Z | 1
--> "a" | 2021-01-01T00:15:00Z | 2021-01-01T00:20:00Z | 1
--> "b" | 1969-12-31T23:55:00Z | 1970-01-01T00:00:00Z | 1
--> "b" | 2021-01-01T00:00:00Z | 2021-01-01T00:05:00Z | 1

SELECT window, sum(v) FROM events GROUP BY window(t, '10 minutes', '4 minutes', '-1 minute');
--> window: struct<start: timestamp?, end: timestamp?>? | sum(v): long?
--> (1969-12-31T23:51:00Z, 1970-01-01T00:01:00Z) | 6
--> (1969-12-31T23:55:00Z, 1970-01-01T00:05:00Z) | 6
--> (2020-12-31T23:51:00Z, 2021-01-01T00:01:00Z) | 1
--> (2020-12-31T23:55:00Z, 2021-01-01T00:05:00Z) | 16
--> (2020-12-31T23:59:00Z, 2021-01-01T00:09:00Z) | 16
--> (2021-01-01T00:03:00Z, 2021-01-01T00:13:00Z) | 5
--> (2021-01-01T00:07:00Z, 2021-01-01T00:17:00Z) | 7
--> (2021-01-01T00:11:00Z, 2021-01-01T00:21:00Z) | 4
--> (2021-01-01T00:15:00Z, 2021-01-01T00:25:00Z) | 4

SELECT window(t, '1 hour 30 minutes'), v FROM events;
--> window: struct<start: timestamp?, end: timestamp?> | v: integer
--> (1969-12-31T22:30:00Z, 1970-01-01T00:00:00Z) | 6
--> (2021-01-01T00:00:00Z, 2021-01-01T01:30:00Z) | 1
--> (2021-01-01T00:00:00Z, 2021-01-01T01:30:00Z) | 2
--> (2021-01-01T00:00:00Z, 2021-01-01T01:30:00Z) | 3
--> (2021-01-01T00:00:00Z, 2021-01-01T01:30:00Z) | 4
--> (2021-01-01T00:00:00Z, 2021-01-01T01:30:00Z) | 5
--> (2021-01-01T00:00:00Z, 2021-01-01T01:30:00Z) | 8

SELECT window(t, '1 day') AS w, max(v) FROM events GROUP BY 1;
--> w: struct<start: timestamp?, end: timestamp?> | max(v): integer?
--> (1969-12-31T00:00:00Z, 1970-01-01T00:00:00Z) | 6
--> (2021-01-01T00:00:00Z, 2021-01-02T00:00:00Z) | 8

SELECT window(t, '1 week').start AS s, max(v) FROM events GROUP BY window(t, '1 week') HAVING max(v) > 6 ORDER BY s;
--> s: timestamp? | max(v): integer?
--> 2020-12-31T00:00:00Z | 8

SELECT window(CAST(t AS TIMESTAMP_NTZ), 'interval 2 hours', '1 hour') AS w FROM events WHERE v = 1;
--> w: struct<start: timestamp_ntz?, end: timestamp_ntz?>?
--> (2020-12-31T23:00:00, 2021-01-01T01:00:00)
--> (2021-01-01T00:00:00, 2021-01-01T02:00:00)

SELECT window('2021-01-01 00:00:00', '1.5 seconds'), 1;
--> window: struct<start: timestamp?, end: timestamp?> | 1: integer
--> (2021-01-01T00:00:00Z, 2021-01-01T00:00:01.5Z) | 1

SELECT window(t, INTERVAL 5 MINUTES) FROM events WHERE v = 1;
--> error (unnamed)

SELECT window_time(window), window_time(window) AS w, n FROM (SELECT window, count(*) AS n FROM events GROUP BY window(t, '5 minutes'));
--> window_time(window): timestamp? | w: timestamp? | n: long
--> 1969-12-31T23:59:59.999999Z | 1969-12-31T23:59:59.999999Z | 1
--> 2021-01-01T00:04:59.999999Z | 2021-01-01T00:04:59.999999Z | 4
--> 2021-01-01T00:09:59.999999Z | 2021-01-01T00:09:59.999999Z | 1
--> 2021-01-01T00:19:59.999999Z | 2021-01-01T00:19:59.999999Z | 1

SELECT window, sum(n) FROM (SELECT window AS small, count(*) AS n FROM events GROUP BY window(t, '5 minutes')) GROUP BY window(small, '10 minutes');
--> window: struct<start: timestamp?, end: timestamp?> | sum(n): long?
--> (1969-12-31T23:50:00Z, 1970-01-01T00:00:00Z) | 1
--> (2021-01-01T00:00:00Z, 2021-01-01T00:10:00Z) | 5
--> (2021-01-01T00:10:00Z, 2021-01-01T00:20:00Z) | 1

SELECT window(t, '1 month') FROM events;
--> error (unnamed)

SELECT window(t, 'soon') FROM events;
--> error CANNOT_PARSE_INTERVAL

SELECT window(t, '0 seconds') FROM events;
--> error DATATYPE_MISMATCH

SELECT window(t, '1 minute', '2 minutes') FROM events;
--> error DATATYPE_MISMATCH

SELECT window(t, '2 minutes', '1 minute', '1 minute') FROM events;
--> error DATATYPE_MISMATCH

SELECT window(t, '1 minute'), window(t, '2 minutes') FROM events;
--> error (unnamed)

SELECT window(v, '1 minute') FROM events;
--> error DATATYPE_MISMATCH

SELECT k, session_window.start, session_window.end, count(*) FROM events GROUP BY k, session_window(t, '5 minutes');
--> k: string? | start: timestamp? | end: timestamp? | count(1): long
--> "a" | 2021-01-01T00:00:00Z | 2021-01-01T00:14:30Z | 3
--> "a" | 2021-01-01T00:16:00Z | 2021-01-01T00:21:00Z | 1
--> "b" | 1969-12-31T23:58:00.5Z | 1970-01-01T00:03:00.5Z | 1
--> "b" | 2021-01-01T00:01:00Z | 2021-01-01T00:06:00Z | 1
--> NULL | 2021-01-01T00:01:00Z | 2021-01-01T00:06:00Z | 1

SELECT session_window, sum(v) FROM events GROUP BY session_window(t, '5 minutes');
--> session_window: struct<start: timestamp?, end: timestamp?> | sum(v): long?
--> (1969-12-31T23:58:00.5Z, 1970-01-01T00:03:00.5Z) | 6
--> (2021-01-01T00:00:00Z, 2021-01-01T00:14:30Z) | 19
--> (2021-01-01T00:16:00Z, 2021-01-01T00:21:00Z) | 4

SELECT k, session_window, sum(v) FROM events GROUP BY k, session_window(t, CASE WHEN v = 1 THEN '20 minutes' WHEN v = 5 THEN '-1 minute' WHEN v < 8 THEN '1 second' END);
--> k: string? | session_window: struct<start: timestamp?, end: timestamp?> | sum(v): long?
--> "a" | (2021-01-01T00:00:00Z, 2021-01-01T00:20:00Z) | 10
--> "b" | (1969-12-31T23:58:00.5Z, 1969-12-31T23:58:01.5Z) | 6

SELECT session_window, sum(v) FROM events GROUP BY session_window(t, INTERVAL 5 MINUTES);
--> error (unnamed)

SELECT session_window(t, '5 minutes') FROM events;
--> session_window: struct<start: timestamp?, end: timestamp?>
--> (1969-12-31T23:58:00.5Z, 1970-01-01T00:03:00.5Z)
--> (2021-01-01T00:00:00Z, 2021-01-01T00:05:00Z)
--> (2021-01-01T00:01:00Z, 2021-01-01T00:06:00Z)
--> (2021-01-01T00:01:00Z, 2021-01-01T00:06:00Z)
--> (2021-01-01T00:04:30Z, 2021-01-01T00:09:30Z)
--> (2021-01-01T00:09:30Z, 2021-01-01T00:14:30Z)
--> (2021-01-01T00:16:00Z, 2021-01-01T00:21:00Z)

--! session timeZone=America/New_York
SELECT window(TIMESTAMP'2024-03-10 01:00:00', '1 day');
--> window: struct<start: timestamp?, end: timestamp?>
--> (2024-03-10T00:00:00Z, 2024-03-11T00:00:00Z)

SELECT session_window, count(*) FROM VALUES (TIMESTAMP'2024-03-10 01:00:00') AS e(t) GROUP BY session_window(t, '1 month 1 day');
--> session_window: struct<start: timestamp?, end: timestamp?> | count(1): long
--> (2024-03-10T06:00:00Z, 2024-04-11T05:00:00Z) | 1

--! session timeZone=America/New_York
SELECT window(TIMESTAMP_NTZ'2024-03-10 02:30:00.000001', '7 hours', '7 hours', '1 microsecond');
--> window: struct<start: timestamp_ntz?, end: timestamp_ntz?>
--> (2024-03-09T22:00:00.000001, 2024-03-10T05:00:00.000001)

frame spark.table("events").groupBy("k", window("t", "10 minutes", "5 minutes")).agg(sum("v").alias("total")).select("k", "window.start", window_time("window"), "total");
--> k: string? | start: timestamp? | window_time(window): timestamp? | total: long?
--> "a" | 2021-01-01T04:55:00Z | 2021-01-01T05:04:59.999999Z | 3
--> "a" | 2021-01-01T05:00:00Z | 2021-01-01T05:09:59.999999Z | 6
--> "a" | 2021-01-01T05:05:00Z | 2021-01-01T05:14:59.999999Z | 3
--> "a" | 2021-01-01T05:10:00Z | 2021-01-01T05:19:59.999999Z | 4
--> "a" | 2021-01-01T05:15:00Z | 2021-01-01T05:24:59.999999Z | 4
--> "b" | 1970-01-01T04:50:00Z | 1970-01-01T04:59:59.999999Z | 6
--> "b" | 1970-01-01T04:55:00Z | 1970-01-01T05:04:59.999999Z | 6
--> "b" | 2021-01-01T04:55:00Z | 2021-01-01T05:04:59.999999Z | 5
--> "b" | 2021-01-01T05:00:00Z | 2021-01-01T05:09:59.999999Z | 5
--> NULL | 2021-01-01T04:55:00Z | 2021-01-01T05:04:59.999999Z | 8
--> NULL | 2021-01-01T05:00:00Z | 2021-01-01T05:09:59.999999Z | 8

frame spark.table("events").groupBy(session_window("t", "5 minutes"), "k").count();
--> session_window: struct<start: timestamp?, end: timestamp?> | k: string? | count: long
--> (1970-01-01T04:58:00.5Z, 1970-01-01T05:03:00.5Z) | "b" | 1
--> (2021-01-01T05:00:00Z, 2021-01-01T05:14:30Z) | "a" | 3
--> (2021-01-01T05:01:00Z, 2021-01-01T05:06:00Z) | "b" | 1
--> (2021-01-01T05:01:00Z, 2021-01-01T05:06:00Z) | NULL | 1
--> (2021-01-01T05:16:00Z, 2021-01-01T05:21:00Z) | "a" | 1

frame spark.table("events").withColumn("w", window("t", "1 hour"));
--> k: string? | t: timestamp? | v: integer | w: struct<start: timestamp?, end: timestamp?>
--> "a" | 2021-01-01T05:00:00Z | 1 | (2021-01-01T05:00:00Z, 2021-01-01T06:00:00Z)
--> "a" | 2021-01-01T05:04:30Z | 2 | (2021-01-01T05:00:00Z, 2021-01-01T06:00:00Z)
--> "a" | 2021-01-01T05:09:30Z | 3 | (2021-01-01T05:00:00Z, 2021-01-01T06:00:00Z)
--> "a" | 2021-01-01T05:16:00Z | 4 | (2021-01-01T05:00:00Z, 2021-01-01T06:00:00Z)
--> "b" | 1970-01-01T04:58:00.5Z | 6 | (1970-01-01T04:00:00Z, 1970-01-01T05:00:00Z)
--> "b" | 2021-01-01T05:01:00Z | 5 | (2021-01-01T05:00:00Z, 2021-01-01T06:00:00Z)
--> NULL | 2021-01-01T05:01:00Z | 8 | (2021-01-01T05:00:00Z, 2021-01-01T06:00:00Z)
