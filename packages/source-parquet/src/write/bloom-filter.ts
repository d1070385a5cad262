// Bloom filters, with which a reader can rule out a row group that lacks a value. Each follows its row group.
import { MillraceError, type Options, parseOptions } from "@millrace/core/connector";
import { type Arena, type KernelBuffer, KernelDictionary, withArena } from "@millrace/kernels";
import { ByteWriter } from "../bytes.js";
import { BLOOM_BLOCK_BYTES, BLOOM_FILTER_HEADER, Physical } from "../metadata/structures.js";
import { BLOOM_FILTER_OPTIONS } from "../options.js";
import { valueBytes } from "../read/encodings/plain.js";
import type { Leaf } from "./schema.js";

const FALSE_POSITIVE_RATE = 0.01;
const MAX_BYTES = 2 ** 20;
const HASH_BYTES = 8;
/** A value sets this many bits. */
const BITS_PER_VALUE = 8;
const PER_COLUMN = /^(parquet\.bloom\.filter\.[^#]*)#(.*)$/is;
const KIND = { algorithm: { splitBlock: {} }, hash: { xxHash: {} }, compression: { none: {} } };

/** How one column's filters are sized. */
export interface BloomFilterSetup {
  readonly distinctValues: number | undefined;
  readonly falsePositiveRate: number;
  readonly maxBytes: number;
}

/** The options that name a column, without its name, by the column's dotted path in lower case. */
function optionsByColumn(options: Options, paths: readonly string[]): Map<string, Options> {
  const byColumn = new Map<string, Options>();
  for (const [key, value] of Object.entries(options)) {
    const [, name, column] = PER_COLUMN.exec(key) ?? [];
    if (column === undefined) continue;
    const path = column.toLowerCase();
    if (!paths.includes(path)) {
      throw new MillraceError("INVALID_OPTION", `option "${key}" names no column of the files.`, {
        hint: "Name an atomic column that is no partition column, or such a field by its path, as in address.city.",
      });
    }
    byColumn.set(path, { ...byColumn.get(path), [name]: value });
  }
  return byColumn;
}

/** For each leaf, the setup of its filters if it gets any. As in Spark, a column's expected count asks for them too. */
export function bloomFilterSetups(leaves: readonly Leaf[], options: Options): (BloomFilterSetup | undefined)[] {
  const paths = leaves.map(({ path }) => path.join(".").toLowerCase());
  const byColumn = optionsByColumn(options, paths);
  const shared = parseOptions(BLOOM_FILTER_OPTIONS, options);
  return leaves.map(({ physical }, index) => {
    const given = byColumn.get(paths[index]);
    const own = given === undefined ? {} : parseOptions(BLOOM_FILTER_OPTIONS, given);
    const implied =
      own["parquet.bloom.filter.expected.ndv"] === undefined ? {} : { "parquet.bloom.filter.enabled": true };
    const settings = { ...shared, ...implied, ...own };
    if (!settings["parquet.bloom.filter.enabled"] || physical === Physical.BOOLEAN) return undefined;
    return {
      distinctValues: settings["parquet.bloom.filter.expected.ndv"],
      falsePositiveRate: settings["parquet.bloom.filter.fpp"] ?? FALSE_POSITIVE_RATE,
      maxBytes: settings["parquet.bloom.filter.max.bytes"] ?? MAX_BYTES,
    };
  });
}

/** A power of two, as some readers require. */
function filterBytes(distinctValues: number, { falsePositiveRate, maxBytes }: BloomFilterSetup): number {
  const bits = (-BITS_PER_VALUE * distinctValues) / Math.log(1 - falsePositiveRate ** (1 / BITS_PER_VALUE));
  const exponent = Math.min(Math.ceil(Math.log2(bits / 8)), Math.floor(Math.log2(maxBytes)));
  return Math.max(BLOOM_BLOCK_BYTES, 2 ** exponent);
}

/** Keeps the distinct hashes of one chunk's values, so that its filter can be made as large as they need. */
export class BloomFilterBuilder {
  private readonly hashes: KernelDictionary;

  constructor(
    private readonly arena: Arena,
    private readonly leaf: Leaf,
    private readonly setup: BloomFilterSetup,
  ) {
    this.hashes = new KernelDictionary(arena, HASH_BYTES);
  }

  /** The memory that it holds. */
  get byteLength(): number {
    return this.hashes.byteLength;
  }

  /** Adds values in plain form. */
  add(plain: KernelBuffer): void {
    withArena((scratch) => {
      const hashes = scratch.buffer();
      const size = this.leaf.physical === Physical.BYTE_ARRAY ? 0 : valueBytes(this.leaf.element);
      scratch.kernels.appendValueHashes(plain.data, plain.length, size, hashes.address);
      const count = hashes.length / HASH_BYTES;
      this.hashes.intern(hashes.data, count, scratch.allocate(4 * count));
    }, this.arena.memory);
  }

  /** Appends the filter with its header, and gives their size. */
  appendTo(output: KernelBuffer): number {
    const { arena, hashes, setup } = this;
    const size = filterBytes(setup.distinctValues ?? hashes.size, setup);
    const header = new ByteWriter();
    BLOOM_FILTER_HEADER.write(header, { size, ...KIND });
    output.append(header.written());
    const filter = output.reserve(size);
    arena.memory.bytes.fill(0, filter, filter + size);
    arena.kernels.fillBloomFilter(filter, size, hashes.values.address);
    output.length += size;
    return header.length + size;
  }
}
