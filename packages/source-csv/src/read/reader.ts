import {
  type Batch,
  BatchSizes,
  type ByteRange,
  type Context,
  type DecodeRequest,
  type FormatReader,
  type ReadableFile,
  type ScanContext,
  type StructType,
  type TextFile,
  throwIfAborted,
} from "@millrace/core/connector";
import type { Expected } from "@millrace/inference";
import { type Mapping, mapColumns } from "@millrace/inference";
import { detectLayout } from "../detect/layout.js";
import { type Findings, Inference } from "../infer/inference.js";
import { expectedColumns, joinTallies, ParallelSurvey, type SurveyResult } from "../infer/parallel-survey.js";
import { findSpellings } from "../infer/spellings.js";
import { Surveyor } from "../infer/survey.js";
import { checkFlat } from "../schema.js";
import { BatchDecoder } from "./batch-decoder.js";
import { describeFile } from "./describe.js";
import { withLine } from "./faults.js";
import type { FilePlan } from "./file-plan.js";
import { openCsvText } from "./open-text.js";
import { type Planned, Precedent } from "./precedent.js";
import type { Rules } from "./rules.js";
import { splitFile } from "./split.js";
import { SwallowedRecords } from "./swallowed-records.js";

/** Whole records of a file, and how to read them. */
export interface Piece {
  readonly range: ByteRange;
  readonly plan: FilePlan;
  readonly isFirst: boolean;
}

function findingsOf(request: DecodeRequest): Findings | undefined {
  return request.findings as Findings | undefined;
}

/** The load has given the warnings about a file that it read through. */
function quietened(context: Context, request: DecodeRequest): Context {
  return findingsOf(request)?.isComplete ? { ...context, warn: () => {} } : context;
}

export class CsvReader implements FormatReader<Piece> {
  readonly survey: ParallelSurvey | undefined;
  private readonly inference: Inference;
  private readonly swallowed: SwallowedRecords;
  private readonly surveyor: Surveyor;
  private readonly sizes = new BatchSizes();
  /** The decoder of the last file, which the next one most likely can use. */
  private idleDecoder: BatchDecoder | undefined;
  private precedent: Precedent | undefined;

  constructor(private readonly rules: Rules) {
    this.surveyor = new Surveyor(rules);
    this.inference = new Inference(rules, this.surveyor);
    this.survey = this.inference.readsAll ? new ParallelSurvey(rules, this.surveyor) : undefined;
    this.swallowed = new SwallowedRecords(rules);
  }

  checkSchema(schema: StructType): void {
    checkFlat(schema);
    this.rules.policy.corruptIndex(schema);
  }

  async inferSchema(
    file: ReadableFile,
    context: Context,
    written?: StructType,
    surveyed?: readonly unknown[],
  ): Promise<StructType | undefined> {
    const results = surveyed as readonly SurveyResult[] | undefined;
    let text: Promise<TextFile> | undefined;
    const openText = (): Promise<TextFile> => {
      text ??= openCsvText(file, this.rules, context);
      return text;
    };
    const expected = expectedColumns(this.inference.names, written);
    const isAsAssumed = results !== undefined && JSON.stringify(results[0].expected) === JSON.stringify(expected);
    const { layout } = isAsAssumed ? results[0] : await detectLayout(await openText(), file.path, this.rules, expected);
    if (layout === undefined) return undefined;
    for (const warning of layout.warnings) context.warn(warning);
    return this.inference.add({ size: file.size, layout, surveyed: joinTallies(results, layout), openText }, context);
  }

  /** Until `completeSchema` every column is a string. Having this method makes inference visit every file. */
  widen(): undefined {
    return undefined;
  }

  completeSchema(): StructType {
    return this.inference.complete();
  }

  findings(): Findings | undefined {
    return this.inference.findings;
  }

  async split(
    file: ReadableFile,
    pieceBytes: number,
    request: DecodeRequest,
    context: ScanContext,
  ): Promise<Piece[] | undefined> {
    const text = await openCsvText(file, this.rules, quietened(context, request));
    if (text.range === undefined) return undefined;
    const planned = await this.plan(file, text, request, context);
    if (planned === undefined) return [];
    const { layout, sample, plan } = planned;
    const ranges = await splitFile(file, text, layout, sample, pieceBytes);
    return ranges?.map((range, index) => ({ range, plan, isFirst: index === 0 }));
  }

  async readAhead(file: ReadableFile, piece: Piece | undefined): Promise<void> {
    file.willRead?.([piece?.range ?? { start: 0, end: file.size }]);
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

  private async *batches(
    file: ReadableFile,
    piece: Piece | undefined,
    request: DecodeRequest,
    context: ScanContext,
    isLent: boolean,
  ): AsyncGenerator<Batch> {
    const { precedent } = this;
    if (piece === undefined && precedent?.request === request && precedent.mayFit(file)) {
      const decoder = this.takeDecoder(precedent.planned.plan, request, isLent);
      try {
        const batch = await this.readByPrecedent(file, precedent, decoder, context);
        if (batch !== undefined) return yield batch;
      } finally {
        this.keepDecoder(decoder);
      }
    }
    yield* this.detectedBatches(file, piece, request, context, isLent);
  }

  private async readByPrecedent(
    file: ReadableFile,
    precedent: Precedent,
    decoder: BatchDecoder,
    context: ScanContext,
  ): Promise<Batch | undefined> {
    throwIfAborted(context.signal);
    const found = await precedent.read(file, decoder);
    if (found === undefined) return undefined;
    const { request, planned } = precedent;
    const { layout, plan } = planned;
    const fields = plan.columns.map((column) => request.fileSchema.fields[column]);
    this.swallowed.checkRecords({ ...layout, firstRecords: found.firstRecords }, fields, file.path);
    this.swallowed.checkBatch(found.batch, plan, request, file.path);
    this.rules.notices.report(file.path, context);
    return found.batch;
  }

  private async *detectedBatches(
    file: ReadableFile,
    piece: Piece | undefined,
    request: DecodeRequest,
    context: ScanContext,
    isLent: boolean,
  ): AsyncGenerator<Batch> {
    const text = await openCsvText(file, this.rules, quietened(context, request));
    const planned = piece === undefined ? await this.plan(file, text, request, context) : undefined;
    const plan = piece?.plan ?? planned?.plan;
    if (plan === undefined) return;
    const isSpellingKnown = this.rules.isSpark || findingsOf(request)?.spellings !== undefined;
    if (planned !== undefined) this.precedent = Precedent.of(file, text, planned, request, this.rules, isSpellingKnown);
    const skipped = planned?.layout.dataStart ?? 0;
    const firstRecord = piece?.isFirst === false ? undefined : skipped;
    const decoder = this.takeDecoder(plan, request, isLent);
    const { window } = decoder;
    const stream = text.stream(piece?.range);
    try {
      context.quarantine?.start(text, piece?.range);
      await decoder.start(stream, skipped);
      while (!window.isAtEnd) {
        throwIfAborted(context.signal);
        await context.quarantine?.relieve();
        await window.refill(stream);
        for (const batch of decoder.batches(this.sizes, context, firstRecord)) {
          this.swallowed.checkBatch(batch, plan, request, file.path);
          this.rules.notices.report(file.path, context);
          yield batch;
        }
      }
    } catch (error) {
      throw await withLine(error, text, window, piece?.range);
    } finally {
      this.keepDecoder(decoder);
      await stream.close();
    }
  }

  releaseBuffers(): void {
    this.idleDecoder?.release();
    this.idleDecoder = undefined;
  }

  private keepDecoder(decoder: BatchDecoder): void {
    this.releaseBuffers();
    this.idleDecoder = decoder;
  }

  private takeDecoder(plan: FilePlan, request: DecodeRequest, isLent: boolean): BatchDecoder {
    const idle = this.idleDecoder;
    this.idleDecoder = undefined;
    if (idle?.suits(plan, request, isLent)) return idle;
    idle?.release();
    return new BatchDecoder(plan, request, this.rules, isLent);
  }

  async describe(file: ReadableFile, request: DecodeRequest, context: Context): Promise<Record<string, string>> {
    const quiet = { ...context, warn: () => {} };
    const text = await openCsvText(file, this.rules, quiet);
    const planned = await this.plan(file, text, request, quiet);
    return planned ? describeFile(text, planned.layout, planned.plan, request.fileSchema.fields, this.rules) : {};
  }

  /** `undefined` for a file without records. */
  private async plan(
    file: ReadableFile,
    text: TextFile,
    request: DecodeRequest,
    context: Context,
  ): Promise<Planned | undefined> {
    const { rules } = this;
    const findings = findingsOf(request);
    const declared = request.fileSchema.fields;
    const data = declared.filter(({ name }) => name !== rules.policy.corruptField.name);
    const names = data.map(({ name }) => name);
    const expected: Expected =
      findings === undefined ? { names, fields: data } : { names, hasHeader: findings.hasHeader };
    const { layout, sample } = await detectLayout(text, file.path, rules, expected);
    if (layout === undefined) return undefined;
    if (findings === undefined) for (const warning of layout.warnings) context.warn(warning);

    let mapping: Mapping;
    try {
      mapping = mapColumns(layout, declared, findings !== undefined, rules);
    } catch (error) {
      throw await withLine(error, text, sample);
    }
    const fields = mapping.columns.map((column) => declared[column]);
    this.swallowed.checkRecords(layout, fields, file.path);
    rules.notices.report(file.path, context);
    const spelled = { text, size: file.size, layout, sample, fields };
    const known = rules.isSpark ? [] : findings?.spellings;
    const found = known
      ? mapping.columns.map((column) => known[column] ?? {})
      : await findSpellings(spelled, this.surveyor, rules, quietened(context, request));
    const spellings = found.map((spelling) => ({
      ...spelling,
      decimalMark: rules.decimalMark ?? spelling.decimalMark,
      // Inference that has read every value has warned of the thousands marks already.
      showsGrouping: findings?.isComplete || spelling.showsGrouping,
    }));
    return { layout, sample, plan: { dialect: layout.dialect, ...mapping, spellings } };
  }
}
