import type { Catalog } from "../connector/catalog.js";
import type { Context } from "../connector/context.js";
import type { FileFormat } from "../connector/file-format.js";
import type { FileScope, FileSystem } from "../connector/file-system.js";
import type { ConnectorPlugin, DeferredPlugin, PluginModule } from "../connector/plugin.js";
import type { Source } from "../connector/source.js";
import type { Sink } from "../connector/write.js";
import { checkSourceAllowed, fencedFileSystem } from "../files/fence.js";
import { fileSource } from "../files/file-source.js";
import { localFileSystem } from "../files/local-file-system.js";
import { type Route, routingFileSystem } from "../files/routing-file-system.js";
import { MillraceError } from "../types/errors.js";
import type { Settings } from "../types/settings.js";
import { suggest } from "../types/suggest.js";
import { CACHE_SOURCE } from "./cache.js";
import { ITERABLE_SOURCE, SPOOL_SOURCE } from "./held-rows.js";

const CONTRACT_VERSION = 1;
/** The bounds of what one thread's remote files buffer. */
const MIN_BUFFER_BYTES = 8 * 2 ** 20;
const MAX_BUFFER_BYTES = 20 * 2 ** 20;
const OUR_FORMATS = ["csv", "json", "parquet", "orc", "delta", "jdbc", "excel", "avro", "arrow", "text"];

interface Entry {
  readonly plugin: ConnectorPlugin;
  readonly source: Source;
  readonly format?: FileFormat;
}

function checkVersion({ name, contractVersion }: Source | FileFormat): void {
  if (contractVersion === CONTRACT_VERSION) return;
  const reason = `"${name}" is written for version ${contractVersion} of the connector contract, not ${CONTRACT_VERSION}.`;
  throw new MillraceError("UNSUPPORTED_CONTRACT_VERSION", reason, { hint: "Update @millrace/core." });
}

/** What a list of plugins gives, by name. Of two with one name, the later wins. */
export class Connectors {
  private readonly entries = new Map<string, Entry>();
  private readonly plugins: ConnectorPlugin[];

  constructor(plugins: readonly ConnectorPlugin[]) {
    this.plugins = [...plugins];
    for (const plugin of [{ name: "cache", sources: [CACHE_SOURCE, SPOOL_SOURCE, ITERABLE_SOURCE] }, ...plugins])
      this.register(plugin);
  }

  /** The file system that a job lends its connectors. It listens to the job's signal, and keeps to `allowPaths`. */
  fileSystemFor(job: Omit<Context, "fileSystem" | "warn"> & Pick<FileScope, "tempDir">): FileSystem {
    const { settings, signal, threads, memoryLimit, tempDir } = job;
    const { allowPaths } = settings;
    const bufferBytes = Math.max(MIN_BUFFER_BYTES, Math.min(MAX_BUFFER_BYTES, memoryLimit / threads / 4));
    const open = (checkRedirect?: FileScope["checkRedirect"]): FileSystem =>
      routingFileSystem((scheme) => this.routeOf(scheme), { signal, bufferBytes, tempDir, checkRedirect });
    return allowPaths === undefined ? open() : fencedFileSystem(allowPaths, open);
  }

  /** Throws if the session's `allowPaths` does not list a source that has no files. */
  checkAllowed(name: string, { allowPaths }: Settings): void {
    const { source, format } = this.entry(name);
    if (format === undefined && !source.takesPath) checkSourceAllowed(source.name, allowPaths);
  }

  /** Loads the deferred plugins that reading or writing this format needs; without a format, all of them. */
  async prepare(use: "read" | "write", format?: string): Promise<void> {
    const isNeeded = ({ formats, schemes }: DeferredPlugin): boolean => {
      if (formats.length === 0) return schemes === undefined && (format === undefined || use === "write");
      return format === undefined || formats.includes(format.toLowerCase());
    };
    await Promise.all(this.plugins.map(({ deferred }, index) => deferred && isNeeded(deferred) && this.load(index)));
  }

  source(name: string): Source {
    return this.entry(name).source;
  }

  /** `undefined` if the source is not a folder of files. */
  fileFormat(name: string): FileFormat | undefined {
    return this.entry(name).format;
  }

  catalog(warehouse: string): Catalog | undefined {
    return this.plugins.findLast((plugin) => plugin.catalog !== undefined)?.catalog?.(warehouse);
  }

  sink(name: string): Sink {
    const { source, format } = this.entry(name);
    if (source.sink !== undefined) return source.sink;
    if (format?.writer === undefined) throw new MillraceError("UNSUPPORTED_OPERATION", `"${name}" cannot be written.`);
    const sink = this.filePlugin()?.fileSink?.(format);
    if (sink !== undefined) return sink;
    throw new MillraceError("WRITER_NOT_FOUND", `writing ${name} files needs the writer plugin.`, {
      hint: "Install @millrace/writer, and add writer() to the session's plugins.",
    });
  }

  /** What a worker must load to read and write these formats; `undefined` if some of it cannot be loaded there. */
  modulesFor(read: readonly string[], written?: string): PluginModule[] | undefined {
    if (read.includes(ITERABLE_SOURCE.name)) return undefined;
    const needed = new Set<ConnectorPlugin | undefined>(read.map((name) => this.entry(name).plugin));
    if (written !== undefined) {
      const { plugin, format } = this.entry(written);
      needed.add(plugin).add(format && this.filePlugin());
    }
    const modules = this.plugins
      .filter((plugin) => needed.has(plugin) || plugin.fileSystems)
      .map(({ module }) => module);
    return modules.every((module) => module !== undefined) ? modules : undefined;
  }

  private async load(index: number): Promise<ConnectorPlugin> {
    const { deferred } = this.plugins[index];
    const plugin = await deferred?.load();
    if (plugin !== undefined && this.plugins[index].deferred === deferred) {
      this.plugins[index] = plugin;
      this.register(plugin);
    }
    return this.plugins[index];
  }

  private routeOf(scheme: string): Route | undefined {
    const index = this.plugins.findLastIndex(
      ({ fileSystems = {}, deferred }) => Object.hasOwn(fileSystems, scheme) || deferred?.schemes?.includes(scheme),
    );
    if (index < 0) return scheme === "file" ? localFileSystem : undefined;
    return this.plugins[index].fileSystems?.[scheme] ?? (async () => (await this.load(index)).fileSystems?.[scheme]);
  }

  private register(plugin: ConnectorPlugin): void {
    const entries: Entry[] = [
      ...(plugin.sources ?? []).map((source) => ({ plugin, source })),
      ...(plugin.formats ?? []).map((format) => ({ plugin, format, source: fileSource(format) })),
    ];
    for (const entry of entries) {
      checkVersion(entry.format ?? entry.source);
      const name = entry.source.name.toLowerCase();
      const rival = this.entries.get(name)?.plugin ?? plugin;
      if (this.plugins.indexOf(rival) <= this.plugins.indexOf(plugin)) this.entries.set(name, entry);
    }
  }

  private filePlugin(): ConnectorPlugin | undefined {
    return this.plugins.findLast((plugin) => plugin.fileSink !== undefined);
  }

  private entry(written: string): Entry {
    const name = written.toLowerCase();
    const entry = this.entries.get(name);
    if (entry !== undefined) return entry;
    // The engine's own sources have names in brackets.
    const offered = [...this.entries.keys()].filter((known) => !known.startsWith("("));
    const hint = OUR_FORMATS.includes(name)
      ? `Install @millrace/source-${name}, and add ${name}() to the session's plugins.`
      : suggest(name, [...offered, ...OUR_FORMATS]);
    throw new MillraceError("DATA_SOURCE_NOT_FOUND", `no plugin gives the format "${written}".`, { hint });
  }
}
