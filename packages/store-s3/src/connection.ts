import { S3Client, type S3ClientConfig } from "@aws-sdk/client-s3";
import { Fault, viaMainThread } from "@millrace/remote";
import { faultOf } from "./faults.js";
import type { PlainOptions, S3Credentials } from "./options.js";
import { configuredEndpoint, configuredRegion } from "./profile.js";

/** Where neither the options nor the environment name a region, the first request goes here and is told the right one. */
const FIRST_REGION = "us-east-1";
/** After this long, a client that found no credentials looks for them again. */
const ANONYMOUS_MS = 60_000;
const UNSIGNED = {
  credentials: { accessKeyId: "", secretAccessKey: "" },
  signer: { sign: async (request) => request },
} satisfies S3ClientConfig;

interface Session {
  readonly client: S3Client;
  readonly region: string;
  /** When it was found that there are no credentials. */
  readonly anonymousSince: number | undefined;
}

/** The SDK warns on Node 20 of its own future releases, once on every thread. */
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";

function credentialsOf({ credentials }: PlainOptions): S3ClientConfig["credentials"] {
  if (credentials === undefined || !("channel" in credentials)) return credentials && { ...credentials };
  return () =>
    viaMainThread<S3Credentials>(credentials).catch((error: Error) => {
      throw Object.assign(error, { name: "CredentialsProviderError" });
    });
}

/** The client for one bucket. It finds the bucket's region, and does without credentials if there are none. */
export class Connection {
  /** Known once a request has been made. */
  hasOwnEndpoint = true;
  private session: Promise<Session> | undefined;
  private foundRegion: string | undefined;

  constructor(
    private readonly bucket: string,
    private readonly options: PlainOptions,
  ) {}

  /** Makes one request. Every failure is a `Fault`. */
  async send<Result>(request: (client: S3Client) => Promise<Result>): Promise<Result> {
    this.session ??= this.open();
    const opening = this.session;
    let session: Session | undefined;
    try {
      session = await opening;
      return await request(session.client);
    } catch (error) {
      const isAnonymous = session?.anonymousSince !== undefined;
      const { fault, region } = faultOf(error, { bucket: this.bucket, region: session?.region, isAnonymous });
      const mayFollow =
        region !== undefined && this.options.region === undefined && (this.foundRegion ?? region) === region;
      const moves = mayFollow && region !== session?.region;
      const isStale = fault.kind === "denied" && Date.now() - (session?.anonymousSince ?? Infinity) > ANONYMOUS_MS;
      if (this.session === opening && (session === undefined || moves || isStale)) this.session = undefined;
      if (moves) this.foundRegion = region;
      if (moves || isStale) return this.send(request);
      throw fault;
    }
  }

  private async open(): Promise<Session> {
    const { profile, anonymous, forcePathStyle } = this.options;
    const endpoint = this.options.endpoint ?? (await configuredEndpoint(profile));
    const region = this.foundRegion ?? this.options.region ?? (await configuredRegion(profile)) ?? FIRST_REGION;
    this.hasOwnEndpoint = endpoint !== undefined;
    const config: S3ClientConfig = {
      profile,
      endpoint,
      ignoreConfiguredEndpointUrls: true,
      region,
      forcePathStyle: forcePathStyle ?? this.hasOwnEndpoint,
      // Retries are made a level up, where a body that breaks off and a put in doubt can be seen too.
      maxAttempts: 1,
      // Many other stores refuse the newer checksums. The signature covers each body's SHA-256 all the same.
      ...(this.hasOwnEndpoint && { requestChecksumCalculation: "WHEN_REQUIRED" }),
      responseChecksumValidation: "WHEN_REQUIRED",
      expectContinueHeader: false,
      requestHandler: { httpAgent: { maxSockets: Infinity }, httpsAgent: { maxSockets: Infinity } },
    };
    if (anonymous) return { client: new S3Client({ ...config, ...UNSIGNED }), region, anonymousSince: Infinity };
    const client = new S3Client({ ...config, credentials: credentialsOf(this.options) });
    try {
      await client.config.credentials();
      return { client, region, anonymousSince: undefined };
    } catch (error) {
      const { message } = error as Error;
      const isNamed = anonymous === false || (profile ?? process.env.AWS_PROFILE) !== undefined;
      if (isNamed || !message.includes("from any providers")) {
        throw new Fault(
          "no-credentials",
          `no credentials could be had: ${message}`,
          "Check the profile or the role, or sign in again.",
        );
      }
      return { client: new S3Client({ ...config, ...UNSIGNED }), region, anonymousSince: Date.now() };
    }
  }
}
