// Builds the package in the working folder: declarations with tsc, JavaScript with esbuild.
// The JavaScript is bundled because Node loads a few large modules much faster than hundreds of small ones,
// and every worker thread pays that cost again. Arguments name entry files that `exports` does not list, and
// `--together` names those whose code is needed so often that it should all be one chunk. The private packages of
// this workspace are never published, so each one among the `devDependencies` is bundled in.
import { execSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { basename, resolve } from "node:path";
import { parseArgs } from "node:util";
import { build } from "esbuild";
import { privatePackages } from "./workspace.mjs";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { together: { type: "string", multiple: true } },
});
const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const exported = Object.values(manifest.exports).map((entry) => basename(entry.default, ".js"));
const sourceOf = (name) => resolve(`src/${name}.ts`);
const bundledPackages = privatePackages()
  .filter((other) => other.manifest.name in (manifest.devDependencies ?? {}))
  .map((other) => [other.manifest.name, resolve(other.folder, other.manifest.exports["."].default)]);

const options = {
  entryPoints: [...exported, ...positionals].map(sourceOf),
  outdir: "dist",
  define: { PACKAGE_VERSION: JSON.stringify(manifest.version) },
  bundle: true,
  splitting: true,
  packages: "external",
  alias: Object.fromEntries(bundledPackages),
  format: "esm",
  platform: "node",
  target: "node20.19",
  logLevel: "warning",
};

/** esbuild makes a chunk for each set of entries that reach a file. So every entry is made to reach these. */
async function keepTogether(files) {
  const { metafile } = await build({ ...options, write: false, metafile: true });
  const entries = new Set(
    Object.values(metafile.outputs).flatMap(({ entryPoint }) => (entryPoint ? [resolve(entryPoint)] : [])),
  );
  const imports = files.map((file) => `import ${JSON.stringify(file)};`).join("\n");
  const load = ({ path }) =>
    entries.has(path) ? { contents: `${readFileSync(path, "utf8")}\n${imports}`, loader: "ts" } : null;
  return { name: "together", setup: (plugin) => plugin.onLoad({ filter: /\.ts$/ }, load) };
}

rmSync("dist", { recursive: true, force: true });
const plugins = values.together === undefined ? [] : [await keepTogether(values.together.map(sourceOf))];
await build({ ...options, plugins, logOverride: { "ignored-bare-import": "silent" } });
try {
  execSync("tsc --emitDeclarationOnly", { stdio: "inherit" });
} catch {
  process.exit(1);
}
