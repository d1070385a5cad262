import type { Plugin } from "@millrace/core";
import { perInstance } from "@millrace/remote";
import { Downloads } from "./downloads.js";
import { checkedOptions, type HttpOptions, type WorkerOptions } from "./options.js";
import { webFileSystem } from "./web-file-system.js";

export type { HttpHeaders, HttpOptions } from "./options.js";

function pluginFor(options: WorkerOptions, ownsDownloads: boolean): Plugin {
  const fileSystem = webFileSystem(options, new Downloads(options.id, ownsDownloads));
  const module = { url: import.meta.url, exportName: "httpOnWorker", options };
  return { name: "http", module, fileSystems: { http: fileSystem, https: fileSystem } };
}

/**
 * Reads files by their `http://` and `https://` URLs.
 *
 * ```ts
 * createSession({ plugins: [http({ headers: { "https://data.example.com/": { Authorization: "Bearer …" } } })] });
 * ```
 */
export function http(options: HttpOptions = {}): Plugin {
  return pluginFor(checkedOptions(options), true);
}

/** @internal */
export function httpOnWorker(options: WorkerOptions): Plugin {
  return perInstance(options.id, () => pluginFor(options, false));
}
