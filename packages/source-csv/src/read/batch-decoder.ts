import {
  type Batch,
  BatchSizes,
  type ByteStream,
  bufferOf,
  type DecodeRequest,
  type Field,
  type FlatVector,
  MillraceError,
  nullVector,
  type ScanContext,
  type ScanMetrics,
  type Value,
  vectorFromValues,
} from "@millrace/core/connector";
import { Arena } from "@millrace/kernels";
import { isText } from "../schema.js";
import { Nulls } from "../values/cell.js";
import { type ColumnBuffer, FixedBuffer, TextBuffer } from "./column-buffer.js";
import { type Fault, faultError, faultSummary, notNullError } from "./faults.js";
import type { FilePlan } from "./file-plan.js";
import { RecordKernel, suitsKernel } from "./record-kernel.js";
import type { Rules } from "./rules.js";
import { INCOMPLETE, Tokenizer } from "./tokenizer.js";
import { Window } from "./window.js";

/** A batch comes from one window, so wide records need a larger one to fill it. */
const WINDOW_BYTES_PER_COLUMN = 64 * 1024;
const MIN_WINDOW_BYTES = 2 ** 21;
const MAX_WINDOW_BYTES = 2 ** 22;

function windowBytes({ columns }: FilePlan): number {
  return Math.min(MAX_WINDOW_BYTES, Math.max(MIN_WINDOW_BYTES, columns.length * WINDOW_BYTES_PER_COLUMN));
}

/**
 * Turns its window's records into batches, for any number of files with equal plans. After a throw, the window's
 * position is at the record at fault. Its user calls `release`.
 */
export class BatchDecoder {
  readonly window: Window;
  private readonly arena = new Arena();
  private readonly token: Tokenizer;
  private readonly nulls: Nulls;
  private readonly rows: number;
  /** For each field of a record, its column, and where it goes if it is read. */
  private readonly fields: readonly (Field | undefined)[];
  private readonly targets: readonly (ColumnBuffer | undefined)[];
  private readonly outputs: readonly ((length: number) => FlatVector)[];
  private readonly kernel: RecordKernel | undefined;
  private readonly captures: boolean;
  /** The text of the batch's malformed records, by row. */
  private corrupt: Value[] = [];
  private takesPlainOnly = false;

  constructor(
    private readonly plan: FilePlan,
    private readonly request: DecodeRequest,
    private readonly rules: Rules,
    private readonly isLent: boolean,
  ) {
    const { arena } = this;
    const window = new Window(plan.dialect.quote, windowBytes(plan), arena);
    this.window = window;
    const declared = request.fileSchema.fields;
    const wanted = request.schema.fields;
    const { dialect, padding, columns } = plan;
    const { mode } = rules.policy;
    this.token = new Tokenizer(window, dialect);
    this.nulls = new Nulls(rules);
    this.rows = Math.min(BatchSizes.MOST, 8 * Math.ceil(window.bytes.length / (columns.length + 1) / 8));
    this.fields = columns.map((column) => declared[column]);

    const wantedNames = new Set(wanted.map(({ name }) => name));
    const corruptName = declared[plan.corruptColumn]?.name;
    this.captures = mode === "permissive" && wantedNames.has(corruptName);
    const checksAll = this.captures || mode === "dropMalformed";
    const read = this.fields.map((field) =>
      field && (wantedNames.has(field.name) || (checksAll && !(isText(field) && field.nullable))) ? field : undefined,
    );
    this.targets = read.map((field, index) => {
      if (field === undefined) return undefined;
      if (isText(field)) return new TextBuffer(arena, field, this.rows);
      return new FixedBuffer(arena, field, this.rows, plan.spellings[index], rules);
    });

    const byName = new Map(this.targets.map((target) => [target?.field.name, target]));
    this.outputs = wanted.map(({ name, type }) => (length) => {
      if (name !== corruptName || this.corrupt.length === 0) {
        return byName.get(name)?.vector(length, isLent) ?? nullVector(type, length);
      }
      const texts = Array.from({ length }, (_, row) => this.corrupt[row] ?? null);
      return vectorFromValues(type, texts);
    });
    const source = {
      window,
      token: this.token,
      dialect,
      nulls: this.nulls,
      columns: this.targets.map((target) => target?.address),
      padding,
      takeField: (index: number, row: number): boolean =>
        (!this.takesPlainOnly || this.nulls.isNullValue(this.token)) && this.storeField(index, row) === undefined,
    };
    this.kernel = suitsKernel(dialect, rules) ? new RecordKernel(arena, source, rules) : undefined;
  }

  /** Whether it can read another file as a decoder made for these arguments would. */
  suits(plan: FilePlan, request: DecodeRequest, isLent: boolean): boolean {
    return (
      request === this.request &&
      isLent === this.isLent &&
      (plan === this.plan || JSON.stringify(plan) === JSON.stringify(this.plan))
    );
  }

  /** Turns to a file or a piece of one, and passes over its first bytes. */
  start(stream: ByteStream, skipped: number): Promise<void> {
    for (const target of this.targets) target?.startFile();
    return this.window.start(stream, skipped);
  }

  release(): void {
    this.arena.release();
  }

  /** The batches of the window's whole records. `dataStart` is where the file's first record is in the stream. */
  *batches(sizes: BatchSizes, context: ScanContext, dataStart: number | undefined): Generator<Batch> {
    this.token.singleLinesUntil = 0;
    for (;;) {
      this.startBatch();
      const rows = Math.min(this.rows, sizes.next);
      const length = this.fill(rows, context, dataStart);
      sizes.count(length);
      if (length > 0) yield { length, columns: this.outputs.map((output) => output(length)) };
      if (length < rows) return;
    }
  }

  /** The rest of the window as one batch, if the kernel takes all of it and no value depends on the file's spellings. */
  plainBatch(): Batch | undefined {
    const { window, kernel } = this;
    this.token.singleLinesUntil = 0;
    this.startBatch();
    this.takesPlainOnly = true;
    const length = kernel?.read(0, this.rows) ?? 0;
    this.takesPlainOnly = false;
    if (length === 0 || window.position < window.limit) return undefined;
    return { length, columns: this.outputs.map((output) => output(length)) };
  }

  private startBatch(): void {
    this.corrupt = [];
    for (const target of this.targets) target?.clear();
  }

  private fill(rows: number, { metrics, quarantine }: ScanContext, dataStart: number | undefined): number {
    const { window, token, kernel } = this;
    const { mode } = this.rules.policy;
    let length = 0;
    while (length < rows && window.position < window.limit) {
      if (kernel !== undefined) length = kernel.read(length, rows);
      if (length === rows || window.position === window.limit) break;
      const start = window.position;
      window.position = token.afterSkippedLine(start);
      if (window.position > start) continue;

      const { end, fault } = this.readAnyRecord(start, length);
      if (end === INCOMPLETE) break;
      if (fault === undefined) length++;
      else if (mode === "failFast") throw faultError(fault, this.rules, window.offset + start === dataStart);
      else if (fault.kind === "quote" && token.splitsIntoLines(start, end)) {
        this.discard(length);
        continue;
      } else if (mode === "dropMalformed") {
        this.discard(length);
        metrics.recordsDropped++;
        quarantine?.add({ offset: window.offset + start, ...faultSummary(fault), text: this.textOf(start, end) });
      } else this.keep(length++, start, end, fault, metrics);
      window.position = end;
    }
    return length;
  }

  /** What cannot be read is stored as null. */
  private readAnyRecord(start: number, row: number): { end: number; fault: Fault | undefined } {
    const { token, targets } = this;
    let fault: Fault | undefined;
    let found = 0;
    let hasExtra = false;
    const end = token.record(start, (index) => {
      found++;
      hasExtra ||= index >= targets.length && token.start < token.end;
      const kind = this.storeField(index, row);
      if (kind === undefined) return;
      const field = this.fields[index] as Field;
      if (fault === undefined || (kind === "quote" && fault.kind !== "quote")) {
        fault = { kind, field, text: token.value() };
      }
      targets[index]?.storeNull(row);
    });
    for (let index = found; index < targets.length; index++) targets[index]?.storeNull(row);
    const isMiscounted = hasExtra || found < targets.length || found > targets.length + this.plan.padding;
    if (isMiscounted && fault?.kind !== "quote")
      fault = { kind: "count", found, expected: targets.length, missing: this.fields.slice(found) };
    return { end, fault };
  }

  private storeField(index: number, row: number): "quote" | "value" | "null" | undefined {
    const { token, nulls } = this;
    const target = this.targets[index];
    if (token.isBroken) return "quote";
    this.checkLength(index);
    if (target === undefined) return undefined;
    const isNull = target instanceof TextBuffer ? nulls.isNullText(token) : nulls.isNullValue(token);
    if (!isNull) return target.store(row, token) ? undefined : "value";
    target.storeNull(row);
    return target.field.nullable ? undefined : "null";
  }

  private checkLength(index: number): void {
    const { token } = this;
    const most = this.rules.options.maxCharsPerColumn ?? -1;
    if (most < 0 || token.end - token.start <= most || token.value().length <= most) return;
    throw new MillraceError("RECORD_TOO_LARGE", `a value is longer than ${most} characters.`, {
      column: this.fields[index]?.name,
      hint: "Raise the option maxCharsPerColumn.",
    });
  }

  private discard(row: number): void {
    for (const target of this.targets) target?.discard(row);
  }

  private textOf(start: number, end: number): string {
    return bufferOf(this.window.bytes)
      .toString("utf8", start, end)
      .replace(/\r?\n$|\r$/, "");
  }

  private keep(row: number, start: number, end: number, fault: Fault, metrics: ScanMetrics): void {
    const refusing = this.targets.find((target) => target?.field.nullable === false && target.isNull(row));
    if (refusing !== undefined) throw notNullError(refusing.field, fault);
    if (this.captures) this.corrupt[row] = this.textOf(start, end);
    else if (this.plan.corruptColumn < 0) metrics.recordsNulled++;
  }
}
