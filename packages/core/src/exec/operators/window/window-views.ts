import { flatten } from "../../../columns/take.js";
import { expressionCompiler } from "../../../functions/evaluate.js";
import type { Expression } from "../../../plan/expression.js";
import { evaluating, transformViews } from "../../pipeline/transforms.js";
import { View, type Views } from "../../pipeline/view.js";
import { type LaneContext, takeTurns } from "../../scheduler/lane-context.js";
import type { WindowSpec } from "../../scheduler/stage.js";
import { Segments, type Spans, spansOf } from "./segments.js";
import { windowEvaluator } from "./window-functions.js";

/** Adds the window's columns to sorted rows. A segment is computed as soon as its last partition has ended. */
export async function* windowViews(views: Views, spec: WindowSpec, lane: LaneContext): AsyncGenerator<View> {
  const { settings } = lane.context;
  const { input } = spec;
  const orderColumns = spec.order.map((key) => key.column);
  const segments = new Segments(spec.partitionColumns, orderColumns, lane);
  const computedArgs: Expression[] = [];
  const columnOf = (arg: Expression): number =>
    arg.kind === "attribute" ? input.findIndex(({ id }) => id === arg.id) : input.length + computedArgs.push(arg) - 1;
  const evaluators = spec.functions.map((call) =>
    windowEvaluator(call, { spec, segments, settings, argColumns: call.args.map(columnOf) }),
  );
  const compile = expressionCompiler(input, settings);
  const args = computedArgs.map((arg) => compile(arg));

  let next = 0;
  async function* finished(): AsyncGenerator<View> {
    for (
      let segment = segments.byIndex(next);
      segment?.partitions.lastEnd !== undefined;
      segment = segments.byIndex(++next)
    ) {
      await takeTurns(lane);
      segments.dropBefore(segment.partitions.firstStart);
      const { length, columns } = segments.load(segment);
      const own = segment;
      let peerSpans: Spans | undefined;
      const peers = (): Spans => {
        peerSpans ??= spansOf(own, own.peers);
        return peerSpans;
      };
      const piece = { segment, length, partitions: spansOf(segment, segment.partitions), peers };
      yield View.of({
        length,
        columns: [...columns.slice(0, input.length), ...evaluators.map((evaluate) => evaluate(piece))],
      });
    }
  }

  const addArgs = evaluating(computedArgs, (view) => view.beside(args.map((arg) => arg(view))), lane);
  for await (const view of transformViews(views, [addArgs], lane)) {
    segments.add({ length: view.length, columns: view.toBatch().columns.map(flatten) });
    yield* finished();
  }
  segments.close();
  yield* finished();
  segments.dropBefore(Infinity);
}
