// What text formats do with a record that does not fit the schema.

import { type Field, fieldIndex, type StructType } from "../types/data-type.js";
import { MillraceError } from "../types/errors.js";
import type { Settings, Warning } from "../types/settings.js";
import type { ScanMetrics } from "./context.js";
import { option, type ParsedOptions, parseOptions } from "./options.js";
import type { LoadRequest } from "./source.js";

/** The options that `malformedPolicy` obeys. Spread them into a format's own. */
export const MALFORMED_OPTIONS = {
  mode: option.choice(["permissive", "dropMalformed", "failFast"]),
  columnNameOfCorruptRecord: option.text(),
};

export interface MalformedPolicy {
  /**
   * "permissive" keeps the row, with null for what cannot be read and the record's text in the corrupt column;
   * without that column it adds to the metric `recordsNulled`. "dropMalformed" adds to `recordsDropped`.
   */
  readonly mode: "permissive" | "dropMalformed" | "failFast";
  /** For inference to add. */
  readonly corruptField: Field;
  /** The place of the corrupt column in a schema, or -1. Throws if it is not a nullable string. */
  corruptIndex(schema: StructType): number;
}

export function malformedPolicy(options: ParsedOptions<typeof MALFORMED_OPTIONS>, settings: Settings): MalformedPolicy {
  const name = options.columnNameOfCorruptRecord ?? "_corrupt_record";
  return {
    mode: options.mode ?? (settings.defaults === "spark" ? "permissive" : "failFast"),
    corruptField: { name, type: { kind: "string" }, nullable: true },
    corruptIndex: ({ fields }) => {
      const index = fieldIndex(fields, name, settings.caseSensitive);
      if (index < 0 || (fields[index].type.kind === "string" && fields[index].nullable)) return index;
      const reason = "the column for corrupt records must be a string that may be null.";
      throw new MillraceError("INVALID_CORRUPT_RECORD_TYPE", reason, { column: name });
    },
  };
}

/** One warning for all that a scan dropped, and one for all that it kept without its text. */
export function malformedWarnings(
  metrics: ScanMetrics,
  { paths, options }: LoadRequest,
  settings: Settings,
): Warning[] {
  const records = (count: number): string =>
    `${count} malformed record${count === 1 ? "" : "s"} of ${paths.join(", ")}`;
  const warnings: Warning[] = [];
  const { badRecordsPath } = parseOptions({ badRecordsPath: option.text() }, options);
  if (metrics.recordsDropped > 0 && badRecordsPath !== undefined) {
    warnings.push({
      code: "BAD_RECORDS_QUARANTINED",
      message: `Put ${records(metrics.recordsDropped)} in ${badRecordsPath}.`,
    });
  } else if (metrics.recordsDropped > 0) {
    warnings.push({ code: "MALFORMED_RECORDS_DROPPED", message: `Dropped ${records(metrics.recordsDropped)}.` });
  }
  if (metrics.recordsNulled > 0 && settings.defaults !== "spark") {
    const advice =
      "To keep their text, add a string column to the schema, named _corrupt_record or as columnNameOfCorruptRecord says.";
    const message = `Kept ${records(metrics.recordsNulled)}, with nulls. ${advice}`;
    warnings.push({ code: "MALFORMED_RECORDS_NULLED", message });
  }
  return warnings;
}
