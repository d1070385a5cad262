import type { Plugin } from "@millrace/core";
import type { FileFormat } from "@millrace/core/connector";
import { sparkConnect } from "@millrace/spark-connect";
import { allStores } from "./stores.js";

const SOURCES = new Map<string, () => Promise<Plugin>>([
  ["csv", async () => (await import("@millrace/source-csv")).csv()],
  ["json", async () => (await import("@millrace/source-json")).json()],
  ["parquet", async () => (await import("@millrace/source-parquet")).parquet()],
  ["orc", async () => (await import("@millrace/source-orc")).orc()],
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

export async function fileFormat(name: string): Promise<FileFormat | undefined> {
  return (await SOURCES.get(name.toLowerCase())?.())?.formats?.[0];
}
