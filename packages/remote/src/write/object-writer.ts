import { randomUUID } from "node:crypto";
import { MillraceError, type StagedFile, throwIfAborted, type WritableFile } from "@millrace/core/connector";
import type { Upload } from "../bucket.js";
import type { BucketClient } from "../bucket-client.js";
import { PART_BYTES, PARTS, PartBuffer, type UploadMemory } from "./part-buffer.js";

/** Some stores want all parts but the last to be of one size, so they grow only when S3's 10,000 would not be enough. */
const SMALL_PARTS = 8000;
const LARGE_PART_BYTES = 128 * 2 ** 20;

/** Uploads an object in parts, in the background, while its writer goes on. */
export class ObjectWriter implements StagedFile {
  private readonly upload: Upload;
  private readonly buffer: PartBuffer;
  private readonly sending = new Set<Promise<void>>();
  /** An object that is started after the job was cancelled is a part of the clean-up. */
  private readonly cancelled: AbortSignal | undefined;
  private readonly discarding = new AbortController();
  private starting: Promise<void> | undefined;
  private partCount = 0;
  private failure: unknown;

  constructor(
    private readonly client: BucketClient,
    key: string,
    draft: string,
    private readonly memory: UploadMemory,
    signal: AbortSignal,
  ) {
    this.upload = { key, draft, token: randomUUID(), id: "", parts: [] };
    this.buffer = new PartBuffer(memory);
    this.cancelled = signal.aborted ? undefined : signal;
  }

  /** Asks the store for an upload now, so that the first part need not wait for that. */
  start(): Promise<void> {
    const { client, upload } = this;
    this.starting ??= client
      .send(upload.key, (attempt) => client.bucket.startUpload(upload, attempt))
      .then(
        (id) => {
          upload.id = id;
        },
        (error: unknown) => this.fail(error),
      );
    return this.starting;
  }

  async write(bytes: Uint8Array): Promise<void> {
    for (let done = 0; done < bytes.length; ) {
      this.checkSound();
      const partBytes = this.partCount < SMALL_PARTS ? PART_BYTES : LARGE_PART_BYTES;
      const piece = bytes.subarray(done, done + partBytes - this.buffer.size);
      this.buffer.add(piece);
      done += piece.length;
      if (this.buffer.size === partBytes) await this.sendPart();
    }
  }

  async finish(): Promise<string> {
    await this.seal();
    return JSON.stringify(this.upload);
  }

  /** Uploads the rest and publishes the object, unless its key is taken. One that fits a part takes one request. */
  async publishIfAbsent(): Promise<boolean> {
    this.checkSound();
    if (this.starting !== undefined) return this.seal().then(() => this.client.complete(this.upload, true));
    const leave = await this.memory.sending.enter(this.buffer.size);
    try {
      return (await this.client.put(this.upload.key, this.buffer.take(), null)) !== undefined;
    } finally {
      leave();
    }
  }

  async discard(): Promise<void> {
    this.fail(new MillraceError("CANCELLED", "the upload was discarded."));
    this.discarding.abort();
    this.buffer.clear();
    await Promise.all([this.starting, ...this.sending]);
    if (this.upload.id !== "") await this.client.abort(this.upload);
  }

  private async seal(): Promise<void> {
    const { client, upload } = this;
    this.checkSound();
    if (this.buffer.size > 0 || this.partCount === 0) await this.sendPart();
    await Promise.all(this.sending);
    this.checkSound();
    if (client.bucket.sealUpload === undefined) return;
    await client.send(upload.key, async (attempt) => client.bucket.sealUpload?.(upload, attempt), { isSlow: true });
  }

  /** Waits only for room among the parts that are being sent. */
  private async sendPart(): Promise<void> {
    const { client, upload } = this;
    const started = this.start();
    const leave = await this.memory.sending.enter(this.buffer.size);
    const index = this.partCount++;
    const send = async (): Promise<void> => {
      const bytes = this.buffer.take();
      await started;
      this.checkSound();
      // A try that was given up may still be reading the bytes.
      let isReusable = true;
      const onDoubt = (): void => {
        isReusable = false;
      };
      const details = { uploadBytes: bytes.length, signal: this.discarding.signal, onDoubt };
      upload.parts[index] = await client.send(
        upload.key,
        (attempt) => client.bucket.putPart(upload, index, bytes, attempt),
        details,
      );
      if (isReusable) PARTS.giveBack([bytes]);
    };
    const sent: Promise<void> = send()
      .catch((error: unknown) => this.fail(error))
      .finally(() => {
        leave();
        this.sending.delete(sent);
      });
    this.sending.add(sent);
  }

  private fail(error: unknown): void {
    this.failure ??= error;
  }

  private checkSound(): void {
    throwIfAborted(this.cancelled);
    if (this.failure !== undefined) throw this.failure;
  }
}

/** The writer as a new file, which `close` publishes. */
export function publishedOnClose(path: string, writer: ObjectWriter): WritableFile {
  let ended: Promise<void> | undefined;
  const publish = async (): Promise<void> => {
    try {
      if (await writer.publishIfAbsent()) return;
      throw new MillraceError("PATH_ALREADY_EXISTS", "it already exists.", { file: path });
    } catch (error) {
      await writer.discard().catch(() => {});
      // A file is no commit, and its writer removes it after any failure.
      throw error instanceof MillraceError && error.code === "COMMIT_STATE_UNKNOWN" ? error.cause : error;
    }
  };
  return {
    write: (bytes) => writer.write(bytes),
    sync: async () => {},
    close: () => {
      ended ??= publish();
      return ended;
    },
    discard: () => {
      ended ??= writer.discard();
      return ended.catch(() => {});
    },
  };
}
