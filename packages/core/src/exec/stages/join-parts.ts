// The side that is expected to be smaller runs first. If it does fit, the threads build one table of it, and the other
// side streams past. If not, both sides are exchanged by the hash of their keys, and joined bucket by bucket.

import { countBits } from "../../columns/bitmap.js";
import { concatVectors } from "../../columns/concat.js";
import { resolveCall } from "../../functions/resolve-call.js";
import { nullAwareKeys } from "../../optimizer/join-keys.js";
import { canFilterBy, isKeyFilter, withKeyFilter } from "../../optimizer/key-filters.js";
import { isBroadcast, nodeBelowRowSteps } from "../../optimizer/plan-facts.js";
import { conjunction } from "../../plan/expression.js";
import type { JoinPlan, Plan } from "../../plan/plan.js";
import type { Job } from "../job.js";
import { type Block, totalRows } from "../memory/block-store.js";
import { tableBytes } from "../operators/join/build-side.js";
import { otherSide, type Side, tracksMatches } from "../operators/join/join-table.js";
import { createPhysicalPlan } from "../planner/create-physical-plan.js";
import type { JoinInput, JoinNode, PhysicalPlan } from "../planner/physical-plan.js";
import { planJoinInput } from "../planner/plan-join.js";
import type { BroadcastJoin, JoinSpec, Part } from "../scheduler/stage.js";
import { buildSharedTable } from "./build-table.js";
import {
  blockParts,
  bucketRanges,
  bucketsFor,
  countedAs,
  exchange,
  inTurn,
  isShared,
  onePart,
  storeAll,
  taskRuns,
  withStep,
} from "./parts.js";

const MAX_FILTER_KEYS = 250_000;

type PlanParts = (plan: PhysicalPlan) => Promise<Part[]>;

/** One side of the join, with its rows stored. */
interface StoredSide {
  readonly blocks: Block[];
  readonly parts: Part[];
}

/** The memory that each lane's own tables of earlier joins take while the parts run. */
function heldTableBytes(parts: readonly Part[]): number {
  const joins = new Set(parts.flatMap(({ steps }) => steps.filter((step) => step.kind === "join")));
  return [...joins].reduce((sum, { build }) => sum + ("region" in build ? 0 : tableBytes(build)), 0);
}

function probing(node: JoinNode, spec: JoinSpec, build: BroadcastJoin["build"], probe: readonly Part[]): Part[] {
  const { buildSide, id } = node;
  const parts = probe.length === 0 ? inTurn(probe) : probe;
  const rows = "region" in build ? build.length : totalRows(build);
  const matched = new Uint8Array(new SharedArrayBuffer(tracksMatches(spec.type, buildSide) ? rows : 0));
  const partsLeft = new Int32Array(new SharedArrayBuffer(4)).fill(parts.length);
  return withStep(parts, { kind: "join", spec, buildSide, build, matched, partsLeft, operator: id });
}

async function inBuckets(
  spec: JoinSpec,
  sides: Record<Side, readonly Part[]>,
  bytes: number,
  id: number,
  job: Job,
): Promise<Part[]> {
  if (spec.left.key === undefined || spec.right.key === undefined) {
    const left = await storeAll(sides.left, id, job);
    const right = await storeAll(sides.right, id, job);
    const runs = tracksMatches(spec.type, "right") ? [left] : taskRuns(left, (block) => block.size, job);
    return runs.flatMap((run) => onePart({ kind: "join", spec, left: run, right, frees: false }));
  }
  const routing = { kind: "hash", count: bucketsFor(bytes, job), seed: 0 } as const;
  const left = await exchange(sides.left, { ...routing, columns: [spec.left.key] }, id, job);
  const right = await exchange(sides.right, { ...routing, columns: [spec.right.key] }, id, job);
  const sizes = left.bytes.map((size, bucket) => size + right.bytes[bucket]);
  return bucketRanges(sizes, job).flatMap((range) =>
    onePart({
      kind: "join",
      spec,
      left: { runs: left.blocks, ...range },
      right: { runs: right.blocks, ...range },
      frees: true,
    }),
  );
}

function holdsNull(blocks: readonly Block[], column: number, job: Job): boolean {
  return blocks.some((block) => countBits(job.blocks.get(block).columns[column].validity, block.length) < block.length);
}

function joinSpec({ logical, keys, left, right }: JoinNode): JoinSpec {
  return {
    type: logical.type,
    left: { columns: left.columns, key: left.key },
    right: { columns: right.columns, key: right.key },
    residual: keys.residual.length === 0 ? undefined : conjunction(keys.residual),
  };
}

async function stored(parts: readonly Part[], id: number, job: Job): Promise<StoredSide> {
  const blocks = await storeAll(parts, id, job);
  return { blocks, parts: blockParts(blocks, job) };
}

/** Whether the join gives rows of this side that match nothing. */
function keepsUnmatched({ type }: JoinPlan, side: Side): boolean {
  return tracksMatches(type, side) && type !== "semi";
}

/** The probe side, which has not run yet, without rows that cannot match the build side's. */
function narrowedSide(node: JoinNode, blocks: readonly Block[], job: Job): Plan {
  const { logical, keys } = node;
  const side = otherSide(node.buildSide);
  const rows = totalRows(blocks);
  const isFew =
    rows <= MAX_FILTER_KEYS && 2 * rows <= job.sizes.rows(logical[side]) && tableBytes(blocks) <= job.budget;
  if (!isFew || keepsUnmatched(logical, side) || isKeyFilter(logical)) return logical[side];
  const batches = blocks.map((block) => job.blocks.get(block));
  const context = {
    settings: job.context.settings,
    sizes: job.sizes,
    repeats: job.repeats,
    tableOf: job.engine.tableOf.bind(job.engine),
  };
  return keys[side].reduce((narrowed, key, i) => {
    if (!canFilterBy(key) || keys.isNullSafe[i]) return narrowed;
    const place = node[node.buildSide].places[i];
    const values = concatVectors(
      key.type,
      batches.map(({ columns }) => columns[place]),
    );
    return withKeyFilter(narrowed, key, values, keys[side].length === 1, context);
  }, logical[side]);
}

/** A side that ends in an aggregation is stored anyway, and its size is hard to foresee, so it is worth a look. */
function firstSide({ logical, buildSide }: JoinNode, { sizes }: Job): Side {
  const smaller = logical[buildSide];
  const other = logical[otherSide(buildSide)];
  const isOpen = !isBroadcast(smaller) && nullAwareKeys(logical) === undefined && sizes.rows(smaller) > MAX_FILTER_KEYS;
  const isWorthALook = nodeBelowRowSteps(other).kind === "aggregate" && sizes.bytes(other) < 4 * sizes.bytes(smaller);
  return isOpen && isWorthALook ? otherSide(buildSide) : buildSide;
}

function withoutNullKeys(parts: readonly Part[], { columns, places }: JoinInput, job: Job): Part[] {
  const condition = resolveCall("isnotnull", [columns[places[0]]], job.context.settings);
  return withStep(parts, { kind: "filter", input: columns, condition });
}

/** Chooses how to join, now that the build side's size is known. */
async function joinedParts(node: JoinNode, build: StoredSide, probe: readonly Part[], job: Job): Promise<Part[]> {
  const { buildSide, id } = node;
  const spec = joinSpec(node);
  const bytes = tableBytes(build.blocks);
  const isWorthSharing = build.blocks.length > 0 && (isShared(probe, job) || bytes > job.budget);
  const table = isWorthSharing ? await buildSharedTable(spec, buildSide, build.blocks, id, job) : undefined;
  if (table !== undefined) {
    node.strategy = "shared table";
    return probing(node, spec, table, probe);
  }
  if (bytes <= job.budget) {
    node.strategy = "table on each thread";
    const isCrowded = heldTableBytes(probe) > 0 && heldTableBytes(probe) + bytes > job.budget;
    return probing(node, spec, build.blocks, isCrowded ? (await stored(probe, id, job)).parts : probe);
  }
  node.strategy = "partitioned";
  const sides = buildSide === "left" ? { left: build.parts, right: probe } : { left: probe, right: build.parts };
  return countedAs(await inBuckets(spec, sides, bytes, id, job), id, job);
}

export async function joinParts(node: JoinNode, planParts: PlanParts, job: Job): Promise<Part[]> {
  const { logical, keys, id } = node;
  const isNullAware = nullAwareKeys(logical) !== undefined;
  node.buildSide = firstSide(node, job);
  const probeSide = otherSide(node.buildSide);
  const build = await stored(await planParts(node[node.buildSide].plan), id, job);
  if (build.blocks.length === 0 && !keepsUnmatched(logical, probeSide)) return [];
  if (isNullAware && holdsNull(build.blocks, node[node.buildSide].places[0], job)) return [];

  const narrowed = narrowedSide(node, build.blocks, job);
  if (narrowed !== logical[probeSide]) {
    node[probeSide] = planJoinInput(createPhysicalPlan(narrowed, job), keys[probeSide], keys.isNullSafe);
  }
  let probe = await planParts(node[probeSide].plan);
  if (isNullAware && build.blocks.length > 0) probe = withoutNullKeys(probe, node[probeSide], job);
  const isMisjudged = totalRows(build.blocks) > Math.max(MAX_FILTER_KEYS, 2 * job.sizes.rows(narrowed));
  if (!isMisjudged || isBroadcast(logical[node.buildSide])) return joinedParts(node, build, probe, job);

  const second = await stored(probe, id, job);
  if (tableBytes(second.blocks) >= tableBytes(build.blocks)) return joinedParts(node, build, second.parts, job);
  node.buildSide = probeSide;
  return joinedParts(node, second, build.parts, job);
}
