// Generates the function that reads one ordinary record: one whose keys are those of the template, in its order.
// Unrolled, with its arrays and keys as constants, it is several times faster than the scanner and the columns.
import {
  parseDouble,
  readIsoDate,
  readIsoTimestamp,
  setLong,
  setSmallDecimal,
  viewOf,
  wordsOf,
} from "@millrace/core/connector";
import { CLOSE_BRACE, COMMA, NULL_WORD, OPEN_BRACE, QUOTE } from "../syntax/bytes.js";
import type { Column, Decoding } from "./column.js";
import { FixedColumn, TextColumn } from "./scalar-columns.js";
import type { Slot } from "./template.js";
import { patternOf } from "./times.js";
import { SKIP_CODE, valueCode } from "./value-code.js";

/** V8 does not optimize very long functions. */
const SLOTS_PER_FUNCTION = 10;
const POWERS = Float64Array.from({ length: 16 }, (_, power) => 10 ** power);

/**
 * Stores the object at `at` as `row`, and gives the place after it; or -1 if the record needs a closer look.
 * It may also throw a Fault. It is good only for the window's present buffer.
 */
export type RecordReader = (at: number, row: number) => number;

type Constants = Record<string, unknown>;

let generated = 0;

const SKIP_SPACE = "while (spaces[bytes[at]] === 1) at++;";

/** Leaves `at` at the next key, or at the closing brace. */
const AFTER_VALUE = `
  if (bytes[at] !== ${COMMA}) { ${SKIP_SPACE} }
  if (bytes[at] === ${COMMA}) {
    if (bytes[++at] !== ${QUOTE}) {
      ${SKIP_SPACE}
      if (bytes[at] !== ${QUOTE}) return -1;
    }
  } else if (bytes[at] !== ${CLOSE_BRACE}) return -1;`;

/** Compares eight bytes at a time, as doubles. Text is never a zero, and where it is a NaN it only fails to match. */
function leadTest(lead: Uint8Array, slot: number, constants: Constants): string {
  const view = viewOf(lead);
  const [width, getter] = lead.length < 8 ? ([4, "getInt32"] as const) : ([8, "getFloat64"] as const);
  const tests = Array.from({ length: Math.ceil(lead.length / width) }, (_, part) => {
    const offset = Math.min(part * width, lead.length - width);
    constants[`lead${slot}_${part}`] = view[getter](offset, true);
    return `view.${getter}(at + ${offset}, true) === lead${slot}_${part}`;
  });
  return tests.join(" && ");
}

function nullCode(column: Column, index: number): string {
  if (!column.place.nullable) return "return -1;";
  if (column instanceof FixedColumn) return `valid${index}[row] = 0;`;
  if (column instanceof TextColumn) return `valid${index}[row] = 0; values${index}[row + 1] = values${index}[row];`;
  return `columns[${index}].storeNull(row);`;
}

function slotCode(test: string, { member, lead }: Slot, column: Column | undefined, decoding: Decoding): string {
  const { index } = member;
  const hasPattern = column !== undefined && patternOf(column.type.kind, decoding.options) !== undefined;
  const quick = column === undefined ? SKIP_CODE : hasPattern ? undefined : valueCode(column.type, index);
  const storeNull = column === undefined ? "" : nullCode(column, index);
  return `
    if (${test}) {
      const start = (at += ${lead.length});
      value: {
        quick: {
          ${quick ?? "break quick;"}
          ${column === undefined ? "" : `valid${index}[row] = 1;`}
          break value;
        }
        if (view.getInt32(start, true) === ${NULL_WORD}) { at = start + 4; ${storeNull} }
        else if ((at = generalValue(${index}, start, row)) < 0) return -1;
      }
      ${AFTER_VALUE}
    } else { ${storeNull} }`;
}

function addArrays(column: Column, index: number, windowBytes: number, constants: Constants): void {
  constants[`valid${index}`] = column.valid;
  if (column instanceof FixedColumn) {
    const { values } = column;
    constants[`values${index}`] =
      values instanceof BigInt64Array || values instanceof Uint32Array ? wordsOf(values) : values;
  } else if (column instanceof TextColumn) {
    // A batch comes from one window, so this much room is never outgrown. Untouched pages cost no memory.
    const { data } = column;
    if (data.bytes.length < windowBytes) data.reserve(windowBytes - data.length);
    constants[`values${index}`] = column.offsets;
    constants[`data${index}`] = data.view;
  }
}

/** `undefined` where the process forbids generated code. */
export function generateRecordReader(
  slots: readonly Slot[],
  columns: readonly Column[],
  decoding: Decoding,
): RecordReader | undefined {
  const { scanner } = decoding;
  const { bytes, view, spaces } = scanner;
  const placed = new Set(slots.map(({ member }) => member.index));
  const absent = columns.filter((_, index) => !placed.has(index));
  if (absent.some((column) => !column.place.nullable)) return undefined;
  const generalValue = (index: number, at: number, row: number): number => {
    scanner.moveTo(at, 1);
    if (index < 0) scanner.skipValue();
    else columns[index].read(row);
    return decoding.fault === undefined && decoding.forbiddenNull === undefined ? scanner.at : -1;
  };
  const constants: Constants = {
    ...{ bytes, view, spaces, columns, absent, generalValue, powers: POWERS, zone: decoding.rules.zone },
    ...{ parseDouble, setLong, setSmallDecimal, readIsoDate, readIsoTimestamp },
  };
  const parts = slots.map((slot, place) => {
    const column = slot.member.index < 0 ? undefined : columns[slot.member.index];
    if (column !== undefined) addArrays(column, slot.member.index, bytes.length, constants);
    return slotCode(leadTest(slot.lead, place, constants), slot, column, decoding);
  });
  const groups = Array.from({ length: Math.ceil(parts.length / SLOTS_PER_FUNCTION) }, (_, group) =>
    parts.slice(group * SLOTS_PER_FUNCTION, (group + 1) * SLOTS_PER_FUNCTION).join(""),
  );
  // V8 shares the code of equal sources, and shared code cannot treat the arrays as constants: hence the number.
  const source = `"use strict"; // ${++generated}
    const { ${Object.keys(constants).join(", ")} } = constants;
    ${groups.map((code, group) => `const group${group} = (at, row) => { ${code} return at; };`).join("\n")}
    return (at, row) => {
      if (bytes[at++] !== ${OPEN_BRACE}) return -1;
      ${SKIP_SPACE}
      ${groups.map((_, group) => `if ((at = group${group}(at, row)) < 0) return -1;`).join("\n")}
      ${absent.length === 0 ? "" : "for (const column of absent) column.storeNull(row);"}
      return bytes[at] === ${CLOSE_BRACE} ? at + 1 : -1;
    };`;
  try {
    return new Function("constants", source)(constants);
  } catch (error) {
    if (error instanceof EvalError) return undefined;
    throw error;
  }
}
