import { MillraceError } from "@millrace/core/connector";

/** The error for bytes that break the format. */
export function corrupt(reason: string): MillraceError {
  return new MillraceError("CORRUPT_FILE", reason, { hint: "The file is cut off or damaged." });
}

/** The error for a schema or a value that does not go with the option `avroSchema`. */
export function incompatible(reason: string, column: string): MillraceError {
  const hint = "Mend the option avroSchema, or leave it out.";
  return new MillraceError("INCOMPATIBLE_AVRO_SCHEMA", reason, { column: column || undefined, hint });
}
