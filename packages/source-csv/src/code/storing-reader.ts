import { viewOf, wordsOf } from "@millrace/core/connector";
import { POINT } from "@millrace/inference";
import { type ColumnBuffer, type FixedBuffer, TextBuffer } from "../read/column-buffer.js";
import type { Dialect } from "../read/dialect.js";
import type { Rules } from "../read/rules.js";
import type { Nulls } from "../values/cell.js";
import { type FieldCode, generateRecordReader, type RecordPlan, type RecordReader } from "./record-code.js";
import { skipCode, textCode } from "./text-code.js";
import { VALUE_CONSTANTS, valueCode } from "./value-code.js";

function arraysOf(target: ColumnBuffer): NonNullable<FieldCode["arrays"]> {
  const { validity } = target;
  if (target instanceof TextBuffer) return { values: target.offsets, validity, data: viewOf(target.data) };
  const { values } = target as FixedBuffer;
  const isWide = values instanceof BigInt64Array || values instanceof Uint32Array;
  return { values: isWide ? wordsOf(values) : values, validity };
}

/** Leaves a value to the general code if it starts as `nullValue` does. */
function nullValueGuard({ nullValue }: Nulls, { trimsStart }: Dialect): string {
  if (nullValue === undefined || nullValue.length === 0) return "";
  return `if (bytes[at] === nullStart${trimsStart ? " || bytes[at] <= 32" : ""}) break quick;`;
}

function storingCode(target: ColumnBuffer, dialect: Dialect, rules: Rules, nulls: Nulls): FieldCode {
  const guard = nullValueGuard(nulls, dialect);
  const storeNull = target.field.nullable ? `validity[row >>> 3] &= ~(1 << (row & 7));` : "break quick;";
  if (target instanceof TextBuffer) {
    const emptyGuard = nulls.keepsEmptyText ? "" : "if (isQuoted && bytes[at] === quote) break quick;";
    const empty = `${storeNull} values[row + 1] = values[row];`;
    return { empty, value: guard + emptyGuard + textCode(dialect, true), arrays: arraysOf(target) };
  }
  const mark = (target as FixedBuffer).spelling.decimalMark ?? POINT;
  return {
    empty: storeNull,
    value: guard + valueCode(target.field.type, mark, dialect, rules),
    arrays: arraysOf(target),
  };
}

/** Stores each field in its target, if it has one. A text target must have room for all of `plan.bytes`. */
export function storingReader(
  plan: Omit<RecordPlan, "fields" | "constants">,
  targets: readonly (ColumnBuffer | undefined)[],
  rules: Rules,
  nulls: Nulls,
): RecordReader {
  const { dialect } = plan;
  return generateRecordReader({
    ...plan,
    fields: targets.map((target) =>
      target === undefined ? skipCode(dialect) : storingCode(target, dialect, rules, nulls),
    ),
    constants: {
      ...VALUE_CONSTANTS,
      nullStart: nulls.nullValue?.[0],
      zone: rules.zone,
    },
  });
}
