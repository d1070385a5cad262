CREATE TEMPORARY VIEW lines AS SELECT * FROM VALUES ('1,x,0.5'), (' 1, x , 2 '), ('1'), ('1,a,2,3'), ('x,y,z'), (',,'), ('"1","","1e2"'), ('1,"a,b",NaN'), ('1,"a\\"b",Inf'), ('1,"a""b",-Inf'), ('1,"a"b,3'), ('1,a"b,3d'), ('1,"open,3'), ('1,a\nb,3'), ('1,"a\nb",3'), ('1,"a" ,3'), ('1, "a",3'), ('1,"a\\\\b\\c",3'), ('1,"a"b"c",3'), ('#1,é,3'), ('+1,NA,'), (' '), (''), (NULL) AS t(c);
--> ok

SELECT c, from_csv(c, 'a INT, b STRING, d DOUBLE') FROM lines;
--> c: string? | from_csv(c): struct<a: integer?, b: string?, d: double?>?
--> " " | (NULL, NULL, NULL)
--> " 1, x , 2 " | (NULL, " x ", 2)
--> "" | (NULL, NULL, NULL)
--> "#1,é,3" | (NULL, "é", 3)
--> "+1,NA," | (1, "NA", NULL)
--> ",," | (NULL, NULL, NULL)
--> "1" | (1, NULL, NULL)
--> "1, \"a\",3" | (1, " \"a\"", 3)
--> "1,\"a,b\",NaN" | (1, "a,b", NaN)
--> "1,\"a\" ,3" | (1, "a", 3)
--> "1,\"a\"\"b\",-Inf" | (1, "\"a\"\"b\"", -Infinity)
--> "1,\"a\"b,3" | (1, "\"a\"b", 3)
--> "1,\"a\"b\"c\",3" | (1, "\"a\"b\"c\"", 3)
--> "1,\"a\\\"b\",Inf" | (1, "a\"b", Infinity)
--> "1,\"a\\\\b\\c\",3" | (1, "a\\b\\c", 3)
--> "1,\"a\nb\",3" | (1, "a\nb", 3)
--> "1,\"open,3" | (1, "open,3", NULL)
--> "1,a,2,3" | (1, "a", 2)
--> "1,a\"b,3d" | (1, "a\"b", 3)
--> "1,a\nb,3" | (1, "a\nb", 3)
--> "1,x,0.5" | (1, "x", 0.5)
--> "\"1\",\"\",\"1e2\"" | (1, NULL, 100)
--> "x,y,z" | (NULL, "y", NULL)
--> NULL | NULL

SELECT c, from_csv(c, 'a STRING, bad STRING, b STRING, d STRING', map('columnNameOfCorruptRecord', 'bad', 'escape', '"', 'nullValue', 'NA', 'emptyValue', 'E', 'ignoreLeadingWhiteSpace', 'true', 'ignoreTrailingWhiteSpace', 'true')) AS r FROM lines;
--> c: string? | r: struct<a: string?, bad: string?, b: string?, d: string?>?
--> " " | (NULL, " ", NULL, NULL)
--> " 1, x , 2 " | ("1", NULL, "x", "2")
--> "" | (NULL, NULL, NULL, NULL)
--> "#1,é,3" | ("#1", NULL, "é", "3")
--> "+1,NA," | ("+1", NULL, NULL, NULL)
--> ",," | (NULL, NULL, NULL, NULL)
--> "1" | ("1", "1", NULL, NULL)
--> "1, \"a\",3" | ("1", NULL, "a", "3")
--> "1,\"a,b\",NaN" | ("1", NULL, "a,b", "NaN")
--> "1,\"a\" ,3" | ("1", NULL, "a", "3")
--> "1,\"a\"\"b\",-Inf" | ("1", NULL, "a\"b", "-Inf")
--> "1,\"a\"b,3" | ("1", NULL, "\"a\"b", "3")
--> "1,\"a\"b\"c\",3" | ("1", NULL, "\"a\"b\"c\"", "3")
--> "1,\"a\\\"b\",Inf" | ("1", NULL, "\"a\\\"b\"", "Inf")
--> "1,\"a\\\\b\\c\",3" | ("1", NULL, "a\\\\b\\c", "3")
--> "1,\"a\nb\",3" | ("1", NULL, "a\nb", "3")
--> "1,\"open,3" | ("1", "1,\"open,3", "open,3", NULL)
--> "1,a,2,3" | ("1", "1,a,2,3", "a", "2")
--> "1,a\"b,3d" | ("1", NULL, "a\"b", "3d")
--> "1,a\nb,3" | ("1", NULL, "a\nb", "3")
--> "1,x,0.5" | ("1", NULL, "x", "0.5")
--> "\"1\",\"\",\"1e2\"" | ("1", NULL, "E", "1e2")
--> "x,y,z" | ("x", NULL, "y", "z")
--> NULL | NULL

SELECT from_csv(c, 'b BOOLEAN, d DECIMAL(6,2), day DATE, t TIMESTAMP, n TIMESTAMP_NTZ, x BINARY, l BIGINT, _corrupt_record STRING', map('sep', '||')) AS r FROM VALUES ('TRUE||1,234.565||2024-03-09||2024-03-09T10:30:00+02:00||2024-03-09 10:30:00.5||ab||12345678901'), ('yes||12345||2024-3-9||2024-03-09||2024-03-09T10:30:00Z||||1.0'), (' true|| 1|| 2024-03-09||x||2024-03-09|| ||1L') AS t(c);
--> r: struct<b: boolean?, d: decimal(6,2)?, day: date?, t: timestamp?, n: timestamp_ntz?, x: binary?, l: long?, _corrupt_record: string?>
--> (NULL, NULL, 2024-03-09, 2024-03-09T00:00:00Z, NULL, NULL, NULL, "yes||12345||2024-3-9||2024-03-09||2024-03-09T10:30:00Z||||1.0")
--> (NULL, NULL, 2024-03-09, NULL, 2024-03-09T00:00:00, x'20', NULL, " true|| 1|| 2024-03-09||x||2024-03-09|| ||1L")
--> (true, 1234.57, 2024-03-09, 2024-03-09T08:30:00Z, 2024-03-09T10:30:00.5, x'6162', 12345678901, NULL)

SELECT from_csv('26/08/2015\t26/08/2015 10\t\'a\tb\'', 'd DATE, t TIMESTAMP, s STRING', map('delimiter', '\\t', 'quote', '\'', 'dateFormat', 'dd/MM/yyyy', 'timestampFormat', 'dd/MM/yyyy HH', 'timeZone', 'Asia/Tokyo')) AS r;
--> r: struct<d: date?, t: timestamp?, s: string?>
--> (2015-08-26, 2015-08-26T01:00:00Z, "a\tb")

SELECT from_csv('1,x', 'a INT, b INT', map('mode', 'FAILFAST'));
--> error MALFORMED_RECORD_IN_PARSING

SELECT from_csv('1', 'a INT', map('mode', 'DROPMALFORMED'));
--> error PARSE_MODE_UNSUPPORTED

SELECT from_csv('1', 'a ARRAY<INT>');
--> error UNSUPPORTED_DATATYPE

SELECT from_csv('1', 'INT');
--> error INVALID_SCHEMA

SELECT from_csv(c, c) FROM lines;
--> error INVALID_SCHEMA

SELECT from_csv('1,abc', schema_of_csv('2,x'));
--> from_csv(1,abc): struct<_c0: integer?, _c1: string?>
--> (1, "abc")

SELECT schema_of_csv('1,abc,1.5,true,2024-03-09,2024-03-09 10:30:00,12345678901,123456789012345678901,,1e3,NaN, 1,"7",007,2024-03,1d') AS a, schema_of_csv('1;09/03/2024', map('sep', ';', 'dateFormat', 'dd/MM/yyyy')) AS b, schema_of_csv('a');
--> a: string | b: string | schema_of_csv(a): string
--> "STRUCT<_c0: INT, _c1: STRING, _c2: DOUBLE, _c3: BOOLEAN, _c4: DATE, _c5: TIMESTAMP, _c6: BIGINT, _c7: DECIMAL(21,0), _c8: STRING, _c9: DOUBLE, _c10: DOUBLE, _c11: DOUBLE, _c12: INT, _c13: INT, _c14: TIMESTAMP, _c15: DOUBLE>" | "STRUCT<_c0: INT, _c1: DATE>" | "STRUCT<_c0: STRING>"

SELECT schema_of_csv(NULL);
--> error DATATYPE_MISMATCH

SELECT c, to_csv(struct(1, c, c)) FROM lines;
--> c: string? | to_csv(struct(1, c, c)): string?
--> " " | "1,\"\",\"\""
--> " 1, x , 2 " | "1,\"1, x , 2\",\"1, x , 2\""
--> "" | "1,\"\",\"\""
--> "#1,é,3" | "1,\"#1,é,3\",\"#1,é,3\""
--> "+1,NA," | "1,\"+1,NA,\",\"+1,NA,\""
--> ",," | "1,\",,\",\",,\""
--> "1" | "1,1,1"
--> "1, \"a\",3" | "1,\"1, \\\"a\\\",3\",\"1, \\\"a\\\",3\""
--> "1,\"a,b\",NaN" | "1,\"1,\\\"a,b\\\",NaN\",\"1,\\\"a,b\\\",NaN\""
--> "1,\"a\" ,3" | "1,\"1,\\\"a\\\" ,3\",\"1,\\\"a\\\" ,3\""
--> "1,\"a\"\"b\",-Inf" | "1,\"1,\\\"a\\\"\\\"b\\\",-Inf\",\"1,\\\"a\\\"\\\"b\\\",-Inf\""
--> "1,\"a\"b,3" | "1,\"1,\\\"a\\\"b,3\",\"1,\\\"a\\\"b,3\""
--> "1,\"a\"b\"c\",3" | "1,\"1,\\\"a\\\"b\\\"c\\\",3\",\"1,\\\"a\\\"b\\\"c\\\",3\""
--> "1,\"a\\\"b\",Inf" | "1,\"1,\\\"a\\\\\\\"b\\\",Inf\",\"1,\\\"a\\\\\\\"b\\\",Inf\""
--> "1,\"a\\\\b\\c\",3" | "1,\"1,\\\"a\\\\\\\\b\\\\c\\\",3\",\"1,\\\"a\\\\\\\\b\\\\c\\\",3\""
--> "1,\"a\nb\",3" | "1,\"1,\\\"a\nb\\\",3\",\"1,\\\"a\nb\\\",3\""
--> "1,\"open,3" | "1,\"1,\\\"open,3\",\"1,\\\"open,3\""
--> "1,a,2,3" | "1,\"1,a,2,3\",\"1,a,2,3\""
--> "1,a\"b,3d" | "1,\"1,a\\\"b,3d\",\"1,a\\\"b,3d\""
--> "1,a\nb,3" | "1,\"1,a\nb,3\",\"1,a\nb,3\""
--> "1,x,0.5" | "1,\"1,x,0.5\",\"1,x,0.5\""
--> "\"1\",\"\",\"1e2\"" | "1,\"\\\"1\\\",\\\"\\\",\\\"1e2\\\"\",\"\\\"1\\\",\\\"\\\",\\\"1e2\\\"\""
--> "x,y,z" | "1,\"x,y,z\",\"x,y,z\""
--> NULL | "1,,"

SELECT to_csv(struct(c, 1), map('sep', ';', 'escape', '"', 'nullValue', 'NA', 'emptyValue', 'E', 'ignoreLeadingWhiteSpace', 'false', 'ignoreTrailingWhiteSpace', 'false')) AS a, to_csv(struct(c, 1), map('quoteAll', 'true')) AS b, to_csv(struct(c, 1), map('escapeQuotes', 'false')) AS d FROM lines;
--> a: string? | b: string? | d: string?
--> " 1, x , 2 ;1" | "\"1, x , 2\",\"1\"" | "\"1, x , 2\",1"
--> " ;1" | "\"\",\"1\"" | "\"\",1"
--> "+1,NA,;1" | "\"+1,NA,\",\"1\"" | "\"+1,NA,\",1"
--> ",,;1" | "\",,\",\"1\"" | "\",,\",1"
--> "1,a,2,3;1" | "\"1,a,2,3\",\"1\"" | "\"1,a,2,3\",1"
--> "1,x,0.5;1" | "\"1,x,0.5\",\"1\"" | "\"1,x,0.5\",1"
--> "1;1" | "\"1\",\"1\"" | "1,1"
--> "E;1" | "\"\",\"1\"" | "\"\",1"
--> "NA;1" | "\"\",\"1\"" | ",1"
--> "\"#1,é,3\";1" | "\"#1,é,3\",\"1\"" | "\"#1,é,3\",1"
--> "\"1, \"\"a\"\",3\";1" | "\"1, \\\"a\\\",3\",\"1\"" | "\"1, \\\"a\\\",3\",1"
--> "\"1,\"\"a,b\"\",NaN\";1" | "\"1,\\\"a,b\\\",NaN\",\"1\"" | "\"1,\\\"a,b\\\",NaN\",1"
--> "\"1,\"\"a\"\" ,3\";1" | "\"1,\\\"a\\\" ,3\",\"1\"" | "\"1,\\\"a\\\" ,3\",1"
--> "\"1,\"\"a\"\"\"\"b\"\",-Inf\";1" | "\"1,\\\"a\\\"\\\"b\\\",-Inf\",\"1\"" | "\"1,\\\"a\\\"\\\"b\\\",-Inf\",1"
--> "\"1,\"\"a\"\"b,3\";1" | "\"1,\\\"a\\\"b,3\",\"1\"" | "\"1,\\\"a\\\"b,3\",1"
--> "\"1,\"\"a\"\"b\"\"c\"\",3\";1" | "\"1,\\\"a\\\"b\\\"c\\\",3\",\"1\"" | "\"1,\\\"a\\\"b\\\"c\\\",3\",1"
--> "\"1,\"\"a\\\"\"b\"\",Inf\";1" | "\"1,\\\"a\\\\\\\"b\\\",Inf\",\"1\"" | "\"1,\\\"a\\\\\\\"b\\\",Inf\",1"
--> "\"1,\"\"a\\\\b\\c\"\",3\";1" | "\"1,\\\"a\\\\\\\\b\\\\c\\\",3\",\"1\"" | "\"1,\\\"a\\\\\\\\b\\\\c\\\",3\",1"
--> "\"1,\"\"a\nb\"\",3\";1" | "\"1,\\\"a\nb\\\",3\",\"1\"" | "\"1,\\\"a\nb\\\",3\",1"
--> "\"1,\"\"open,3\";1" | "\"1,\\\"open,3\",\"1\"" | "\"1,\\\"open,3\",1"
--> "\"1,a\"\"b,3d\";1" | "\"1,a\\\"b,3d\",\"1\"" | "\"1,a\\\"b,3d\",1"
--> "\"1,a\nb,3\";1" | "\"1,a\nb,3\",\"1\"" | "\"1,a\nb,3\",1"
--> "\"\"\"1\"\",\"\"\"\",\"\"1e2\"\"\";1" | "\"\\\"1\\\",\\\"\\\",\\\"1e2\\\"\",\"1\"" | "\"\\\"1\\\",\\\"\\\",\\\"1e2\\\"\",1"
--> "x,y,z;1" | "\"x,y,z\",\"1\"" | "\"x,y,z\",1"

SELECT to_csv(struct(true, 1.50, 1e10, 0.1f, DATE'2024-03-09', TIMESTAMP'2024-03-09 10:30:00.123456', TIMESTAMP_NTZ'2024-03-09 10:30:00', X'6162', INTERVAL 1 DAY, array(1, NULL), map('a', NULL), named_struct('x', 1, 'y', 'z'), NULL, array(DATE'2024-03-09'))) AS r;
--> r: string?
--> "true,1.50,1.0E10,0.1,2024-03-09,2024-03-09T10:30:00.123Z,2024-03-09T10:30:00.000,[61 62],INTERVAL '1' DAY,\"[1,]\",{a ->},\"{1, z}\",,[2024-03-09]"

SELECT to_csv(struct(DATE'2024-03-09', TIMESTAMP'2024-03-09 10:30:00'), map('dateFormat', 'd,M', 'timestampFormat', 'HH', 'timeZone', 'Asia/Tokyo')) AS r, to_csv(struct(CAST(NULL AS INT))) AS n, to_csv(struct('')) AS e;
--> r: string? | n: string? | e: string?
--> "\"9,3\",19" | NULL | "\"\""

SELECT to_csv(1);
--> error DATATYPE_MISMATCH

frame spark.range(1).select(to_csv(from_csv(lit("1;a"), schema_of_csv("2,b"), {"sep": ";"}), {"sep": "|"}).alias("r"));
--> r: string?
--> "1|a"
