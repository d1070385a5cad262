import type { Warning } from "@millrace/core";
import { type MalformedPolicy, MillraceError, type StructType, structType } from "@millrace/core/connector";
import { isFullDate, losesDigits } from "@millrace/inference";
import { type Reading, saysNull, trimToken } from "../read/conversions.js";
import type { Pass } from "../read/pass.js";
import { type TimeReader, timeReader } from "../read/times.js";
import { MINUS, NINE, POINT, ZERO } from "../syntax/bytes.js";
import type { Fault } from "../syntax/fault.js";
import { KeyIndex } from "../syntax/key-index.js";
import type { RecordVisitor } from "../syntax/records.js";
import { type Member, SEEN, Shape } from "./shape.js";
import { byName, fieldsOf, MOST_DIGITS, roundingWarnings } from "./shape-type.js";

const MOST_FIELDS = 20_480;
/** A double holds every integer that is written with no more bytes than this. */
const EXACT_DIGITS = 15;
/** No longer text is taken for a null word, even with spaces around it. */
const LONGEST_NULL_WORD = 8;
const PLAIN_NUMBER = /^-?\d+(\.\d+)?$/;
const NUMBER = /^-?0*(\d*)(?:\.(\d+))?(?:[eE](.*))?$/;

/** Gathers the shapes of all the records of any number of files. */
export class Inference implements RecordVisitor {
  private readonly root = new Shape();
  private readonly readTimestamp: TimeReader | undefined;
  private readonly scratch = new Int32Array(2);
  private fieldCount = 0;
  private objects = 0;
  private hasRecords = false;
  private hasMalformed = false;
  private pass!: Pass;

  constructor(
    readonly reading: Reading,
    private readonly policy: MalformedPolicy,
  ) {
    this.readTimestamp = reading.options.inferTimestamp ? timeReader("timestamp", reading) : undefined;
  }

  addWindow(pass: Pass): void {
    this.pass = pass;
    const { records } = pass;
    let isWhole = true;
    while (isWhole && records.seek(this) >= 0) isWhole = records.visit(this);
  }

  /** `undefined` while there has been no record. */
  schema(): StructType | undefined {
    if (!this.hasRecords && !this.hasMalformed) return undefined;
    const { corruptField, mode } = this.policy;
    const fields = fieldsOf([this.root], this.reading);
    if (!this.hasMalformed || mode !== "permissive") return structType(fields);
    return structType([...fields.filter(({ name }) => name !== corruptField.name), corruptField].sort(byName));
  }

  /** What the schema loses of the values that were seen. */
  warnings(): Warning[] {
    const schema = this.schema();
    return schema === undefined || this.reading.rules.isSpark ? [] : roundingWarnings([this.root], schema, "");
  }

  /** Where the job goes on after a malformed record, that must leave no trace: so nothing is noted before `accept`. */
  read(): void {
    if (this.policy.mode === "failFast") this.addMembers(this.root);
    else this.reading.scanner.finish("object");
  }

  accept(start: number): void {
    this.hasRecords = true;
    if (this.policy.mode === "failFast") return;
    this.reading.scanner.moveTo(start);
    this.addValue(this.root);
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
        if ((shape.seen & SEEN.string) === 0) shape.seen |= this.kindOfString(shape);
        break;
      case "integer":
        shape.seen |= scanner.end - scanner.start <= EXACT_DIGITS ? SEEN.long : this.kindOfLongInteger(shape);
        break;
      case "fraction":
        if (shape.rounded === undefined && scanner.end - scanner.start > EXACT_DIGITS && losesDigits(scanner))
          shape.rounded = scanner.string();
        shape.seen |= (shape.seen & SEEN.double) === 0 ? this.kindOfFraction(shape) : 0;
        break;
      case "nonFinite":
        shape.seen |= SEEN.double;
        break;
      case "true":
      case "false":
        shape.seen |= SEEN.boolean;
        break;
      case "object":
        this.addMembers(shape);
        break;
      case "array":
        shape.seen |= SEEN.array;
        shape.element ??= new Shape();
        for (let more = scanner.nextElement(true); more; more = scanner.nextElement(false))
          this.addValue(shape.element);
        break;
    }
  }

  private addMembers(shape: Shape): void {
    const { scanner } = this.reading;
    const object = ++this.objects;
    shape.seen |= SEEN.object;
    shape.keys ??= this.keysOf(shape);
    const { keys } = shape;
    for (let member = keys.next(scanner, true); member; member = keys.next(scanner, false)) {
      const { namesakes } = member;
      if (namesakes.lastObject === object && namesakes.lastMember !== member) namesakes.areDistinct = true;
      namesakes.lastObject = object;
      namesakes.lastMember = member;
      this.addValue(member.shape);
    }
  }

  private keysOf({ fields }: Shape): KeyIndex<Member> {
    return new KeyIndex((name) => {
      const folded = this.reading.settings.caseSensitive ? name : name.toLowerCase();
      const namesakes = fields.get(folded) ?? { members: [], areDistinct: false, lastObject: 0, lastMember: undefined };
      fields.set(folded, namesakes);
      const known = namesakes.members.find((member) => member.name === name);
      if (known !== undefined) return known;
      if (++this.fieldCount > MOST_FIELDS) {
        throw new MillraceError("TOO_MANY_COLUMNS", `the records have more than ${MOST_FIELDS} different fields.`, {
          hint: "Give a schema, and declare an object whose keys are data as a map.",
        });
      }
      const member = { name, shape: new Shape(), namesakes };
      namesakes.members.push(member);
      return member;
    });
  }

  private kindOfString(shape: Shape): number {
    const { scanner, options, settings } = this.reading;
    const length = scanner.end - scanner.start;
    if (length === 0) return SEEN.emptyString;
    const mayBeDecimal = options.prefersDecimal && length <= MOST_DIGITS + 2 && PLAIN_NUMBER.test(scanner.string());
    if (mayBeDecimal && this.measure(shape)) return SEEN.fraction | SEEN.quotedNumber;
    if (this.isTimestamp()) return SEEN.timestamp;
    return settings.defaults !== "spark" && length <= LONGEST_NULL_WORD && saysNull(scanner)
      ? SEEN.nullWord
      : SEEN.string;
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
    if (digits > MOST_DIGITS) return SEEN.hugeInteger;
    const value = BigInt(text);
    if (BigInt.asIntN(64, value) !== value) return SEEN.hugeInteger;
    return Number.isSafeInteger(Number(value)) ? SEEN.long : SEEN.wideLong;
  }

  private kindOfFraction(shape: Shape): number {
    const { scanner } = this.reading;
    const { text, start, end } = scanner;
    let point = -1;
    let isPlain = true;
    for (let at = start; at < end; at++) {
      if (text[at] === POINT) point = at;
      else if (text[at] > NINE) isPlain = false;
    }
    // Most fractions are no longer on either side than one before them, which shows without making a string.
    let first = text[start] === MINUS ? start + 1 : start;
    if (text[first] === ZERO) first++;
    if (isPlain && end - point - 1 <= shape.scale && point - first <= shape.wholeDigits) return SEEN.fraction;
    return this.measure(shape) ? SEEN.fraction : SEEN.double;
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
