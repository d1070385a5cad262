// Google's library finds and renews the credentials. The requests are made here, since its storage client can
// neither cancel a request nor keep one that fails from closing the connections of all the others.
import { type IncomingMessage, request as requestPlain } from "node:http";
import { request as requestSecure } from "node:https";
import { text } from "node:stream/consumers";
import { type Attempt, Fault, faultOfStatus } from "@millrace/remote";
import { type Signer, signerFor } from "./credentials.js";
import { type PlainOptions, signsIn } from "./options.js";

const GOOGLE = "https://storage.googleapis.com";

export interface ApiRequest {
  readonly method: "GET" | "POST" | "DELETE";
  /** From the host on, and already encoded. */
  readonly path: string;
  readonly query?: Readonly<Record<string, string | number | undefined>>;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: readonly Uint8Array[];
}

function messageIn(body: string): string {
  try {
    return String(JSON.parse(body).error.message);
  } catch {
    return body.startsWith("<") ? "" : body.slice(0, 200);
  }
}

/** The JSON API of Cloud Storage, for one bucket. */
export class JsonApi {
  readonly isGoogle: boolean;
  private readonly endpoint: string;
  private readonly options: PlainOptions;
  private signer: Promise<Signer | undefined> | undefined;

  constructor(
    private readonly bucket: string,
    options: PlainOptions,
  ) {
    const emulator = options.endpoint === undefined ? process.env.STORAGE_EMULATOR_HOST || undefined : undefined;
    const given = options.endpoint ?? emulator ?? GOOGLE;
    this.endpoint = (given.includes("://") ? given : `http://${given}`).replace(/(\/storage\/v1)?\/*$/, "");
    this.isGoogle = this.endpoint === GOOGLE;
    this.options = emulator !== undefined && !signsIn(options) ? { ...options, anonymous: true } : options;
  }

  /** Gives a successful answer whose body has not been read. */
  async send({ method, path, query = {}, headers, body = [] }: ApiRequest, attempt: Attempt): Promise<IncomingMessage> {
    this.signer ??= signerFor(this.options);
    const signer = await this.signer.catch((error: unknown) => {
      this.signer = undefined;
      throw error;
    });
    const pairs = Object.entries({ ...query, userProject: this.options.userProject }).filter(
      ([, value]) => value !== undefined,
    );
    const url = `${this.endpoint}${path}?${pairs.map(([name, value]) => `${name}=${encodeURIComponent(String(value))}`).join("&")}`;
    const length = body.reduce((sum, part) => sum + part.length, 0);
    const all = {
      "user-agent": "millrace",
      ...headers,
      ...(await signer?.()),
      ...(method === "POST" && { "content-length": length }),
    };
    const answer = await new Promise<IncomingMessage>((resolve, reject) => {
      const request = (url.startsWith("https:") ? requestSecure : requestPlain)(
        url,
        { method, headers: all, signal: attempt.signal },
        resolve,
      );
      request.on("error", reject);
      for (const part of body) request.write(part);
      request.end();
    });
    attempt.progress();
    const { statusCode: status = 0 } = answer;
    if (status < 300) return answer;
    const said = messageIn(await text(answer));
    if (status === 404 && (/bucket does not exist/i.test(said) || path.endsWith("/o"))) {
      throw new Fault(
        "no-bucket",
        `there is no bucket "${this.bucket}".`,
        "Check its name. Millrace makes no buckets.",
      );
    }
    const hint = signer
      ? "Check that these credentials have the role Storage Object User, or Viewer for reading."
      : "The request had no credentials. Set GOOGLE_APPLICATION_CREDENTIALS, or run gcloud auth application-default login.";
    throw faultOfStatus(status, said, { hint, retryAfter: answer.headers["retry-after"] });
  }

  /** Gives the JSON of a successful answer, or nothing if it has no body. */
  async call<Result>(request: ApiRequest, attempt: Attempt): Promise<Result> {
    const body = await text(await this.send(request, attempt));
    return (request.method === "DELETE" ? undefined : JSON.parse(body)) as Result;
  }
}
