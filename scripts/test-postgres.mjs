// Runs the Postgres tests on Debian's server, first directly and then through PgBouncer in transaction mode.
// It installs the two packages if they are missing, which needs root. Each test file starts its own servers on loopback.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, rmSync, writeFileSync } from "node:fs";

const POSTGRES = "/usr/lib/postgresql/15/bin";
const PGBOUNCER = "/usr/sbin/pgbouncer";
/** While this script exists and exits with 101, Debian starts no service for a package that it installs. */
const SERVICE_POLICY = "/usr/sbin/policy-rc.d";

function install(packages) {
  const options = { stdio: "inherit", env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" } };
  const hadPolicy = existsSync(SERVICE_POLICY);
  if (!hadPolicy) writeFileSync(SERVICE_POLICY, "#!/bin/sh\nexit 101\n", { mode: 0o755 });
  try {
    execFileSync("apt-get", ["update"], options);
    execFileSync("apt-get", ["install", "--yes", "--no-install-recommends", ...packages], options);
  } finally {
    if (!hadPolicy) rmSync(SERVICE_POLICY);
  }
}

const programs = { "postgresql-15": `${POSTGRES}/initdb`, pgbouncer: PGBOUNCER };
const missing = Object.keys(programs).filter((name) => !existsSync(programs[name]));
if (missing.length > 0 && process.getuid?.() !== 0) {
  console.error(`Install Debian 12's ${missing.join(" and ")}, or run this as root to have that done.`);
  process.exit(2);
}
if (missing.length > 0) install(missing);

const direct = { MILLRACE_TEST_POSTGRES: POSTGRES };
for (const servers of [direct, { ...direct, MILLRACE_TEST_PGBOUNCER: PGBOUNCER }]) {
  const command = ["run", "--project", "unit", "packages/source-jdbc/", ...process.argv.slice(2)];
  const { status } = spawnSync("vitest", command, { stdio: "inherit", env: { ...process.env, ...servers } });
  if (status !== 0) process.exit(status ?? 1);
}
