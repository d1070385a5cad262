import type { Plugin } from "@millrace/core";
import { bucketFileSystem, perInstance } from "@millrace/remote";
import { locationOf, rootOf } from "./location.js";
import { type AzureOptions, checkedOptions, type WorkerOptions } from "./options.js";

export type { AzureAccountOptions, AzureOptions, AzureTokenCredential } from "./options.js";

function pluginFor(options: WorkerOptions): Plugin {
  const fileSystem = bucketFileSystem({
    name: "azure",
    rootOf,
    connect: async (root) => {
      const location = locationOf(root, options);
      // The client takes long to load, so a session that stays on the disk does not load it.
      const { openContainer } = await import("./container.js");
      return { bucket: await openContainer(location), options: location.options };
    },
  });
  const module = { url: import.meta.url, exportName: "azureOnWorker", options };
  return { name: "azure", module, fileSystems: { abfss: fileSystem, az: fileSystem } };
}

/**
 * Reads and writes `abfss://container@account.dfs.core.windows.net/…` and `az://container/…` paths. Whatever the
 * options leave out comes from Azure's usual variables and identities.
 *
 * ```ts
 * createSession({ plugins: [azure({ accounts: { raw: { sasToken } } })] });
 * ```
 */
export function azure(options: AzureOptions = {}): Plugin {
  return pluginFor(checkedOptions(options));
}

/** @internal */
export function azureOnWorker(options: WorkerOptions): Plugin {
  return perInstance(options.id, () => pluginFor(options));
}
