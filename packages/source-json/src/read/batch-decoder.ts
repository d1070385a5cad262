import {
  BATCH_ROWS,
  type Batch,
  bufferOf,
  type DecodeRequest,
  type MalformedPolicy,
  type Quarantine,
  type ScanContext,
} from "@millrace/core/connector";
import { type Callbacks, kernelZone, type RecordGap } from "@millrace/kernels";
import type { Fault } from "../syntax/fault.js";
import { advance, type Records, type RecordVisitor } from "../syntax/records.js";
import type { Decoding } from "./column.js";
import type { Reading } from "./conversions.js";
import { SURVEY_NEEDED } from "./date-orders.js";
import { StructColumn } from "./nested-columns.js";
import type { Pass } from "./pass.js";
import type { TextColumn } from "./scalar-columns.js";

/** A batch of wide or deeply filled records has fewer rows. */
const BATCH_VALUES = 2 ** 21;
const MAX_ROWS = 2 * BATCH_ROWS;
/** A window is small enough for the processor's cache. A batch spans several, since each later step pays for each batch. */
const BATCH_TEXT_BYTES = 6 * 2 ** 20;

/** What is told of the records that do not fit. */
type Tally = Pick<ScanContext, "metrics" | "quarantine">;

/** Turns records into batches: ordinary ones in the kernel, and the others with the scanner. It lasts for many files. */
export class BatchDecoder implements RecordVisitor {
  private readonly decoding: Decoding;
  private readonly root: StructColumn;
  private readonly corrupt: TextColumn | undefined;
  private readonly capacity: number;
  private readonly callbacks: Partial<Callbacks>;
  private row = 0;
  private pass!: Pass;
  private tally!: Tally;

  constructor(
    readonly request: DecodeRequest,
    readonly reading: Reading,
    private readonly policy: MalformedPolicy,
  ) {
    const { schema, fileSchema } = request;
    const corruptIndex = policy.mode === "permissive" ? policy.corruptIndex(schema) : -1;
    const checksAll = policy.mode === "dropMalformed" || corruptIndex >= 0;
    const ignoredKey = reading.settings.defaults === "spark" ? policy.corruptField.name : undefined;
    this.decoding = { ...reading, columns: [], fault: undefined, forbiddenNull: undefined, nestedValues: 0 };
    const selection = { type: schema, declared: fileSchema, nullable: true, path: "", checksAll };
    this.root = new StructColumn(selection, this.decoding, ignoredKey);
    this.corrupt = this.root.columns[corruptIndex] as TextColumn | undefined;
    this.capacity = Math.min(MAX_ROWS, Math.ceil(BATCH_VALUES / this.root.weight));
    this.root.reserve(this.capacity);
    this.callbacks = {
      offsetOfDay: kernelZone(reading.scanner.window.arena, reading.rules.zone).offsetOfDay,
      declineValue: (column, start, _end, row) => this.takeDeclined(column, start, row),
    };
  }

  /** The batches of all the records of a pass. */
  async *batches(pass: Pass, tally: Tally, isLent: boolean, surveyDates?: () => Promise<void>): AsyncGenerator<Batch> {
    this.pass = pass;
    this.tally = tally;
    const { window } = this.decoding.scanner;
    // The first rows of a file come at once, for a query that wants only a few.
    let batchEnd = pass.isAtFileStart ? 0 : BATCH_TEXT_BYTES;
    this.row = this.decoding.nestedValues = 0;
    for (;;) {
      await tally.quarantine?.relieve();
      try {
        if (!(await pass.advance())) return;
      } catch (error) {
        // A job that passes over damaged files keeps the rows before the damage.
        if (this.row > 0) yield this.drain(isLent);
        throw error;
      }
      for (let isFull = true; isFull; ) {
        while (!this.fill(pass.records)) await surveyDates?.();
        isFull = !this.hasRoom();
        const place = window.offset + window.position;
        if (this.row === 0 || !(isFull || window.isAtEnd || place >= batchEnd)) break;
        yield this.drain(isLent);
        batchEnd = place + BATCH_TEXT_BYTES;
      }
    }
  }

  takeRun(start: number, gap: RecordGap): void {
    const { decoding, root } = this;
    const { kernels, memory } = decoding.scanner.window.arena;
    const nestedRoom = BATCH_VALUES - decoding.nestedValues;
    this.row = memory.withCallbacks(this.callbacks, () =>
      kernels.readJsonRecords(root.address, start, gap, this.row, Math.max(0, nestedRoom)),
    );
    decoding.nestedValues += kernels.jsonNestedValues();
  }

  read(): void {
    this.decoding.fault = this.decoding.forbiddenNull = undefined;
    this.root.readMembers(this.row);
  }

  accept(start: number, end: number): void {
    const { fault, forbiddenNull } = this.decoding;
    const first = fault ?? forbiddenNull;
    if (first === undefined) this.row++;
    else this.settle(first, start, end);
  }

  reject(fault: Fault, start: number, end: number): void {
    this.decoding.forbiddenNull = undefined;
    for (const column of this.root.columns) column.storeMissing(this.row, start);
    this.settle(fault, start, end);
  }

  remark(fault: Fault): void {
    this.pass.remark(fault);
  }

  /** Adds rows until the batch is full or the window is spent. False if it must wait for a survey of the dates. */
  private fill(records: Records): boolean {
    try {
      let hasMore = true;
      while (hasMore && this.hasRoom()) hasMore = advance(records, this.decoding.scanner, this);
      return true;
    } catch (thrown) {
      if (thrown !== SURVEY_NEEDED) throw thrown;
      return false;
    }
  }

  private drain(isLent: boolean): Batch {
    const length = this.row;
    this.row = this.decoding.nestedValues = 0;
    return { length, columns: this.root.drainFields(length, isLent) };
  }

  private hasRoom(): boolean {
    return this.row < this.capacity && (this.row === 0 || this.decoding.nestedValues < BATCH_VALUES);
  }

  private settle(fault: Fault, start: number, end: number): void {
    const { decoding, corrupt } = this;
    const { metrics, quarantine } = this.tally;
    if (this.policy.mode === "failFast") throw this.pass.error(fault);
    if (this.policy.mode === "dropMalformed") {
      metrics.recordsDropped++;
      quarantine?.add(this.badRecord(fault, start, end));
      if (this.row === 0) decoding.nestedValues = 0;
      return;
    }
    if (decoding.forbiddenNull !== undefined) throw this.pass.error(decoding.forbiddenNull);
    if (corrupt === undefined) metrics.recordsNulled++;
    else corrupt.storeBytes(this.row, decoding.scanner.bytes, start, end);
    this.row++;
  }

  private badRecord(fault: Fault, start: number, end: number): Parameters<Quarantine["add"]>[0] {
    const { bytes, window } = this.decoding.scanner;
    const text = bufferOf(bytes).toString("utf8", start, end).trimEnd();
    return { offset: window.offset + start, column: fault.details.column, reason: fault.reason(), text };
  }

  /** Reads a scalar whose syntax the kernel has checked. If it does not fit, the general code meets it again. */
  private takeDeclined(column: number, start: number, row: number): boolean {
    const { decoding } = this;
    decoding.fault = decoding.forbiddenNull = undefined;
    decoding.scanner.moveTo(start - decoding.scanner.window.address);
    try {
      return decoding.columns[column].read(row) && decoding.forbiddenNull === undefined;
    } catch (thrown) {
      if (thrown !== SURVEY_NEEDED) throw thrown;
      return false;
    }
  }
}
