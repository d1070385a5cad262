// Runs one part: its input, through its steps. No step is given an empty view.

import { asList } from "../../columns/layouts.js";
import { rangeBytes } from "../../columns/row-sizes.js";
import { checkBytes } from "../../columns/slice-budget.js";
import { flatten, rowRange } from "../../columns/take.js";
import { type Batch, valueWidth } from "../../columns/vector.js";
import { expressionCompiler } from "../../functions/evaluate.js";
import { type Attribute, type Expression, placeFinder } from "../../plan/expression.js";
import { readBlocks } from "../exchange/read-blocks.js";
import { aggregateViews } from "../operators/aggregate.js";
import { explodeView } from "../operators/explode.js";
import { filterer } from "../operators/filter.js";
import { inputExpressions } from "../operators/hash-aggregation.js";
import { otherSide } from "../operators/join/join-table.js";
import { joinBroadcast, joinStored, keyEncoder } from "../operators/join/join-views.js";
import { runBuildTask } from "../operators/join/shared-table.js";
import { sampler } from "../operators/sample.js";
import { readRange, readScan } from "../operators/scan.js";
import { sortViews } from "../operators/sort.js";
import { groupLimitViews, topViews } from "../operators/top-k.js";
import { asyncCallViews } from "../operators/user/async-call.js";
import { userMapViews } from "../operators/user/user-map.js";
import { windowViews } from "../operators/window/window-views.js";
import { type LaneContext, prepareOnce } from "../scheduler/lane-context.js";
import type { AggregationSpec, Input, Part, Step } from "../scheduler/stage.js";
import { borrowers } from "./lending.js";
import { NO_OPERATOR } from "./profiler.js";
import { boundingCopies, evaluating, gathering, type Transform, transformViews } from "./transforms.js";
import { type LazyColumn, View, type Views } from "./view.js";

type Operator = (views: Views) => Views;

/** A projection's results may together be as large as this many columns that each fill the budget. */
const COLUMNS_AT_BUDGET = 4;

function projector(input: readonly Attribute[], expressions: readonly Expression[], lane: LaneContext): Transform {
  const compile = expressionCompiler(input, lane.context.settings);
  const placeOf = placeFinder(input);
  // A column that passes through is known by its place, and stays uncopied.
  const makers = expressions.map((expression, i) => {
    if (expression.kind !== "attribute") return compile(expression);
    return input[i]?.id === expression.id ? i : (placeOf(expression.id) ?? compile(expression));
  });
  const project = (view: View): View => {
    let computedBytes = 0;
    const sources = makers.map((maker): LazyColumn => {
      if (typeof maker === "number") return view.sources[maker];
      const vector = maker(view);
      // Many columns that are each within the budget may not be so together.
      if (vector.layout !== "fixed" && vector.layout !== "dictionary") {
        computedBytes += rangeBytes(vector, 0, vector.length);
        checkBytes(computedBytes / COLUMNS_AT_BUDGET);
      }
      return { vector, rows: undefined };
    });
    return new View(view.length, sources, view.task);
  };
  return makers.every((maker) => typeof maker === "number") ? project : evaluating(expressions, project, lane);
}

function picker(columns: readonly number[]): Transform {
  return ({ length, sources, task }) =>
    new View(
      length,
      columns.map((column) => sources[column]),
      task,
    );
}

function numberer(partition: number): Transform {
  const task = { partition, file: "" };
  return (view) => {
    task.file = view.task?.file ?? "";
    return new View(view.length, view.sources, task);
  };
}

function skipper(count: number): Transform {
  let left = count;
  return (view) => {
    const skipped = Math.min(left, view.length);
    left -= skipped;
    return view.slice(skipped, view.length);
  };
}

async function* limitViews(views: Views, count: number): AsyncGenerator<View> {
  let room = count;
  for await (const view of views) {
    yield view.slice(0, room);
    room -= view.length;
    if (room <= 0) return;
  }
}

/** Each projection's rows in turn. */
function expander(projectors: readonly Transform[]): Transform {
  return function* (view) {
    for (const project of projectors) {
      const made = project(view);
      if (made instanceof View) yield made;
      else yield* made;
    }
  };
}

/** Adds the collection as a last column, and then puts its items in that column's place. */
function exploder(step: Step & { kind: "explode" }, lane: LaneContext): Transform[] {
  const evaluate = expressionCompiler(step.input, lane.context.settings)(step.collection);
  const explode: Transform = ({ length, sources, task, column }) =>
    explodeView(new View(length, sources.slice(0, -1), task), asList(column(sources.length - 1)), step);
  return [evaluating([step.collection], (view) => view.beside([flatten(evaluate(view))]), lane), explode];
}

/** Computes the columns that a `HashAggregation` takes. */
function aggregationInput(spec: AggregationSpec, lane: LaneContext): Transform {
  return prepareOnce(lane, spec, () => projector(spec.input, inputExpressions(spec), lane));
}

/** Gathers the keys and the arguments among those columns. */
function aggregationGathering({ keys, aggregates }: AggregationSpec): Transform {
  const argumentCount = aggregates.reduce((count, call) => count + call.args.length, 0);
  return gathering([...rowRange(0, keys.length)], [...rowRange(keys.length, keys.length + argumentCount)]);
}

/** What a step does to the rows: transforms, and then perhaps an operator. */
interface OpenStep {
  readonly transforms?: readonly Transform[];
  /** Runs just before the operator, once the views are small enough to be copied. */
  readonly gather?: Transform | undefined;
  readonly operator?: Operator;
}

/** If it `lends` its output, each view need only be valid until the next one is asked for. */
function openStep(step: Step, lends: boolean, lane: LaneContext): OpenStep {
  const once = (make: () => Transform[]): OpenStep => ({ transforms: prepareOnce(lane, step, make) });
  switch (step.kind) {
    case "filter":
      return once(() => [
        evaluating([step.condition], filterer(step.input, step.condition, lane.context.settings), lane),
      ]);
    case "project":
      return once(() => [projector(step.input, step.expressions, lane)]);
    case "pick":
      return { transforms: [picker(step.columns)] };
    case "number":
      return { transforms: [numberer(step.partition)] };
    case "offset":
      return { transforms: [skipper(step.count)] };
    case "sample":
      return { transforms: [sampler(step)] };
    case "limit":
      return { operator: (views) => limitViews(views, step.count) };
    case "expand":
      return once(() => [expander(step.projections.map((list) => projector(step.input, list, lane)))]);
    case "explode":
      return once(() => exploder(step, lane));
    case "aggregate":
      return {
        transforms: step.isMerging ? [] : [aggregationInput(step.spec, lane)],
        gather: step.isMerging ? undefined : aggregationGathering(step.spec),
        operator: (views) => aggregateViews(views, step.spec, step.isMerging, lane),
      };
    case "sort":
      return { operator: (views) => sortViews(views, step, lends, lane) };
    case "groupLimit":
      return { operator: (views) => groupLimitViews(views, step, lends, lane) };
    case "top":
      return { operator: (views) => topViews(views, step.keys, step.count, lane) };
    case "joinKey":
      return { transforms: [keyEncoder(step)] };
    case "count":
      return {};
    case "join": {
      const { key, columns } = step.spec[otherSide(step.buildSide)];
      return {
        gather: key === undefined ? undefined : gathering([key], valueWidth(columns[key].type) > 0 ? [key] : []),
        operator: (views) => joinBroadcast(views, step, lends, lane),
      };
    }
    case "asyncCall":
      return { operator: (views) => asyncCallViews(views, step, lane) };
    case "userMap":
      return { operator: (views) => userMapViews(views, step, lane.context) };
    case "window":
      return { operator: (views) => windowViews(views, step, lane) };
  }
}

async function* viewsOf(batches: AsyncIterable<Batch> | Iterable<Batch>): AsyncGenerator<View> {
  const task = { partition: 0, file: "" };
  for await (const batch of batches) {
    task.file = batch.file ?? "";
    yield View.of(batch, task);
  }
}

async function* runInTurn(parts: readonly Part[], lends: boolean, lane: LaneContext): AsyncGenerator<View> {
  for (const part of parts) yield* runPart(part, lane, { borrowsViews: lends });
}

/** It is a generator so that the work begins when the views are first asked for, as that of any other input does. */
function* buildTable({ table, task }: Input & { kind: "buildTable" }, lane: LaneContext): Generator<View> {
  runBuildTask(table, task, lane.store);
  yield new View(0, []);
}

function openInput(input: Input, lends: boolean, lane: LaneContext): Views {
  switch (input.kind) {
    case "scan":
      return viewsOf(readScan(input.scan, input.partition, lane, lends));
    case "batches":
      return viewsOf(input.batches);
    case "range":
      return viewsOf(readRange(input));
    case "blocks":
      return readBlocks(input.blocks, { frees: !input.isShared, lends }, lane);
    case "parts":
      return runInTurn(input.parts, lends, lane);
    case "join":
      return joinStored(input, lends, lane);
    case "buildTable":
      return buildTable(input, lane);
    case "local": {
      // The stage that gives these rows measures its own operators.
      const views = viewsOf(input.open());
      return lane.profiler?.measure(views, NO_OPERATOR, false) ?? views;
    }
  }
}

function repeatsRows(step: Step): boolean {
  return step.kind === "join" || step.kind === "explode" || (step.kind === "sample" && step.withReplacement);
}

/** How the rows of a part are consumed. */
export interface PartUse {
  /** The views then have the columns that this aggregation takes. */
  readonly aggregation?: AggregationSpec | undefined;
  /** The operator that computing those columns is charged to. */
  readonly chargedTo?: number | undefined;
  /** True if the consumer is done with each view before it asks for the next, so that a scan may reuse its buffers. */
  readonly borrowsViews?: boolean | undefined;
}

/** A part's rows, in views that are not empty. */
export function runPart({ input, steps }: Part, lane: LaneContext, use: PartUse = {}): AsyncIterable<View> {
  const { aggregation, chargedTo, borrowsViews = false } = use;
  const borrows = borrowers(steps, borrowsViews);
  let views = openInput(input, borrows[0], lane);
  let transforms: Transform[] = [];
  let hasRepeatedRows = input.kind === "join";
  for (const [index, step] of steps.entries()) {
    const opened = openStep(step, borrows[index + 1], lane);
    transforms.push(...(opened.transforms ?? []));
    if (opened.operator !== undefined) {
      // Joins and limits only pick rows. The other operators copy them.
      if (hasRepeatedRows && step.kind !== "join" && step.kind !== "limit") transforms.push(boundingCopies);
      if (opened.gather !== undefined) transforms.push(opened.gather);
      views = opened.operator(transformViews(views, transforms, lane, borrows[index]));
      transforms = [];
    }
    hasRepeatedRows ||= repeatsRows(step);
    if (lane.profiler !== undefined && step.operator !== undefined) {
      views = lane.profiler.measure(transformViews(views, transforms, lane, borrows[index + 1]), step.operator);
      transforms = [];
    }
  }
  if (aggregation !== undefined) transforms.push(aggregationInput(aggregation, lane));
  if (hasRepeatedRows) transforms.push(boundingCopies);
  if (aggregation !== undefined) transforms.push(aggregationGathering(aggregation));
  const output = transformViews(views, transforms, lane, borrowsViews);
  return chargedTo === undefined || lane.profiler === undefined
    ? output
    : lane.profiler.measure(output, chargedTo, false);
}
