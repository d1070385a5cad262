// Hands runs of ordinary records to the kernel, which finds their fields with SIMD and converts them a column at a
// time. The kernel knows only the plain spelling of each type. It declines any other value to the general code, and
// stops at any record that is not ordinary, which its caller then reads with the tokenizer.
import { type Arena, type Callbacks, type KernelZone, kernelZone } from "@millrace/kernels";
import type { Nulls } from "../values/cell.js";
import type { Dialect } from "./dialect.js";
import type { Rules } from "./rules.js";
import type { Tokenizer } from "./tokenizer.js";
import type { Window } from "./window.js";

/** What the kernel reads, and what it needs to hand a value back. */
export interface RecordSource {
  /** Its bytes must lie in the arena. */
  readonly window: Window;
  readonly token: Tokenizer;
  readonly dialect: Dialect;
  readonly nulls: Nulls;
  /** For each field of a record, the address of its `ValueColumn`, if it is read. */
  readonly columns: readonly (number | undefined)[];
  /** How many empty fields may follow the last. */
  readonly padding: number;
  /** Takes the field that `token` holds. False if its whole record needs a closer look. */
  takeField(index: number, row: number): boolean;
}

/** Whether the kernel can read this dialect under these options. If not, the tokenizer reads every record. */
export function suitsKernel({ separator }: Dialect, { options }: Rules): boolean {
  const checksEachField = (options.maxCharsPerColumn ?? -1) >= 0 || options.emptyValue !== undefined;
  return separator.length === 1 && !checksEachField;
}

/** The kernel's reader for one dialect and one set of columns. It lives as long as its arena. */
export class RecordKernel {
  private readonly reader: number;
  private readonly callbacks: Partial<Callbacks>;

  constructor(
    private readonly arena: Arena,
    private readonly source: RecordSource,
    rules: Rules,
  ) {
    const { kernels } = arena;
    const { dialect, nulls, columns, padding } = source;
    const reader = arena.adopt(kernels.newCsvReader(columns.length, padding));
    const { separator, quote, escapeOfEscape, comment } = dialect;
    kernels.setCsvMarks(reader, separator[0], quote, dialect.escape, escapeOfEscape, comment);
    kernels.setCsvRules(reader, dialect.multiLine, dialect.skips !== "nothing", dialect.trimsStart, dialect.trimsEnd);
    if (nulls.nullValue !== undefined) {
      kernels.setCsvNullText(reader, arena.copyOf(nulls.nullValue), nulls.nullValue.length);
    }
    for (const [field, column] of columns.entries()) {
      if (column !== undefined) kernels.setCsvColumn(reader, field, column);
    }
    this.reader = reader;
    const zone: KernelZone = kernelZone(arena, rules.zone);
    this.callbacks = {
      offsetOfDay: zone.offsetOfDay,
      declineValue: (field, start, end, row) => this.takeDeclined(field, start, end, row),
    };
  }

  /** Takes records from the window as the rows from `firstRow`, until one needs a closer look. Gives the next row. */
  read(firstRow: number, endRow: number): number {
    const { window, token } = this.source;
    if (window.position < token.singleLinesUntil) return firstRow;
    const { kernels, memory } = this.arena;
    const base = window.bytes.byteOffset;
    const nextRow = memory.withCallbacks(this.callbacks, () =>
      kernels.readCsvRecords(this.reader, base + window.position, base + window.limit, firstRow, endRow),
    );
    window.position = (kernels.csvPosition(this.reader) >>> 0) - base;
    return nextRow;
  }

  private takeDeclined(field: number, start: number, end: number, row: number): boolean {
    const { window, token } = this.source;
    const base = window.bytes.byteOffset;
    return token.field(start - base) === end - base && !token.isBroken && this.source.takeField(field, row);
  }
}
