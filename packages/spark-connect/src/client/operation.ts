import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { ConnectError } from "@connectrpc/connect";
import { type JobContext, MillraceError, throwIfAborted } from "@millrace/core/connector";
import { ENUMS, type Message } from "../protocol/messages.js";
import { isBrokenStream, sparkErrorInfo } from "./failures.js";
import { type RemoteSession, TIDYING } from "./remote-session.js";

type Response = Message<"ExecutePlanResponse">;

/** The pause before each try in a row grows fourfold up to a minute, as in Spark's own clients. */
const FIRST_PAUSE_MS = 10;
const MAX_PAUSE_MS = 60_000;
/** A plan that the server keeps losing, as one that is too deep for it to decode, is not sent for ever. */
const MAX_SENDS = 3;
const INTERRUPT_PAUSES_MS = [0, 100, 400, 1500];

/**
 * One run of a plan on the server. A stream that breaks is picked up after its last response. The plan is sent again
 * only if the same session says that it never had the operation, which then cannot have run: the server remembers
 * every operation's id, and refuses a second plan with it. Responses are read as they are asked for, so a slow reader
 * holds the stream back.
 */
export class Operation {
  readonly #id = randomUUID();
  readonly #stream = new AbortController();
  #lastResponseId: string | undefined;
  /** Since the last response. */
  #breaks: ConnectError[] = [];
  #pausedMs = 0;
  #sends = 0;
  #mustSend = true;
  #isOver = false;
  #ending: Promise<void> | undefined;
  #fraction = 0;

  constructor(
    private readonly session: RemoteSession,
    private readonly plan: Message<"Plan">,
    private readonly job: JobContext,
    /** Whether the plan changes stored data. */
    private readonly isWrite: boolean,
  ) {}

  async *responses(): AsyncGenerator<Response> {
    const { signal } = this.job;
    throwIfAborted(signal);
    // The reader may be busy elsewhere when the signal fires, and the job must stop all the same.
    const end = (): void => void this.#end();
    signal.addEventListener("abort", end);
    try {
      yield* this.#follow();
    } finally {
      signal.removeEventListener("abort", end);
      const ending = this.#end();
      if (!this.#isOver) await ending;
    }
  }

  async *#follow(): AsyncGenerator<Response> {
    const { signal } = this.job;
    for (;;) {
      try {
        for await (const response of this.#mustSend ? this.#start() : this.#reattach()) {
          throwIfAborted(signal);
          this.#lastResponseId = response.responseId;
          this.#isOver = response.resultComplete !== undefined;
          this.#breaks = [];
          if (response.executionProgress !== undefined) this.#report(response.executionProgress);
          yield response;
        }
        // The server ends a stream every few minutes, also while a quiet job runs.
        this.#breaks = [];
      } catch (error) {
        if (!this.#isOver) await this.#checkResumable(error);
      }
      if (this.#isOver) return;
      await sleep(this.#nextPause(), undefined, { signal }).catch(() => throwIfAborted(signal));
    }
  }

  #nextPause(): number {
    if (this.#breaks.length === 0) this.#pausedMs = 0;
    const left = Math.max(FIRST_PAUSE_MS, this.session.channel.retryMs - this.#pausedMs);
    const pause = Math.min(FIRST_PAUSE_MS * 4 ** this.#breaks.length, MAX_PAUSE_MS, left);
    this.#pausedMs += pause;
    return pause;
  }

  /** Throws unless it is worth trying again after this error. */
  async #checkResumable(error: unknown): Promise<void> {
    throwIfAborted(this.job.signal);
    if (!(error instanceof ConnectError)) throw error;
    const condition = sparkErrorInfo(error)?.get("errorClass") ?? "";
    // The first copy of a plan may arrive just before the second.
    const isDuplicate = this.#sends > 1 && condition === "INVALID_HANDLE.OPERATION_ALREADY_EXISTS";
    const isBreak = isBrokenStream(error) || isDuplicate || condition === "INVALID_CURSOR.DISCONNECTED";
    if (isBreak) {
      if (this.#breaks.push(error) === 1) this.#pausedMs = 0;
      if (this.#pausedMs < this.session.channel.retryMs) return;
    }
    const neverArrived = condition === "INVALID_HANDLE.OPERATION_NOT_FOUND" && this.#lastResponseId === undefined;
    this.#mustSend = neverArrived && this.#sends < MAX_SENDS;
    if (this.#mustSend) return;

    this.#isOver = true;
    const failure = await this.session.failure(error);
    const [first] = this.#breaks;
    const isLost = first !== undefined && (isBreak || /^INVALID_(HANDLE|CURSOR)/.test(condition));
    throw isLost ? this.#lost(`(${this.session.channel.secrets.hideIn(first.rawMessage)})`, failure) : failure;
  }

  #start(): AsyncIterable<Response> {
    this.#sends++;
    this.#mustSend = false;
    const requestOptions = [{ reattachOptions: { reattachable: true } }];
    const request = { ...this.#envelope, plan: this.plan, requestOptions };
    return this.session.channel.service.executePlan(request, { signal: this.#stream.signal });
  }

  #reattach(): AsyncIterable<Response> {
    const request = { ...this.#envelope, lastResponseId: this.#lastResponseId };
    return this.session.channel.service.reattachExecute(request, { signal: this.#stream.signal });
  }

  get #envelope(): Message<"ReattachExecuteRequest"> {
    return { ...this.session.envelope, operationId: this.#id };
  }

  #lost(cause: string, { reason }: MillraceError): MillraceError {
    const story = `the call to Spark broke ${cause}, and could not be picked up: ${reason}`;
    if (this.isWrite) {
      const hint = "The write may have finished. Look at the target before you repeat it.";
      return new MillraceError("COMMIT_STATE_UNKNOWN", story, { hint });
    }
    const hint =
      "Run the action again. A plan over 500 steps deep needs a higher spark.connect.grpc.marshallerRecursionLimit.";
    return new MillraceError("CONNECTION_LOST", story, { hint });
  }

  #report({ stages = [] }: Message<"ExecutePlanResponse.ExecutionProgress">): void {
    const total = (field: keyof (typeof stages)[number]): number =>
      stages.reduce((sum, stage) => sum + Number(stage[field]), 0);
    const [tasksDone, tasksTotal] = [total("numCompletedTasks"), total("numTasks")];
    this.#fraction = Math.max(this.#fraction, tasksDone / Math.max(tasksTotal, 1));
    this.job.progress({
      rowsRead: 0,
      bytesRead: total("inputBytesRead"),
      tasksDone,
      tasksTotal,
      fraction: this.#fraction,
    });
  }

  /** Stops the job if it still runs, and frees its responses. It never fails. */
  #end(): Promise<void> {
    if (this.#ending === undefined) {
      const ending = this.#interruptAndRelease();
      this.session.tidy(ending);
      this.#ending = ending.catch(() => {});
    }
    return this.#ending;
  }

  async #interruptAndRelease(): Promise<void> {
    const { service } = this.session.channel;
    const interruptType = ENUMS["InterruptRequest.InterruptType"].OPERATION_ID;
    try {
      // An interrupt can overtake the plan that it is meant for.
      for (const pause of INTERRUPT_PAUSES_MS) {
        if (this.#isOver) break;
        await sleep(pause);
        const { interruptedIds = [] } = await service.interrupt({ ...this.#envelope, interruptType }, TIDYING);
        if (interruptedIds.length > 0 || this.#lastResponseId !== undefined) break;
      }
    } finally {
      this.#stream.abort();
    }
    await service.releaseExecute({ ...this.#envelope, releaseAll: {} }, TIDYING);
  }
}
