import type { ObjectStore, StagedFile, WritableFile } from "@millrace/core/connector";

/** A staged upload as a file. Closing it gives the ticket, and publishes nothing. */
export class UploadFile implements WritableFile {
  ticket: string | undefined;
  private isDiscarded = false;

  private constructor(private readonly staged: StagedFile) {}

  /** Starts an upload to `path`. The arguments are those of `ObjectStore.stage`. */
  static async start(store: ObjectStore, path: string, draft: string): Promise<UploadFile> {
    return new UploadFile(await store.stage(path, draft));
  }

  write(bytes: Uint8Array): Promise<void> {
    return this.staged.write(bytes);
  }

  async sync(): Promise<void> {}

  async close(): Promise<void> {
    if (!this.isDiscarded) this.ticket ??= await this.staged.finish();
  }

  discard(): Promise<void> {
    this.isDiscarded = true;
    return this.staged.discard();
  }
}
