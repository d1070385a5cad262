// Reads, filters, and then either writes with a derived column or sums by a key.
import { createSession } from "@millrace/core";
import { expr, sum } from "@millrace/core/functions";
import { input, report } from "./protocol.mjs";

const { format, path, columns, filter, derived, partitionBy, output, key, total, threads } = input;
const formats = [...new Set(output ? [format, "parquet"] : [format])];
const plugins = await Promise.all([
  ...formats.map(async (name) => (await import(`@millrace/source-${name}`))[name]()),
  ...(output ? [import("@millrace/writer").then(({ writer }) => writer())] : []),
  ...(path.startsWith("s3://") ? [import("@millrace/store-s3").then(({ s3 }) => s3())] : []),
]);
const session = createSession({ plugins, threads });
const schema = columns.map(([name, type]) => `${name} ${type}`).join(", ");
const loaded = await session.read.load(path, { format, schema, ...(format === "csv" && { header: true }) });
const rows = loaded.filter(filter);

if (output) {
  await rows.withColumn("derived", expr(derived)).write.partitionBy(partitionBy).parquet(output);
  report();
} else {
  report(
    await rows
      .groupBy(key)
      .agg(sum(expr(total)))
      .collect({ rows: "array", long: "number" }),
  );
}
