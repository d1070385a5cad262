// The numbers of the zip format.

export const Signature = {
  localHeader: 0x04034b50,
  dataDescriptor: 0x08074b50,
  directoryEntry: 0x02014b50,
  zip64Locator: 0x07064b50,
  end: 0x06054b50,
} as const;

export const STORED = 0;
export const DEFLATED = 8;
/** Stands in a field of 32 bits whose value is too large for it. */
export const ZIP64_MARK = 0xffff_ffff;
