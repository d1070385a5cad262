import { PageFault } from "@millrace/kernels";
import { corrupt } from "../../bytes.js";

const REASONS: Readonly<Record<PageFault, string>> = {
  [PageFault.EndsTooEarly]: "the data ends too early.",
  [PageFault.NumberTooLong]: "a number is too long.",
  [PageFault.RunTooLong]: "a run of values is too long.",
  [PageFault.AboveMaximum]: "a level is higher than the schema allows.",
  [PageFault.ValueTooLong]: "a value is longer than its page.",
  [PageFault.NegativeLength]: "a value has a negative length.",
  [PageFault.PrefixTooLong]: "a prefix is longer than the value before it.",
  [PageFault.WidthTooLarge]: "a bit width is above 64.",
  [PageFault.PageTooLarge]: "a page claims more bytes than the limit of 1 GB.",
};

/** Gives what a decoding kernel has returned, unless that is a fault. */
export function unlessFault(result: number): number {
  if (result < 0) throw corrupt(REASONS[result as PageFault]);
  return result;
}
