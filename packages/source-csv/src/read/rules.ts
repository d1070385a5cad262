import { type MalformedPolicy, malformedPolicy, type Settings } from "@millrace/core/connector";
import { type ValueRules, valueRulesOf } from "@millrace/inference";
import { type Marks, marksOf } from "../marks.js";
import type { ReadOptions } from "../options.js";
import { type Dialect, statedDialect } from "./dialect.js";

/** The options and settings of one read, checked and resolved. */
export interface Rules extends ValueRules {
  readonly options: ReadOptions;
  readonly settings: Settings;
  readonly marks: Marks;
  /** Whether csv-parse must rewrite the text first. `dialect` is then that of the rewritten text. */
  readonly isForeign: boolean;
  readonly dialect: Dialect;
  readonly policy: MalformedPolicy;
}

export function rulesOf(options: ReadOptions, settings: Settings): Rules {
  const isSpark = settings.defaults === "spark";
  const marks = marksOf(options, settings);
  const singles = marks.quote + marks.escape + marks.escapeOfEscape + marks.comment;
  const isForeign = Buffer.byteLength(singles) > singles.length || !/^(\n|\r\n?)$/.test(options.lineSep ?? "\n");
  const rewritten = { separator: marks.separator ?? ",", quote: '"', escape: '"', escapeOfEscape: "", comment: "" };
  return {
    ...valueRulesOf(options, settings, "decimalSeparator"),
    options,
    settings,
    marks,
    isForeign,
    dialect: isForeign
      ? statedDialect(rewritten, { ...options, multiLine: true }, isSpark)
      : statedDialect(marks, options, isSpark),
    policy: malformedPolicy(options, settings),
  };
}
