CREATE TEMPORARY VIEW shop AS SELECT '<?xml version="1.0"?><!-- c --><a id="7"><b k="x">1</b><b k="y">2.5</b><b> 4 </b><c>x &amp; <![CDATA[<y>]]>&#233;<d>z</d>!</c><n:e xmlns:n="u">q</n:e></a>' AS x;
--> ok

SELECT xpath(x, 'a/b/text()'), xpath(x, '//@k') AS k, xpath(x, 'a/b') AS elements, xpath(x, 'a/c/d/text()') AS texts, xpath(x, '//d/ancestor::*/@id | //b[last()]/text() | //b[1]/@k') AS merged, xpath(x, 'nothing') AS none, xpath(x, '//comment()') AS comments FROM shop;
--> xpath(x, a/b/text()): array<string?>? | k: array<string?>? | elements: array<string?>? | texts: array<string?>? | merged: array<string?>? | none: array<string?>? | comments: array<string?>?
--> ["1", "2.5", " 4 "] | ["x", "y"] | [NULL, NULL, NULL] | ["z"] | ["7", "x", " 4 "] | [] | [" c "]

SELECT xpath_string(x, 'a/c') AS a, xpath_string(x, '//b[@k="y"]') AS b, xpath_string(x, '//b[. > 1][2]') AS c, xpath_string(x, '//b[3]/preceding-sibling::b[1]') AS d, xpath_string(x, 'name(//d/..)') AS e, xpath_string(x, 'a/e') AS f, xpath_string(x, '//*[local-name()="e"]') AS g, xpath_string(x, '(//b)[2]/following::*[2]') AS h, xpath_string(x, '//d/preceding::b[1]') AS i, xpath_string(x, 'a/n:e') AS j, xpath_string(x, 'name(a/*[last()])') AS k FROM shop;
--> a: string? | b: string? | c: string? | d: string? | e: string? | f: string? | g: string? | h: string? | i: string? | j: string? | k: string?
--> "x & <y>éz!" | "2.5" | " 4 " | "2.5" | "c" | "q" | "q" | "x & <y>éz!" | " 4 " | "" | "n:e"

SELECT xpath_string(x, 'concat(substring("12345", 1.5, 2.6), normalize-space(" a  b "), translate("bar", "abr", "AB"), substring-before("1/2", "/"), substring-after("1/2", "/"), string-length(//d))') AS a, xpath_string(x, '1 div 0') AS b, xpath_string(x, '-7 mod 2 * 1.5') AS c, xpath_string(x, '1 div 10000000') AS d, xpath_string(x, 'round(-2.5) + floor(1.5) + ceiling(1.2)') AS e, xpath_string(x, '//b = 4 and //b != 4 and not(//z)') AS f FROM shop;
--> a: string? | b: string? | c: string? | d: string? | e: string? | f: string?
--> "234a bBA121" | "Infinity" | "-1.5" | "0.0000001" | "1" | "true"

SELECT xpath_int(x, 'sum(//b)') AS a, xpath_long(x, 'count(//*)') AS b, xpath_short(x, '70000') AS c, xpath_double(x, '//c') AS d, xpath_float(x, 'a/@id div 3') AS e, xpath_number(x, '//b[2]') AS f, xpath_int(x, '//c') AS g, xpath_int(x, '99999999999') AS h, xpath_boolean(x, '//z') AS i, xpath_boolean(x, 'starts-with(//c, "x") or contains(//c, "?")') AS j FROM shop;
--> a: integer? | b: long? | c: short? | d: double? | e: float? | f: double? | g: integer? | h: integer? | i: boolean? | j: boolean?
--> 7 | 7 | 4464 | NaN | 2.3333333 | 2.5 | 0 | 2147483647 | false | true

SELECT xpath_string('', 'a'), xpath_string('<a/>', ''), xpath_int(NULL, 'a'), xpath('', 'a');
--> xpath_string(, a): string? | xpath_string(<a/>, ): string? | xpath_int(NULL, a): integer? | xpath(, a): array<string?>?
--> NULL | NULL | NULL | NULL

SELECT xpath_string('<a>', 'a');
--> error (unnamed)

SELECT xpath_string('<a/>', 'a[');
--> error (unnamed)

SELECT xpath_string(x, x) FROM shop;
--> error DATATYPE_MISMATCH

CREATE TEMPORARY VIEW records AS SELECT * FROM VALUES ('<p id="1"><a> 1 </a><b>x</b><b>y</b><s u="m">2.5</s></p>'), ('<p><a>x</a><b/><s><_VALUE>1</_VALUE></s></p>'), ('<p><a/><b></b><s/></p>'), ('<p><a>1</a><a>2</a><b><i k="1">x</i>y</b><z>1</z></p>'), ('<p><a k="1">1,000</a><b k="1">t</b><s>3</s></p>'), ('<p/>'), ('<p><a>1</a>'), ('text'), (''), (NULL) AS t(x);
--> ok

SELECT x, from_xml(x, '_id INT, a INT, b ARRAY<STRING>, s STRUCT<_u: STRING, _VALUE: DOUBLE>, _corrupt_record STRING') FROM records;
--> x: string? | from_xml(x): struct<_id: integer?, a: integer?, b: array<string?>?, s: struct<_u: string?, _VALUE: double?>?, _corrupt_record: string?>?
--> "" | (NULL, NULL, NULL, NULL, "")
--> "<p id=\"1\"><a> 1 </a><b>x</b><b>y</b><s u=\"m\">2.5</s></p>" | (1, 1, ["x", "y"], ("m", 2.5), NULL)
--> "<p/>" | (NULL, NULL, NULL, NULL, NULL)
--> "<p><a k=\"1\">1,000</a><b k=\"1\">t</b><s>3</s></p>" | (NULL, NULL, NULL, NULL, "<p><a k=\"1\">1,000</a><b k=\"1\">t</b><s>3</s></p>")
--> "<p><a/><b></b><s/></p>" | (NULL, NULL, [""], (NULL, NULL), NULL)
--> "<p><a>1</a>" | (NULL, NULL, NULL, NULL, "<p><a>1</a>")
--> "<p><a>1</a><a>2</a><b><i k=\"1\">x</i>y</b><z>1</z></p>" | (NULL, 2, ["<i k=\"1\">x</i>y"], NULL, NULL)
--> "<p><a>x</a><b/><s><_VALUE>1</_VALUE></s></p>" | (NULL, NULL, NULL, NULL, "<p><a>x</a><b/><s><_VALUE>1</_VALUE></s></p>")
--> "text" | (NULL, NULL, NULL, NULL, "text")
--> NULL | NULL

SELECT from_xml('<p a="1">v<m><x>1</x><y>2</y></m><d>09/03/2024</d><t>2024-03-09T10:30:00Z</t><n>NA</n><f>1</f><s> x </s><e/><e2></e2></p>', '`@a` INT, v STRING, m MAP<STRING, INT>, d DATE, t TIMESTAMP, n STRING, f BOOLEAN, s STRING, e STRING, e2 STRING', map('attributePrefix', '@', 'valueTag', 'v', 'dateFormat', 'dd/MM/yyyy', 'nullValue', 'NA', 'ignoreSurroundingSpaces', 'false')) AS r;
--> r: struct<@a: integer?, v: string?, m: map<string, integer?>?, d: date?, t: timestamp?, n: string?, f: boolean?, s: string?, e: string?, e2: string?>?
--> (1, "v", {"x" -> 1, "y" -> 2}, 2024-03-09, 2024-03-09T10:30:00Z, NULL, true, " x ", "", "")

SELECT from_xml('<p>a<x>1</x>b<l><v>1</v></l><l><v>2</v><v>3</v></l></p>', '_VALUE ARRAY<STRING>, l ARRAY<STRUCT<v: ARRAY<INT>>>, none ARRAY<INT>') AS r;
--> r: struct<_VALUE: array<string?>?, l: array<struct<v: array<integer?>?>?>?, none: array<integer?>?>?
--> (["a", "b"], [([1]), ([2, 3])], NULL)

SELECT from_xml('<p><a>x</a></p>', 'a INT', map('mode', 'FAILFAST'));
--> error MALFORMED_RECORD_IN_PARSING

SELECT from_xml('<p/>', 'ARRAY<INT>');
--> error DATATYPE_MISMATCH

SELECT schema_of_xml('<p id="1"><a>1</a><a>2.5</a><b k="true">x</b><c/><d>2024-03-09</d><t>2024-03-09 10:30:00</t><s><x>1</x></s><s><y>z</y></s><big>123456789012345678901</big><m>1</m><m k="1">2</m></p>') AS a, schema_of_xml('<p>1</p>') AS b, schema_of_xml('<p k="1">a<x>1</x>b</p>', map('excludeAttribute', 'true')) AS c, schema_of_xml('<p/>');
--> a: string | b: string | c: string | schema_of_xml(<p/>): string
--> "STRUCT<_id: BIGINT, a: ARRAY<DOUBLE>, b: STRUCT<_VALUE: STRING, _k: BOOLEAN>, big: DOUBLE, c: STRING, d: DATE, m: ARRAY<STRUCT<_VALUE: BIGINT, _k: BIGINT>>, s: ARRAY<STRUCT<x: BIGINT, y: STRING>>, t: TIMESTAMP>" | "STRUCT<_VALUE: BIGINT>" | "STRUCT<_VALUE: ARRAY<STRING>, x: BIGINT>" | "STRUCT<>"

SELECT to_xml(named_struct('_id', 1, 'a', 'x<&>"', 'n', NULL, 'l', array(1, NULL, 2), 's', named_struct('_u', 'm"<', '_VALUE', 2.5), 'm', map('k', 1), 'd', DATE'2024-03-09', 't', TIMESTAMP'2024-03-09 10:30:00', 'e', '', 'q', named_struct('z', CAST(NULL AS INT)), 'll', array(array(1), array(2)), 'ls', array(named_struct('x', 1e10)))) AS r;
--> r: string?
--> "<ROW id=\"1\">\n    <a>x&lt;&amp;>\"</a>\n    <l>1</l>\n    <l>2</l>\n    <s u=\"m&quot;&lt;\">2.5</s>\n    <m>\n        <k>1</k>\n    </m>\n    <d>2024-03-09</d>\n    <t>2024-03-09T10:30:00.000Z</t>\n    <e></e>\n    <q/>\n    <ll>\n        <item>1</item>\n    </ll>\n    <ll>\n        <item>2</item>\n    </ll>\n    <ls>\n        <x>1.0E10</x>\n    </ls>\n</ROW>"

SELECT to_xml(named_struct('a', 1, 'n', CAST(NULL AS INT)), map('rowTag', 'r', 'nullValue', 'NA')) AS a, to_xml(named_struct('a', 1, '_VALUE', 'v', 'b', 2)) AS b, to_xml(named_struct('a', 1), map('indent', '')) AS c, to_xml(named_struct('a', CAST(NULL AS INT)));
--> a: string? | b: string? | c: string? | to_xml(named_struct(a, CAST(NULL AS INT))): string?
--> "<r>\n    <a>1</a>\n    <n>NA</n>\n</r>" | "<ROW>\n    <a>1</a>v\n    <b>2</b>\n</ROW>" | "<ROW><a>1</a></ROW>\n" | "<ROW/>"

SELECT to_xml(named_struct('a b', 1));
--> error (unnamed)

SELECT to_xml(1);
--> error DATATYPE_MISMATCH

SELECT x, from_xml(x, 'a INT, d DOUBLE, s STRING, m MAP<STRING, STRING>, _k STRING') AS r FROM VALUES ('<p><a k="1">1</a><s k="1">t</s></p>'), ('<p><a>1,000</a></p>'), ('<p><d>1,000.5</d></p>'), ('<p><s>ok</s><a>x</a></p>'), ('<p><a>x</a><s>ok</s></p>'), ('<p K=" v "><A>1</A></p>'), ('<p><a> </a><s> </s></p>'), ('<p><a><b>1</b></a><s>t</s></p>'), ('<p><s>a<!-- c -->&lt;<![CDATA[b]]> <i/><j>&amp;</j></s></p>'), ('<p><m k="1">t<x>2</x><y/></m></p>'), ('<p><m/><n:a xmlns:n="u">1</n:a></p>'), ('<p><s><i>1</i> <i>2</i></s></p>') AS t(x);
--> x: string | r: struct<a: integer?, d: double?, s: string?, m: map<string, string?>?, _k: string?>?
--> "<p K=\" v \"><A>1</A></p>" | (1, NULL, NULL, NULL, "v")
--> "<p><a k=\"1\">1</a><s k=\"1\">t</s></p>" | (1, NULL, "t", NULL, NULL)
--> "<p><a> </a><s> </s></p>" | (NULL, NULL, "", NULL, NULL)
--> "<p><a>1,000</a></p>" | (NULL, NULL, NULL, NULL, NULL)
--> "<p><a><b>1</b></a><s>t</s></p>" | (NULL, NULL, NULL, NULL, NULL)
--> "<p><a>x</a><s>ok</s></p>" | (NULL, NULL, NULL, NULL, NULL)
--> "<p><d>1,000.5</d></p>" | (NULL, 1000.5, NULL, NULL, NULL)
--> "<p><m k=\"1\">t<x>2</x><y/></m></p>" | (NULL, NULL, NULL, NULL, NULL)
--> "<p><m/><n:a xmlns:n=\"u\">1</n:a></p>" | (NULL, NULL, NULL, NULL, NULL)
--> "<p><s><i>1</i> <i>2</i></s></p>" | (NULL, NULL, "<i>1</i> <i>2</i>", NULL, NULL)
--> "<p><s>a<!-- c -->&lt;<![CDATA[b]]> <i/><j>&amp;</j></s></p>" | (NULL, NULL, "a<b <i></i><j>&</j>", NULL, NULL)
--> "<p><s>ok</s><a>x</a></p>" | (NULL, NULL, "ok", NULL, NULL)

SELECT schema_of_xml('<p xmlns="u" xmlns:n="v"><n:a>1</n:a><e k=""/><f></f><g>1</g><g>x</g><h>2024-03-09</h><h>2024-03-09 10:00:00</h><i>1d</i><j>007</j><l>1</l><l/></p>') AS r;
--> r: string
--> "STRUCT<_xmlns: STRING, `_xmlns:n`: STRING, e: STRUCT<_k: STRING>, f: STRING, g: ARRAY<STRING>, h: ARRAY<TIMESTAMP>, i: STRING, j: BIGINT, l: ARRAY<BIGINT>, `n:a`: BIGINT>"

SELECT to_xml(named_struct('b', X'6162', 'm', map('_k', 'v', '_VALUE', 't'), 'l', array(), 't', 'a]]>b\r\n', '_q', 'a\n>\'')) AS r;
--> r: string?
--> "<ROW q=\"a&#xa;>'\">\n    <b>[61 62]</b>\n    <m k=\"v\">t</m>\n    <t>a]]&gt;b&#xd;\n</t>\n</ROW>"

frame spark.range(1).select(to_xml(from_xml(lit("<p><a>1</a></p>"), schema_of_xml("<p><a>2</a></p>")), {"rowTag": "r"}).alias("r"), xpath_int(lit("<a>1</a>"), lit("a")));
--> r: string? | xpath_int(<a>1</a>, a): integer?
--> "<r>\n    <a>1</a>\n</r>" | 1
