// A MariaDB server of its own, on loopback, with its data in a temporary folder.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { createConnection } from "mysql2/promise";
import { freePort } from "./postgres.mjs";

const HOST = "127.0.0.1";

/** Gives the server's `url`, a `sql` function that gives rows as arrays of text, and `stop`. */
export async function startMariaDb(flags = []) {
  const folder = mkdtempSync(join(tmpdir(), "millrace-mariadb-"));
  const socketPath = join(folder, "socket");
  const shared = ["--no-defaults", `--datadir=${join(folder, "data")}`, `--user=${userInfo().username}`];
  execFileSync(
    "/usr/bin/mariadb-install-db",
    [...shared, "--auth-root-authentication-method=normal", "--skip-test-db"],
    { stdio: "ignore" },
  );
  const port = await freePort();
  const place = [`--bind-address=${HOST}`, `--port=${port}`, `--socket=${socketPath}`, "--skip-name-resolve"];
  const server = spawn("/usr/sbin/mariadbd", [...shared, ...place, ...flags], { stdio: "ignore" });
  let admin;
  while (admin === undefined) {
    if (server.exitCode !== null) throw new Error("MariaDB has not started.");
    const options = {
      socketPath,
      user: "root",
      multipleStatements: true,
      rowsAsArray: true,
      typeCast: (field) => field.string("utf8"),
    };
    admin = await createConnection(options).catch(() => sleep(100));
  }
  const sql = async (text) => (await admin.query(text))[0];
  await sql(`CREATE DATABASE shop; USE shop; SET NAMES utf8mb4, time_zone = '+00:00';
    CREATE USER etl@'${HOST}' IDENTIFIED BY 's3cr3t'; GRANT ALL ON shop.* TO etl@'${HOST}'`);
  const stop = async () => {
    admin.destroy();
    server.kill("SIGKILL");
    await once(server, "exit");
    rmSync(folder, { recursive: true, force: true });
  };
  return { url: `mysql://etl:s3cr3t@${HOST}:${port}/shop`, sql, stop };
}
