import { type ByteSpan, textOf } from "./cell.js";
import { POINT, ZERO } from "./spelled-number.js";

/** A double holds every number of this many significant digits. */
const EXACT_DIGITS = 15;
/** Programs print doubles with up to this many. */
const PRINTED_DIGITS = 17;
/** With more digits before the point, a number is likelier an identifier or an amount than a printed double. */
const USUAL_WHOLE_DIGITS = 10;
const MAX_PRECISION = 100;

function significantDigits(text: string): string {
  return text.replace(/[eE].*|\D/g, "").replace(/^0+|0+$/g, "");
}

/** Spares the usual numbers, which are nearly all, from being parsed and printed. */
function isUsual({ text, start, end }: ByteSpan): boolean {
  let digits = 0;
  let wholeDigits = Infinity;
  for (let at = start; at < end; at++) {
    const byte = text[at];
    if (byte === POINT) wholeDigits = digits;
    // Only an exponent of three digits can leave the range of doubles.
    else if (byte > ZERO + 9) return digits <= PRINTED_DIGITS && end - at <= 4 && (end - at < 4 || text[at + 1] < ZERO);
    else if (byte > ZERO || (byte === ZERO && digits > 0)) digits++;
  }
  return digits <= (wholeDigits <= USUAL_WHOLE_DIGITS ? PRINTED_DIGITS : EXACT_DIGITS);
}

/**
 * Whether a double would change a plainly written number, as it does `1234567890123456789.0`. A number that some
 * program printed from a double, with however many digits, loses nothing.
 */
export function losesDigits(number: ByteSpan): boolean {
  if (isUsual(number)) return false;
  const text = textOf(number);
  const digits = significantDigits(text);
  const value = Number(text);
  if (digits === significantDigits(String(value))) return false;
  return digits.length > MAX_PRECISION || digits !== significantDigits(value.toPrecision(digits.length));
}
