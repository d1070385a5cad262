import { createHash, randomUUID } from "node:crypto";
import { crc32 } from "node:zlib";
import { type CallOptions, ConnectError } from "@connectrpc/connect";
import { MillraceError, type Settings, throwIfAborted } from "@millrace/core/connector";
import type { Message } from "../protocol/messages.js";
import type { Channel } from "./channel.js";
import { isBrokenStream, type SparkFault, sparkError, sparkErrorInfo, transportError } from "./failures.js";

/** Filled in by the build. */
declare const PACKAGE_VERSION: string;

const OPENING: CallOptions = { timeoutMs: 60_000 };
export const TIDYING: CallOptions = { timeoutMs: 15_000 };

/** Everything that decides what our plans mean is set, so that the cluster's own defaults change no answer. */
function sparkConfig({ timeZone, ansi, caseSensitive, defaults }: Settings): Message<"KeyValue">[] {
  const config = {
    "spark.sql.session.timeZone": timeZone,
    "spark.sql.ansi.enabled": ansi,
    "spark.sql.caseSensitive": caseSensitive,
    "spark.sql.parser.escapedStringLiterals": false,
    "spark.sql.variable.substitute": false,
    "spark.sql.retainGroupColumns": true,
    "spark.sql.mapKeyDedupPolicy": "EXCEPTION",
    "spark.sql.legacy.timeParserPolicy": "CORRECTED",
    "spark.sql.timestampType": "TIMESTAMP_LTZ",
    "spark.sql.decimalOperations.allowPrecisionLoss": true,
    "spark.sql.storeAssignmentPolicy": "ANSI",
    "spark.sql.legacy.sizeOfNull": true,
    "spark.sql.legacy.statisticalAggregate": false,
    "spark.sql.legacy.negativeIndexInArrayInsert": false,
    "spark.sql.legacy.followThreeValuedLogicInArrayExists": true,
    "spark.sql.legacy.castComplexTypesToString.enabled": false,
    "spark.sql.function.concatBinaryAsString": false,
    "spark.sql.function.eltOutputAsString": false,
    "spark.sql.jsonGenerator.ignoreNullFields": true,
    // apache-arrow reads compressed batches only with codecs in a registry that the whole process shares.
    "spark.sql.execution.arrow.compression.codec": "none",
    // Spark gets a plan whole and resolves a level in each pass, of which it allows only 100 by default.
    "spark.sql.analyzer.maxIterations": 5000,
    "spark.sql.sources.partitionOverwriteMode": "static",
    ...(defaults === "millrace" && { "spark.sql.parquet.outputTimestampType": "TIMESTAMP_MICROS" }),
  };
  return Object.entries(config).map(([key, value]) => ({ key, value: String(value) }));
}

/** A session on the server. */
export class RemoteSession {
  /** Set once the server no longer knows the session. */
  isLost = false;
  readonly #id = randomUUID();
  #serverSideId: string | undefined;
  readonly #tidying = new Set<Promise<unknown>>();
  readonly #uploaded = new Set<string>();

  constructor(
    readonly channel: Channel,
    private readonly settings: Settings,
  ) {}

  /** The fields that every request starts with. */
  get envelope(): Message<"ReattachExecuteRequest"> {
    const { userId = process.env.USER ?? "millrace", userAgent = `millrace/${PACKAGE_VERSION}` } =
      this.channel.connection;
    return {
      sessionId: this.#id,
      userContext: { userId },
      clientType: userAgent,
      clientObservedServerSideSessionId: this.#serverSideId,
    };
  }

  /** Must have succeeded before any other call. */
  async open(signal: AbortSignal): Promise<void> {
    if (this.#serverSideId !== undefined) return;
    const request = { ...this.envelope, operation: { set: { pairs: sparkConfig(this.settings) } } };
    const response = await this.#repeatable(() => this.channel.service.config(request, { ...OPENING, signal }), signal);
    this.#serverSideId = response.serverSideSessionId;
  }

  get isOpen(): boolean {
    return this.#serverSideId !== undefined && !this.isLost;
  }

  analyze(question: Message<"AnalyzePlanRequest">, signal: AbortSignal): Promise<Message<"AnalyzePlanResponse">> {
    return this.#repeatable(
      () => this.channel.service.analyzePlan({ ...this.envelope, ...question }, { signal }),
      signal,
    );
  }

  /** Has the server keep the bytes for this session, and gives the name that a plan knows them by. */
  async upload(data: Uint8Array, signal: AbortSignal): Promise<string> {
    const hash = createHash("sha256").update(data).digest("hex");
    if (this.#uploaded.has(hash)) return hash;
    const artifact = { name: `cache/${hash}`, data: { data, crc: BigInt(crc32(data)) } };
    const request = { ...this.envelope, batch: { artifacts: [artifact] } };
    async function* requests(): AsyncGenerator<Message<"AddArtifactsRequest">> {
      yield request;
    }
    const { artifacts } = await this.#repeatable(
      () => this.channel.service.addArtifacts(requests(), { signal }),
      signal,
    );
    if (!artifacts?.[0]?.isCrcSuccessful) {
      throw new MillraceError("CONNECTION_LOST", "local rows were damaged on their way to Spark.", {
        hint: "Run it again.",
      });
    }
    this.#uploaded.add(hash);
    return hash;
  }

  /** For a call that only frees something: nobody waits for it but `release`, and if it fails, the server's timers do it. */
  tidy(call: Promise<unknown>): void {
    const settled = call.catch(() => {}).finally(() => this.#tidying.delete(settled));
    this.#tidying.add(settled);
  }

  async tidied(): Promise<void> {
    await Promise.all(this.#tidying);
  }

  /** Ends the session's jobs and frees what the server holds for it. */
  async release(): Promise<void> {
    await this.tidied();
    if (this.isOpen) this.tidy(this.channel.service.releaseSession(this.envelope, TIDYING));
    await this.tidied();
  }

  async failure(error: unknown): Promise<MillraceError> {
    const info = sparkErrorInfo(error);
    if (info === undefined) return transportError(error, this.channel);
    const condition = info.get("errorClass");
    if (condition?.startsWith("INVALID_HANDLE.SESSION")) this.isLost = true;
    const faults = await this.#faults(info.get("errorId"));
    return sparkError(
      faults.length > 0 ? faults : [{ condition, message: ConnectError.from(error).rawMessage }],
      this.channel,
    );
  }

  /** The status of a call has only the start of the outermost message; the causes must be asked for. */
  async #faults(errorId: string | undefined): Promise<SparkFault[]> {
    if (errorId === undefined) return [];
    const details = await this.channel.service
      .fetchErrorDetails({ ...this.envelope, errorId }, TIDYING)
      .catch(() => undefined);
    return (details?.errors ?? []).map(({ message = "", sparkThrowable }) => ({
      message,
      condition: sparkThrowable?.errorClass,
    }));
  }

  /** A connection that died while idle shows it on its next call, so a call that is safe to repeat gets a second try. */
  async #repeatable<Result>(call: () => Promise<Result>, signal: AbortSignal): Promise<Result> {
    throwIfAborted(signal);
    try {
      return await call().catch((error) => (isBrokenStream(error) && !signal.aborted ? call() : Promise.reject(error)));
    } catch (error) {
      throwIfAborted(signal);
      throw await this.failure(error);
    }
  }
}
