import type { Plugin } from "@millrace/core";
import { bucketFileSystem, perInstance } from "@millrace/remote";
import { GcsBucket } from "./gcs-bucket.js";
import { checkedOptions, type GcsOptions, optionsOf, type WorkerOptions } from "./options.js";

export type { GcsBucketOptions, GcsOptions } from "./options.js";

function pluginFor(options: WorkerOptions): Plugin {
  const fileSystem = bucketFileSystem({
    name: "gcs",
    rootOf: (_, host) => `gs://${host}`,
    connect: async (root) => {
      const name = root.slice("gs://".length);
      const own = optionsOf(options, name);
      return { bucket: new GcsBucket(name, own), options: own };
    },
  });
  const module = { url: import.meta.url, exportName: "gcsOnWorker", options };
  return { name: "gcs", module, fileSystems: { gs: fileSystem } };
}

/**
 * Reads and writes `gs://` paths. Whatever the options leave out comes from Google's application default credentials.
 *
 * ```ts
 * createSession({ plugins: [gcs({ buckets: { lake: { keyFile: "lake-writer.json" } } })] });
 * ```
 */
export function gcs(options: GcsOptions = {}): Plugin {
  return pluginFor(checkedOptions(options));
}

/** @internal */
export function gcsOnWorker(options: WorkerOptions): Plugin {
  return perInstance(options.id, () => pluginFor(options));
}
