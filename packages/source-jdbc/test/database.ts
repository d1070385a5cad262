import { createSession } from "@millrace/core";
import { jdbc } from "@millrace/source-jdbc";
import { afterAll, expect } from "vitest";
import { startPostgres } from "../../../test/support/postgres.mjs";

/** A server that lasts for the test file, with what most tests do to it. */
export async function testDatabase(setup = {}) {
  const server = await startPostgres(setup);
  const warnings = [];
  const sessions = [];
  const newSession = (options = {}) => {
    const onWarning = ({ code }) => warnings.push(code);
    sessions.push(createSession({ plugins: [jdbc()], threads: 1, onWarning, ...options }));
    return sessions.at(-1);
  };
  afterAll(async () => {
    await Promise.all(sessions.map((session) => session.close()));
    await server.stop();
  });
  const session = newSession();
  // A pooler keeps the connections that its clients have finished with.
  const inUse = server.isPooled ? "state <> 'idle'" : "true";
  const backends = () =>
    server.sql(`SELECT pid, query FROM pg_stat_activity WHERE application_name = 'millrace' AND ${inUse}`);
  return {
    server,
    sql: server.sql,
    url: server.url,
    session,
    newSession,
    /** The codes of the warnings since the last call. */
    takeWarnings: () => warnings.splice(0),
    read: (table, options = {}) => session.read.jdbc(server.url, table, options),
    backends,
    expectNoBackends: () => expect.poll(backends, { timeout: 20_000, interval: 20 }).toEqual([]),
    /** Waits until one of the connector's statements that holds `text` is running or has just run. */
    backendRunning: async (text) => {
      const find = async () => (await backends()).find(({ query }) => query.includes(text));
      await expect.poll(find, { timeout: 20_000, interval: 20 }).toBeDefined();
      return (await find()).pid;
    },
  };
}

/** The first column of every row. */
export async function valuesOf(frame, options = {}) {
  return (await (await frame).collect({ ...options, rows: "array" })).map(([value]) => value);
}

export function failureOf(work) {
  return work.then(
    () => expect.unreachable("it should have failed"),
    (error) => error,
  );
}
