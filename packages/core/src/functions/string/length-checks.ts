// What a value goes through on its way into a CHAR or VARCHAR column.
import { INT, STRING } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import { scalar } from "../define.js";
import type { FunctionDefinition } from "../definition.js";

/** Spaces beyond the limit are cut off, and any other character there is an error. Lengths count code points. */
function withinLimit(text: string, limit: number): string {
  if (text.length <= limit) return text;
  const characters = [...text];
  if (characters.slice(limit).every((character) => character === " ")) return characters.slice(0, limit).join("");
  const reason = `a value of ${characters.length} characters does not fit a column of ${limit}.`;
  throw new MillraceError("EXCEED_LIMIT_LENGTH", reason, { hint: "Shorten it, or declare the column as STRING." });
}

function padded(text: string, limit: number): string {
  const kept = withinLimit(text, limit);
  return kept + " ".repeat(limit - [...kept].length);
}

export const LENGTH_CHECKS = (): FunctionDefinition[] => [
  { ...scalar("char_check", { args: [STRING, INT], type: STRING, compute: padded }), isInternal: true },
  { ...scalar("varchar_check", { args: [STRING, INT], type: STRING, compute: withinLimit }), isInternal: true },
];
