// What common tools write by default is read without a warning. Each text is in its tool's spelling.
import { expect, test } from "vitest";
import { attempt } from "./saved-text.mjs";

const CSV = {
  "pandas, with its index": [
    ",id,name,qty,price,ratio,ok,day,at",
    "0,1,Ada,12.0,1.5,0.30000000000000004,True,2024-03-09,2024-03-09 10:30:00.123456+00:00",
    '1,2,"Bob, Jr.",,2.125,1e-07,False,2024-03-10,2024-03-10 11:00:00.000000+00:00',
    "2,3,,7.0,1234.567,1e+22,True,,",
    "int int string double double double boolean date timestamp",
  ],
  "pandas, with tabs": ["id\tqty\tprice", "1\t12.0\t1.5", "2\t\t2.125", "int double double"],
  "pandas, with decimal commas": [
    "id;qty;price;ratio",
    "1;12,0;1,5;0,25",
    "2;;2,125;1e-07",
    "int double double double",
  ],
  "pandas, with three places": ["id,weight", "1,1.234", "2,12.500", "int double"],
  "Excel in English": [
    "\ufeffOrder ID,Customer,Order Date,Amount,Paid,Large\r",
    '1001,"Smith, Ann",3/25/2024,"1,234.50",TRUE,1.23457E+11\r',
    "1002,Zoë Li,4/2/2024,87.00,FALSE,5\r",
    "int string date double boolean double",
  ],
  "Excel in German": [
    "\ufeffNr;Kunde;Datum;Betrag\r",
    "1;Müller;09.03.2024;1.234,50\r",
    "2;Weiß;10.03.2024;87,5\r",
    "int string date double",
  ],
  psql: [
    "id,name,price,active,created_at,tags,note",
    '1,Ada,10.50,t,2024-03-09 10:30:00.123+00,"{a,b}",""',
    '9000000000,Bob,7.00,f,2024-03-10 11:00:00+05:30,{},"two\nlines"',
    "bigint string double string timestamp string string",
  ],
  "R's write.csv": [
    '"","Sepal.Length","count","Species","flag","day"',
    '"1",5.1,1e+05,"setosa",TRUE,2024-03-09',
    '"2",5,NA,"versicolor",NA,NA',
    '"3",0.333333333333333,12,NA,FALSE,2024-03-11',
    "int double double string boolean date",
  ],
  "R's write.csv2": ['"";"size";"name"', '"1";5,1;"a"', '"2";4,925;"b"', "int double string"],
  Spark: [
    "id,score,price,ok,day,at,note",
    '1,1.0E10,10.50,true,2024-03-09,2024-03-09T10:30:00.000Z,"say \\"hi\\""',
    '2,NaN,7.00,false,,2024-03-10T11:00:00.123+01:00,""',
    "int double double boolean date timestamp string",
  ],
};

const JSON_TEXTS = {
  "pandas' lines":
    '{"id":1,"qty":12.0,"ratio":0.0000001,"at":"2024-03-09T10:30:00.123Z"}\n{"id":2,"qty":null,"ratio":1e+22}\n',
  "pandas' records": '[{"id":1,"url":"a\\/b","ratio":0.3},{"id":2,"url":null,"ratio":2.125}]',
  "psql's row_to_json": '{"id":1,"price":10.50,"at":"2024-03-09T10:30:00+00:00"}\n{"id":2,"price":10.5,"at":null}\n',
  "R's jsonlite": '[\n  {\n    "size": 5.1,\n    "name": "a"\n  },\n  {\n    "size": 5\n  }\n]\n',
  Spark: '{"id":1,"score":1.0E10,"ratio":0.30000000000000004}\n{"id":2,"score":4.9E-324}\n',
};

test.each(Object.entries(CSV))("CSV from %s gives its types and no warning", async (_, lines) => {
  const { error, rows, types, warnings } = await attempt(`${lines.slice(0, -1).join("\n")}\n`);
  expect(error ?? warnings).toEqual([]);
  expect([rows.length, types.join(" ")]).toEqual([lines.length - 2, lines.at(-1)]);
});

test.each(Object.entries(JSON_TEXTS))("JSON from %s gives no warning", async (_, text) => {
  const { error, rows, warnings } = await attempt(text, { format: "json", inferTimestamp: true });
  expect(error ?? warnings).toEqual([]);
  expect(rows).toHaveLength(2);
});
