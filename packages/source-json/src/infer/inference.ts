import type { Warning } from "@millrace/core";
import { type MalformedPolicy, type StructType, structType } from "@millrace/core/connector";
import { isFullDate, losesDigits } from "@millrace/inference";
import { type KernelZone, kernelZone, type RecordGap, Seen } from "@millrace/kernels";
import { type Reading, saysNull, trimToken } from "../read/conversions.js";
import type { Pass } from "../read/pass.js";
import { type TimeReader, timeReader } from "../read/times.js";
import type { Fault } from "../syntax/fault.js";
import { KeyIndex } from "../syntax/key-index.js";
import { advance, type RecordVisitor } from "../syntax/records.js";
import type { Shape } from "./shape.js";
import { type PlainShape, ShapeTree } from "./shape-tree.js";
import { byName, fieldsOf, MOST_DIGITS, roundingWarnings } from "./shape-type.js";

/** A double holds every integer that is written with no more bytes than this. */
const EXACT_DIGITS = 15;
/** No longer text is taken for a null word, even with spaces around it. */
const LONGEST_NULL_WORD = 8;
const PLAIN_NUMBER = /^-?\d+(\.\d+)?$/;
const NUMBER = /^-?0*(\d*)(?:\.(\d+))?(?:[eE](.*))?$/;

/** What inference has found in some records. Plain data. */
export interface Survey {
  readonly shapes: readonly PlainShape[];
  readonly hasRecords: boolean;
  readonly hasMalformed: boolean;
}

/** Gathers the shapes of the records of any number of files. A kernel passes over the records that are no news. */
export class Inference implements RecordVisitor {
  private readonly tree: ShapeTree;
  private readonly zone: KernelZone;
  private readonly readTimestamp: TimeReader | undefined;
  private readonly scratch = new Int32Array(2);
  private objects = 0;
  private hasRecords = false;
  private hasMalformed = false;
  private pass!: Pass;

  constructor(
    readonly reading: Reading,
    private readonly policy: MalformedPolicy,
  ) {
    const { arena } = reading.scanner.window;
    this.tree = new ShapeTree(arena, reading.settings.caseSensitive);
    this.zone = kernelZone(arena, reading.rules.zone);
    this.readTimestamp = reading.options.inferTimestamp ? timeReader("timestamp", reading) : undefined;
  }

  /** Adds all the records of a pass. */
  async addPass(pass: Pass): Promise<void> {
    this.pass = pass;
    while (await pass.advance()) {
      let hasMore = true;
      while (hasMore) hasMore = advance(pass.records, this.reading.scanner, this);
    }
  }

  /** Adds what another inference has found in later records. */
  addSurvey({ shapes, hasRecords, hasMalformed }: Survey): void {
    this.tree.merge(shapes);
    this.hasRecords ||= hasRecords;
    this.hasMalformed ||= hasMalformed;
  }

  toSurvey(): Survey {
    return { shapes: this.tree.toPlain(), hasRecords: this.hasRecords, hasMalformed: this.hasMalformed };
  }

  /** `undefined` while there has been no record. */
  schema(): StructType | undefined {
    if (!this.hasRecords && !this.hasMalformed) return undefined;
    const { corruptField, mode } = this.policy;
    const fields = fieldsOf([this.tree.root], this.reading);
    if (!this.hasMalformed || mode !== "permissive") return structType(fields);
    return structType([...fields.filter(({ name }) => name !== corruptField.name), corruptField].sort(byName));
  }

  /** What the schema loses of the values that were seen. */
  warnings(): Warning[] {
    const schema = this.schema();
    return schema === undefined || this.reading.rules.isSpark ? [] : roundingWarnings([this.tree.root], schema, "");
  }

  takeRun(start: number, gap: RecordGap): void {
    const { scanner, rules } = this.reading;
    const { kernels, memory } = scanner.window.arena;
    const { address, offsetOfDay } = this.zone;
    const zone = rules.patterns.timestamp === undefined ? address : 0;
    memory.withCallbacks({ offsetOfDay }, () => kernels.passKnownRecords(this.tree.root.address, start, gap, zone));
    this.hasRecords ||= kernels.jsonRunEnd() !== 0;
  }

  /** Where the job goes on after a malformed record, that must leave no trace: so nothing is noted before `accept`. */
  read(): void {
    if (this.policy.mode === "failFast") this.addMembers(this.tree.root);
    else this.reading.scanner.finish("object");
  }

  accept(start: number): void {
    this.hasRecords = true;
    if (this.policy.mode === "failFast") return;
    this.reading.scanner.moveTo(start);
    this.addValue(this.tree.root);
  }

  reject(fault: Fault): void {
    if (this.policy.mode === "failFast") throw this.pass.error(fault);
    this.hasMalformed = true;
  }

  remark(fault: Fault): void {
    this.pass.remark(fault);
  }

  private addValue(shape: Shape): void {
    const { scanner } = this.reading;
    const token = scanner.next();
    switch (token) {
      case "string":
        if ((shape.seen & Seen.String) === 0) shape.seen |= this.kindOfString(shape);
        break;
      case "integer":
        shape.seen |= scanner.end - scanner.start <= EXACT_DIGITS ? Seen.Long : this.kindOfLongInteger(shape);
        break;
      case "fraction":
        if (shape.rounded === undefined && scanner.end - scanner.start > EXACT_DIGITS && losesDigits(scanner))
          shape.rounded = scanner.string();
        if ((shape.seen & Seen.Double) === 0) shape.seen |= this.measure(shape) ? Seen.Fraction : Seen.Double;
        break;
      case "nonFinite":
        shape.seen |= Seen.Double;
        break;
      case "true":
      case "false":
        shape.seen |= Seen.Boolean;
        break;
      case "object":
        this.addMembers(shape);
        break;
      case "array":
        shape.seen |= Seen.Array;
        this.addElements(this.tree.elementOf(shape));
        break;
    }
    this.tree.publish(shape);
  }

  private addElements(element: Shape): void {
    const { scanner } = this.reading;
    for (let more = scanner.nextElement(true); more; more = scanner.nextElement(false)) this.addValue(element);
  }

  private addMembers(shape: Shape): void {
    const { scanner } = this.reading;
    const object = ++this.objects;
    shape.seen |= Seen.Object;
    shape.keys ??= new KeyIndex(scanner, (name) => this.tree.memberOf(shape, name));
    this.tree.publish(shape);
    const { keys } = shape;
    for (let member = keys.next(true); member; member = keys.next(false)) {
      const { namesakes } = member;
      if (namesakes.lastObject === object && namesakes.lastMember !== member) namesakes.areDistinct = true;
      namesakes.lastObject = object;
      namesakes.lastMember = member;
      this.addValue(member);
    }
  }

  private kindOfString(shape: Shape): number {
    const { scanner, options, settings } = this.reading;
    const length = scanner.end - scanner.start;
    if (length === 0) return Seen.EmptyString;
    const mayBeDecimal = options.prefersDecimal && length <= MOST_DIGITS + 2 && PLAIN_NUMBER.test(scanner.string());
    if (mayBeDecimal && this.measure(shape)) return Seen.Fraction | Seen.QuotedNumber;
    if (this.isTimestamp()) return Seen.Timestamp;
    return settings.defaults !== "spark" && length <= LONGEST_NULL_WORD && saysNull(scanner)
      ? Seen.NullWord
      : Seen.String;
  }

  /** Spark takes whatever CAST reads, and so a postal code for a year. */
  private isTimestamp(): boolean {
    const { scanner, rules } = this.reading;
    if (!this.readTimestamp?.(this.scratch, 0)) return false;
    if (rules.isSpark) return true;
    if (rules.patterns.timestamp?.readTimestamp(scanner.text, scanner.start, scanner.end, rules.zone, this.scratch, 0))
      return true;
    trimToken(scanner);
    return isFullDate(scanner);
  }

  private kindOfLongInteger(shape: Shape): number {
    const text = this.reading.scanner.string();
    const digits = text.replace(/^-?0*/, "").length;
    shape.wholeDigits = Math.max(shape.wholeDigits, digits);
    if (digits > MOST_DIGITS) return Seen.HugeInteger;
    const value = BigInt(text);
    if (BigInt.asIntN(64, value) !== value) return Seen.HugeInteger;
    return Number.isSafeInteger(Number(value)) ? Seen.Long : Seen.WideLong;
  }

  /** Notes the digits of the last number. False if no decimal holds it. */
  private measure(shape: Shape): boolean {
    const [, whole, places = "", exponent = "0"] = NUMBER.exec(this.reading.scanner.string()) ?? [];
    const wholeDigits = Math.max(0, whole.length + Number(exponent));
    const scale = Math.max(0, places.length - Number(exponent));
    if (wholeDigits + scale > MOST_DIGITS) return false;
    shape.wholeDigits = Math.max(shape.wholeDigits, wholeDigits);
    shape.scale = Math.max(shape.scale, scale);
    return true;
  }
}
