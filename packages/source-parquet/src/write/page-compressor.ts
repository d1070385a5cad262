import { MillraceError } from "@millrace/core/connector";
import { type Arena, type KernelBuffer, withArena } from "@millrace/kernels";
import { ByteWriter } from "../bytes.js";
import { pageChecksum } from "../checksum.js";
import type { PageCodec } from "../compression.js";
import { PAGE_HEADER, type PageHeader } from "../metadata/structures.js";
import { LARGEST_PAGE } from "../read/limits.js";

/** A page that keeps more than this share of its size gains little for the time to compress and decompress it. */
const POOR_RATIO = 0.8;
/** The share by which storing such pages as they are may enlarge the output. */
const MAX_FORGONE = 0.06;
/** A smaller page says little about the next ones. */
const TELLING_BYTES = 4096;
const PAGES_BETWEEN_TRIES = 15;

/** The bytes of all of a task's pages, and how many of them compression would probably have saved. */
export interface SizeAccount {
  written: number;
  forgone: number;
}

/** A page with its header, in the kernels' memory. */
export interface StoredPage {
  readonly address: number;
  readonly size: number;
  /** With the header too. */
  readonly uncompressedSize: number;
}

const header = new ByteWriter();

/** Compresses one kind of page of one column, in all of a task's files. Snappy rests while it gains little. */
export class PageCompressor {
  private resting = 0;
  private lastRatio = 0;

  constructor(
    private readonly codec: PageCodec,
    private readonly account: SizeAccount,
  ) {}

  /** Makes a page in `arena`. */
  page(arena: Arena, fields: Omit<PageHeader, "compressedSize" | "uncompressedSize">, plain: KernelBuffer): StoredPage {
    if (plain.length > LARGEST_PAGE) {
      const hint = "Split its largest values over several rows.";
      throw new MillraceError("PAGE_TOO_LARGE", "a few rows of one column hold more than 1 GB.", { hint });
    }
    return withArena((scratch) => {
      const { codec } = this;
      const body = codec === "snappy" ? this.snappy(scratch, plain) : (codec?.compress(plain.view()) ?? plain.view());
      this.account.written += body.length;
      header.length = 0;
      const crc = pageChecksum(body);
      PAGE_HEADER.write(header, { ...fields, uncompressedSize: plain.length, compressedSize: body.length, crc });
      const size = header.length + body.length;
      const address = arena.allocate(size);
      arena.memory.copyIn(header.written(), address);
      arena.memory.copyIn(body, address + header.length);
      return { address, size, uncompressedSize: header.length + plain.length };
    }, arena.memory);
  }

  private snappy(scratch: Arena, { data, length }: KernelBuffer): Uint8Array {
    const { account } = this;
    const block = scratch.buffer();
    const saving = Math.max(0, 1 - this.lastRatio) * length;
    if (this.resting > 0 && account.forgone + saving <= MAX_FORGONE * account.written) {
      this.resting--;
      account.forgone += saving;
      scratch.kernels.snappyStore(data, length, block.address);
    } else {
      scratch.kernels.snappyCompress(data, length, block.address);
      this.lastRatio = block.length / length;
      this.resting = length >= TELLING_BYTES && this.lastRatio > POOR_RATIO ? PAGES_BETWEEN_TRIES : 0;
    }
    return block.view();
  }
}
