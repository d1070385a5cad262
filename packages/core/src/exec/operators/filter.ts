// The parts of an AND are tested one after another, each on the rows that are left. A part that reads one column is
// computed once for each entry of that column's dictionary, if it has one, and rows then only look up their entry.

import { withArena } from "@millrace/kernels";
import { copyResult, stageBuffer, withOwnedResults } from "../../columns/batch-memory.js";
import { isValid } from "../../columns/bitmap.js";
import { takeNumbers } from "../../columns/take.js";
import { BATCH_ROWS, type DictionaryVector, type FlatVector, nullVector } from "../../columns/vector.js";
import { wordsOf } from "../../columns/words.js";
import { compileCondition, isVolatile } from "../../functions/evaluate.js";
import { type Frame, frameOf } from "../../functions/frame.js";
import { cannotFail } from "../../optimizer/conditions.js";
import { type Attribute, attributesIn, conjunction, conjuncts, type Expression } from "../../plan/expression.js";
import { MillraceError } from "../../types/errors.js";
import type { Settings } from "../../types/settings.js";
import type { View } from "../pipeline/view.js";

/** A dictionary serves many batches, so it may be this many times as long as one. */
const LONGEST_DICTIONARY = 4;

type Test = (view: View) => Int32Array | undefined;

/** The one column that a condition depends on, if that is all. */
function onlyColumn(condition: Expression): Attribute | undefined {
  const [first, ...rest] = attributesIn(condition);
  return isVolatile(condition) || rest.some(({ id }) => id !== first.id) ? undefined : first;
}

/** The places, among `rows` or among all rows, of those whose dictionary entry passes. */
function passingRows(
  { indices, length }: DictionaryVector,
  rows: Int32Array | undefined,
  passes: Uint8Array,
): Int32Array {
  return withArena((arena) => {
    const count = rows?.length ?? length;
    const positions = arena.allocate(4 * count);
    // A join's table has far more rows than one batch takes of it, so those are not all copied for the kernel.
    const isSparse = rows !== undefined && length > 2 * BATCH_ROWS;
    const entries = stageBuffer(arena, isSparse ? takeNumbers(indices, rows) : indices);
    const selection = rows === undefined || isSparse ? 0 : stageBuffer(arena, rows);
    const found = arena.kernels.listPassingRows(entries, selection, count, stageBuffer(arena, passes), positions);
    return wordsOf(copyResult(arena, positions, 4 * found));
  });
}

/** Whether each value passes; `undefined` if one raises an error, since no row may have that value. */
function verdicts(values: FlatVector, passing: (frame: Frame) => Int32Array | undefined): Uint8Array | undefined {
  try {
    const rows = passing(frameOf({ length: values.length, columns: [values] }));
    const passes = new Uint8Array(values.length).fill(Number(rows === undefined));
    for (const row of rows ?? []) passes[row] = 1;
    return passes;
  } catch (error) {
    if (error instanceof MillraceError) return undefined;
    throw error;
  }
}

function columnTest(condition: Expression, column: Attribute, input: readonly Attribute[], settings: Settings): Test {
  const place = input.findLastIndex(({ id }) => id === column.id);
  const ofRows = compileCondition(condition, input, settings);
  let ofValues: ReturnType<typeof compileCondition> | undefined;
  let dropsNulls: boolean | undefined;
  let known: { dictionary: FlatVector; passes: Uint8Array | undefined } | undefined;
  return (view) => {
    const { vector, rows } = view.sources[place];
    if (vector.layout !== "dictionary") return ofRows(view);
    ofValues ??= withOwnedResults(() => compileCondition(condition, [column], settings));
    dropsNulls ??= verdicts(nullVector(column.type, 1), ofValues)?.[0] === 0;
    if (vector.validity !== null && !dropsNulls) return ofRows(view);
    const { dictionary, validity } = vector;
    if (dictionary !== known?.dictionary) {
      if (dictionary.length > LONGEST_DICTIONARY * view.length) return ofRows(view);
      known = { dictionary, passes: verdicts(dictionary, ofValues) };
    }
    if (known.passes === undefined) return ofRows(view);
    const passed = passingRows(vector, rows, known.passes);
    return validity === null ? passed : passed.filter((row) => isValid(validity, rows === undefined ? row : rows[row]));
  };
}

export function filterer(input: readonly Attribute[], condition: Expression, settings: Settings): (view: View) => View {
  const groups: { column: Attribute | undefined; parts: Expression[] }[] = [];
  const countsRows = isVolatile(condition);
  for (const part of conjuncts(condition)) {
    const column = onlyColumn(part);
    // A part that cannot fail may join an earlier one on its column, unless a function between them counts rows.
    const earlier = cannotFail(part) && !countsRows ? groups : groups.slice(-1);
    const group = column && earlier.find((each) => each.column?.id === column.id);
    if (group === undefined) groups.push({ column, parts: [part] });
    else group.parts.push(part);
  }
  const tests = groups.map(({ column, parts }) =>
    column
      ? columnTest(conjunction(parts), column, input, settings)
      : compileCondition(conjunction(parts), input, settings),
  );
  return (given) =>
    tests.reduce((view, test) => {
      const rows = view.length === 0 ? undefined : test(view);
      return rows === undefined || rows.length === view.length ? view : view.select(rows);
    }, given);
}
