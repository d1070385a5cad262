import { type Batch, type Context, MillraceError, type ScanContext } from "@millrace/core/connector";
import type { Query, Snapshot } from "../../dialect.js";
import { Connection } from "../connect/connection.js";
import type { PostgresServer } from "../connect/server.js";
import { copyOut } from "./copy-out.js";
import { decodeBatch } from "./decode.js";
import type { Fingerprint } from "./describe.js";

const IN_SNAPSHOT = { isolation: "REPEATABLE READ", isReadOnly: true };
/** On its own, a query takes its snapshot after its locks, so it sees an overwrite that it had to wait for. */
const ALONE = { isolation: "READ COMMITTED", isReadOnly: true };

/**
 * A snapshot does not keep the rows of a table that is truncated, rewritten or replaced: it shows it empty. Here
 * pg_class is seen through the snapshot, while the functions see the present. Indexes do not matter.
 */
const REWRITTEN_TABLES = `
  SELECT l.relation::regclass AS name FROM pg_catalog.pg_locks l LEFT JOIN pg_catalog.pg_class c ON c.oid = l.relation
  WHERE l.pid = pg_backend_pid() AND l.locktype = 'relation' AND pg_get_indexdef(l.relation) IS NULL
    AND (c.oid IS NULL OR c.relfilenode <> 0 AND c.relfilenode <> pg_relation_filenode(l.relation))`;

/** It locks no table, so that a write can replace the very table that it takes its rows from. */
export async function openSnapshot(server: PostgresServer, context: Context): Promise<Snapshot> {
  const connection = await Connection.open(server, IN_SNAPSHOT, context);
  try {
    const [{ id }] = (await connection.query("SELECT pg_export_snapshot() AS id")).rows;
    return { id: String(id), close: () => connection.close() };
  } catch (error) {
    await connection.close();
    throw error;
  }
}

/** Takes the query's locks, and then makes sure that what they hold is what was planned for. */
async function lockAndCheck(connection: Connection, { probe, fingerprint, snapshot }: Query): Promise<void> {
  await connection.query(probe.noColumns);
  const fields = await connection.describe(probe.allColumns);
  const planned = fingerprint as Fingerprint;
  const altered = fields.find(({ name, dataTypeID }) => planned.has(name) && planned.get(name) !== dataTypeID);
  if (altered !== undefined) {
    throw new MillraceError("TABLE_CHANGED", "its type has changed since the table was loaded.", {
      column: altered.name,
      hint: "Load the table again.",
    });
  }
  const rewritten = snapshot === undefined ? undefined : (await connection.query(REWRITTEN_TABLES)).rows.at(0);
  if (rewritten === undefined) return;
  throw new MillraceError("TABLE_CHANGED", `${rewritten.name} was truncated or rewritten while it was being read.`, {
    hint: "Run the job again.",
  });
}

export async function* read(server: PostgresServer, query: Query, context: ScanContext): AsyncGenerator<Batch> {
  const { snapshot } = query;
  const connection = await Connection.open(
    server,
    snapshot === undefined ? ALONE : { ...IN_SNAPSHOT, snapshot },
    context,
  );
  const warnOfRounding = (column: string): void => {
    const message = `Column "${column}" has more decimal places than its type, and is rounded. Read it as STRING with customSchema to keep them all.`;
    context.warn({ code: "DIGITS_DROPPED", message });
  };
  try {
    await lockAndCheck(connection, query);
    for await (const rows of copyOut(connection, query.sql, query.schema.fields.length)) {
      context.metrics.bytesRead += rows.byteLength;
      yield decodeBatch(query.schema, rows.view, rows.cursors, warnOfRounding);
    }
  } finally {
    await connection.close();
  }
}
