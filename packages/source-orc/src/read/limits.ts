// Well above real use. A damaged size is refused before any memory is taken for it.

import { MillraceError } from "@millrace/core/connector";
import { MAX_NESTING } from "../metadata/messages.js";

const LIMITS = {
  "bytes of metadata": 2 ** 28,
  "bytes in a few rows or a dictionary": 2 ** 30,
  "list items in a few rows": 2 ** 26,
  "dictionary entries": 2 ** 26,
  "levels of nesting": MAX_NESTING,
  "rows in a stripe": 2 ** 32,
};

export function checkLimit(count: number, what: keyof typeof LIMITS): void {
  if (count <= LIMITS[what]) return;
  throw new MillraceError("CORRUPT_FILE", `it claims ${count} ${what}; the limit is ${LIMITS[what]}.`, {
    hint: "The file is damaged, or must be written again in smaller parts.",
  });
}
