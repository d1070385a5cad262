import {
  type Batch,
  type ByteRange,
  type Context,
  type DataType,
  type DecodeRequest,
  type FormatReader,
  type MalformedPolicy,
  malformedPolicy,
  openText,
  type ReadableFile,
  type ScanContext,
  type Settings,
  type StructType,
  type TextFile,
  throwIfAborted,
} from "@millrace/core/connector";
import { valueRulesOf } from "@millrace/inference";
import { Inference } from "../infer/inference.js";
import type { ReadOptions } from "../options.js";
import { checkTypes } from "../supported-types.js";
import type { Layout } from "../syntax/layout.js";
import { Scanner } from "../syntax/scanner.js";
import { Window } from "../syntax/window.js";
import { BatchDecoder } from "./batch-decoder.js";
import type { Reading } from "./conversions.js";
import { DateOrders } from "./date-orders.js";
import { Pass } from "./pass.js";
import { splitLines } from "./split.js";

const LAYOUT_NAMES = { lines: "a record on each line", array: "an array", documents: "values over many lines" };

export class JsonReader implements FormatReader<ByteRange> {
  readonly mergesSchemas = true;
  private readonly policy: MalformedPolicy;
  /** Each with a window of its own, and none in use. */
  private readonly idleDecoders: BatchDecoder[] = [];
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
  async inferSchema(file: ReadableFile, context: Context): Promise<StructType | undefined> {
    this.inference ??= new Inference(this.newReading(), this.policy);
    const { inference } = this;
    this.loadContext = context;
    const pass = await this.startPass(file, undefined, inference.reading, context);
    try {
      while (await pass.advance()) inference.addWindow(pass);
    } catch (error) {
      throw await pass.placed(error);
    } finally {
      await pass.close();
    }
    return inference.schema();
  }

  widen(_earlier: DataType, later: DataType): DataType {
    return later;
  }

  completeSchema(schema: StructType): StructType {
    for (const warning of this.inference?.warnings() ?? []) this.loadContext?.warn(warning);
    return this.inference?.schema() ?? schema;
  }

  async split(
    file: ReadableFile,
    pieceBytes: number,
    _request: DecodeRequest,
    context: ScanContext,
  ): Promise<ByteRange[] | undefined> {
    const { text, layout } = await this.inspect(file, context);
    const canCut = layout === "lines" && /^\r?\n$/.test(this.options.lineSep ?? "\n");
    return canCut && text.range !== undefined ? splitLines(file, text.range, pieceBytes) : undefined;
  }

  async readAhead(file: ReadableFile, piece: ByteRange | undefined): Promise<void> {
    file.willRead?.([piece ?? { start: 0, end: file.size }]);
  }

  async *decode(
    file: ReadableFile,
    piece: ByteRange | undefined,
    request: DecodeRequest,
    context: ScanContext,
  ): AsyncGenerator<Batch> {
    const idle = this.idleDecoders.pop();
    const dateOrders = (idle?.request === request && idle.reading.dateOrders) || new DateOrders();
    const decoder =
      idle?.request === request ? idle : new BatchDecoder(request, { ...this.newReading(), dateOrders }, this.policy);
    const surveyDates = (): Promise<void> =>
      dateOrders.survey((orders) => this.readForDates(file, request, orders, context));
    dateOrders.turnTo(file.path);
    const pass = await this.startPass(file, piece, decoder.reading, context);
    try {
      for await (const batch of decoder.batches(pass, context.metrics, surveyDates)) {
        decoder.reading.rules.notices.report(file.path, context);
        yield batch;
      }
      await pass.warnOfDamage();
    } catch (error) {
      throw await pass.placed(error);
    } finally {
      await pass.close();
      this.idleDecoders.push(decoder);
    }
  }

  async describe(file: ReadableFile, _request: DecodeRequest, context: Context): Promise<Record<string, string>> {
    const { text, layout } = await this.inspect(file, context);
    const { encoding, compression } = text;
    return { Layout: LAYOUT_NAMES[layout], Encoding: encoding, ...(compression && { Compression: compression }) };
  }

  /** Reads a whole file for nothing but the order of day and month in its dates. */
  private async readForDates(
    file: ReadableFile,
    request: DecodeRequest,
    dateOrders: DateOrders,
    context: ScanContext,
  ): Promise<void> {
    const reading = { ...this.newReading(), dateOrders };
    const policy: MalformedPolicy = { ...this.policy, mode: "dropMalformed" };
    const pass = await this.startPass(file, undefined, reading, context, policy);
    try {
      const batches = new BatchDecoder(request, reading, policy).batches(pass, { ...context.metrics });
      for await (const _ of batches) throwIfAborted(context.signal);
    } finally {
      await pass.close();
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
    piece: ByteRange | undefined,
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

  private async inspect(file: ReadableFile, context: Context): Promise<{ text: TextFile; layout: Layout }> {
    const pass = await this.startPass(file, undefined, this.newReading(), context);
    try {
      await pass.advance();
      return { text: pass.plan.text, layout: pass.layout };
    } finally {
      await pass.close();
    }
  }
}
