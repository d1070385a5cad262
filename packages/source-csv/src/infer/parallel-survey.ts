// Inference on all threads. A file's layout depends on the columns that the files before it have shown, which no
// other thread knows. So each task assumes that those are the first file's columns, and returns the layout that it
// went by. Where the assumption turns out to have changed the layout, the file is surveyed again in its turn.
import type { ByteRange, Context, FormatSurvey, ReadableFile, StructType } from "@millrace/core/connector";
import { columnNames, type Expected } from "@millrace/inference";
import { detectLayout, type Layout } from "../detect/layout.js";
import { openCsvText } from "../read/open-text.js";
import type { Rules } from "../read/rules.js";
import { splitFile } from "../read/split.js";
import { type PlainTally, type Surveyor, Tally } from "./survey.js";

interface SurveyTask {
  readonly expected: Expected | undefined;
  /** For a part of a file. Without it the task is the whole file. */
  readonly part?: { readonly layout: Layout; readonly range: ByteRange };
}

/** What one task has found. Plain data. */
export interface SurveyResult {
  readonly expected: Expected | undefined;
  readonly layout: Layout | undefined;
  readonly tally: PlainTally | undefined;
}

/** What a file's header is judged against: the names so far, or else the columns last written to the folder. */
export function expectedColumns(names: readonly string[], written: StructType | undefined): Expected | undefined {
  if (names.length > 0) return { names };
  return written && { names: written.fields.map(({ name }) => name), fields: written.fields };
}

/** The tally of a whole file from its tasks' results, if they went by this layout. */
export function joinTallies(results: readonly SurveyResult[] | undefined, layout: Layout): Tally | undefined {
  if (results === undefined) return undefined;
  const used = results[0].layout;
  if (used !== layout && JSON.stringify(used) !== JSON.stringify(layout)) return undefined;
  const whole = new Tally(layout);
  for (const { tally } of results) if (tally !== undefined) whole.merge(tally);
  return whole;
}

/** Plans and runs the tasks of one load's inference. */
export class ParallelSurvey implements FormatSurvey<SurveyTask, SurveyResult> {
  private firstNames: readonly string[] = [];

  constructor(
    private readonly rules: Rules,
    private readonly surveyor: Surveyor,
  ) {}

  async plan(file: ReadableFile, pieceBytes: number, context: Context, written?: StructType): Promise<SurveyTask[]> {
    const { rules } = this;
    const expected = expectedColumns(this.firstNames, written);
    const isLarge = file.size > 2 * pieceBytes;
    if (!isLarge && this.firstNames.length > 0) return [{ expected }];
    const text = await openCsvText(file, rules, context);
    const { layout, sample } = await detectLayout(text, file.path, rules, expected);
    if (layout === undefined) return [];
    if (this.firstNames.length === 0) {
      this.firstNames = columnNames(layout.header, layout.width, rules.settings.caseSensitive).slice(
        0,
        layout.namedWidth,
      );
    }
    const ranges = isLarge ? await splitFile(file, text, layout, sample, pieceBytes) : undefined;
    return ranges?.map((range) => ({ expected, part: { layout, range } })) ?? [{ expected }];
  }

  async run(file: ReadableFile, { expected, part }: SurveyTask, context: Context): Promise<SurveyResult> {
    const text = await openCsvText(file, this.rules, context);
    const { layout } = part ?? (await detectLayout(text, file.path, this.rules, expected));
    if (layout === undefined) return { expected, layout, tally: undefined };
    const tally = new Tally(layout);
    await this.surveyor.survey(tally, text, context, { range: part?.range });
    return { expected, layout, tally: { columns: tally.columns, hasMalformed: tally.hasMalformed } };
  }
}
