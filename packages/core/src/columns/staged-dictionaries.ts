// A dictionary serves many batches, and may be far larger than one. The kernels' memory keeps copies of the
// dictionaries that were used last, so that each is copied there once.

import { type KernelMemory, kernelMemory } from "@millrace/kernels";
import { MIN_KERNEL_ROWS } from "./batch-memory.js";
import {
  type BytesVector,
  type DictionaryVector,
  type FixedVector,
  type FlatVector,
  valuesAt,
  vectorBytes,
} from "./vector.js";
import { wordsOf } from "./words.js";

const MAX_KEPT_BYTES = 8 * 2 ** 20;
/** A dictionary that is larger than this for each row of a batch may never be used enough to repay its copy. */
const MAX_BYTES_PER_ROW = 512;

interface StagedDictionary {
  /** `undefined` once its blocks have been freed. */
  copy: FlatVector | undefined;
  readonly blocks: readonly number[];
  readonly bytes: number;
}

class StagedDictionaries {
  private readonly copies = new WeakMap<FlatVector, StagedDictionary>();
  /** Oldest first. */
  private readonly staged: StagedDictionary[] = [];
  private keptBytes = 0;

  copyOf(dictionary: FixedVector | BytesVector, bytes: number, memory: KernelMemory): FlatVector {
    const known = this.copies.get(dictionary)?.copy;
    if (known !== undefined) return known;
    while (this.keptBytes + bytes > MAX_KEPT_BYTES) this.dropOldest(memory);
    const blocks: number[] = [];
    const stage = (buffer: ArrayBufferView): Uint8Array => {
      const address = memory.kernels.allocate(buffer.byteLength) >>> 0;
      blocks.push(address);
      memory.copyIn(buffer, address);
      return memory.view(address, buffer.byteLength);
    };
    let copy: FlatVector;
    if (dictionary.layout === "bytes") {
      copy = { ...dictionary, offsets: wordsOf(stage(dictionary.offsets)), data: stage(dictionary.data) };
    } else {
      const { buffer, byteOffset } = stage(dictionary.values);
      copy = { ...dictionary, values: valuesAt(dictionary.type, buffer, byteOffset, dictionary.length) };
    }
    const entry = { copy, blocks, bytes };
    this.staged.push(entry);
    this.keptBytes += bytes;
    this.copies.set(dictionary, entry);
    return copy;
  }

  private dropOldest({ kernels }: KernelMemory): void {
    const oldest = this.staged.shift() as StagedDictionary;
    oldest.copy = undefined;
    for (const block of oldest.blocks) kernels.free(block);
    this.keptBytes -= oldest.bytes;
  }
}

const byMemory = new WeakMap<KernelMemory, StagedDictionaries>();

/** The dictionary of a vector, or where that pays, a copy in the kernels' memory that is valid until the next call. */
export function stagedDictionary({ dictionary, length }: DictionaryVector): FlatVector {
  if (length < MIN_KERNEL_ROWS || dictionary.length <= length / 4) return dictionary;
  if (dictionary.layout !== "fixed" && dictionary.layout !== "bytes") return dictionary;
  const bytes = vectorBytes(dictionary);
  const memory = kernelMemory();
  const isResident = memory.holds(dictionary.layout === "fixed" ? dictionary.values : dictionary.data);
  if (isResident || bytes > Math.min(MAX_KEPT_BYTES / 2, MAX_BYTES_PER_ROW * length)) return dictionary;
  const dictionaries = byMemory.get(memory) ?? new StagedDictionaries();
  byMemory.set(memory, dictionaries);
  return dictionaries.copyOf(dictionary, bytes, memory);
}
