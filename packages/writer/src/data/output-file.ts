import type { ByteSink, FileSystem, WritableFile } from "@millrace/core/connector";
import type { UploadFile } from "./upload-file.js";

/** Small writes are copied and put together, up to a buffer's worth. */
const SMALL_BYTES = 8 * 1024;
const BUFFER_BYTES = 64 * 1024;
/** The disk starts on a file after this much, so that little is left for the last sync. */
const SYNC_BYTES = 16 * 2 ** 20;

/** A new file that is synced in the background as it grows. */
export class OutputFile implements ByteSink {
  size = 0;
  private file: WritableFile | undefined;
  private buffered: Uint8Array[] = [];
  private bufferedBytes = 0;
  private syncedSize = 0;
  private syncing: Promise<void> | undefined;
  /** A failed sync is reported only once by the system, so it must be remembered. */
  private failure: unknown;

  constructor(
    readonly path: string,
    private readonly fileSystem: FileSystem,
    /** If given, the bytes go there, and no file is made at `path`. */
    private readonly upload?: UploadFile,
  ) {
    this.file = upload;
  }

  /** For an upload that is finished. */
  get ticket(): string | undefined {
    return this.upload?.ticket;
  }

  async write(bytes: Uint8Array): Promise<void> {
    this.size += bytes.length;
    if (bytes.length <= SMALL_BYTES && this.bufferedBytes < BUFFER_BYTES) {
      this.buffered.push(Buffer.from(bytes));
      this.bufferedBytes += bytes.length;
      return;
    }
    const file = await this.drain();
    await file.write(bytes);
    if (this.syncing === undefined && this.size - this.syncedSize >= SYNC_BYTES) this.syncing = this.syncAhead(file);
  }

  /** Returns once the whole file is on disk and closed. */
  async finish(): Promise<void> {
    try {
      const file = await this.drain();
      await this.syncing;
      if (this.failure !== undefined) throw this.failure;
      await file.sync();
      await file.close();
    } catch (error) {
      await this.abandon().catch(() => {});
      throw error;
    }
  }

  /** Closes the file at any point, without publishing it where closing would. */
  async abandon(): Promise<void> {
    await this.syncing;
    await this.file?.discard?.();
    await this.file?.close();
  }

  /** Removes the file, finished or not. */
  async remove(): Promise<void> {
    await this.abandon().catch(() => {});
    if (this.upload === undefined) await this.fileSystem.remove(this.path);
  }

  private async drain(): Promise<WritableFile> {
    this.file ??= await this.fileSystem.create(this.path);
    if (this.bufferedBytes > 0) await this.file.write(Buffer.concat(this.buffered));
    [this.buffered, this.bufferedBytes] = [[], 0];
    return this.file;
  }

  private async syncAhead(file: WritableFile): Promise<void> {
    this.syncedSize = this.size;
    await file.sync().catch((error: unknown) => {
      this.failure ??= error;
    });
    this.syncing = undefined;
  }
}
