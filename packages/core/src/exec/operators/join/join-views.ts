import { Arena } from "@millrace/kernels";
import { BatchMemory, withBatchMemory } from "../../../columns/batch-memory.js";
import { withRoom } from "../../../columns/bytes.js";
import { withKeysOf } from "../../../columns/normalized-keys.js";
import { allPresent } from "../../../functions/row-failures.js";
import { readBlocks } from "../../exchange/read-blocks.js";
import type { Block } from "../../memory/block-store.js";
import type { View, Views } from "../../pipeline/view.js";
import { isTurnOver, type LaneContext, prepareOnce, takeTurns } from "../../scheduler/lane-context.js";
import type { BroadcastJoin, Input, JoinKeySpec } from "../../scheduler/stage.js";
import { type BuildSide, buildLocally, tableBytes } from "./build-side.js";
import { JoinTable, needsNullRow, otherSide, tracksMatches } from "./join-table.js";
import { openTable } from "./shared-table.js";

/** With `memory`, what the views need is lent from it. */
async function* takingTurns(views: Iterator<View>, lane: LaneContext, memory?: BatchMemory): AsyncGenerator<View> {
  for (;;) {
    const next = withBatchMemory(memory, () => views.next());
    if (next.done) return;
    if (isTurnOver() || lane.context.signal.aborted) await takeTurns(lane);
    if (next.value.length > 0) yield next.value;
  }
}

function openBuildSide({ spec, buildSide, build }: BroadcastJoin, lane: LaneContext): BuildSide {
  if ("region" in build) return openTable(build, lane.store.access.pool);
  lane.profiler?.noteMemory(tableBytes(build));
  const rows = { blocks: build, frees: false, hasNullRow: needsNullRow(spec.type, buildSide) };
  return buildLocally(lane.arena, spec[buildSide], rows, lane.store);
}

/** The part that ends last gives the build rows that are left over. */
export async function* joinBroadcast(
  views: Views,
  join: BroadcastJoin,
  lends: boolean,
  lane: LaneContext,
): AsyncGenerator<View> {
  const table = (): JoinTable =>
    prepareOnce(
      lane,
      join,
      () => new JoinTable(join.spec, join.buildSide, openBuildSide(join, lane), join.matched, lane.context),
    );
  const memory = lends ? new BatchMemory() : undefined;
  let matched = new Uint8Array(0);
  try {
    for await (const view of views) {
      memory?.reset();
      matched = withRoom(matched, view.length);
      const joined = table().probe(view.detached(), matched.subarray(0, view.length).fill(0), true, true);
      yield* takingTurns(joined, lane, memory);
    }
  } finally {
    memory?.release();
  }
  const isLast = Atomics.sub(join.partsLeft, 0, 1) === 1;
  if (isLast && tracksMatches(join.spec.type, join.buildSide)) yield* takingTurns(table().rest(), lane);
}

/** Adds a last column with the normalized key of each row. It is null where a key that is not null-safe is null. */
export function keyEncoder({ columns, isNullSafe }: JoinKeySpec): (view: View) => View {
  return (view) => {
    const { length } = view;
    const keys = columns.map(view.column);
    const validity = allPresent(
      keys.filter((_, index) => !isNullSafe[index]),
      length,
    );
    return view.beside([{ ...withKeysOf({ length, columns: keys }, [], (normalized) => normalized.copy()), validity }]);
  };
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
export async function* joinStored(
  input: Input & { kind: "join" },
  lends: boolean,
  lane: LaneContext,
): AsyncGenerator<View> {
  const { spec, frees } = input;
  const sides = { left: lane.store.blocksOf(input.left), right: lane.store.blocksOf(input.right) };
  const buildSide = tableBytes(sides.left) < tableBytes(sides.right) ? "left" : "right";
  const probeSide = otherSide(buildSide);
  const runs = tableRuns(sides[buildSide], lane.budget);
  const isRemembered = runs.length > 1 && tracksMatches(spec.type, probeSide);
  const matchesByView: Uint8Array[] = [];
  const arena = new Arena();
  try {
    for (const blocks of runs) {
      const isLast = blocks === runs.at(-1);
      lane.profiler?.noteMemory(tableBytes(blocks));
      const rows = { blocks, frees, hasNullRow: needsNullRow(spec.type, buildSide) };
      const side = buildLocally(arena, spec[buildSide], rows, lane.store);
      const table = new JoinTable(spec, buildSide, side, new Uint8Array(side.length), lane.context);
      let index = 0;
      for await (const view of readBlocks(sides[probeSide], { frees: frees && isLast, lends }, lane)) {
        const matched = matchesByView[index] ?? new Uint8Array(view.length);
        if (isRemembered) matchesByView[index++] = matched;
        yield* takingTurns(table.probe(view, matched, isLast, runs.length === 1), lane);
      }
      yield* takingTurns(table.rest(), lane);
      arena.release();
    }
  } finally {
    arena.release();
  }
}
