// The built-in functions, read from core's sources, since no entry point exports the registry.
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

async function importSource(name) {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL(`../packages/core/src/functions/${name}`, import.meta.url))],
    bundle: true,
    format: "esm",
    platform: "node",
    write: false,
  });
  return import(`data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString("base64")}`);
}

/** These have no definition in the registry: the analyzer turns them into plan nodes. */
const RESOLVED_BY_ANALYZER = {
  "Window functions": "row_number rank dense_rank percent_rank cume_dist ntile lag lead nth_value counter_diff",
  Generators: "explode explode_outer posexplode posexplode_outer inline inline_outer stack json_tuple range",
  Grouping: "grouping grouping_id",
  "The session": "current_catalog current_database current_schema",
};

/** For each heading of the reference, its functions as `{ names, arity }`. Those of the analyzer have no arity. */
export async function functionGroups() {
  const { BUILT_INS } = await importSource("registry.ts");
  const registered = Object.entries(BUILT_INS).map(([heading, list]) => [
    heading,
    list.flatMap((family) => family()).filter(({ isInternal }) => !isInternal),
  ]);
  const others = Object.entries(RESOLVED_BY_ANALYZER).map(([heading, names]) => [
    heading,
    names.split(" ").map((name) => ({ names: [name] })),
  ]);
  return new Map([...registered, ...others]);
}

export async function functionNames() {
  return [...(await functionGroups()).values()].flat().flatMap(({ names }) => names);
}

/** The functions of Spark that Millrace refuses by name. */
export async function missingFunctionNames() {
  return (await importSource("unknown-function.ts")).sparkOnlyNames();
}
