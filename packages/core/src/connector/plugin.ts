import type { Catalog } from "./catalog.js";
import type { FileFormat } from "./file-format.js";
import type { FileSystem } from "./file-system.js";
import type { Source } from "./source.js";
import type { Sink } from "./write.js";

/** How a worker thread makes the same plugin: `(await import(url))[exportName](options)`. */
export interface PluginModule {
  /** Usually `import.meta.url`. */
  readonly url: string;
  readonly exportName: string;
  /** Must survive `structuredClone`. */
  readonly options?: unknown;
}

/** Stands in for a plugin until a session first needs it. */
export interface DeferredPlugin {
  /** The names of its sources and formats, in lower case. One with neither these nor `schemes` is loaded for the first write. */
  readonly formats: readonly string[];
  /** The URL schemes of its file systems, which must resolve paths as `resolveUrl` does. */
  readonly schemes?: readonly string[];
  load(): Promise<ConnectorPlugin>;
}

export interface ConnectorPlugin {
  readonly name: string;
  /** Without it, work that needs this plugin stays on the main thread. */
  readonly module?: PluginModule;
  readonly deferred?: DeferredPlugin;
  readonly sources?: readonly Source[];
  readonly formats?: readonly FileFormat[];
  /** Makes file formats writable. */
  readonly fileSink?: (format: FileFormat) => Sink;
  /** Makes the catalog of the tables in a warehouse folder, which need not exist yet. */
  readonly catalog?: (warehouse: string) => Catalog;
  /** By URL scheme. `file` serves plain paths too. */
  readonly fileSystems?: Readonly<Record<string, FileSystem>>;
}
