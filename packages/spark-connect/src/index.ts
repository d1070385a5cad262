import { MillraceError, type Plugin } from "@millrace/core/connector";
import { parseConnectionString } from "./client/connection-string.js";
import { lazyExecutor } from "./lazy-executor.js";

export interface SparkConnectOptions {
  /** The certificates, in PEM, of the authorities to trust in place of Node's. */
  readonly ca?: string;
  /** How long to go on trying to pick up a broken stream. By default 600, as in Spark's own clients. */
  readonly retrySeconds?: number;
}

/** Runs a session's plans on the Spark Connect server at `url`, such as `sc://host:15002/;token=…`. */
export function sparkConnect(url: string, { ca, retrySeconds = 600 }: SparkConnectOptions = {}): Plugin {
  const connection = parseConnectionString(url);
  if (!(retrySeconds >= 0)) throw new MillraceError("INVALID_OPTION", "retrySeconds must be a number from 0 up.");
  const make = async () => new (await import("./spark-executor.js")).SparkExecutor(connection, ca, 1000 * retrySeconds);
  return { name: "spark-connect", executor: () => lazyExecutor(make) };
}
