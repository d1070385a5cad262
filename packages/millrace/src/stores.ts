import type { Plugin } from "@millrace/core";
import { MillraceError } from "@millrace/core/connector";
import type { HttpOptions } from "@millrace/store-http";
import type { S3Options } from "@millrace/store-s3";

function deferredStore(name: string, schemes: readonly string[], load: () => Promise<Plugin>): Plugin {
  return { name, deferred: { formats: [], schemes, load } };
}

/** Explains the failed import of a store whose client is large and that few need, so that `millrace` leaves it out. */
function notInstalled(name: string): (error: NodeJS.ErrnoException) => never {
  return (error) => {
    if (!error.code?.endsWith("MODULE_NOT_FOUND") || !error.message.includes(`'${name}'`)) throw error;
    throw new MillraceError("UNSUPPORTED_FILE_SYSTEM", `this path needs the package ${name}.`, {
      hint: `Run: npm install ${name}`,
    });
  };
}

/**
 * The plugin for `s3://` paths, with options. It is loaded by the first such path.
 *
 * ```ts
 * createSession({ plugins: [s3({ profile: "etl" })] });
 * ```
 */
export function s3(options?: S3Options): Plugin {
  return deferredStore("s3", ["s3", "s3a"], async () => (await import("@millrace/store-s3")).s3(options));
}

/**
 * The plugin for `http://` and `https://` URLs, with options. It is loaded by the first such URL.
 *
 * ```ts
 * createSession({ plugins: [http({ retries: 2 })] });
 * ```
 */
export function http(options?: HttpOptions): Plugin {
  return deferredStore("http", ["http", "https"], async () => (await import("@millrace/store-http")).http(options));
}

/** Every store, with no options. */
export function allStores(): Plugin[] {
  // A bundler accepts a missing package only where the import itself has a `catch`.
  const azure = async (): Promise<Plugin> =>
    (await import("@millrace/store-azure").catch(notInstalled("@millrace/store-azure"))).azure();
  const gcs = async (): Promise<Plugin> =>
    (await import("@millrace/store-gcs").catch(notInstalled("@millrace/store-gcs"))).gcs();
  return [s3(), http(), deferredStore("azure", ["abfss", "az"], azure), deferredStore("gcs", ["gs"], gcs)];
}
