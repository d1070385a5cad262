// This file is compiled twice: as TypeScript, and as AssemblyScript for the kernels.

/** How the kernels print a column's values. */
export enum PrintKind {
  /** Every value goes to the general code. */
  General,
  Boolean,
  Int8,
  Int16,
  Int32,
  Int64,
  Float,
  Double,
  Decimal,
  Date,
  Timestamp,
  CsvText,
  JsonText,
  /** The children's cells, each after its lead, and then the closing. */
  Record,
  /** As a record, in braces. A child whose cell is empty is left out, with its lead. */
  JsonObject,
  /** The only child's cells, with commas between, in brackets or in braces. */
  JsonArray,
  JsonMap,
}
