import { MillraceError } from "@millrace/core/connector";

/** The error for bytes that break the format. */
export function corrupt(reason: string): MillraceError {
  return new MillraceError("CORRUPT_FILE", reason, { hint: "The file is cut off or damaged." });
}
