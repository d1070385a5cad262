// This file is compiled twice: as TypeScript, and as AssemblyScript for the kernels.

/** What stands between the records of a run that a JSON kernel takes in one call. */
export enum RecordGap {
  /** Line breaks, which no record may hold. */
  LineBreak,
  /** A comma, with any white space around it. */
  Comma,
  /** Any white space. */
  Space,
}

/** The kinds of value that inference has seen at one place in the records, as bits. */
export enum Seen {
  Boolean = 1,
  Long = 2,
  /** A long that a double would round. */
  WideLong = 4,
  /** An integer that a long cannot hold. */
  HugeInteger = 8,
  /** A number with a point or an exponent. */
  Fraction = 16,
  /** A number that no decimal can hold. */
  Double = 32,
  Timestamp = 64,
  String = 128,
  /** Such as `N/A`: null among numbers, and text among text. */
  NullWord = 256,
  EmptyString = 512,
  Array = 1024,
  Object = 2048,
  /** Only with `prefersDecimal`. */
  QuotedNumber = 4096,
}
