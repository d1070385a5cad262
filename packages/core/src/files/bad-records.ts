// The options `badRecordsPath` and `maxBadRecords`. Each piece of a file writes its bad records to files of its own, named
// for what was read. So a second action, or a job that is run again, writes the same files and repeats no record.
import type { Context } from "../connector/context.js";
import type { DataFile } from "../connector/data-file.js";
import type { FileFormat } from "../connector/file-format.js";
import type { ByteRange } from "../connector/file-system.js";
import { type Options, option, parseOptions } from "../connector/options.js";
import type { BadRecord, Quarantine, QuarantinedText } from "../connector/quarantine.js";
import type { LoadRequest } from "../connector/source.js";
import type { StructType } from "../types/data-type.js";
import { MillraceError } from "../types/errors.js";
import { redactUrls } from "../types/redact-urls.js";
import { FILE_READ_OPTIONS } from "./file-options.js";
import { isVisibleWithin, joinPath } from "./paths.js";
import { lineBreaksBefore } from "./text/line-breaks.js";

/** The characters of records that go to one file. Finding their lines reads the piece again, so it is large. */
const FILE_CHARACTERS = 8 * 2 ** 20;
/** About what a record takes beside its text. */
const RECORD_CHARACTERS = 100;

/** What all the threads of a scan share. Plain data. */
export interface QuarantineSpec {
  readonly folder: string;
  readonly maxRecords: number;
  /** One number in shared memory. */
  readonly count: Int32Array;
  /** What decides, beside the file, which records are bad. */
  readonly rules: string;
}

/** The request as the format's reader is to get it, which drops what the quarantine takes. */
export async function withQuarantineOptions(
  format: FileFormat,
  request: LoadRequest,
  { fileSystem }: Context,
): Promise<Options> {
  const { badRecordsPath, maxBadRecords } = parseOptions(FILE_READ_OPTIONS, request.options);
  if (badRecordsPath === undefined && maxBadRecords === undefined) return request.options;
  if (!format.reportsBadRecords) {
    throw new MillraceError("UNSUPPORTED_FEATURE", `${format.name} has no records to put in a badRecordsPath.`, {
      hint: "To pass over damaged files, set ignoreCorruptFiles.",
    });
  }
  if (!badRecordsPath) throw new MillraceError("INVALID_OPTION", 'option "maxBadRecords" needs a badRecordsPath.');
  const { mode = "dropMalformed" } = parseOptions({ mode: option.text() }, request.options);
  if (mode.toLowerCase() !== "dropmalformed") {
    throw new MillraceError("INVALID_OPTION", `badRecordsPath cannot go with the mode "${mode}".`, {
      hint: "Leave out mode.",
    });
  }
  const folder = fileSystem.resolve(badRecordsPath);
  if (request.paths.some((path) => isVisibleWithin(folder, fileSystem.resolve(path)))) {
    throw new MillraceError("INVALID_PATH", "the badRecordsPath lies inside the folder that is read.", {
      file: folder,
      hint: "Choose a folder outside that one.",
    });
  }
  // Workers get only the plugins that are loaded.
  await fileSystem.objectStore?.(folder);
  return { ...request.options, mode, badRecordsPath: folder };
}

/** For one scan, if its options ask for a quarantine. */
export function quarantineSpec(options: Options, schema: StructType): QuarantineSpec | undefined {
  const { badRecordsPath: folder, maxBadRecords: maxRecords = Infinity } = parseOptions(FILE_READ_OPTIONS, options);
  if (folder === undefined) return undefined;
  const others = Object.entries(options).filter(([name]) => name.toLowerCase() !== "maxbadrecords");
  return {
    folder,
    maxRecords,
    count: new Int32Array(new SharedArrayBuffer(4)),
    rules: JSON.stringify([schema, others.map(String)]),
  };
}

/** The bad records of one piece of a file. */
export class PieceQuarantine implements Quarantine {
  private text: QuarantinedText | undefined;
  private piece: ByteRange | undefined;
  private records: BadRecord[] = [];
  private characters = 0;
  private filesWritten = 0;

  constructor(
    private readonly spec: QuarantineSpec,
    private readonly file: DataFile,
    private readonly context: Context,
  ) {}

  start(text: QuarantinedText, piece: ByteRange | undefined): void {
    this.text = text;
    this.piece = piece;
  }

  add(record: BadRecord): void {
    const { count, maxRecords, folder } = this.spec;
    this.records.push(record);
    this.characters += record.text.length + RECORD_CHARACTERS;
    if (Atomics.add(count, 0, 1) < maxRecords) return;
    const reason = `there are more than ${maxRecords} bad records. One of them: ${record.reason}`;
    const hint = `Those that were found are in ${folder}. Mend the data or the schema, or raise maxBadRecords.`;
    throw new MillraceError("TOO_MANY_BAD_RECORDS", reason, { column: record.column, hint });
  }

  async relieve(): Promise<void> {
    if (this.characters >= FILE_CHARACTERS) await this.flush();
  }

  /** Writes the records that are waiting. */
  async flush(): Promise<void> {
    const { records, text, piece } = this;
    if (records.length === 0 || text === undefined) return;
    this.records = [];
    this.characters = 0;
    const firstLine = await text.lineAt(0, piece);
    const breaks = await lineBreaksBefore(
      text.stream(piece),
      records.map(({ offset }) => offset),
    );
    const file = redactUrls(this.file.path);
    const lines = records.map(({ column = null, reason, text: own }, index) =>
      JSON.stringify({ file, line: firstLine + breaks[index], column, reason, text: own }),
    );
    await this.store(Buffer.from(`${lines.join("\n")}\n`)).catch((cause: MillraceError) => {
      // Such a failure must not pass for a missing or damaged input file, which options can skip.
      const reason = `the bad records cannot be written: ${cause.reason ?? cause.message}`;
      throw new MillraceError("BAD_RECORDS_NOT_WRITTEN", reason, { file: this.spec.folder, hint: cause.hint, cause });
    });
  }

  /** An earlier action may have stopped before the piece's end, and left fewer records under the name. */
  private async store(bytes: Uint8Array): Promise<void> {
    const { spec, file, piece } = this;
    const { fileSystem } = this.context;
    const identity = JSON.stringify([file.path, file.size, file.modified, piece?.start, piece?.end, spec.rules]);
    const hash = process.getBuiltinModule("node:crypto").createHash("sha256").update(identity).digest("hex");
    const path = joinPath(spec.folder, `bad-${hash.slice(0, 24)}-${this.filesWritten++}.json`);
    await fileSystem.makeDirectory(spec.folder);
    if (await fileSystem.putIfAbsent(path, bytes)) return;
    if (((await fileSystem.stat(path))?.size ?? 0) >= bytes.length) return;
    await fileSystem.remove(path);
    await fileSystem.putIfAbsent(path, bytes);
  }
}
