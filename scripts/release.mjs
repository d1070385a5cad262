// Applies the changesets, and publishes the packages whose version is new. With --dry-run, nothing leaves this
// machine: the same steps run in a copy of the last commit, and npm only lists what it would publish.
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { publishedPackages, ROOT } from "./workspace.mjs";

function run(cwd, program, ...args) {
  execFileSync(program, args, { cwd, stdio: "inherit" });
}

function version(folder) {
  run(folder, "npm", "ci", "--no-audit", "--no-fund");
  run(folder, "npx", "changeset", "version");
  run(folder, "npm", "install", "--package-lock-only", "--no-audit", "--no-fund");
  run(folder, "npm", "run", "build");
}

function dryRun() {
  const copy = mkdtempSync(join(tmpdir(), "millrace-release-"));
  try {
    run(ROOT, "git", "clone", "--quiet", ".", copy);
    rmSync(join(copy, ".changeset"), { recursive: true });
    cpSync(join(ROOT, ".changeset"), join(copy, ".changeset"), { recursive: true });
    version(copy);
    const workspaces = publishedPackages().map(({ manifest }) => `--workspace=${manifest.name}`);
    run(copy, "npm", "pack", "--dry-run", ...workspaces, "--loglevel", "error");
  } finally {
    rmSync(copy, { recursive: true, force: true });
  }
}

function release() {
  const changes = () => execFileSync("git", ["status", "--porcelain"], { cwd: ROOT, encoding: "utf8" });
  if (changes() !== "") throw new Error("Commit your changes first.");
  version(ROOT);
  run(ROOT, "npm", "test");
  run(ROOT, "npm", "run", "api");
  if (changes() !== "") {
    run(ROOT, "git", "add", "--all");
    run(ROOT, "git", "commit", "--message", "Set the versions of the release");
  }
  run(ROOT, "npx", "changeset", "publish");
}

// Without the `--` before it, npm takes the flag for itself.
if (process.argv.includes("--dry-run") || process.env.npm_config_dry_run === "true") {
  delete process.env.npm_config_dry_run;
  dryRun();
} else release();
