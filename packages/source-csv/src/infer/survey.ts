import { type ByteRange, type Context, type TextFile, throwIfAborted } from "@millrace/core/connector";
import { Classifier, Evidence, type Observation, Trait } from "@millrace/inference";
import { Arena } from "@millrace/kernels";
import type { Layout } from "../detect/layout.js";
import { withLine } from "../read/faults.js";
import { RecordKernel, suitsKernel } from "../read/record-kernel.js";
import type { Rules } from "../read/rules.js";
import { INCOMPLETE, Tokenizer } from "../read/tokenizer.js";
import { Window } from "../read/window.js";
import { Nulls } from "../values/cell.js";
import { newCheck, updateCheck } from "./value-checks.js";

/** Small enough to stay in the processor's cache from the read to the checks. */
const WINDOW_BYTES = 2 ** 19;

/** A tally as plain data, as it comes from another thread. */
export type PlainTally = Pick<Tally, "columns" | "hasMalformed">;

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

  /** Adds the tally of later records. */
  merge(later: PlainTally): void {
    for (const [index, evidence] of this.columns.entries()) evidence.merge(later.columns[index]);
    this.hasMalformed ||= later.hasMalformed;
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
  /** Whole records. Without it, the survey starts at the first record of the file. */
  readonly range?: ByteRange | undefined;
  readonly mostBytes?: number;
  /** With this, no value is passed over, and the survey ends as soon as it gives true. */
  readonly isDone?: () => boolean;
}

/** The kernel that passes over values which are no news, and the way to tell it of a column's new evidence. */
interface Checker {
  readonly kernel: RecordKernel;
  update(index: number): void;
}

/** Looks at every value of files. The kernel passes over the values that tell nothing new. */
export class Surveyor {
  private readonly classifier: Classifier;
  private readonly nulls: Nulls;

  constructor(private readonly rules: Rules) {
    this.classifier = new Classifier(rules);
    this.nulls = new Nulls(rules);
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
    const { range, mostBytes = Infinity, isDone } = extent;
    const { dialect } = tally.layout;
    const dataStart = range === undefined ? tally.layout.dataStart : 0;
    const arena = new Arena();
    const window = new Window(dialect.quote, WINDOW_BYTES, arena);
    const token = new Tokenizer(window, dialect);
    const stream = text.stream(range);
    try {
      const usesKernel = isDone === undefined && suitsKernel(dialect, this.rules);
      const checker = usesKernel ? this.newChecker(arena, tally, window, token) : undefined;
      await window.start(stream, dataStart);
      while (!window.isAtEnd && window.offset + window.position <= dataStart + mostBytes && !isDone?.()) {
        throwIfAborted(context.signal);
        await window.refill(stream);
        token.singleLinesUntil = 0;
        while (window.position < window.limit) {
          checker?.kernel.read(0, window.limit);
          if (window.position === window.limit || !this.takeRecord(tally, window, token, checker)) break;
        }
      }
    } catch (error) {
      throw await withLine(error, text, window, range);
    } finally {
      await stream.close().finally(() => arena.release());
    }
  }

  private newChecker(arena: Arena, tally: Tally, window: Window, token: Tokenizer): Checker {
    const { rules, nulls, classifier } = this;
    const columns = tally.columns.map(() => newCheck(arena));
    const update = (index: number): void => updateCheck(arena, columns[index], tally.columns[index], rules);
    for (const index of columns.keys()) update(index);
    const takeField = (index: number): boolean => {
      const seen = tally.observe(index, token, nulls, classifier);
      return seen === undefined || !tally.columns[index].isNews(seen);
    };
    const source = { window, token, dialect: tally.layout.dialect, nulls, columns, padding: 0, takeField };
    return { kernel: new RecordKernel(arena, source, rules), update };
  }

  /** False if the record is not whole yet. A malformed one tells nothing, save under Spark's defaults. */
  private takeRecord(tally: Tally, window: Window, token: Tokenizer, checker?: Checker): boolean {
    const start = window.position;
    window.position = token.afterSkippedLine(start);
    if (window.position > start) return true;
    const { width, namedWidth } = tally.layout;
    const found: { index: number; seen: Observation; text: string }[] = [];
    let count = 0;
    let isBroken = false;
    const end = token.record(start, (index) => {
      count++;
      isBroken ||= token.isBroken;
      const seen = index < width ? tally.observe(index, token, this.nulls, this.classifier) : undefined;
      if (seen === undefined) return;
      const evidence = tally.columns[index];
      if (evidence.isNews(seen) || (seen.places > 0 && evidence.looksForTwins))
        found.push({ index, seen, text: token.value() });
    });
    if (end === INCOMPLETE) return false;
    const isMalformed = isBroken || count < namedWidth || count > width;
    tally.hasMalformed ||= isMalformed;
    if (isBroken && token.splitsIntoLines(start, end)) return true;
    if (!isMalformed || this.rules.isSpark) {
      for (const { index, seen, text } of found) {
        tally.columns[index].add(seen, text);
        checker?.update(index);
      }
    }
    window.position = end;
    return true;
  }
}
