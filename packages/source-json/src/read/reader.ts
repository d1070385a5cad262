import {
  type Batch,
  type Context,
  type DataType,
  type DecodeRequest,
  type FormatReader,
  type FormatSurvey,
  type MalformedPolicy,
  MillraceError,
  malformedPolicy,
  openText,
  type ReadableFile,
  type ScanContext,
  type Settings,
  type StructType,
  structType,
  type TextFile,
  throwIfAborted,
} from "@millrace/core/connector";
import { valueRulesOf } from "@millrace/inference";
import { Inference, type Survey } from "../infer/inference.js";
import type { ReadOptions } from "../options.js";
import { checkTypes } from "../supported-types.js";
import type { Layout } from "../syntax/layout.js";
import { Scanner } from "../syntax/scanner.js";
import { Window } from "../syntax/window.js";
import { BatchDecoder } from "./batch-decoder.js";
import type { Reading } from "./conversions.js";
import { DateOrders } from "./date-orders.js";
import { Pass } from "./pass.js";
import { type Piece, splitArray, splitLines, startsWithArray } from "./split.js";

const LAYOUT_NAMES = { lines: "a record on each line", array: "an array", documents: "values over many lines" };

export class JsonReader implements FormatReader<Piece> {
  readonly mergesSchemas = true;
  readonly survey: FormatSurvey<Piece | undefined, Survey> = {
    plan: async (file, pieceBytes, context) =>
      (file.size > 2 * pieceBytes ? await this.cut(file, pieceBytes, context) : undefined) ?? [undefined],
    run: (file, piece, context) =>
      this.withReading(async (reading) => {
        const inference = new Inference(reading, this.policy);
        await this.infer(inference, file, piece, context);
        return inference.toSurvey();
      }),
  };
  private readonly policy: MalformedPolicy;
  /** Each with a window of its own, and none in use. */
  private readonly idleDecoders: BatchDecoder[] = [];
  /** What the last released decoder knew of its file's dates, which the next piece of that file need not find again. */
  private spareOrders: DateOrders | undefined;
  private inference: Inference | undefined;
  private loadContext: Context | undefined;

  constructor(
    private readonly options: ReadOptions,
    private readonly settings: Settings,
  ) {
    this.policy = malformedPolicy(options, settings);
    // A bad pattern or zone is refused now, not at the first value that needs it.
    valueRulesOf(options, settings, "locale");
  }

  checkSchema(schema: StructType): void {
    checkTypes(schema);
    this.policy.corruptIndex(schema);
  }

  /** A type does not tell all that widening needs, so this is the schema of every file so far. */
  async inferSchema(
    file: ReadableFile,
    context: Context,
    _written?: StructType,
    surveyed?: readonly unknown[],
  ): Promise<StructType | undefined> {
    this.inference ??= new Inference(this.newReading(), this.policy);
    this.loadContext = context;
    if (surveyed === undefined) await this.infer(this.inference, file, undefined, context);
    else for (const survey of surveyed) this.inference.addSurvey(survey as Survey);
    return this.inference.schema();
  }

  widen(_earlier: DataType, later: DataType): DataType {
    return later;
  }

  completeSchema(schema: StructType): StructType {
    for (const warning of this.inference?.warnings() ?? []) this.loadContext?.warn(warning);
    return this.inference?.schema() ?? schema;
  }

  split(
    file: ReadableFile,
    pieceBytes: number,
    request: DecodeRequest,
    context: ScanContext,
  ): Promise<Piece[] | undefined> {
    return this.cut(file, pieceBytes, context, request.limit === undefined);
  }

  decode(
    file: ReadableFile,
    piece: Piece | undefined,
    request: DecodeRequest,
    context: ScanContext,
  ): AsyncIterable<Batch> {
    return this.batches(file, piece, request, context, false);
  }

  decodeLent(
    file: ReadableFile,
    piece: Piece | undefined,
    request: DecodeRequest,
    context: ScanContext,
  ): AsyncIterable<Batch> {
    return this.batches(file, piece, request, context, true);
  }

  releaseBuffers(): void {
    for (const { reading } of this.idleDecoders.splice(0)) {
      this.spareOrders = reading.dateOrders;
      reading.scanner.window.arena.release();
    }
    this.inference?.reading.scanner.window.arena.release();
    this.inference = undefined;
  }

  async describe(file: ReadableFile, _request: DecodeRequest, context: Context): Promise<Record<string, string>> {
    const { text, layout } = await this.inspect(file, context);
    const { encoding, compression } = text;
    return { Layout: LAYOUT_NAMES[layout], Encoding: encoding, ...(compression && { Compression: compression }) };
  }

  /** Cutting an array takes a pass over it, which pays only if all of it is read, and on several threads. */
  private async cut(
    file: ReadableFile,
    pieceBytes: number,
    context: Context,
    readsAll = true,
  ): Promise<Piece[] | undefined> {
    const { text, layout } = await this.inspect(file, context);
    if (text.range === undefined) return undefined;
    if (layout === "lines") {
      return /^\r?\n$/.test(this.options.lineSep ?? "\n") ? splitLines(file, text.range, pieceBytes) : undefined;
    }
    // Going on after damage, and ignoring all but a file's first value, both need one reader for the whole text.
    const isStrict = this.policy.mode === "failFast" && this.settings.defaults !== "spark";
    if (!isStrict || !readsAll || context.threads === 1 || !(await startsWithArray(text))) return undefined;
    return splitArray(file, text.range, pieceBytes, context.signal);
  }

  private async infer(
    inference: Inference,
    file: ReadableFile,
    piece: Piece | undefined,
    context: Context,
  ): Promise<void> {
    const pass = await this.startPass(file, piece, inference.reading, context);
    await pass.complete(() => inference.addPass(pass));
  }

  private takeDecoder(request: DecodeRequest): BatchDecoder {
    const idle = this.idleDecoders.pop();
    if (idle?.request === request) return idle;
    idle?.reading.scanner.window.arena.release();
    const dateOrders = this.spareOrders ?? new DateOrders();
    this.spareOrders = undefined;
    return new BatchDecoder(request, { ...this.newReading(), dateOrders }, this.policy);
  }

  private async *batches(
    file: ReadableFile,
    piece: Piece | undefined,
    request: DecodeRequest,
    context: ScanContext,
    isLent: boolean,
  ): AsyncGenerator<Batch> {
    const text = await this.open(file, context);
    const decoder = this.takeDecoder(request);
    const dateOrders = decoder.reading.dateOrders as DateOrders;
    const surveyDates = (): Promise<void> =>
      dateOrders.survey((orders) => this.readForDates(file, request, orders, context));
    dateOrders.turnTo(file.path);
    const pass = new Pass({ path: file.path, text, piece, reading: decoder.reading, policy: this.policy, context });
    try {
      context.quarantine?.start(text, piece);
      for await (const batch of decoder.batches(pass, context, isLent, surveyDates)) {
        decoder.reading.rules.notices.report(file.path, context);
        yield batch;
      }
      await pass.warnOfDamage();
    } catch (error) {
      const placed = await pass.placed(error);
      const isAboutRecord = placed instanceof MillraceError && placed.line !== undefined;
      if (piece?.isOfArray && isAboutRecord) await this.checkSyntax(file, piece.end, request, context);
      throw placed;
    } finally {
      await pass.close();
      this.idleDecoders.push(decoder);
    }
  }

  /** Throws the first fault of syntax before `end`. After such a fault, a piece of an array may start anywhere. */
  private checkSyntax(file: ReadableFile, end: number, request: DecodeRequest, context: ScanContext): Promise<void> {
    return this.withReading(async (reading) => {
      const pass = await this.startPass(file, undefined, reading, context);
      const decoder = new BatchDecoder({ ...request, schema: structType([]) }, reading, this.policy);
      await pass.complete(async () => {
        for await (const _ of decoder.batches(pass, { metrics: { ...context.metrics } }, true)) {
          if (reading.scanner.window.offset > end) break;
        }
      });
    });
  }

  /** Reads a whole file for nothing but the order of day and month in its dates. */
  private readForDates(
    file: ReadableFile,
    request: DecodeRequest,
    dateOrders: DateOrders,
    context: ScanContext,
  ): Promise<void> {
    const policy: MalformedPolicy = { ...this.policy, mode: "dropMalformed" };
    return this.withReading(async (plain) => {
      const reading = { ...plain, dateOrders };
      const pass = await this.startPass(file, undefined, reading, context, policy);
      const batches = new BatchDecoder(request, reading, policy).batches(
        pass,
        { metrics: { ...context.metrics } },
        true,
      );
      await pass.complete(async () => {
        for await (const _ of batches) throwIfAborted(context.signal);
      });
    });
  }

  /** Lends a scanner with a window of its own. */
  private async withReading<Result>(use: (reading: Reading) => Promise<Result>): Promise<Result> {
    const reading = this.newReading();
    try {
      return await use(reading);
    } finally {
      reading.scanner.window.arena.release();
    }
  }

  private newReading(): Reading {
    const { options, settings } = this;
    const replacement = settings.defaults === "spark" ? "?" : "\ufffd";
    const rules = valueRulesOf(options, settings, "locale");
    return { options, settings, rules, scanner: new Scanner(new Window(), options, replacement) };
  }

  private open(file: ReadableFile, context: Context): Promise<TextFile> {
    // Spark, too, detects the encoding of a file that it reads whole.
    const settings: Settings = this.options.multiLine ? { ...this.settings, defaults: "millrace" } : this.settings;
    return openText(file, this.options, { ...context, settings });
  }

  private async startPass(
    file: ReadableFile,
    piece: Piece | undefined,
    reading: Reading,
    context: Context,
    policy = this.policy,
  ): Promise<Pass> {
    return new Pass({
      path: file.path,
      text: await this.open(file, context),
      piece,
      reading,
      policy,
      context,
    });
  }

  private inspect(file: ReadableFile, context: Context): Promise<{ text: TextFile; layout: Layout }> {
    return this.withReading(async (reading) => {
      const pass = await this.startPass(file, undefined, reading, context);
      await pass.complete(() => pass.advance());
      return { text: pass.plan.text, layout: pass.layout };
    });
  }
}
