// map, flatMap, mapBatches, mapPartitions and applyInArrow.

import { arrowConverter } from "../../../columns/arrow/to-arrow.js";
import { compareValues } from "../../../columns/compare.js";
import { KeyTable } from "../../../columns/key-table.js";
import { jsConverter } from "../../../columns/to-js.js";
import { rowMaker } from "../../../columns/to-rows.js";
import { type Value, valueReader } from "../../../columns/values.js";
import type { Batch } from "../../../columns/vector.js";
import type { Context } from "../../../connector/context.js";
import { expressionCompiler } from "../../../functions/evaluate.js";
import { guarded, guardedAsync, implementationOf, type UserCallable } from "../../../functions/user/run-user-code.js";
import { toBatches } from "../../../functions/user/to-batches.js";
import { type Attribute, schemaOf } from "../../../plan/expression.js";
import type { UserMapPlan } from "../../../plan/plan.js";
import { View, type Views } from "../../pipeline/view.js";
import { callConcurrently, untilAborted } from "./call-concurrently.js";
import { partitionResults } from "./map-partitions.js";

export interface UserMapSpec extends Pick<UserMapPlan, "form" | "code" | "keys" | "output"> {
  readonly input: readonly Attribute[];
}

interface Group {
  readonly key: readonly Value[];
  readonly batches: Batch[];
}

/** The input is sorted by the keys. */
async function* groupsOf(views: Views, { input, keys }: UserMapSpec, { settings }: Context): AsyncGenerator<Group> {
  const evaluators = keys.map(expressionCompiler(input, settings));
  let open: Group | undefined;
  for await (const view of views) {
    const columns = evaluators.map((evaluate) => evaluate(view));
    const readers = columns.map(valueReader);
    const ids =
      keys.length === 0
        ? new Int32Array(view.length)
        : new KeyTable(keys.map(({ type }) => type)).add(columns, view.length);
    for (let start = 0, end = 0; start < view.length; start = end) {
      while (end < view.length && ids[end] === ids[start]) end++;
      const key = readers.map((read) => read(start));
      if (open === undefined || compareValues(open.key, key) !== 0) {
        if (open !== undefined) yield open;
        open = { key, batches: [] };
      }
      open.batches.push(view.slice(start, end).toBatch());
    }
  }
  if (open !== undefined) yield open;
}

async function* rowResults(
  views: Views,
  { form, code, input }: UserMapSpec,
  { signal }: Context,
): AsyncGenerator<unknown> {
  const call = implementationOf<UserCallable>(code);
  const toRows = rowMaker(schemaOf(input), code.style);
  for await (const view of views) {
    const rows = toRows(view.toBatch());
    const results = await callConcurrently(code, rows.length, (row) => call(rows[row]), signal);
    yield form === "map"
      ? results
      : guarded(code, () => results.flatMap((result) => [...(result as Iterable<unknown>)]));
  }
}

async function* arrowResults(views: Views, spec: UserMapSpec, context: Context): AsyncGenerator<unknown> {
  const { code } = spec;
  const implementation = implementationOf<UserCallable>(code);
  const call = (...args: unknown[]): Promise<unknown> =>
    untilAborted(
      guardedAsync(code, () => implementation(...args)),
      context.signal,
    );
  const { recordBatch, table } = await arrowConverter(schemaOf(spec.input));
  if (spec.form === "mapBatches") {
    for await (const view of views) yield await call(recordBatch(view.toBatch()));
    return;
  }
  const converters = spec.keys.map(({ type }) => jsConverter(type, code.style));
  for await (const { key, batches } of groupsOf(views, spec, context)) {
    const values = key.map((value, index) => converters[index](value));
    yield await call(table(batches), values);
  }
}

const RESULTS = {
  map: rowResults,
  flatMap: rowResults,
  mapPartitions: partitionResults,
  mapBatches: arrowResults,
  applyInArrow: arrowResults,
};

export async function* userMapViews(views: Views, spec: UserMapSpec, context: Context): AsyncGenerator<View> {
  const schema = schemaOf(spec.output);
  for await (const result of RESULTS[spec.form](views, spec, context)) {
    for (const batch of guarded(spec.code, () => toBatches(result, schema, context))) yield View.of(batch);
  }
}
