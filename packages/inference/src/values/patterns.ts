// What datetime patterns imply, the slips that people make in them, and the pattern that reads a given date.
import type { Warning } from "@millrace/core";
import type { DateOrder } from "@millrace/core/connector";
import type { TimeKind, ValueOptions, ValueRules } from "../rules.js";

export const PATTERN_OPTIONS = {
  date: "dateFormat",
  timestamp: "timestampFormat",
  timestamp_ntz: "timestampNTZFormat",
} as const;

interface Slip {
  readonly meaning: string;
  /** The pattern as it was probably meant, which is the same pattern if it has no such slip. */
  mend(letters: string): string;
}

const SLIPS: readonly Slip[] = [
  {
    meaning: '"mm" is minutes, not the month',
    mend: (letters) =>
      letters.replace(/(?<=[ydD][-/. ]?)m+(?!m|:)|(?<![HhKkm]:?)m+(?=[-/. ]?[ydD])/, (run) => run.toUpperCase()),
  },
  {
    meaning: '"MM" is the month, not minutes',
    mend: (letters) =>
      letters.replace(/(?<=[HhKk][:.]?)M{1,2}(?!M)/, (run) => (letters.includes("m") ? run : run.toLowerCase())),
  },
  {
    meaning: '"DD" is the day of the year, not of the month',
    mend: (letters) =>
      /[ML]/.test(letters) && !letters.includes("d")
        ? letters.replace(/(?<!D)DD?(?!D)/, (run) => run.toLowerCase())
        : letters,
  },
  {
    meaning: '"SS" is a fraction of a second, not seconds',
    mend: (letters) => (letters.includes("s") ? letters : letters.replace(/(?<=m[:.]?)SS(?!S)/, "ss")),
  },
  {
    meaning: '"hh" counts to 12 and, without "a", cannot tell morning from afternoon',
    mend: (letters) => (/[aHk]/.test(letters) ? letters : letters.replace(/h+/, (run) => run.toUpperCase())),
  },
];

/** Blanks out the quoted text, and keeps every other character in its place. */
function lettersOf(pattern: string): string {
  return pattern.replace(/'[^']*'/g, (text) => "'".repeat(text.length));
}

/** A warning for each pattern among the options that is valid, but hardly what was meant, such as `dd/mm/yyyy`. */
export function patternWarnings(options: ValueOptions): Warning[] {
  return Object.values(PATTERN_OPTIONS).flatMap((name) => {
    const pattern = options[name] ?? "";
    let letters = lettersOf(pattern);
    const meanings: string[] = [];
    for (const slip of SLIPS) {
      const mended = slip.mend(letters);
      if (mended !== letters) meanings.push(slip.meaning);
      letters = mended;
    }
    if (meanings.length === 0) return [];
    const meant = letters.replace(/'+/g, (blank, at: number) => pattern.slice(at, at + blank.length));
    const message = `In the pattern "${pattern}", ${meanings.join(", and ")}. Change the option ${name} to "${meant}".`;
    return [{ code: "SUSPICIOUS_PATTERN", message }];
  });
}

/** The order of day and month in a pattern that starts with both as numbers. */
export function orderOfPattern(pattern: string | undefined): DateOrder | undefined {
  const letters = lettersOf(pattern ?? "");
  if (/^\W*dd?\W*MM?(?!M)/.test(letters)) return "dayFirst";
  return /^\W*MM?\W*dd?/.test(letters) ? "monthFirst" : undefined;
}

function clockPattern(clock: string): string {
  const [, gap = "", seconds, fraction, half, zone] =
    /^(\D+)\d+:\d\d(:\d\d)?([.,]\d+)?( ?[ap]m)?(.*)$/i.exec(clock) ?? [];
  if (gap === "") return "";
  return [
    gap.replace("T", "'T'"),
    half === undefined ? "H:mm" : "h:mm",
    seconds && ":ss",
    fraction?.replace(/\d/g, "S"),
    half?.replace(/[ap]m/i, "a"),
    zone
      ?.replace(/[A-Z]{2,}$/, "z")
      .replace(/Z$|[+-]\d\d:\d\d$/, "XXX")
      .replace(/[+-]\d+$/, "X"),
  ].join("");
}

/** The pattern that reads a date such as `3/4/2024 9:05` or `31-Jan-24` in the given order, if the text is one. */
export function patternFor(example: string, order: DateOrder): string | undefined {
  const [, mark, middle, year, clock] = /^\d\d?([-/.])(\d\d?|[a-z]{3})\1(\d{4}|\d\d)(?!\d)(.*)$/i.exec(example) ?? [];
  if (mark === undefined) return undefined;
  const numeric = order === "dayFirst" ? ["d", "M"] : ["M", "d"];
  const parts = /\d/.test(middle) ? numeric : ["d", "MMM"];
  return [...parts, "y".repeat(year.length)].join(mark) + clockPattern(clock);
}

/** The sentence that tells how to state the order of a column's dates. The likelier order, if any, comes first. */
export function patternAdvice(
  kind: TimeKind,
  example: string,
  likely: DateOrder | undefined,
  rules: ValueRules,
): string {
  const name = PATTERN_OPTIONS[kind];
  const stated = rules.options[name];
  const orders: DateOrder[] = likely === "monthFirst" ? ["monthFirst", "dayFirst"] : ["dayFirst", "monthFirst"];
  const patterns = new Set(orders.flatMap((order) => patternFor(example, order) ?? []));
  const choices = [...patterns].filter((pattern) => pattern !== stated).map((pattern) => `"${pattern}"`);
  return `${stated === undefined ? "Set" : "Change"} the option ${name} to ${choices.join(" or ") || "its pattern"}.`;
}
