import { type Block, totalRows } from "../../memory/block-store.js";
import type { View, Views } from "../../pipeline/view.js";
import { type LaneContext, prepareOnce, readBlocks, takeTurns } from "../../scheduler/lane-context.js";
import type { BroadcastJoin, Input } from "../../scheduler/stage.js";
import { JoinTable, tableBytes, tracksMatches } from "./join-table.js";

async function* takingTurns(views: Iterable<View>, lane: LaneContext): AsyncGenerator<View> {
  for (const view of views) {
    await takeTurns(lane);
    if (view.length > 0) yield view;
  }
}

/** The part that ends last gives the built rows that are left over. */
export async function* joinBroadcast(views: Views, join: BroadcastJoin, lane: LaneContext): AsyncGenerator<View> {
  const table = (): JoinTable =>
    prepareOnce(lane, join, () => {
      const batches = join.build.map((block) => lane.store.get(block));
      return new JoinTable(join.spec, join.buildSide, batches, join.matched, lane.context);
    });
  for await (const view of views)
    yield* takingTurns(table().probe(view, new Uint8Array(view.length), true, true), lane);
  if (Atomics.sub(join.partsLeft, 0, 1) === 1) yield* takingTurns(table().rest(), lane);
}

/** Runs of blocks whose tables fit the budget. There is always one. */
function tableRuns(blocks: readonly Block[], budget: number): Block[][] {
  const runs: Block[][] = [[]];
  let bytes = 0;
  for (const block of blocks) {
    if (bytes > 0 && bytes + tableBytes([block]) > budget) {
      runs.push([]);
      bytes = 0;
    }
    runs[runs.length - 1].push(block);
    bytes += tableBytes([block]);
  }
  return runs;
}

/** Builds the smaller side. If even that is too large, as under a skewed key, the other is read once for each piece. */
export async function* joinStored(input: Input & { kind: "join" }, lane: LaneContext): AsyncGenerator<View> {
  const { spec, frees } = input;
  const isLeftSmaller = tableBytes(input.left) < tableBytes(input.right);
  const [buildSide, probeSide] = isLeftSmaller ? (["left", "right"] as const) : (["right", "left"] as const);
  const runs = tableRuns(input[buildSide], lane.budget);
  const isRemembered = runs.length > 1 && tracksMatches(spec.type, probeSide);
  const matchesByView: Uint8Array[] = [];
  for (const run of runs) {
    const isLast = run === runs.at(-1);
    const batches = run.map((block) => lane.store.get(block));
    if (frees) for (const block of run) lane.store.free(block);
    const table = new JoinTable(spec, buildSide, batches.splice(0), new Uint8Array(totalRows(run)), lane.context);
    let index = 0;
    for await (const view of readBlocks(input[probeSide], frees && isLast, lane)) {
      const matched = matchesByView[index] ?? new Uint8Array(view.length);
      if (isRemembered) matchesByView[index++] = matched;
      yield* takingTurns(table.probe(view, matched, isLast, runs.length === 1), lane);
    }
    yield* takingTurns(table.rest(), lane);
  }
}
