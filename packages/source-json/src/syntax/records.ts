import type { RecordGap } from "@millrace/kernels";
import { excerpt, Fault } from "./fault.js";
import type { Scanner } from "./scanner.js";

/** Inference and decoding, which take ordinary records by the run and others one at a time. */
export interface RecordVisitor {
  /** Has its kernel take as many ordinary records as it can from the address `start`. */
  takeRun(start: number, gap: RecordGap): void;
  /** Reads the object whose opening the scanner has just read. May be called again for the same one. */
  read(): void;
  /** The object that was read is a whole record, with its text from `start` to `end` in the window. */
  accept(start: number, end: number): void;
  /** That text is no record. */
  reject(fault: Fault, start: number, end: number): void;
  /** Something is amiss between the records, at no cost to any of them. */
  remark(fault: Fault): void;
}

/** Finds the records in a window, and moves its position past them. */
export interface Records {
  /** To be called after each refill of the window. */
  attach(): void;
  /** Where the next record seems to start; -1 if the window has no more. */
  seek(visitor: RecordVisitor): number;
  /** What would stand between ordinary records from there on; `undefined` if no kernel may take them. */
  readonly gap: RecordGap | undefined;
  /** Moves past the whole records that a kernel has taken, given where the last one ends. */
  pass(end: number): void;
  /** Deals with whatever is there. False if the window must be refilled first. */
  visit(visitor: RecordVisitor): boolean;
}

const RECORD_SEPARATOR = 0x1e;
const END_OF_FILE_MARK = 0x1a;
const BYTE_ORDER_MARK = 0xbfbbef;

/** The length of what some tools leave between records: the mark of a joined file, RFC 7464's, or DOS's last byte. */
export function strayMarkLength({ bytes, view }: Scanner, at: number): number {
  if (bytes[at] === RECORD_SEPARATOR || bytes[at] === END_OF_FILE_MARK) return 1;
  return (view.getInt32(at, true) & 0xffffff) === BYTE_ORDER_MARK ? 3 : 0;
}

export function notAnObject({ bytes }: Scanner, start: number, end: number): Fault {
  const reason = (): string => `a record must be an object, and this is \`${excerpt(bytes, start, end)}\`.`;
  return new Fault(start, reason);
}

/** Has the visitor read the object that starts at `start`, and gives the place after it. */
export function readObject(scanner: Scanner, start: number, visitor: RecordVisitor): number {
  scanner.moveTo(start);
  scanner.next();
  visitor.read();
  return scanner.at;
}

/** Deals with the next records: first a kernel's run of ordinary ones, if it takes any. False if the window is spent. */
export function advance(records: Records, { window }: Scanner, visitor: RecordVisitor): boolean {
  const start = records.seek(visitor);
  if (start < 0) return false;
  const { gap } = records;
  if (gap !== undefined) {
    visitor.takeRun(window.address + start, gap);
    const end = window.arena.kernels.jsonRunEnd() >>> 0;
    if (end !== 0) {
      records.pass(end - window.address);
      return true;
    }
  }
  return records.visit(visitor);
}
