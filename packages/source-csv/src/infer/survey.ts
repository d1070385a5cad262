import { type Context, type TextFile, throwIfAborted } from "@millrace/core/connector";
import { Classifier, Evidence, type Observation, Trait } from "@millrace/inference";
import { checkFor, checkingReader } from "../code/checking-reader.js";
import { MOST_GENERATED_FIELDS, type RecordReader } from "../code/record-code.js";
import type { Layout } from "../detect/layout.js";
import { withLine } from "../read/faults.js";
import { readRun } from "../read/record-run.js";
import type { Rules } from "../read/rules.js";
import { INCOMPLETE, Tokenizer } from "../read/tokenizer.js";
import { Window } from "../read/window.js";
import { Nulls } from "../values/cell.js";

/** Generated code pays off only beyond this many fields. */
const FIELDS_BEFORE_GENERATING = 4096;
/** After this many records that each needed a closer look, the checks are chosen again. Doubles each time. */
const FIRST_PATIENCE = 16;
const MOST_KEPT_READERS = 32;

/** What the records of one file have shown. */
export class Tally {
  readonly columns: Evidence[];
  hasMalformed = false;

  /** With `isWanted`, only those columns are looked at, and a value that is just text does not end the looking. */
  constructor(
    readonly layout: Layout,
    private readonly isWanted?: readonly boolean[],
  ) {
    this.columns = Array.from({ length: layout.width }, () => new Evidence());
    for (const [index, evidence] of this.columns.entries())
      if (isWanted && !isWanted[index]) evidence.traits = Trait.text;
  }

  get traits(): number[] {
    return this.columns.map(({ traits }) => traits);
  }

  /** What a cell shows, or `undefined` if it is null or its column is text already. */
  observe(index: number, token: Tokenizer, nulls: Nulls, classifier: Classifier): Observation | undefined {
    if (this.columns[index].traits & Trait.text || nulls.isNullValue(token)) return undefined;
    const seen = classifier.observe(token);
    return this.isWanted && seen.traits & Trait.text ? undefined : seen;
  }
}

/** How much of a file to look at. */
interface Extent {
  readonly mostBytes?: number;
  /** With this, no value is passed over, and the survey ends as soon as it gives true. */
  readonly isDone?: () => boolean;
}

/** Looks at every value of files. Its generated code passes over those that tell nothing new. */
export class Surveyor {
  private readonly classifier: Classifier;
  private readonly nulls: Nulls;
  private readonly window: Window;
  private readonly readers = new Map<string, RecordReader>();
  private current: { readonly tally: Tally; readonly token: Tokenizer } | undefined;
  private fieldsSeen = 0;

  constructor(private readonly rules: Rules) {
    this.classifier = new Classifier(rules);
    this.nulls = new Nulls(rules);
    this.window = new Window(rules.dialect.quote);
  }

  /** Tallies the first records, which detection has read already. */
  glance(tally: Tally, sample: Window, records: number): void {
    const token = new Tokenizer(sample, tally.layout.dialect);
    sample.position = tally.layout.dataStart;
    for (let left = records; left > 0 && sample.position < sample.limit; left--) {
      if (!this.takeRecord(tally, sample, token)) break;
    }
  }

  /** Tallies the file, or at least as much of it as `extent` says. */
  async survey(tally: Tally, text: TextFile, context: Context, extent: Extent = {}): Promise<void> {
    if (this.current !== undefined) return new Surveyor(this.rules).survey(tally, text, context, extent);
    const { mostBytes = Infinity, isDone } = extent;
    const quickReader = (): RecordReader | undefined => (isDone === undefined ? this.readerFor(tally) : undefined);
    const { window } = this;
    const { dialect, dataStart } = tally.layout;
    const token = new Tokenizer(window, dialect);
    this.current = { tally, token };
    let patience = FIRST_PATIENCE;
    const stream = text.stream();
    try {
      await window.open(stream, dataStart);
      while (!window.isAtEnd && window.offset + window.position <= dataStart + mostBytes && !isDone?.()) {
        throwIfAborted(context.signal);
        await window.refill(stream);
        token.singleLinesUntil = 0;
        let read = window.offset > dataStart ? quickReader() : undefined;
        for (let looks = 0; window.position < window.limit; looks++) {
          if (looks === patience) {
            read = quickReader();
            patience *= 2;
          }
          if (read !== undefined) readRun(read, window, token, dialect, 0, window.limit);
          if (window.position === window.limit || !this.takeRecord(tally, window, token)) break;
        }
      }
    } catch (error) {
      throw await withLine(error, text, window);
    } finally {
      this.current = undefined;
      await stream.close();
    }
  }

  /** False if the record is not whole yet. A malformed one tells nothing, save under Spark's defaults. */
  private takeRecord(tally: Tally, window: Window, token: Tokenizer): boolean {
    const start = window.position;
    window.position = token.afterSkippedLine(start);
    if (window.position > start) return true;
    const { width, namedWidth } = tally.layout;
    const found: { evidence: Evidence; seen: Observation; text: string }[] = [];
    let count = 0;
    let isBroken = false;
    const end = token.record(start, (index) => {
      count++;
      isBroken ||= token.isBroken;
      const seen = index < width ? tally.observe(index, token, this.nulls, this.classifier) : undefined;
      if (seen === undefined) return;
      const evidence = tally.columns[index];
      if (evidence.isNews(seen) || (seen.places > 0 && evidence.looksForTwins))
        found.push({ evidence, seen, text: token.value() });
    });
    if (end === INCOMPLETE) return false;
    this.fieldsSeen += count;
    const isMalformed = isBroken || count < namedWidth || count > width;
    tally.hasMalformed ||= isMalformed;
    if (isBroken && token.splitsIntoLines(start, end)) return true;
    if (!isMalformed || this.rules.isSpark) for (const { evidence, seen, text } of found) evidence.add(seen, text);
    window.position = end;
    return true;
  }

  private readonly generalField = (index: number, at: number): number => {
    if (this.current === undefined) return -1;
    const { tally, token } = this.current;
    const end = token.field(at);
    if (end === INCOMPLETE || token.isBroken) return -1;
    const seen = tally.observe(index, token, this.nulls, this.classifier);
    return seen !== undefined && tally.columns[index].isNews(seen) ? -1 : end;
  };

  private readerFor({ columns, layout }: Tally): RecordReader | undefined {
    if (this.fieldsSeen < FIELDS_BEFORE_GENERATING || columns.length > MOST_GENERATED_FIELDS) return undefined;
    const { bytes } = this.window;
    const { dialect } = layout;
    const checks = columns.map(checkFor);
    const key = JSON.stringify([bytes.length, dialect, checks]);
    let read = this.readers.get(key);
    if (read === undefined) {
      if (this.readers.size === MOST_KEPT_READERS) this.readers.clear();
      read = checkingReader({ bytes, dialect, padding: 0, generalField: this.generalField }, checks, this.rules);
      this.readers.set(key, read);
    }
    return read;
  }
}
