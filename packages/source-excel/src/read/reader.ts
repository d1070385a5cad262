import {
  type Context,
  type DataType,
  type DecodedBatch,
  type DecodeRequest,
  type FormatReader,
  MillraceError,
  malformedPolicy,
  type ReadableFile,
  type ScanContext,
  type Settings,
  type StructType,
} from "@millrace/core/connector";
import { type Expected, mapColumns, valueRulesOf } from "@millrace/inference";
import type { ReadOptions } from "../options.js";
import { checkCellTypes } from "../schema.js";
import { BatchBuilder, type Placement, type Rules } from "./batch-builder.js";
import { Inference } from "./inference.js";
import { detectLayout, type Layout } from "./layout.js";
import { isBlankRow, OpenSheet } from "./open-sheet.js";
import { mergeWarnings, sheetWarnings } from "./warnings.js";

export class ExcelReader implements FormatReader {
  private readonly rules: Rules & { readonly settings: Settings };
  private readonly inference: Inference;

  constructor(options: ReadOptions, settings: Settings) {
    if (options.sheet !== undefined && options.range?.sheet !== undefined) {
      throw new MillraceError("INVALID_OPTION", "both sheet and range name a sheet.", {
        hint: "Leave out one of the two names.",
      });
    }
    // Spark has no reader of workbooks whose defaults could be followed.
    const own = { ...settings, defaults: "millrace" } as const;
    this.rules = {
      ...valueRulesOf(options, own, "decimalSeparator"),
      options,
      settings,
      policy: malformedPolicy(options, own),
    };
    this.inference = new Inference(settings.caseSensitive, options.inferSchema ?? true);
  }

  readonly checkSchema = checkCellTypes;

  /** Each file gives its columns as text, and `completeSchema` their types. */
  widen(type: DataType): DataType {
    return type;
  }

  async inferSchema(file: ReadableFile, context: Context): Promise<StructType | undefined> {
    const { names } = this.inference;
    const sheet = await OpenSheet.open(file, this.rules.options, context);
    const layout = await this.layoutOf(sheet, file.path, names.length > 0 ? { names } : undefined, context);
    return this.inference.add(sheet, file.path, layout);
  }

  completeSchema(): StructType {
    return this.inference.complete();
  }

  findings(): ReadonlyMap<string, Layout> | undefined {
    return this.inference.layouts.size > 0 ? this.inference.layouts : undefined;
  }

  async *decode(
    file: ReadableFile,
    _piece: unknown,
    request: DecodeRequest,
    context: ScanContext,
  ): AsyncGenerator<DecodedBatch> {
    const { options, notices } = this.rules;
    const { fields } = request.fileSchema;
    const sheet = await OpenSheet.open(file, options, context);
    const inferred = (request.findings as ReadonlyMap<string, Layout> | undefined)?.get(file.path);
    const layout =
      inferred ?? (await this.layoutOf(sheet, file.path, { names: fields.map(({ name }) => name), fields }, context));
    const builder = new BatchBuilder(request.schema.fields, this.place(layout, request), this.rules, context.metrics);
    const keepsBlankRows = !(options.skipBlankRows ?? !sheet.workbook.isOwn);
    const ready: DecodedBatch[] = [];
    let nextRow = layout.firstDataRow;
    const steps = sheet.steps((row) => {
      if (row.number < layout.firstDataRow || (!keepsBlankRows && isBlankRow(row))) return true;
      // A sheet need not store its blank rows.
      for (; keepsBlankRows && nextRow < row.number; nextRow++) {
        builder.addBlank();
        if (builder.isFull) ready.push(builder.take());
      }
      nextRow++;
      builder.add(row);
      if (builder.isFull) ready.push(builder.take());
      return ready.length === 0;
    });
    for await (const _ of steps) {
      notices.report(file.path, context);
      yield* ready.splice(0);
    }
    for (const warning of mergeWarnings(sheet, layout, file.path, options)) context.warn(warning);
    if (builder.length > 0) yield builder.take();
  }

  private async layoutOf(
    sheet: OpenSheet,
    path: string,
    expected: Expected | undefined,
    context: Context,
  ): Promise<Layout> {
    const { options } = this.rules;
    const { layout, warnings } = await detectLayout(sheet, path, options, expected);
    for (const warning of [...(await sheetWarnings(sheet, path, options)), ...warnings]) context.warn(warning);
    return layout;
  }

  private place(layout: Layout, { schema, fileSchema, findings }: DecodeRequest): Placement {
    const mapping = mapColumns(layout, fileSchema.fields, findings !== undefined, this.rules);
    const columnOfName = new Map(
      mapping.columns.map((index, at) => [fileSchema.fields[index]?.name, layout.firstColumn + at]),
    );
    return {
      first: layout.firstColumn,
      end: layout.firstColumn + mapping.columns.length,
      columns: schema.fields.map(({ name }) => columnOfName.get(name) ?? -1),
      corruptIndex: schema.fields.findIndex(({ name }) => name === fileSchema.fields[mapping.corruptColumn]?.name),
      keepsCorruptText: mapping.corruptColumn >= 0,
    };
  }
}
