// The small files of a folder are mostly alike, and detecting each one's encoding, layout and spellings would cost more
// than reading it. So a small file is first tried with the plan of the file before it. The result is kept only where
// detection could not have changed it: the file starts with the same header, byte for byte, it is UTF-8, and the kernel
// alone takes every record and every value of it. Any other file is then read from its start in the usual way.
import { isUtf8 } from "node:buffer";
import { type Batch, bufferOf, type DecodeRequest, type ReadableFile, type TextFile } from "@millrace/core/connector";
import { matchCount, POINT } from "@millrace/inference";
import { isEngineOutput, type Layout } from "../detect/layout.js";
import { sampleRecords } from "../detect/sample.js";
import type { BatchDecoder } from "./batch-decoder.js";
import { separatorText } from "./dialect.js";
import type { FilePlan } from "./file-plan.js";
import type { Rules } from "./rules.js";
import type { Window } from "./window.js";

/** Such a file fits in any decoder's window. */
const MAX_FILE_BYTES = 2 ** 20;
/** As many as detection looks at in a file that starts with the expected names. */
const FIRST_RECORDS = 2;
const BYTE_ORDER_MARK = Buffer.from("\ufeff");
const FRACTIONALS = new Set(["float", "double", "decimal"]);
/** A fraction whose mark cannot be setting thousands apart. */
const SURE_FRACTION = /^-?([1-9]\d{3,}[.,]\d+|0[.,]\d+|[1-9]\d*[.,](\d\d?|\d{4,}))$/;

/** What detection has found in a file. */
export interface Planned {
  readonly layout: Layout;
  readonly sample: Window;
  readonly plan: FilePlan;
}

/** Whether the header alone has decided the layout, whatever records follow it. */
function isDecidedByHeader({ layout, sample, plan }: Planned, { fileSchema }: DecodeRequest): boolean {
  const { header = [], width } = layout;
  const names = fileSchema.fields.filter((_, index) => index !== plan.corruptColumn).map(({ name }) => name);
  const isFull = width > 1 && header.length === width && plan.columns.length === width && names.length === width;
  // A first name of several words may start a sentence, of which detection warns if the next record looks like a header.
  const mayBeSentence =
    /\s/.test(header[0] ?? "") &&
    bufferOf(sample.bytes)
      .subarray(0, layout.dataStart)
      .includes(`${separatorText(layout.dialect)} `);
  return isFull && matchCount(header, { names }) === width && layout.warnings.length === 0 && !mayBeSentence;
}

function hasInnerMark(text: Buffer): boolean {
  // Searching for one byte is many times faster than for three, and most text has no such byte.
  const first = text.indexOf(BYTE_ORDER_MARK[0]);
  return first >= 0 && text.includes(BYTE_ORDER_MARK, first);
}

/** A file whose plan the next files may share. */
export class Precedent {
  /** The file's bytes up to its first record. */
  private readonly head: Buffer;
  /** The fields that must show their decimal mark in each file, since nothing else settles it. */
  private readonly openFields: number[];

  /** `undefined` if no other file can be read by this one's plan. `isSpellingKnown` says that all share their spellings. */
  static of(
    file: ReadableFile,
    text: TextFile,
    planned: Planned,
    request: DecodeRequest,
    rules: Rules,
    isSpellingKnown: boolean,
  ): Precedent | undefined {
    const { range, encoding } = text;
    if (file.size > MAX_FILE_BYTES || range === undefined || encoding !== "UTF-8" || rules.isForeign) return undefined;
    if (!isDecidedByHeader(planned, request)) return undefined;
    const isMarkKnown = isSpellingKnown || rules.decimalMark !== undefined;
    return new Precedent(file.path, range.start > 0, planned, request, isMarkKnown);
  }

  private constructor(
    private readonly path: string,
    hasMark: boolean,
    readonly planned: Planned,
    readonly request: DecodeRequest,
    isMarkKnown: boolean,
  ) {
    const { layout, sample, plan } = planned;
    this.head = Buffer.concat([...(hasMark ? [BYTE_ORDER_MARK] : []), sample.bytes.subarray(0, layout.dataStart)]);
    const isOpen = (field: number): boolean => {
      const column = request.fileSchema.fields[plan.columns[field]];
      const isFractional = FRACTIONALS.has(column?.type.kind);
      // Between commas, a point is the decimal mark unless something says otherwise.
      const isPointByDefault =
        (plan.spellings[field].decimalMark ?? POINT) === POINT && separatorText(plan.dialect) === ",";
      return isFractional && !isPointByDefault;
    };
    this.openFields = isMarkKnown ? [] : [...plan.columns.keys()].filter(isOpen);
  }

  /** Whether it is worth trying to read a file by this plan. */
  mayFit({ path, size }: ReadableFile): boolean {
    return size <= MAX_FILE_BYTES && size > this.head.length && isEngineOutput(path) === isEngineOutput(this.path);
  }

  /** All the rows of a file, and the cells of its first records; or `undefined` if it needs detection of its own. */
  async read(
    file: ReadableFile,
    decoder: BatchDecoder,
  ): Promise<{ batch: Batch; firstRecords: (readonly string[])[] } | undefined> {
    const { head } = this;
    const { window } = decoder;
    if (!(await window.fillWith(file))) return undefined;
    const text = bufferOf(window.bytes).subarray(head.length, file.size);
    if (head.compare(window.bytes, 0, head.length) !== 0 || !isUtf8(text) || hasInnerMark(text)) return undefined;
    window.position = head.length;
    const batch = decoder.plainBatch();
    if (batch === undefined) return undefined;
    const records = sampleRecords(window, this.planned.plan.dialect, head.length, FIRST_RECORDS);
    const firstRecords = records.map(({ cells }) => cells);
    const showsMark = (field: number): boolean => firstRecords.some((cells) => SURE_FRACTION.test(cells[field]));
    return this.openFields.every(showsMark) ? { batch, firstRecords } : undefined;
  }
}
