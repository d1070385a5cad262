import { type Context, type Field, type StructType, structType, type TextFile } from "@millrace/core/connector";
import {
  columnNames,
  columnWarning,
  Evidence,
  hasConflict,
  nameKey,
  type Spelling,
  settled,
  spellingOf,
  TIME,
  Trait,
  typeOf,
  withFileSpelling,
} from "@millrace/inference";
import type { Layout } from "../detect/layout.js";
import { separatorText } from "../read/dialect.js";
import type { Rules } from "../read/rules.js";
import { type Surveyor, Tally } from "./survey.js";

/** What inference hands to the scans, beside the schema. Plain data. */
export interface Findings {
  /** For each column of the schema; unset if the files differ in that. */
  readonly spellings: readonly Spelling[] | undefined;
  /** Whether every byte was read, so that every warning about the text has been given. */
  readonly isComplete: boolean;
  /** Unset if the files differ in that. */
  readonly hasHeader: boolean | undefined;
}

/** One file of a load. */
export interface InferredFile {
  readonly size: number;
  readonly layout: Layout;
  /** The tally of all its records, if other threads have made it. */
  readonly surveyed: Tally | undefined;
  openText(): Promise<TextFile>;
}

interface Column {
  readonly name: string;
  readonly evidence: Evidence;
  isKept: boolean;
}

function textField(name: string): Field {
  return { name, type: { kind: "string" }, nullable: true };
}

/** Gathers the types of the columns over all the files of one load. */
export class Inference {
  findings: Findings | undefined;
  private readonly columns = new Map<string, Column>();
  /** The names of the first file without a header; under Spark's defaults, of the first file. */
  private firstNames: string[] | undefined;
  private readonly headerVerdicts = new Set<boolean>();
  private separator = "";
  private hasMalformed = false;
  private context: Context | undefined;

  constructor(
    private readonly rules: Rules,
    private readonly surveyor: Surveyor,
  ) {}

  get names(): string[] {
    return [...this.columns.values()].filter(({ isKept }) => isKept).map(({ name }) => name);
  }

  private get infersTypes(): boolean {
    return this.rules.options.inferSchema ?? !this.rules.isSpark;
  }

  /** Whether every value of every file is looked at. */
  get readsAll(): boolean {
    return this.infersTypes && (this.rules.options.samplingRatio ?? 1) === 1;
  }

  /** Gives the columns that other files must have too. Their types come with `complete`. */
  async add({ openText, size, layout, surveyed }: InferredFile, context: Context): Promise<StructType> {
    const { options, settings, isSpark } = this.rules;
    const isByPosition = options.enforceSchema ?? isSpark;
    const ownNames = columnNames(layout.header, layout.width, settings.caseSensitive);
    const names = isByPosition ? (this.firstNames ?? ownNames) : ownNames;
    const tally = surveyed ?? new Tally(layout);
    const ratio = options.samplingRatio ?? 1;
    const mostBytes = ratio < 1 ? ratio * size : Infinity;
    if (this.infersTypes && surveyed === undefined) {
      await this.surveyor.survey(tally, await openText(), context, { mostBytes });
    }
    this.context = context;
    this.headerVerdicts.add(layout.header !== undefined);
    this.separator = separatorText(layout.dialect);
    this.hasMalformed ||= tally.hasMalformed;

    const keptWidth = Math.max(layout.namedWidth, tally.traits.findLastIndex((traits) => traits !== 0) + 1);
    const spelled = withFileSpelling(tally.traits, this.separator === ",", this.rules.dateOrder);
    const merged: Evidence[] = [];
    for (const [index, name] of names.slice(0, layout.width).entries()) {
      const key = nameKey(name, settings.caseSensitive);
      const column = this.columns.get(key) ?? { name, evidence: new Evidence(), isKept: false };
      column.evidence.merge(
        tally.columns[index],
        hasConflict(spelled[index]) ? Trait.text : this.ownTraits(spelled[index], tally.columns[index]),
      );
      merged.push(column.evidence);
      column.isKept ||= index < keptWidth;
      this.columns.set(key, column);
    }
    if (this.infersTypes && !isSpark) await this.findTwins(merged, openText, layout, context, mostBytes);
    const required = names.slice(0, layout.namedWidth);
    if (!isByPosition && layout.header !== undefined) return structType(required.map(textField));
    this.firstNames ??= required;
    return structType(this.firstNames.map(textField));
  }

  complete(): StructType {
    const { policy, isSpark } = this.rules;
    const columns = [...this.columns.values()].filter(({ isKept }) => isKept);
    const fields = columns.map((column) => this.fieldOf(column));
    const doFilesDiffer = columns.some(
      ({ evidence }, index) => fields[index].type.kind !== "string" && hasConflict(evidence.traits),
    );
    const spellings = columns.map(({ evidence }) => spellingOf(evidence.traits));
    const hasHeader = this.headerVerdicts.size === 1 ? this.headerVerdicts.has(true) : undefined;
    this.findings = { spellings: doFilesDiffer ? undefined : spellings, isComplete: this.readsAll, hasHeader };
    const keepsText = policy.mode === "permissive" && !isSpark && this.hasMalformed;
    const addsCorrupt =
      keepsText && !fields.some(({ name }) => name.toLowerCase() === policy.corruptField.name.toLowerCase());
    return structType(addsCorrupt ? [...fields, policy.corruptField] : fields);
  }

  /** A file's settled traits. An order that no date needed is not borrowed. */
  private ownTraits(spelled: number, { traits }: Evidence): number {
    return settled(traits & Trait.orderInDoubt ? spelled : spelled & ~Trait.borrowedOrder);
  }

  /** Reads the file again for the few columns that could hold both `1.1` and `1.10`, which the survey passes over. */
  private async findTwins(
    columns: readonly Evidence[],
    openText: () => Promise<TextFile>,
    layout: Layout,
    context: Context,
    mostBytes: number,
  ): Promise<void> {
    const isWanted = columns.map((evidence) => evidence.hasUnevenZeros && evidence.looksForTwins);
    if (!isWanted.includes(true)) return;
    const tally = new Tally(layout, isWanted);
    const isDone = (): boolean => !tally.columns.some((evidence) => evidence.looksForTwins);
    await this.surveyor.survey(tally, await openText(), context, { mostBytes, isDone });
    for (const [index, evidence] of columns.entries()) if (isWanted[index]) evidence.merge(tally.columns[index], 0);
  }

  private fieldOf({ name, evidence }: Column): Field {
    const { patterns, isSpark } = this.rules;
    const traits = settled(evidence.traits);
    // A column of timestamps is read by one pattern, which its dates do not follow.
    if ((traits & TIME) === TIME && (patterns.date || patterns.timestamp)) return textField(name);
    const type = typeOf(traits, evidence.hugeDigits, isSpark);
    const warning = columnWarning(name, evidence, type, this.separator, this.rules);
    if (warning !== undefined) this.context?.warn(warning);
    return { name, type, nullable: true };
  }
}
