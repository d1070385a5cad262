import type { Plugin } from "@millrace/core";
import type { FileFormat } from "@millrace/core/connector";
import { sparkConnect } from "@millrace/spark-connect";
import { FILE_FORMATS } from "./file-formats.js";
import { allStores } from "./stores.js";

const SOURCES = new Map<string, () => Promise<Plugin>>([
  ...[...FILE_FORMATS].map(([name, { load }]) => [name, load] as const),
  ["delta", async () => (await import("@millrace/source-delta")).delta()],
  ["jdbc", async () => (await import("@millrace/source-jdbc")).jdbc()],
]);

const loadWriter = async (): Promise<Plugin> => (await import("@millrace/writer")).writer();

/** The connection string of the Spark cluster that sessions run on, if there is one. */
export function remoteUrl(): string | undefined {
  return process.env.MILLRACE_REMOTE || undefined;
}

/** Every plugin, each loaded on first use. */
export function allPlugins(): Plugin[] {
  const sources = [...SOURCES].map(([name, load]) => ({ name, deferred: { formats: [name], load } }));
  const writer = { name: "writer", deferred: { formats: [], load: loadWriter } };
  const remote = remoteUrl();
  return [...sources, writer, ...allStores(), ...(remote === undefined ? [] : [sparkConnect(remote)])];
}

/** Loads the file format of this name, if there is one. */
export async function fileFormat(name: string): Promise<FileFormat | undefined> {
  const plugin = await FILE_FORMATS.get(name.toLowerCase())?.load();
  return plugin?.formats?.find((format) => format.name.toLowerCase() === name.toLowerCase());
}
