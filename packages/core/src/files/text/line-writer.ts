import type { RowPrinter } from "../../columns/text/print-value.js";
import { TextBuilder } from "../../columns/text/text-builder.js";
import type { Batch } from "../../columns/vector.js";
import type { FileEncoder, FormatWriter } from "../../connector/file-format.js";
import type { ParsedOptions } from "../../connector/options.js";
import { type TEXT_WRITE_OPTIONS, type TextSink, textOutput } from "./text-output.js";

/** A text format that has a line for each row. */
export interface LineFormat {
  /** Such as `.csv`. The compression's own is added. */
  readonly extension: string;
  readonly lineSep: string;
  /** Adds what stands before the first row of each file. */
  start?(out: TextBuilder): void;
  /** Gives what adds one of the batch's rows, without the line's end. */
  printerFor(batch: Batch): RowPrinter;
}

/** A text format that prints many lines at once, as one that works a column at a time does. */
export interface BulkLineFormat extends Pick<LineFormat, "extension" | "start"> {
  /**
   * Adds one or more whole lines, from position `from` of `rows` or else of all the batch's rows, and gives the
   * position after the last. Some hundred kilobytes are enough for one call.
   */
  addLines(batch: Batch, rows: Int32Array | undefined, from: number, out: TextBuilder): number;
}

const CHUNK_BYTES = 512 * 1024;

class LineEncoder implements FileEncoder {
  constructor(
    private readonly sink: TextSink,
    private readonly format: LineFormat | BulkLineFormat,
    private out: TextBuilder,
  ) {}

  get bufferedBytes(): number {
    return this.out.length === 0 ? 0 : this.out.bytes.length;
  }

  async write(batch: Batch, rows?: Int32Array): Promise<void> {
    const { format } = this;
    const count = (rows ?? batch).length;
    for (let done = 0; done < count; ) {
      done = "addLines" in format ? format.addLines(batch, rows, done, this.out) : this.fill(format, batch, rows, done);
      if (this.out.length >= CHUNK_BYTES) await this.send();
    }
  }

  async flush(): Promise<void> {
    await this.send();
    this.out = new TextBuilder();
  }

  async finish(): Promise<void> {
    await this.flush();
    await this.sink.finish();
  }

  /** Adds rows until a chunk is full, and gives the place of the first that is left. */
  private fill(format: LineFormat, batch: Batch, rows: Int32Array | undefined, from: number): number {
    const { out } = this;
    const print = format.printerFor(batch);
    const count = (rows ?? batch).length;
    let index = from;
    for (; index < count && out.length < CHUNK_BYTES; index++) {
      print(rows === undefined ? index : rows[index], out);
      out.addText(format.lineSep);
    }
    return index;
  }

  private async send(): Promise<void> {
    const { out } = this;
    if (out.length > 0) await this.sink.write(out.bytes.subarray(0, out.length));
    out.length = 0;
  }
}

/** Buffers, encodes and compresses the lines. */
export function lineWriter(
  format: LineFormat | BulkLineFormat,
  options: ParsedOptions<typeof TEXT_WRITE_OPTIONS>,
): FormatWriter {
  const output = textOutput(options);
  return {
    extension: format.extension + output.extension,
    open: async (sink) => {
      const out = new TextBuilder();
      format.start?.(out);
      return new LineEncoder(await output.open(sink), format, out);
    },
  };
}
