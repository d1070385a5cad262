// The side that is expected to be smaller runs first. If it does fit, each lane builds a table of it and the other
// side streams past. If not, both sides are shared out by the hash of their keys.
import { countBits } from "../../columns/bitmap.js";
import { concatVectors } from "../../columns/concat.js";
import { resolveCall } from "../../functions/resolve-call.js";
import { buildSideOf } from "../../optimizer/build-side.js";
import { type JoinKeys, joinKeysOf, nullAwareKeys } from "../../optimizer/join-keys.js";
import { canFilterBy, isKeyFilter, withKeyFilter } from "../../optimizer/key-filters.js";
import { isBroadcast, nodeBelowRowSteps } from "../../optimizer/plan-facts.js";
import { conjunction } from "../../plan/expression.js";
import type { JoinPlan, Plan } from "../../plan/plan.js";
import type { Job } from "../job.js";
import { type Block, totalBytes, totalRows } from "../memory/block-store.js";
import { givesPairs, type Side, tableBytes, tracksMatches } from "../operators/join/join-table.js";
import type { JoinSpec, Part } from "../scheduler/stage.js";
import {
  blockParts,
  bucketsFor,
  exchange,
  inTurn,
  type Keyed,
  onePart,
  picked,
  storeAll,
  taskRuns,
  withKeys,
  withStep,
} from "./parts.js";

/** A larger table is quicker to build in buckets, each on one thread and within the processor's cache. */
const LARGEST_SHARED_TABLE = 192 * 2 ** 20;

const MOST_FILTER_KEYS = 250_000;

type PlanParts = (plan: Plan) => Promise<Part[]>;

function otherSide(side: Side): Side {
  return side === "left" ? "right" : "left";
}

/** The memory that the tables of earlier joins take while the parts run. */
function heldTableBytes(parts: readonly Part[]): number {
  const joins = new Set(parts.flatMap(({ steps }) => steps.filter((step) => step.kind === "join")));
  return [...joins].reduce((sum, join) => sum + tableBytes(join.build), 0);
}

async function broadcast(
  spec: JoinSpec,
  buildSide: Side,
  build: Block[],
  probe: readonly Part[],
  job: Job,
): Promise<Part[]> {
  const isCrowded = heldTableBytes(probe) > 0 && heldTableBytes(probe) + tableBytes(build) > job.budget;
  const given = isCrowded ? blockParts(await storeAll(probe, job), job) : probe;
  const parts = given.length === 0 ? inTurn(given) : given;
  const matched = new Uint8Array(new SharedArrayBuffer(tracksMatches(spec.type, buildSide) ? totalRows(build) : 0));
  const partsLeft = new Int32Array(new SharedArrayBuffer(4)).fill(parts.length);
  return withStep(parts, { kind: "join", spec, buildSide, build, matched, partsLeft });
}

async function inBuckets(
  spec: JoinSpec,
  sides: Record<Side, readonly Part[]>,
  bytes: number,
  job: Job,
): Promise<Part[]> {
  if (spec.left.keys.length === 0) {
    const [left, right] = [await storeAll(sides.left, job), await storeAll(sides.right, job)];
    const runs = tracksMatches(spec.type, "right") ? [left] : taskRuns(left, (block) => block.size, job);
    return runs.flatMap((run) => onePart({ kind: "join", spec, left: run, right, frees: false }));
  }
  const count = bucketsFor(bytes, job);
  const bucketsOf = async (side: Side): Promise<Block[][]> =>
    (await exchange(sides[side], { kind: "hash", count, columns: spec[side].keys, seed: 0 }, job)).buckets;
  const [left, right] = [await bucketsOf("left"), await bucketsOf("right")];
  const pairs = left.map((_, bucket) => ({ left: left[bucket], right: right[bucket] }));
  return taskRuns(pairs, (pair) => totalBytes(pair.left) + totalBytes(pair.right), job).flatMap((run) => {
    const [leftBlocks, rightBlocks] = [run.flatMap((pair) => pair.left), run.flatMap((pair) => pair.right)];
    return onePart({ kind: "join", spec, left: leftBlocks, right: rightBlocks, frees: true });
  });
}

function holdsNull(blocks: readonly Block[], column: number, job: Job): boolean {
  return blocks.some((block) => countBits(job.blocks.get(block).columns[column].validity, block.length) < block.length);
}

function joinSpec({ type }: JoinPlan, { isNullSafe, residual }: JoinKeys, left: Keyed, right: Keyed): JoinSpec {
  return {
    type,
    left: { columns: left.columns, keys: left.places },
    right: { columns: right.columns, keys: right.places },
    isNullSafe,
    residual: residual.length === 0 ? undefined : conjunction(residual),
  };
}

/** One side of the join, with its rows stored. */
interface StoredSide extends Keyed {
  readonly blocks: Block[];
}

async function stored(side: Keyed, job: Job): Promise<StoredSide> {
  const blocks = await storeAll(side.parts, job);
  return { ...side, blocks, parts: blockParts(blocks, job) };
}

/** Whether the join gives rows of this side that match nothing. */
function keepsUnmatched({ type }: JoinPlan, side: Side): boolean {
  return tracksMatches(type, side) && type !== "semi";
}

/** The side that has not run yet, without rows that cannot match the one that has. */
function narrowedSide(plan: JoinPlan, keys: JoinKeys, side: Side, known: StoredSide, job: Job): Plan {
  const rows = totalRows(known.blocks);
  const isFew =
    rows <= MOST_FILTER_KEYS && 2 * rows <= job.sizes.rows(plan[side]) && tableBytes(known.blocks) <= job.budget;
  if (!isFew || keepsUnmatched(plan, side) || isKeyFilter(plan)) return plan[side];
  const batches = known.blocks.map((block) => job.blocks.get(block));
  const context = {
    settings: job.context.settings,
    sizes: job.sizes,
    repeats: job.repeats,
    tableOf: job.engine.tableOf.bind(job.engine),
  };
  return keys[side].reduce((narrowed, key, i) => {
    if (!canFilterBy(key) || keys.isNullSafe[i]) return narrowed;
    const values = concatVectors(
      key.type,
      batches.map(({ columns }) => columns[known.places[i]]),
    );
    return withKeyFilter(narrowed, key, values, keys[side].length === 1, context);
  }, plan[side]);
}

/** A side that ends in an aggregation is stored anyway, and its size is hard to foresee, so it is worth a look. */
function firstSide(plan: JoinPlan, { sizes }: Job): Side {
  const smaller = buildSideOf(plan, sizes);
  const other = plan[otherSide(smaller)];
  const isOpen =
    !isBroadcast(plan[smaller]) && nullAwareKeys(plan) === undefined && sizes.rows(plan[smaller]) > MOST_FILTER_KEYS;
  const isWorthALook =
    nodeBelowRowSteps(other).kind === "aggregate" && sizes.bytes(other) < 4 * sizes.bytes(plan[smaller]);
  return isOpen && isWorthALook ? otherSide(smaller) : smaller;
}

function withoutNullKeys(side: Keyed, job: Job): Keyed {
  const condition = resolveCall("isnotnull", [side.columns[side.places[0]]], job.context.settings);
  return { ...side, parts: withStep(side.parts, { kind: "filter", input: side.columns, condition }) };
}

export async function joinParts(plan: JoinPlan, planParts: PlanParts, job: Job): Promise<Part[]> {
  const nullAware = nullAwareKeys(plan);
  const keys = nullAware ?? joinKeysOf(plan);
  const keyed = async (side: Side, rows: Plan): Promise<Keyed> =>
    withKeys(await planParts(rows), rows.output, keys[side]);
  let buildSide = firstSide(plan, job);
  let probeSide = otherSide(buildSide);
  let build = await stored(await keyed(buildSide, plan[buildSide]), job);
  if (build.blocks.length === 0 && !keepsUnmatched(plan, probeSide)) return [];
  if (nullAware !== undefined && holdsNull(build.blocks, build.places[0], job)) return [];

  const probePlan = narrowedSide(plan, keys, probeSide, build, job);
  let probe = await keyed(probeSide, probePlan);
  if (nullAware !== undefined && build.blocks.length > 0) probe = withoutNullKeys(probe, job);
  const isMisjudged = totalRows(build.blocks) > Math.max(MOST_FILTER_KEYS, 2 * job.sizes.rows(probePlan));
  if (isMisjudged && !isBroadcast(plan[buildSide])) {
    const second = await stored(probe, job);
    const isSmaller = tableBytes(second.blocks) < tableBytes(build.blocks);
    [build, probe] = isSmaller ? [second, build] : [build, second];
    if (isSmaller) [buildSide, probeSide] = [probeSide, buildSide];
  }

  const [left, right] = buildSide === "left" ? [build, probe] : [probe, build];
  const spec = joinSpec(plan, keys, left, right);
  const joined =
    tableBytes(build.blocks) <= Math.min(job.budget, LARGEST_SHARED_TABLE)
      ? await broadcast(spec, buildSide, build.blocks, probe.parts, job)
      : await inBuckets(spec, { left: left.parts, right: right.parts }, tableBytes(build.blocks), job);
  const added = givesPairs(plan.type) ? right.columns : plan.output.slice(plan.left.output.length);
  return picked(joined, [...left.columns, ...added], plan.output);
}
