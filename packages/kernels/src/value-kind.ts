// This file is compiled twice: as TypeScript, and as AssemblyScript for the kernels.

/** How a kernel that reads text treats a column's values. */
export enum ValueKind {
  /** Every value goes to the general code. */
  General,
  /** Every value is passed over. */
  Ignored,
  Text,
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
  // The checks are for inference. They store nothing, and decline the values that could be news.
  CheckInteger,
  CheckFraction,
  CheckBoolean,
  CheckDate,
  CheckTimestamp,
  // Only JSON has nested values.
  Struct,
  List,
  Map,
}
