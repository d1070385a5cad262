import { randomUUID } from "node:crypto";
import { MillraceError, option } from "@millrace/core/connector";
import { checkedSettings, STORE_OPTIONS, serveWorkers } from "@millrace/remote";

export interface S3Credentials {
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  readonly sessionToken?: string | undefined;
  /** A function that gave these is called again five minutes before this time. */
  readonly expiration?: Date | undefined;
}

export interface S3BucketOptions {
  /** The URL of a store other than Amazon's. Default: `AWS_ENDPOINT_URL`, or the profile's. */
  readonly endpoint?: string | undefined;
  /** Default: the bucket's own, which is found out by the first request. */
  readonly region?: string | undefined;
  /** A profile in `~/.aws`. Default: `AWS_PROFILE`. */
  readonly profile?: string | undefined;
  /** Keys, or a function that gives them, such as one of the AWS SDK's providers. It runs on the main thread. */
  readonly credentials?: S3Credentials | (() => S3Credentials | Promise<S3Credentials>) | undefined;
  /** Signs nothing, for a public bucket. Default: only if no credentials are found. */
  readonly anonymous?: boolean | undefined;
  /** Puts the bucket's name in the path and not in the host name. Default: true with an endpoint. */
  readonly forcePathStyle?: boolean | undefined;
  /** Agrees to pay for the requests to a bucket whose owner asks for that. */
  readonly requesterPays?: boolean | undefined;
  /** Promises that no other job writes to the same place at the same time, so that conditional puts are not needed. */
  readonly singleWriter?: boolean | undefined;
  /** How often a request is tried again after a passing fault. Default: 8. */
  readonly retries?: number | undefined;
  /** How long a request may make no progress. Default: 30. */
  readonly timeoutSeconds?: number | undefined;
}

export interface S3Options extends S3BucketOptions {
  /** Options for single buckets, by name, on top of the others. */
  readonly buckets?: Readonly<Record<string, S3BucketOptions>> | undefined;
}

/** A bucket's options as plain data, with a channel to the main thread in place of a function. */
export interface PlainOptions extends Omit<S3BucketOptions, "credentials"> {
  readonly credentials?: S3Credentials | { readonly channel: string } | undefined;
}

export interface WorkerOptions {
  readonly id: string;
  readonly common: PlainOptions;
  readonly buckets: ReadonlyMap<string, PlainOptions>;
}

const SPEC = {
  ...STORE_OPTIONS,
  endpoint: option.text(),
  region: option.text(),
  profile: option.text(),
  anonymous: option.flag(),
  forcePathStyle: option.flag(),
  requesterPays: option.flag(),
};

function plainOptions(given: S3BucketOptions): PlainOptions {
  const { credentials, ...plain } = checkedSettings("s3", given, SPEC, ["credentials"]);
  if (plain.endpoint !== undefined && !(/^https?:\/\/[^@?]+$/i.test(plain.endpoint) && URL.canParse(plain.endpoint))) {
    throw new MillraceError("INVALID_OPTION", 'option "endpoint" must be an http:// or https:// URL with no login.');
  }
  if (credentials === undefined) return plain;
  if (typeof credentials === "function") return { ...plain, credentials: serveWorkers(credentials) };
  const { accessKeyId, secretAccessKey, sessionToken } = credentials;
  if (accessKeyId && secretAccessKey) return { ...plain, credentials: { accessKeyId, secretAccessKey, sessionToken } };
  throw new MillraceError("INVALID_OPTION", 'option "credentials" needs an accessKeyId and a secretAccessKey.');
}

/** Checks the options that a user has given, and makes them fit to be sent to workers. */
export function checkedOptions({ buckets = {}, ...common }: S3Options): WorkerOptions {
  const own = Object.entries(buckets).map(([name, options]) => [name, plainOptions(options)] as const);
  return { id: randomUUID(), common: plainOptions(common), buckets: new Map(own) };
}

/** A bucket that names its own way to sign in takes no other way from the common options. */
export function optionsOf({ common, buckets }: WorkerOptions, bucket: string): PlainOptions {
  const own = buckets.get(bucket) ?? {};
  const signsIn = own.credentials !== undefined || own.profile !== undefined || own.anonymous === true;
  return { ...common, ...(signsIn && { credentials: undefined, profile: undefined, anonymous: undefined }), ...own };
}
