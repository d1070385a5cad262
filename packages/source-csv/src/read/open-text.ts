import { type Context, openText, type ReadableFile, type TextFile } from "@millrace/core/connector";
import { foreignText } from "./foreign-dialect.js";
import type { Rules } from "./rules.js";

/** A file's text as UTF-8 in the dialect of `rules`. */
export async function openCsvText(file: ReadableFile, rules: Rules, context: Context): Promise<TextFile> {
  const text = await openText(file, { ...rules.options, dropsInnerMarks: true }, context);
  return rules.isForeign ? foreignText(text, rules) : text;
}
