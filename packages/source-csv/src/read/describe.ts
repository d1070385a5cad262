import type { Field, TextFile } from "@millrace/core/connector";
import { COMMA } from "@millrace/inference";
import type { Layout } from "../detect/layout.js";
import { NONE, separatorText } from "./dialect.js";
import type { FilePlan } from "./file-plan.js";
import type { Rules } from "./rules.js";

/** What was stated and detected, for `explain()`. */
export function describeFile(
  text: TextFile,
  layout: Layout,
  { dialect, columns, spellings }: FilePlan,
  fields: readonly Field[],
  rules: Rules,
): Record<string, string> {
  const namesWhere = (holds: (index: number) => boolean, kinds: RegExp): string =>
    columns
      .flatMap((column, index) => (holds(index) && kinds.test(fields[column]?.type.kind) ? [fields[column].name] : []))
      .join(", ");
  const isOwnEscape = dialect.escape !== dialect.quote && dialect.escape !== NONE;
  const lines = {
    Separator: JSON.stringify(separatorText(dialect)),
    Escape: isOwnEscape ? JSON.stringify(String.fromCharCode(dialect.escape)) : "",
    Header: String(layout.header !== undefined),
    TitleRows: layout.titles.length > 0 ? String(layout.titles.length) : "",
    Encoding: text.encoding,
    Compression: text.compression ?? "",
    DecimalComma: namesWhere((index) => spellings[index].decimalMark === COMMA, /float|double|decimal/),
    DayFirst: namesWhere((index) => spellings[index].dateOrder === "dayFirst", /date|timestamp/),
    MonthFirst: namesWhere((index) => spellings[index].dateOrder === "monthFirst", /date|timestamp/),
    Mode: rules.policy.mode,
  };
  return Object.fromEntries(Object.entries(lines).filter(([, value]) => value !== ""));
}
