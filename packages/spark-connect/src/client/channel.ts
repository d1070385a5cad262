import { type CallOptions, createClient } from "@connectrpc/connect";
import { createGrpcTransport, Http2SessionManager } from "@connectrpc/connect-node";
import { SERVICE } from "../protocol/descriptors.js";
import type { Message } from "../protocol/messages.js";
import type { METHODS } from "../protocol/service-messages.js";
import type { Connection } from "./connection-string.js";
import { Secrets } from "./secrets.js";

/** A gRPC server hangs up on a client that pings more often than every five minutes. */
const PING_INTERVAL_MS = 310_000;

type Methods = typeof METHODS;
type Request<Name extends keyof Methods> = Message<Methods[Name][0]>;
type Response<Name extends keyof Methods> = Message<Methods[Name][1]>;

type Service = {
  readonly [Name in keyof Methods as Uncapitalize<Name>]: (
    request: Methods[Name][2] extends "request" ? AsyncIterable<Request<Name>> : Request<Name>,
    options: CallOptions,
  ) => Methods[Name][2] extends "response" ? AsyncIterable<Response<Name>> : Promise<Response<Name>>;
};

/** One connection, made when needed and made again after a loss. While idle it does not keep the process alive. */
export class Channel {
  readonly service: Service;
  readonly secrets = new Secrets();
  readonly #manager: Http2SessionManager;

  constructor(
    readonly connection: Connection,
    ca: string | undefined,
    /** How long a broken stream is tried for. */
    readonly retryMs: number,
  ) {
    const baseUrl = `${connection.usesTls ? "https" : "http"}://${connection.address}`;
    this.#manager = new Http2SessionManager(baseUrl, { pingIntervalMs: PING_INTERVAL_MS }, { ca });
    const transport = createGrpcTransport({
      baseUrl,
      sessionManager: this.#manager,
      interceptors: [
        (next) => (request) => {
          for (const [name, value] of connection.headers) request.header.set(name, value);
          return next(request);
        },
      ],
    });
    this.service = createClient(SERVICE, transport) as unknown as Service;
    for (const secret of connection.secrets) this.secrets.add(secret);
  }

  close(): void {
    this.#manager.abort();
  }
}
