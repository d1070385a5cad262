// Programs that only some suites need. Each is installed on first use.
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { cached } from "./data/cache.mjs";

export const RIVALS = fileURLToPath(new URL("rivals", import.meta.url));
const NPM_FLAGS = ["--no-package-lock", "--no-audit", "--no-fund"];

function install(env) {
  const args = ["install", "--prefix", RIVALS, ...NPM_FLAGS];
  execFileSync("npm", args, { stdio: "inherit", env });
}

function installed(pattern) {
  const modules = join(RIVALS, "node_modules");
  const name = existsSync(modules) ? readdirSync(modules).find((entry) => pattern.test(entry)) : undefined;
  return name && join(modules, name);
}

/** Gives the Node that runs them. The binary of nodejs-polars needs Node 22, and npm leaves it out unless npm itself runs on that. */
export function installRivals() {
  const node22 = /^node-(bin|linux)/;
  if (!installed(node22)) install(process.env);
  const bin = join(installed(node22), "bin");
  if (!installed(/^nodejs-polars-/)) install({ ...process.env, PATH: `${bin}${delimiter}${process.env.PATH}` });
  return join(bin, "node");
}

/** The path of the program for a major version of Node. */
export async function nodeProgram(version) {
  if (process.version.startsWith(`v${version}.`)) return process.execPath;
  const isAppleSilicon = process.platform === "darwin" && process.arch === "arm64";
  const name = `node-${isAppleSilicon ? "bin-" : ""}${process.platform}-${process.arch}`;
  const folder = await cached(`node-${version}`, (path) =>
    execFileSync("npm", ["install", "--prefix", path, ...NPM_FLAGS, `${name}@${version}`], { stdio: "inherit" }),
  );
  return join(folder, "node_modules", name, "bin/node");
}
