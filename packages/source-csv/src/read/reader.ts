import {
  type Batch,
  type ByteRange,
  type Context,
  type DecodeRequest,
  type FormatReader,
  openText,
  type ReadableFile,
  type ScanContext,
  type StructType,
  type TextFile,
  throwIfAborted,
} from "@millrace/core/connector";
import type { Expected } from "@millrace/inference";
import { detectLayout, type Layout } from "../detect/layout.js";
import { type Findings, Inference } from "../infer/inference.js";
import { findSpellings } from "../infer/spellings.js";
import { Surveyor } from "../infer/survey.js";
import { checkFlat } from "../schema.js";
import { describeFile } from "./describe.js";
import { withLine } from "./faults.js";
import { type FilePlan, type Mapping, mapColumns } from "./file-plan.js";
import { foreignText } from "./foreign-dialect.js";
import type { Rules } from "./rules.js";
import { afterBreaks, canSplit, splitRecords } from "./split.js";
import { SwallowedRecords } from "./swallowed-records.js";
import { isLineBreak } from "./tokenizer.js";
import type { Window } from "./window.js";
import { Workspace } from "./workspace.js";

/** Whole records of a file, and how to read them. */
export interface Piece {
  readonly range: ByteRange;
  readonly plan: FilePlan;
  readonly isFirst: boolean;
}

interface Planned {
  readonly layout: Layout;
  readonly sample: Window;
  readonly plan: FilePlan;
}

function findingsOf(request: DecodeRequest): Findings | undefined {
  return request.findings as Findings | undefined;
}

/** The load has given the warnings about a file that it read through. */
function quietened(context: Context, request: DecodeRequest): Context {
  return findingsOf(request)?.isComplete ? { ...context, warn: () => {} } : context;
}

export class CsvReader implements FormatReader<Piece> {
  private readonly inference: Inference;
  private readonly idle: Workspace[] = [];
  private readonly swallowed: SwallowedRecords;
  private surveyor: Surveyor | undefined;

  constructor(private readonly rules: Rules) {
    this.inference = new Inference(rules, () => this.ownSurveyor());
    this.swallowed = new SwallowedRecords(rules);
  }

  checkSchema(schema: StructType): void {
    checkFlat(schema);
    this.rules.policy.corruptIndex(schema);
  }

  async inferSchema(file: ReadableFile, context: Context, written?: StructType): Promise<StructType | undefined> {
    const text = await this.open(file, context);
    const { names } = this.inference;
    const hint = written && { names: written.fields.map(({ name }) => name), fields: written.fields };
    const { layout } = await detectLayout(text, file.path, this.rules, names.length > 0 ? { names } : hint);
    if (layout === undefined) return undefined;
    for (const warning of layout.warnings) context.warn(warning);
    return this.inference.add(text, file.size, layout, context);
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
    const text = await this.open(file, quietened(context, request));
    if (text.range === undefined) return undefined;
    const planned = await this.plan(file, text, request, context);
    if (planned === undefined) return [];
    const { layout, sample, plan } = planned;
    if (!canSplit(plan.dialect)) return undefined;
    // Offsets in the text are not offsets in the file once it is transcoded, but its line breaks are the same.
    const breaks = sample.bytes.subarray(0, layout.dataStart).filter(isLineBreak).length;
    const start = await afterBreaks(file, text.range.start, layout.dataStart, breaks);
    const ranges = await splitRecords(file, start, pieceBytes, plan.dialect);
    return ranges.map((range, index) => ({ range, plan, isFirst: index === 0 }));
  }

  async *decode(
    file: ReadableFile,
    piece: Piece | undefined,
    request: DecodeRequest,
    context: ScanContext,
  ): AsyncGenerator<Batch> {
    const text = await this.open(file, quietened(context, request));
    const planned = piece === undefined ? await this.plan(file, text, request, context) : undefined;
    const plan = piece?.plan ?? planned?.plan;
    if (plan === undefined) return;
    const skipped = planned?.layout.dataStart ?? 0;
    const firstRecord = piece?.isFirst === false ? undefined : skipped;
    const workspace = this.idle.pop() ?? new Workspace(this.rules, plan.columns.length);
    const { window } = workspace;
    const stream = text.stream(piece?.range);
    try {
      await window.open(stream, skipped);
      while (!window.isAtEnd) {
        throwIfAborted(context.signal);
        await window.refill(stream);
        for (const batch of workspace.decoderFor(plan, request).batches(context.metrics, firstRecord)) {
          this.swallowed.checkBatch(batch, plan, request, file.path);
          this.rules.notices.report(file.path, context);
          yield batch;
        }
      }
    } catch (error) {
      throw await withLine(error, text, window, piece?.range);
    } finally {
      this.idle.push(workspace);
      await stream.close();
    }
  }

  async describe(file: ReadableFile, request: DecodeRequest, context: Context): Promise<Record<string, string>> {
    const quiet = { ...context, warn: () => {} };
    const text = await this.open(file, quiet);
    const planned = await this.plan(file, text, request, quiet);
    return planned ? describeFile(text, planned.layout, planned.plan, request.fileSchema.fields, this.rules) : {};
  }

  private ownSurveyor(): Surveyor {
    this.surveyor ??= new Surveyor(this.rules);
    return this.surveyor;
  }

  private async open(file: ReadableFile, context: Context): Promise<TextFile> {
    const text = await openText(file, { ...this.rules.options, dropsInnerMarks: true }, context);
    return this.rules.isForeign ? foreignText(text, this.rules) : text;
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
      : await findSpellings(spelled, this.ownSurveyor(), rules, quietened(context, request));
    const spellings = found.map((spelling) => ({
      ...spelling,
      decimalMark: rules.decimalMark ?? spelling.decimalMark,
      // Inference that has read every value has warned of the thousands marks already.
      showsGrouping: findings?.isComplete || spelling.showsGrouping,
    }));
    return { layout, sample, plan: { dialect: layout.dialect, ...mapping, spellings } };
  }
}
