import {
  type ByteStream,
  type Context,
  type MalformedPolicy,
  MillraceError,
  type TextFile,
  throwIfAborted,
  toMillraceError,
} from "@millrace/core/connector";
import type { Fault } from "../syntax/fault.js";
import { detectLayout, type Layout } from "../syntax/layout.js";
import { LineRecords } from "../syntax/line-records.js";
import type { Records } from "../syntax/records.js";
import { StreamRecords } from "../syntax/stream-records.js";
import type { Reading } from "./conversions.js";
import type { Piece } from "./split.js";

export interface PassPlan {
  readonly path: string;
  readonly text: TextFile;
  readonly piece: Piece | undefined;
  readonly reading: Reading;
  readonly policy: MalformedPolicy;
  readonly context: Context;
}

/** One reading of a file or a piece of one, window by window. Call `close` however it ends. */
export class Pass {
  layout: Layout = "lines";
  records!: Records;
  private readonly stream: ByteStream;
  private isStarted = false;
  /** The first fault of syntax that was passed over outside JSON Lines, with its place in the stream. */
  private damage: { readonly reason: string; readonly offset: number } | undefined;

  constructor(readonly plan: PassPlan) {
    this.stream = plan.text.stream(plan.piece);
  }

  get isAtFileStart(): boolean {
    const { piece, text } = this.plan;
    return piece === undefined || piece.start === text.range?.start;
  }

  /** Fills the window with more of the text. False if there is no more. */
  async advance(): Promise<boolean> {
    const { window } = this.plan.reading.scanner;
    throwIfAborted(this.plan.context.signal);
    if (!this.isStarted) window.reset();
    if (window.isAtEnd) return false;
    await window.refill(this.stream);
    if (!this.isStarted) await this.start();
    this.records.attach();
    return true;
  }

  /** The error for a fault. `placed` gives it its line. */
  error(fault: Fault): MillraceError {
    this.plan.reading.scanner.window.position = this.placeOf(fault);
    return fault.toError();
  }

  remark(fault: Fault): void {
    if (this.plan.policy.mode === "failFast") throw this.error(fault);
    this.damage ??= { reason: fault.reason(), offset: this.plan.reading.scanner.window.offset + this.placeOf(fault) };
  }

  /** Runs `work`, which reads the pass. Adds the line to its error, and closes the pass. */
  async complete<Result>(work: () => Promise<Result>): Promise<Result> {
    try {
      return await work();
    } catch (error) {
      throw await this.placed(error);
    } finally {
      await this.close();
    }
  }

  /** Adds the line to an error about a record. */
  async placed(error: unknown): Promise<unknown> {
    const { text, piece, reading } = this.plan;
    const codes = ["MALFORMED_RECORD", "NOT_NULL_ASSERT_VIOLATION", "NESTING_TOO_DEEP", "RECORD_TOO_LARGE"];
    if (!(error instanceof MillraceError) || !codes.includes(error.code)) return error;
    const { offset, position } = reading.scanner.window;
    return toMillraceError(error, error.code, { line: await text.lineAt(offset + position, piece) });
  }

  async warnOfDamage(): Promise<void> {
    const { path, text, context } = this.plan;
    if (this.damage === undefined) return;
    const place = `${path}, line ${await text.lineAt(this.damage.offset)}`;
    const message = `${place}: ${this.damage.reason} Reading went on at what seemed to be the next record.`;
    context.warn({ code: "DAMAGED_JSON", message, file: path });
  }

  close(): Promise<void> {
    return this.stream.close();
  }

  /** The line feed that the window adds at the end is not the file's. */
  private placeOf(fault: Fault): number {
    const { filled, isAtEnd } = this.plan.reading.scanner.window;
    return Math.max(0, Math.min(fault.at, isAtEnd ? filled - 2 : filled));
  }

  private async start(): Promise<void> {
    const { piece, reading, text } = this.plan;
    const { scanner, options, settings } = reading;
    const isSpark = settings.defaults === "spark";
    this.isStarted = true;
    if (piece?.isOfArray) this.layout = "array";
    else if (options.multiLine) this.layout = "documents";
    else if (options.multiLine === undefined && options.lineSep === undefined && !isSpark && piece === undefined) {
      this.layout = await detectLayout(scanner, this.stream);
    }
    const cuts = piece && { atStart: !this.isAtFileStart, atEnd: piece.end !== text.range?.end };
    this.records =
      this.layout === "lines"
        ? new LineRecords(scanner, options.lineSep, isSpark)
        : new StreamRecords(scanner, isSpark, cuts);
  }
}
