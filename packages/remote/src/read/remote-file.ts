// A file whose every read would cost a round trip.
//
// A reader announces the ranges that it is going to read, in groups such as the column chunks of a row group. They
// become blocks, which are fetched ahead as far as the thread's budget allows, and dropped once the reader is past them:
//
//   group 0   [dropped][ being read ][ fetched ]        two columns, read side by side
//             [ being read ][ fetched ]
//   group 1   [ in flight ][ planned ] …
//
// A read that was not announced, such as a footer's, fetches a little more than it needs, and more each time while
// such reads follow one another. A long run of them announces its own continuation. The last few blocks are kept, since
// readers step back at times.
import {
  type ByteRange,
  type FileScope,
  MillraceError,
  type ReadableFile,
  throwIfAborted,
} from "@millrace/core/connector";
import { kindOf } from "../fault.js";
import { Block, type Cursor, copyChunks, MAX_BLOCK_BYTES, planBlocks } from "./block.js";
import type { Prefetcher, ReadBudget } from "./read-budget.js";

const MIN_REQUEST_BYTES = 64 * 1024;
/** A file of unknown size is opened by asking for this much, which is the whole of most such files. */
const FIRST_REQUEST_BYTES = 256 * 1024;
const MAX_RECENT_BLOCKS = 16;
/** After this much of a file has been read in order and unannounced, up to twice as much again is fetched ahead. */
const MIN_RUN_BYTES = 512 * 1024;
const MAX_RUN_AHEAD_BYTES = 16 * 2 ** 20;

/** The answer to a request for some of a file. */
export interface Fetched {
  /** Of the whole file. */
  readonly size: number;
  readonly version: string | undefined;
  readonly chunks: readonly Uint8Array[];
}

/** Fetches a range, as far as it lies in the file. It may refuse if the file no longer has `version`. */
export type RangeSource = (range: ByteRange, version: string | undefined, signal: AbortSignal) => Promise<Fetched>;

function changed(file: string): MillraceError {
  return new MillraceError("FILE_CHANGED", "it has changed since it was listed.", { file, hint: "Load it again." });
}

interface Group {
  readonly cursors: readonly Cursor[];
  blocks: Block[];
  /** True if the file itself has announced it, for a run of reads. */
  readonly isGuessed: boolean;
}

class RemoteFile implements ReadableFile, Prefetcher {
  isBeingRead = false;
  private groups: Group[] = [];
  /** The announced blocks that have not been asked for, in order. */
  private readonly planned = new Set<Block>();
  /** Oldest first. */
  private readonly recent: Block[] = [];
  /** The latest reads that have followed one another without being announced, and how far ahead they have been served. */
  private run = { start: 0, end: 0, aheadEnd: 0 };
  private readonly closing = new AbortController();
  /** A file that is opened after the job was cancelled is a part of the clean-up. */
  private readonly cancelled: AbortSignal | undefined;

  constructor(
    readonly path: string,
    readonly size: number,
    public version: string | undefined,
    private readonly source: RangeSource,
    private readonly budget: ReadBudget,
    signal: AbortSignal,
  ) {
    this.cancelled = signal.aborted ? undefined : signal;
    budget.join(this);
  }

  willRead(ranges: readonly ByteRange[], isGuessed = false): void {
    if (this.closing.signal.aborted) return;
    const cursors = ranges
      .map(({ start, end }) => ({ start, end: Math.min(end, this.size), position: start }))
      .filter(
        ({ start, end }) =>
          start >= 0 && start < end && !this.recent.some((kept) => kept.start <= start && end <= kept.end),
      );
    const blocks = planBlocks(cursors, this.budget.limitBytes);
    this.groups.push({ cursors, blocks, isGuessed });
    for (const block of blocks) this.planned.add(block);
    this.budget.refill();
  }

  async readInto(target: Uint8Array, position: number): Promise<number> {
    const end = Math.min(this.size, position + target.length);
    for (let at = position; at < end; ) {
      throwIfAborted(this.cancelled);
      throwIfAborted(this.closing.signal);
      const holds = (block: Block): boolean => block.start <= at && at < block.end;
      const group = this.groups.find(({ blocks }) => blocks.some(holds));
      let block = group?.blocks.find(holds) ?? this.recent.findLast(holds) ?? this.fetchUnannounced(at, end);
      if (group !== undefined) this.reach(group, block);
      if (group === undefined || group.isGuessed) this.followRun(at, Math.min(end, block.end), block.end);
      let chunks = await (block.chunks as Promise<Uint8Array[]>);
      if (block.isFreed) {
        // Reads that overlap have pushed the block out. A request of this read's own cannot be.
        block = new Block(at, Math.min(end, block.end));
        this.fetch(block);
        chunks = await (block.chunks as Promise<Uint8Array[]>);
      }
      const count = copyChunks(chunks, at - block.start, target.subarray(at - position, end - position));
      if (count === 0) throw changed(this.path);
      if (group !== undefined) this.advance(group, at, at + count);
      at += count;
    }
    return Math.max(0, end - position);
  }

  async close(): Promise<void> {
    this.dropGroups(this.groups.length);
    for (const block of this.recent.splice(0)) block.free();
    this.closing.abort();
    this.budget.leave(this);
  }

  nextBytes(): number | undefined {
    return this.cancelled?.aborted ? undefined : this.planned.values().next().value?.size;
  }

  fetchNext(): void {
    const [next] = this.planned;
    this.fetchPlanned(next);
  }

  /** Adds a block to those that are kept, and drops the oldest. */
  keep(block: Block): void {
    const { recent } = this;
    recent.push(block);
    const isOver = (): boolean => recent.reduce((sum, { size }) => sum + size, 0) > 2 * MAX_BLOCK_BYTES;
    while (recent.length > MAX_RECENT_BLOCKS || (recent.length > 1 && isOver())) recent.shift()?.free();
  }

  /** The reader needs this block now, and is done with the groups before its own. */
  private reach(group: Group, block: Block): void {
    this.dropGroups(this.groups.indexOf(group));
    this.fetchPlanned(block);
    this.isBeingRead = true;
    this.budget.refill();
  }

  private advance(group: Group, start: number, end: number): void {
    for (const cursor of group.cursors) {
      if (cursor.start < end && start < cursor.end) cursor.position = Math.max(cursor.position, end);
    }
    const passed = group.blocks.filter((block) => block.isPassed);
    if (passed.length === 0 || !this.groups.includes(group)) return;
    group.blocks = group.blocks.filter((block) => !block.isPassed);
    this.release(passed);
    for (const block of passed) if (block.chunks !== undefined) this.keep(block);
    this.budget.refill();
  }

  private followRun(start: number, end: number, blockEnd: number): void {
    const follows = start >= this.run.start && start <= this.run.end;
    if (!follows) this.run = { start, end, aheadEnd: 0 };
    const { run } = this;
    run.end = Math.max(run.end, end);
    run.aheadEnd = Math.max(run.aheadEnd, blockEnd);
    const window = Math.min(MAX_RUN_AHEAD_BYTES, 2 * (run.end - run.start));
    const isWanted = follows && window >= 2 * MIN_RUN_BYTES && run.aheadEnd - run.end <= window / 2;
    if (
      !isWanted ||
      run.aheadEnd >= this.size ||
      this.groups.some((group) => !group.isGuessed && group.blocks.length > 0)
    )
      return;
    this.willRead([{ start: run.aheadEnd, end: run.end + window }], true);
    run.aheadEnd = run.end + window;
  }

  private dropGroups(count: number): void {
    for (const { blocks } of this.groups.splice(0, count)) {
      this.release(blocks);
      for (const block of blocks) block.free();
    }
  }

  private release(blocks: readonly Block[]): void {
    for (const block of blocks) if (!this.planned.delete(block)) this.budget.count(-block.size);
  }

  private fetchPlanned(block: Block): void {
    if (!this.planned.delete(block)) return;
    this.budget.count(block.size);
    this.fetch(block);
  }

  private fetchUnannounced(position: number, wantedEnd: number): Block {
    const before = this.recent.findLast(({ end }) => end === position);
    const length = Math.min(
      MAX_BLOCK_BYTES,
      Math.max(MIN_REQUEST_BYTES, wantedEnd - position, 2 * (before?.size ?? 0)),
    );
    // What lies just before the end of a file is its footer, which is read backwards.
    const start = Math.max(0, Math.min(position, this.size - MIN_REQUEST_BYTES));
    const block = new Block(start, Math.min(this.size, position + length));
    this.fetch(block);
    this.keep(block);
    return block;
  }

  private fetch(block: Block): void {
    const check = ({ size, version, chunks }: Fetched): readonly Uint8Array[] => {
      this.version ??= version;
      if (size !== this.size || (version ?? this.version) !== this.version) throw changed(this.path);
      return chunks;
    };
    block.chunks = this.source(block, this.version, this.closing.signal).then(check, (error: unknown) => {
      const kind = kindOf(error);
      throw kind === "precondition" || kind === "bad-range" ? changed(this.path) : error;
    });
    // The failure is reported when the block is read.
    block.chunks.catch(() => {});
  }
}

/** Opens a file. If it has been listed, that takes no request. */
export async function openRemoteFile(
  path: string,
  listed: { readonly size: number; readonly version?: string | undefined } | undefined,
  source: RangeSource,
  budget: ReadBudget,
  { signal }: FileScope,
): Promise<ReadableFile> {
  if (listed !== undefined) return new RemoteFile(path, listed.size, listed.version, source, budget, signal);
  const first = await source({ start: 0, end: FIRST_REQUEST_BYTES }, undefined, new AbortController().signal);
  const file = new RemoteFile(path, first.size, first.version, source, budget, signal);
  const block = new Block(0, Math.min(first.size, FIRST_REQUEST_BYTES));
  block.chunks = Promise.resolve(first.chunks);
  file.keep(block);
  return file;
}
