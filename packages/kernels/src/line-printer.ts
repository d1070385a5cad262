// Prints batches as lines of CSV or JSON with the kernels in `assembly/print/`. A format describes its line as a tree
// of cells. For each batch, that tree is built in the kernels' memory, over the batch's staged vectors.
import { Arena } from "./arena.js";
import type { KernelBuffer } from "./buffer.js";
import { type KernelMemory, kernelMemory } from "./memory.js";
import { PrintKind } from "./print-kind.js";
import { type SourceVector, type StagedVector, stageable, stageVector } from "./staging.js";
import { kernelZone, type ZoneRules } from "./zone.js";

/** Core's `TextBuilder`, as far as it matters here. */
export interface TextTarget {
  readonly bytes: Uint8Array;
  length: number;
  reserve(count: number): void;
}

/** How the kernels write text as a field of CSV. `assembly/print/csv-text.ts` explains the members. */
export interface CsvQuoting {
  readonly separator: number;
  readonly lineBreak: number;
  readonly quoteStart: number;
  /** Without these, every value that may need quotes goes to the general code. */
  readonly marks: { readonly quote: number; readonly escape: number; readonly escapeOfEscape: number } | undefined;
  readonly quotesAll: boolean;
  readonly trimsStart: boolean;
  readonly trimsEnd: boolean;
  readonly declinedStarts: Uint8Array;
  readonly emptyText: Uint8Array;
}

/** How the values of a column, or of a part of one, are printed. Texts are UTF-8, and empty if they are left out. */
export interface CellFormat<Vector, Out> {
  readonly kind: PrintKind;
  readonly nullText?: Uint8Array | undefined;
  /** What stands before the cell in its record. */
  readonly lead?: Uint8Array;
  /** Gives the printer of the values that the kernels decline. The vector is never a dictionary. */
  readonly general?: (vector: Vector) => (row: number, out: Out) => void;
  /** The byte that stands around a value of a fixed width. */
  readonly quote?: number | undefined;
  readonly scale?: number;
  /** The zone of a timestamp. All the cells of one line must have the same. */
  readonly zone?: ZoneRules | undefined;
  readonly keepsMicros?: boolean;
  readonly quoting?: CsvQuoting;
  /** A record's fields, or a list's one kind of item. */
  readonly children?: readonly CellFormat<Vector, Out>[];
  /** What stands after a record's last cell. */
  readonly closing?: Uint8Array;
  /** In a record of nulls, this child gets the text in place of its empty cell. */
  readonly mark?: { readonly child: number; readonly text: Uint8Array } | undefined;
}

const VALUE_KINDS: Readonly<Record<string, PrintKind | undefined>> = {
  boolean: PrintKind.Boolean,
  byte: PrintKind.Int8,
  short: PrintKind.Int16,
  int: PrintKind.Int32,
  long: PrintKind.Int64,
  float: PrintKind.Float,
  double: PrintKind.Double,
  decimal: PrintKind.Decimal,
  date: PrintKind.Date,
  timestamp: PrintKind.Timestamp,
  timestamp_ntz: PrintKind.Timestamp,
};

/** The format that spells a type of fixed layout as core's `valuePrinter` does without a pattern. */
export function valueFormat(
  type: { readonly kind: string; readonly scale?: number },
  zone: ZoneRules,
  keepsMicros: boolean,
): Pick<CellFormat<never, never>, "kind" | "scale" | "zone" | "keepsMicros"> {
  const kind = VALUE_KINDS[type.kind] ?? PrintKind.General;
  return { kind, scale: type.scale ?? 0, zone: type.kind === "timestamp" ? zone : undefined, keepsMicros };
}

interface Rows<Vector> {
  readonly length: number;
  readonly columns: readonly Vector[];
}

const NONE = -1;
const NO_TEXT = new Uint8Array(0);
/** A morsel has about this many cells, so that their text stays in the processor's cache. */
const MORSEL_CELLS = 4096;
const MIN_MORSEL_ROWS = 16;

function childrenOf<Vector extends SourceVector | StagedVector>(vector: Vector): readonly Vector[] {
  if (vector.layout === "struct") return vector.children as readonly Vector[];
  return vector.layout === "list" ? [vector.child as Vector] : [];
}

/** One batch in the kernels' memory, with the columns that print it. */
class BoundBatch<Vector extends SourceVector, Out extends TextTarget> {
  /** The address of the record that is a line, and the buffer into which the kernels print lines. */
  readonly line: number;
  readonly text: KernelBuffer;
  readonly rows: number;
  offsetOfDay: (day: number) => number = () => 0;
  /** By the id of a column. */
  private readonly texts: KernelBuffer[] = [];
  private readonly generals: (((row: number, out: Out) => void) | undefined)[] = [];
  private readonly quotings = new Map<CsvQuoting, number>();

  constructor(
    private readonly arena: Arena,
    readonly format: CellFormat<Vector, Out>,
    record: Vector,
    morselRows: number,
    private readonly scratch: Out,
  ) {
    this.line = this.addColumn(format, record, stageVector(arena, record));
    this.text = this.texts[0];
    this.rows = arena.allocate(4 * morselRows);
  }

  readonly printValue = (column: number, row: number): void => {
    const { scratch } = this;
    scratch.length = 0;
    this.generals[column]?.(row, scratch);
    this.texts[column].append(scratch.bytes.subarray(0, scratch.length));
  };

  private addColumn(format: CellFormat<Vector, Out>, vector: Vector, staged: StagedVector): number {
    const { arena } = this;
    const { kernels } = arena;
    const { kind, children = [], closing = NO_TEXT, mark } = format;
    const flat = vector.layout === "dictionary" ? (vector.dictionary as Vector) : vector;
    const stagedFlat = staged.layout === "dictionary" ? staged.dictionary : staged;
    const text = arena.buffer();
    text.append(format.nullText ?? NO_TEXT);
    const id = this.texts.push(text) - 1;
    this.generals.push(format.general?.(flat));
    const column = arena.adopt(kernels.newPrintColumn(kind, id, children.length, text.address, arena.buffer().address));
    this.setVector(column, staged, stagedFlat);
    this.setStyle(column, format);
    for (const [index, child] of children.entries()) {
      const { lead = NO_TEXT } = child;
      const address = this.addColumn(child, childrenOf(flat)[index], childrenOf(stagedFlat)[index]);
      kernels.setPrintChild(column, index, address, arena.copyOf(lead), lead.length);
    }
    if (closing.length > 0) {
      const markText = mark?.text ?? NO_TEXT;
      const [closingAt, markAt] = [arena.copyOf(closing), arena.copyOf(markText)];
      kernels.setPrintClosing(column, closingAt, closing.length, mark?.child ?? NONE, markAt, markText.length);
    }
    return column;
  }

  private setVector(column: number, staged: StagedVector, flat: StagedVector): void {
    const indices = staged.layout === "dictionary" ? staged.indices : undefined;
    const offsets = flat.layout === "bytes" || flat.layout === "list" ? flat.offsets : 0;
    this.arena.kernels.setPrintVector(
      column,
      staged.validity !== undefined,
      staged.validity ?? 0,
      indices !== undefined,
      indices ?? 0,
      flat.layout === "fixed" ? flat.values : offsets,
      flat.layout === "bytes" ? flat.data : 0,
    );
  }

  private setStyle(column: number, format: CellFormat<Vector, Out>): void {
    const { quote = NONE, scale = 0, keepsMicros = false } = format;
    const zone = format.zone && kernelZone(this.arena, format.zone);
    if (zone !== undefined) this.offsetOfDay = zone.offsetOfDay;
    const quoting = format.quoting === undefined ? 0 : this.addQuoting(format.quoting);
    this.arena.kernels.setPrintStyle(column, quote, scale, zone?.address ?? 0, keepsMicros, quoting);
  }

  private addQuoting(rules: CsvQuoting): number {
    const known = this.quotings.get(rules);
    if (known !== undefined) return known;
    const { arena } = this;
    const { kernels } = arena;
    const { separator, lineBreak, quoteStart, emptyText, marks, quotesAll, trimsStart, trimsEnd } = rules;
    const starts = arena.copyOf(rules.declinedStarts);
    const empty = arena.copyOf(emptyText);
    const address = arena.adopt(
      kernels.newCsvQuoting(separator, lineBreak, quoteStart, starts, empty, emptyText.length),
    );
    const { quote = NONE, escape: escapeMark = 0, escapeOfEscape = 0 } = marks ?? {};
    kernels.setCsvQuotes(address, quote, escapeMark, escapeOfEscape, quotesAll, trimsStart, trimsEnd);
    this.quotings.set(rules, address);
    return address;
  }
}

/** A batch is written once for each of its partitions, so each thread keeps the last one that it bound. */
const lastBound = new WeakMap<KernelMemory, { readonly arena: Arena; batches: WeakMap<object, unknown> }>();

/** Prints rows as lines. It holds no memory of its own, and so needs no release. */
export class LinePrinter<Vector extends SourceVector, Out extends TextTarget> {
  private memory: KernelMemory | undefined;
  private readonly morselRows: number;

  /** `format` is a record whose closing ends the line. `flatten` is core's, and `scratch` is for the general code. */
  constructor(
    private readonly format: CellFormat<Vector, Out>,
    private readonly flatten: (vector: Vector) => Vector,
    private readonly scratch: Out,
  ) {
    this.morselRows = Math.max(MIN_MORSEL_ROWS, Math.floor(MORSEL_CELLS / (format.children?.length || 1)));
  }

  /** Adds the lines of one morsel, from position `from` of `rows` or else of all rows. Gives the next position. */
  addLines(batch: Rows<Vector>, rows: Int32Array | undefined, from: number, out: Out): number {
    this.memory ??= kernelMemory();
    const { memory } = this;
    const bound = this.bind(memory, batch);
    const wanted = Math.min(this.morselRows, (rows ?? batch).length - from);
    if (rows === undefined) memory.kernels.fillSequence(bound.rows, from, wanted);
    else memory.copyIn(rows.subarray(from, from + wanted), bound.rows);
    const callbacks = { printValue: bound.printValue, offsetOfDay: bound.offsetOfDay };
    const count = memory.withCallbacks(callbacks, () => memory.kernels.printLines(bound.line, bound.rows, wanted));
    const lines = bound.text.view();
    out.reserve(lines.length);
    // `Buffer.fill` copies out of shared memory much faster than `set` does.
    Buffer.from(out.bytes.buffer, out.bytes.byteOffset + out.length, lines.length).fill(lines);
    out.length += lines.length;
    return from + count;
  }

  private bind(memory: KernelMemory, batch: Rows<Vector>): BoundBatch<Vector, Out> {
    const last = lastBound.get(memory) ?? { arena: new Arena(memory), batches: new WeakMap() };
    const known = last.batches.get(batch) as BoundBatch<Vector, Out> | undefined;
    if (known?.format === this.format) return known;
    lastBound.set(memory, last);
    last.batches = new WeakMap();
    last.arena.release();
    const children = batch.columns.map((column) => stageable(column, this.flatten));
    const record: SourceVector = {
      layout: "struct",
      type: { kind: "struct" },
      length: batch.length,
      validity: null,
      children,
    };
    const bound = new BoundBatch(last.arena, this.format, record as Vector, this.morselRows, this.scratch);
    last.batches.set(batch, bound);
    return bound;
  }
}
