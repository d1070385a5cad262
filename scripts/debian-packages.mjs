// Installs the programs that a suite runs, from Debian 12's packages.
import { execFileSync } from "node:child_process";
import { existsSync, rmSync, writeFileSync } from "node:fs";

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

/** Installs each package whose program is missing, which needs root. `programs` has a path for each package's name. */
export function requirePackages(programs) {
  const missing = Object.keys(programs).filter((name) => !existsSync(programs[name]));
  if (missing.length === 0) return;
  if (process.getuid?.() !== 0) {
    throw new Error(`Install Debian 12's ${missing.join(" and ")}, or run this as root to have that done.`);
  }
  install(missing);
}
