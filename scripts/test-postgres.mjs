// Runs the Postgres tests on Debian's server, first directly and then through PgBouncer in transaction mode.
// It installs the two packages if they are missing, which needs root. Each test file starts its own servers on loopback.
import { spawnSync } from "node:child_process";
import { requirePackages } from "./debian-packages.mjs";

const POSTGRES = "/usr/lib/postgresql/15/bin";
const PGBOUNCER = "/usr/sbin/pgbouncer";

requirePackages({ "postgresql-15": `${POSTGRES}/initdb`, pgbouncer: PGBOUNCER });

const direct = { MILLRACE_TEST_POSTGRES: POSTGRES };
for (const servers of [direct, { ...direct, MILLRACE_TEST_PGBOUNCER: PGBOUNCER }]) {
  const command = ["run", "--project", "unit", "packages/source-jdbc/", ...process.argv.slice(2)];
  const { status } = spawnSync("vitest", command, { stdio: "inherit", env: { ...process.env, ...servers } });
  if (status !== 0) process.exit(status ?? 1);
}
