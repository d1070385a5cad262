import { randomUUID } from "node:crypto";
import { resolve } from "node:path";
import { MillraceError, option } from "@millrace/core/connector";
import { checkedSettings, STORE_OPTIONS, serveWorkers } from "@millrace/remote";

export interface GcsBucketOptions {
  /** The URL of an emulator or a private endpoint. Default: `STORAGE_EMULATOR_HOST`, or else Google's. */
  readonly endpoint?: string | undefined;
  /** The JSON file of a service account or another identity. Default: `GOOGLE_APPLICATION_CREDENTIALS`. */
  readonly keyFile?: string | undefined;
  /** The content of such a file. */
  readonly credentials?: object | undefined;
  /** Gives an OAuth access token. It is called on the main thread before each request, and should keep its token. */
  readonly accessToken?: (() => string | Promise<string>) | undefined;
  /** Sends no credentials, for a public bucket. Default: only if none are found, and for `STORAGE_EMULATOR_HOST`. */
  readonly anonymous?: boolean | undefined;
  /** The project that pays for the requests to a bucket whose owner asks for that. */
  readonly userProject?: string | undefined;
  /** Promises that no other job writes to the same place at the same time, so that conditional puts are not needed. */
  readonly singleWriter?: boolean | undefined;
  /** How often a request is tried again after a passing fault. Default: 8. */
  readonly retries?: number | undefined;
  /** How long a request may make no progress. Default: 30. */
  readonly timeoutSeconds?: number | undefined;
}

export interface GcsOptions extends GcsBucketOptions {
  /** Options for single buckets, by name, on top of the others. */
  readonly buckets?: Readonly<Record<string, GcsBucketOptions>> | undefined;
}

/** A bucket's options as plain data, with a channel to the main thread in place of a function. */
export interface PlainOptions extends Omit<GcsBucketOptions, "accessToken"> {
  readonly accessToken?: { readonly channel: string } | undefined;
}

export interface WorkerOptions {
  readonly id: string;
  readonly common: PlainOptions;
  readonly buckets: ReadonlyMap<string, PlainOptions>;
}

const SPEC = {
  ...STORE_OPTIONS,
  endpoint: option.text(),
  keyFile: option.text(),
  anonymous: option.flag(),
  userProject: option.text(),
};
const NO_SIGN_IN = { keyFile: undefined, credentials: undefined, accessToken: undefined, anonymous: undefined };

function plainOptions(given: GcsBucketOptions): PlainOptions {
  const { accessToken, keyFile, ...plain } = checkedSettings("gcs", given, SPEC, ["credentials", "accessToken"]);
  if (accessToken !== undefined && typeof accessToken !== "function") {
    throw new MillraceError("INVALID_OPTION", 'option "accessToken" must be a function that gives a token.');
  }
  return {
    ...plain,
    ...(keyFile && { keyFile: resolve(keyFile) }),
    ...(accessToken && { accessToken: serveWorkers(accessToken) }),
  };
}

/** Checks the options that a user has given, and makes them fit to be sent to workers. */
export function checkedOptions({ buckets = {}, ...common }: GcsOptions): WorkerOptions {
  const own = Object.entries(buckets).map(([name, options]) => [name, plainOptions(options)] as const);
  return { id: randomUUID(), common: plainOptions(common), buckets: new Map(own) };
}

/** Whether the options name a way to sign in, or say not to. */
export function signsIn({ keyFile, credentials, accessToken, anonymous }: PlainOptions): boolean {
  return Boolean(keyFile || credentials || accessToken || anonymous);
}

/** A bucket that names its own way to sign in takes no other way from the common options. */
export function optionsOf({ common, buckets }: WorkerOptions, bucket: string): PlainOptions {
  const own = buckets.get(bucket) ?? {};
  return { ...common, ...(signsIn(own) && NO_SIGN_IN), ...own };
}
