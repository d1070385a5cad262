import type { Plugin } from "../plan/executor.js";
import { MillraceError } from "../types/errors.js";
import { namedEntries } from "./argument-checks.js";
import { type ConfigValue, checkFixedKey, OPTION_OF_KEY } from "./runtime-config.js";
import type { Session } from "./session.js";
import type { SessionOptions } from "./session-options.js";

type KeyValue = readonly [key: string, value: string];

/** Builders share the session that they last made. */
export interface SessionSource {
  create(options: SessionOptions): Session;
  active?: Session | undefined;
}

/** Spark's way to get a session. Each call gives a new builder. */
export class SessionBuilder {
  readonly #source: SessionSource;
  readonly #options: SessionOptions;
  readonly #otherKeys: readonly KeyValue[];

  /** @internal */
  constructor(source: SessionSource, options: SessionOptions = {}, otherKeys: readonly KeyValue[] = []) {
    this.#source = source;
    this.#options = options;
    this.#otherKeys = otherKeys;
  }

  /** Has no effect: there is no cluster to show it. */
  appName(_name: string): SessionBuilder {
    return this;
  }

  /** `local`, `local[4]` or `local[*]` sets the threads. */
  master(url: string): SessionBuilder {
    const match = /^local(?:\[(\d+|\*)(?:,\s*\d+)?\])?$/.exec(url);
    if (match !== null) return this.#with({ threads: match[1] === "*" ? undefined : Number(match[1] ?? 1) });
    throw new MillraceError("INVALID_OPTION", `"${url}" is not a local master.`, {
      hint: "To run on a cluster, add the plugin of @millrace/spark-connect.",
    });
  }

  plugins(...plugins: readonly Plugin[]): SessionBuilder {
    return this.#with({ plugins: [...(this.#options.plugins ?? []), ...plugins] });
  }

  /** Takes Spark's keys for the settings that Millrace has, its own option names, and Spark's tuning keys, which do nothing. */
  config(key: string, value: ConfigValue): SessionBuilder;
  config(entries: SessionOptions | Readonly<Record<string, ConfigValue>>): SessionBuilder;
  config(key: string | object, value?: ConfigValue): SessionBuilder {
    const entries = typeof key === "string" ? [[key, value] as const] : namedEntries("the settings", key);
    return entries.reduce<SessionBuilder>((builder, [name, setting]) => builder.#set(name, setting), this);
  }

  /**
   * The session that a builder made last, if it is still open; this builder's settings then do not apply.
   * So a builder with `allowPaths` always makes a session of its own.
   */
  getOrCreate(): Session {
    const source = this.#source;
    if (Object.keys(this.#options).some((name) => name.toLowerCase() === "allowpaths")) return this.create();
    if (source.active === undefined || source.active.state.isClosed) source.active = this.create();
    return source.active;
  }

  /** Always a new session. */
  create(): Session {
    const session = this.#source.create(this.#options);
    for (const [key, value] of this.#otherKeys) session.conf.set(key, value);
    return session;
  }

  #set(key: string, value: unknown): SessionBuilder {
    if (key === "spark.master") return this.master(String(value));
    const option = key.includes(".") ? OPTION_OF_KEY.get(key) : key;
    if (option !== undefined) return this.#with({ [option]: value });
    checkFixedKey(key, value);
    return new SessionBuilder(this.#source, this.#options, [...this.#otherKeys, [key, String(value)]]);
  }

  #with(change: SessionOptions): SessionBuilder {
    return new SessionBuilder(this.#source, { ...this.#options, ...change }, this.#otherKeys);
  }
}
