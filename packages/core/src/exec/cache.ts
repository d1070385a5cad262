// A cached plan's rows are stored like those between two stages, in shared memory and then on disk, and are
// scanned like a table.
import { originalOf } from "../analyzer/self-join.js";
import type { Batch } from "../columns/vector.js";
import type { Source, Table } from "../connector/source.js";
import { type Attribute, newAttribute, schemaOf } from "../plan/expression.js";
import type { Plan, Relation } from "../plan/plan.js";
import { childrenOf, rewritePlan, withChildren } from "../plan/traverse.js";
import { internalError } from "../types/errors.js";
import { type Block, BlockStore, type StoreAccess, totalBytes, totalRows } from "./memory/block-store.js";
import type { JobStore, SessionMemory } from "./memory/memory.js";

const BLOCKS_PER_PARTITION = 8;

interface CachePartition {
  readonly access: StoreAccess;
  readonly blocks: readonly Block[];
}

export const CACHE_SOURCE: Source<CachePartition> = {
  name: "(cache)",
  contractVersion: 1,
  load: () => Promise.reject(internalError("the cache cannot be loaded by name.")),
  read: async function* ({ access, blocks }) {
    const store = new BlockStore(access);
    for (const block of blocks) yield store.get(block);
  },
};

/** What the cache needs from the executor, for one job. */
export interface CacheHost {
  openStore(): JobStore;
  /** Runs a plan that is not to be looked up in the cache itself, although those below it are. */
  rowsOf(plan: Plan): AsyncIterable<Batch>;
  addTable(relation: Relation, table: Table): void;
}

interface Stored {
  readonly relation: Relation;
  readonly store: JobStore;
  /** The jobs that read it, and the cache itself until `remove`. */
  users: number;
}

/** Names may repeat in a plan's output, and a table's may not. */
function numbered(columns: readonly Attribute[]): Attribute[] {
  return columns.map((column, index) => newAttribute({ ...column, name: `${column.name}#${index}` }));
}

function tableOf(plan: Plan, access: StoreAccess, blocks: readonly Block[]): Table<CachePartition> {
  const schema = schemaOf(numbered(plan.output));
  const partitions = Array.from({ length: Math.ceil(blocks.length / BLOCKS_PER_PARTITION) }, (_, index) => ({
    access,
    blocks: blocks.slice(index * BLOCKS_PER_PARTITION, (index + 1) * BLOCKS_PER_PARTITION),
  }));
  const estimate = { rows: totalRows(blocks), bytes: totalBytes(blocks) };
  return { schema, estimate, scan: () => ({ schema, partitions: async () => partitions }) };
}

function scanOf(plan: Plan, relation: Relation): Plan {
  const output = numbered(plan.output);
  return { kind: "project", child: { kind: "scan", relation, output }, expressions: output, output: plan.output };
}

/** A session's cached plans. Each is computed by the first job that needs it. */
export class PlanCache {
  private readonly entries = new Map<Plan, Stored | undefined>();

  constructor(private readonly memory: SessionMemory) {}

  add(plan: Plan): void {
    if (!this.entries.has(plan)) this.entries.set(plan, undefined);
  }

  remove(plan: Plan): void {
    const stored = this.entries.get(plan);
    this.entries.delete(plan);
    if (stored !== undefined) this.release(stored);
  }

  /** Puts scans in place of the cached plans within `plan`. Call `release` when the job has ended. */
  async apply(plan: Plan, host: CacheHost, skipsRoot = false): Promise<{ plan: Plan; release(): void }> {
    const used = new Map<Plan, Stored>();
    const release = (): void => {
      for (const stored of used.values()) this.release(stored);
    };
    if (this.entries.size === 0) return { plan, release };
    try {
      const pending = skipsRoot ? [...childrenOf(plan)] : [plan];
      for (const node of pending) {
        const key = this.keyOf(node);
        if (key === undefined) pending.push(...childrenOf(node));
        else if (!used.has(node)) used.set(node, await this.use(key, host));
      }
    } catch (error) {
      release();
      throw error;
    }
    const rewritten = rewritePlan(plan, undefined, (node) => {
      const stored = used.get(node);
      if (stored !== undefined) return { below: [], build: () => scanOf(node, stored.relation) };
      return {
        below: childrenOf(node).map((child) => [child, undefined]),
        build: (children) => withChildren(node, children),
      };
    });
    return { plan: rewritten, release };
  }

  /** A self-join holds a copy of the plan that was cached. */
  private keyOf(plan: Plan | undefined): Plan | undefined {
    return plan === undefined || this.entries.has(plan) ? plan : this.keyOf(originalOf(plan));
  }

  /** Two jobs at once may both compute the rows. The first to finish fills the cache. */
  private async use(plan: Plan, host: CacheHost): Promise<Stored> {
    const stored = this.entries.get(plan) ?? (await this.compute(plan, host));
    if (this.entries.has(plan) && this.entries.get(plan) === undefined) {
      this.entries.set(plan, stored);
      stored.users++;
    }
    stored.users++;
    return stored;
  }

  private async compute(plan: Plan, host: CacheHost): Promise<Stored> {
    const store = host.openStore();
    try {
      const writer = new BlockStore(store);
      const blocks: Block[] = [];
      for await (const batch of host.rowsOf(plan)) blocks.push(writer.put(batch));
      const relation = { format: CACHE_SOURCE.name, paths: [], options: {} };
      host.addTable(relation, tableOf(plan, store.share(), blocks));
      return { relation, store, users: 0 };
    } catch (error) {
      this.memory.closeStore(store);
      throw error;
    }
  }

  private release(stored: Stored): void {
    if (--stored.users === 0) this.memory.closeStore(stored.store);
  }
}
