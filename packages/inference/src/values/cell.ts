/** UTF-8 bytes: those of `text` from `start` up to `end`. */
export interface ByteSpan {
  readonly text: Uint8Array;
  readonly start: number;
  readonly end: number;
}

/** One value's text, without the format's quotes and escapes. */
export interface TextCell extends ByteSpan {
  value(): string;
}

/** The cell that holds a string. */
export function cellOf(value: string): TextCell {
  const text = new TextEncoder().encode(value);
  return { text, start: 0, end: text.length, value: () => value };
}

/** The string that a span holds. */
export function textOf({ text, start, end }: ByteSpan): string {
  return Buffer.from(text.buffer, text.byteOffset + start, end - start).toString();
}
