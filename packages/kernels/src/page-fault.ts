// This file is compiled twice: as TypeScript, and as AssemblyScript for the kernels.

/** Why a kernel cannot decode a Parquet page. A kernel gives one of these in place of a count, so each is negative. */
export enum PageFault {
  EndsTooEarly = -1,
  NumberTooLong = -2,
  RunTooLong = -3,
  /** A level or a dictionary index is above the greatest that the caller allows. */
  AboveMaximum = -4,
  ValueTooLong = -5,
  NegativeLength = -6,
  PrefixTooLong = -7,
  WidthTooLarge = -8,
  PageTooLarge = -9,
}
