import type { Plugin } from "@millrace/core";
import { bucketFileSystem, perInstance } from "@millrace/remote";
import { checkedOptions, optionsOf, type S3Options, type WorkerOptions } from "./options.js";

export type { S3BucketOptions, S3Credentials, S3Options } from "./options.js";

function pluginFor(options: WorkerOptions): Plugin {
  const fileSystem = bucketFileSystem({
    name: "s3",
    rootOf: (_, host) => `s3://${host}`,
    connect: async (root) => {
      const name = root.slice("s3://".length);
      const own = optionsOf(options, name);
      // The client takes long to load, so a session that stays on the disk does not load it.
      const { S3Bucket } = await import("./s3-bucket.js");
      return { bucket: new S3Bucket(name, own), options: own };
    },
  });
  const module = { url: import.meta.url, exportName: "s3OnWorker", options };
  return { name: "s3", module, fileSystems: { s3: fileSystem, s3a: fileSystem } };
}

/**
 * Reads and writes `s3://` and `s3a://` paths. Whatever the options leave out comes from AWS's usual variables,
 * profiles and roles.
 *
 * ```ts
 * createSession({ plugins: [s3({ buckets: { lake: { endpoint: "https://minio.internal" } } })] });
 * ```
 */
export function s3(options: S3Options = {}): Plugin {
  return pluginFor(checkedOptions(options));
}

/** @internal */
export function s3OnWorker(options: WorkerOptions): Plugin {
  return perInstance(options.id, () => pluginFor(options));
}
