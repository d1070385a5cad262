// Reads the numbers of a column whose type is known, and tells of a thousands mark that could be a decimal mark.
import { markSetting } from "../hints.js";
import { quoted } from "../notices.js";
import type { ValueRules } from "../rules.js";
import type { Spelling } from "../types/traits.js";
import { type ByteSpan, textOf } from "./cell.js";
import { COMMA, type DecimalMark, POINT, SpelledNumber } from "./spelled-number.js";

/** Completes a sentence about a column that reads `1.234` or `1,234` as 1234. */
export function describeThousands(example: string, rules: ValueRules): string {
  const mark: DecimalMark = example.includes(",") ? COMMA : POINT;
  const other = mark === COMMA ? POINT : COMMA;
  return (
    `reads ${quoted(example)} as ${example.replace(/[.,]/g, "")}. If that is right, set ${markSetting(other, rules)}. ` +
    `If it is a fraction, set ${markSetting(mark, rules)}.`
  );
}

/** Reads a column that has one decimal mark throughout. After a read that succeeds, `number` holds the value. */
export class NumberReader {
  readonly number = new SpelledNumber();

  constructor(
    private readonly column: string,
    private readonly spelling: Spelling,
    private readonly rules: ValueRules,
  ) {}

  /** Whether the cell is a whole number. Tools without a null for integers write them as `12.0`. */
  readInteger(cell: ByteSpan): boolean {
    const { number } = this;
    if (!number.scan(cell, this.spelling.decimalMark ?? POINT)) return false;
    if (number.isInteger) return true;
    // `1.000` could as well be a thousand.
    if (number.couldBeThousands && this.rules.decimalMark === undefined) return false;
    return number.dropZeroFraction();
  }

  /** Whether the cell is a number. `1,234` is none while nothing shows what the comma means. */
  readFraction(cell: ByteSpan): boolean {
    const { number, spelling, rules } = this;
    if (!number.scan(cell, spelling.decimalMark ?? POINT)) return false;
    if (!number.couldBeFraction) return true;
    if (spelling.decimalMark === undefined) return false;
    if (rules.decimalMark === undefined && !spelling.showsGrouping) {
      rules.notices.add("DECIMAL_SEPARATOR_ASSUMED", this.column, () => describeThousands(textOf(cell), rules));
    }
    return true;
  }
}

/** Reads numbers that a format with numbers of its own holds as strings. Each may have either decimal mark. */
export class QuotedNumberReader {
  private readonly number = new SpelledNumber();
  /** The first value like `1.234`. */
  private doubtful: string | undefined;
  private hasDecimalComma = false;

  constructor(
    private readonly column: string,
    private readonly rules: ValueRules,
  ) {}

  /** The number in its plain form, or `undefined` if it is none or could be two. */
  read(cell: ByteSpan, isForInteger = false): string | undefined {
    const { number } = this;
    const { decimalMark } = this.rules;
    if (decimalMark !== undefined) {
      return number.scan(cell, decimalMark) ? number.text() : this.withStrayMarks(textOf(cell), decimalMark);
    }
    if (number.scan(cell, POINT)) {
      if (number.couldBeFraction) return undefined;
      if (number.couldBeThousands) this.doubtful ??= textOf(cell);
    } else if (number.scan(cell, COMMA)) this.hasDecimalComma = true;
    else return undefined;
    if (this.doubtful !== undefined && (this.hasDecimalComma || isForInteger)) this.tellOfPoint(this.doubtful);
    return number.text();
  }

  private tellOfPoint(example: string): void {
    const { rules } = this;
    const describe = (): string =>
      `reads ${quoted(example)} as ${Number(example)}. If that is right, set ${markSetting(POINT, rules)}. ` +
      `If the point marks thousands, set ${markSetting(COMMA, rules)}.`;
    rules.notices.add("DECIMAL_SEPARATOR_ASSUMED", this.column, describe);
  }

  /** Like Spark, passes over the locale's thousands marks wherever they stand. */
  private withStrayMarks(text: string, decimalMark: DecimalMark): string | undefined {
    const [groups, point] = decimalMark === COMMA ? [/[.\s]/g, ","] : [/[,\s]/g, "."];
    const plain = text.replace(groups, "").replace(point, ".");
    if (!/^[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?$/.test(plain)) return undefined;
    if (this.rules.isSpark) return plain;
    const describe = (): string =>
      `reads ${quoted(text)} as ${plain}, because its mark is not the locale's decimal mark. ` +
      "Declare the column as string to keep the text.";
    this.rules.notices.add("DECIMAL_SEPARATOR_ASSUMED", this.column, describe);
    return plain;
  }
}
