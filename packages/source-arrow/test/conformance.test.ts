import { conformanceChecks } from "@millrace/core/testing";
import { arrow } from "@millrace/source-arrow";
import { writer } from "@millrace/writer";
import { test } from "vitest";

const types = [
  ...[
    "boolean",
    "tinyint",
    "smallint",
    "int",
    "bigint",
    "float",
    "double",
    "string",
    "binary",
    "decimal(9,2)",
    "decimal(38,10)",
  ],
  ...["date", "timestamp", "timestamp_ntz", "interval year to month", "interval day to second"],
  ...["array<array<int>>", "map<string,array<boolean>>", "array<struct<a:decimal(20,2),m:map<int,struct<x:date>>>>"],
];

const target = {
  format: "arrow",
  plugins: [arrow(), writer()],
  types,
  writeOptions: { compression: "lz4" },
  queries: 10,
};
for (const { name, run } of conformanceChecks(target)) test(name, run);
