import type { Scanner } from "../syntax/scanner.js";

function significantDigits(text: string): string {
  return text
    .replace(/[eE].*|\D/g, "")
    .replace(/^0+/, "")
    .padEnd(101, "0");
}

/** The float nearest to the scanner's last number, given the nearest double, which may lie just between two floats. */
export function nearestFloat(double: number, scanner: Scanner): number {
  const rounded = Math.fround(double);
  const other = 2 * double - rounded;
  if (rounded === double || Math.fround(other) !== other || !Number.isFinite(rounded)) return rounded;
  const written = significantDigits(scanner.string());
  const middle = significantDigits(double.toExponential(100));
  if (written === middle) return rounded;
  return written > middle === Math.abs(other) > Math.abs(rounded) ? other : rounded;
}
