// Excel, Avro, Arrow and MySQL, each beside the library that its users would otherwise take.
import assert from "node:assert/strict";
import { join } from "node:path";
import { createSession } from "millrace";
import { requirePackages } from "../../scripts/debian-packages.mjs";
import { python } from "../../scripts/python.mjs";
import { startMariaDb } from "../../test/support/mariadb.mjs";
import { outputPath } from "../data/cache.mjs";
import { jobCommand } from "../measure.mjs";

const ROWS = 1_000_000;
const MANY_ROWS = 5_000_000;
const COLUMNS = [
  "int(id) AS id",
  "concat('customer ', pmod(hash(id), 50000)) AS name",
  "md5(string(id)) AS code",
  "int(id % 40) AS qty",
  "double(pmod(hash(id, 1), 100000)) / 100 AS price",
  "date_add(DATE '2020-01-01', int(id % 1500)) AS day",
];

function compared(name, job, rival, rows = ROWS) {
  const command = (library) => async () =>
    library === "pyarrow"
      ? jobCommand("arrow_read.py", job, python())
      : jobCommand("connector.mjs", { ...job, library });
  const check = (results) => {
    for (const { result } of results) assert.equal(result, rows);
  };
  return { name, contenders: { Millrace: command("Millrace"), [rival]: command(rival) }, check, rounds: 3 };
}

export default async function* cases() {
  const session = createSession();
  const orders = (rows) => session.range(rows).selectExpr(COLUMNS);
  const folder = outputPath("connectors");
  const written = async (format, rows, options) => {
    const path = join(folder, `${options?.compression}.${format}`);
    await orders(rows).write.save(path, { format, singleFile: true, ...options });
    return { format, path };
  };
  yield compared("Excel, a million rows without a schema", await written("excel", ROWS), "exceljs");
  yield compared(
    "Avro, 5 million rows",
    await written("avro", MANY_ROWS, { compression: "uncompressed" }),
    "avsc",
    MANY_ROWS,
  );
  for (const compression of ["none", "lz4"]) {
    const job = await written("arrow", MANY_ROWS, { compression });
    yield compared(`Arrow, 5 million rows, compression ${compression}`, job, "pyarrow", MANY_ROWS);
  }
  requirePackages({ "mariadb-server": "/usr/bin/mariadb-install-db" });
  const { url, stop } = await startMariaDb(["--innodb-buffer-pool-size=512M"]);
  try {
    await orders(ROWS).write.jdbc(url, "orders");
    yield compared("MariaDB, a million rows on one connection", { url }, "mysql2");
  } finally {
    await stop();
  }
}
