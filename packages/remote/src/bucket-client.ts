import { randomUUID } from "node:crypto";
import { type ByteRange, type FileScope, MillraceError } from "@millrace/core/connector";
import type { Bucket, ListPage, ListRequest, ObjectInfo, Upload } from "./bucket.js";
import type { StoreOptions } from "./bucket-settings.js";
import { kindOf, unless } from "./fault.js";
import { allEnded } from "./gate.js";
import type { Fetched } from "./read/remote-file.js";
import { type Attempt, type RequestDetails, Requester } from "./requester.js";

/** A server may resolve these, and so reach another object than the one that was named. */
const DOT_SEGMENT = /(?:^|[/\\])\.\.?(?:[/\\]|$)/;

function unknownOutcome(file: string, cause: unknown): MillraceError {
  const { reason } = cause as MillraceError;
  return new MillraceError("COMMIT_STATE_UNKNOWN", `it is not known whether this was written: ${reason}`, {
    file,
    cause,
    hint: "The target has the old rows or the new. Look which, before an append is run again.",
  });
}

/** One job's calls to one bucket: each is retried, and a conditional one finds out whether it has happened. */
export class BucketClient {
  private readonly requester: Requester;

  constructor(
    /** The bucket's URL, without a final slash. */
    readonly root: string,
    readonly bucket: Bucket,
    readonly options: StoreOptions,
    scope: FileScope,
  ) {
    this.requester = new Requester(options, scope);
  }

  pathOf(key: string): string {
    return key === "" ? this.root : `${this.root}/${key}`;
  }

  /** Makes a request about a key, with retries. */
  async send<Result>(
    key: string,
    call: (attempt: Attempt) => Promise<Result>,
    details?: RequestDetails,
  ): Promise<Result> {
    const file = this.pathOf(key);
    if (DOT_SEGMENT.test(key))
      throw new MillraceError("INVALID_PATH", 'a key may not hold "." or ".." as a name.', { file });
    return this.requester.run(file, call, details);
  }

  head(key: string): Promise<ObjectInfo | undefined> {
    return this.ifThere(key, (attempt) => this.bucket.head(key, attempt));
  }

  get(key: string): Promise<Fetched | undefined> {
    return this.ifThere(key, (attempt) => this.bucket.read(key, undefined, undefined, attempt));
  }

  async read(key: string, range: ByteRange, version: string | undefined, signal: AbortSignal): Promise<Fetched> {
    const read = (part: ByteRange | undefined): Promise<Fetched> =>
      this.send(key, (attempt) => this.bucket.read(key, part, version, attempt), { signal });
    try {
      return await read(range);
    } catch (error) {
      if (kindOf(error) === "bad-range" && range.start === 0) return read(undefined);
      // Azure says of a blob that is gone that it lacks the version.
      const isGone = kindOf(error) === "precondition" && (await this.head(key)) === undefined;
      if (!isGone && !(kindOf(error) === "denied" && (await this.isKnownAbsent(key)))) throw error;
      throw new MillraceError("PATH_NOT_FOUND", "no such file or folder.", { file: this.pathOf(key) });
    }
  }

  async *pages(request: ListRequest): AsyncGenerator<ListPage> {
    // A prefix is not a key: it may end in the dot with which hidden names start.
    const about = request.prefix.replace(/\/?[^/]*$/, "");
    let after: string | undefined;
    do {
      const page = await this.send(about, (attempt) => this.bucket.list({ ...request, after }, attempt));
      yield { ...page, objects: page.objects.filter(({ key }) => !DOT_SEGMENT.test(key)) };
      after = page.next;
    } while (after);
  }

  /** The first few objects whose keys start with a prefix. */
  async first(prefix: string, limit: number): Promise<ObjectInfo[]> {
    const found: ObjectInfo[] = [];
    for await (const { objects } of this.pages({ prefix, limit })) if (found.push(...objects) >= limit) break;
    return found;
  }

  /** As `ObjectStore.put`. */
  async put(key: string, bytes: Uint8Array, expected?: string | null): Promise<string | undefined> {
    const token = randomUUID();
    const send = (condition: typeof expected, onDoubt = (): void => {}): Promise<string> =>
      this.send(key, (attempt) => this.bucket.put(key, bytes, { token, expected: condition }, attempt), {
        uploadBytes: bytes.length,
        onDoubt,
      });
    if (expected === undefined) return send(undefined);
    if (!this.options.singleWriter)
      return this.conditionally(key, token, expected, (onDoubt) => send(expected, onDoubt));
    if (((await this.head(key))?.version ?? null) !== expected) return undefined;
    return this.conditionally(key, token, expected, (onDoubt) => send(undefined, onDoubt));
  }

  /** As `ObjectStore.publish`. */
  async complete(upload: Upload, ifAbsent: boolean): Promise<boolean> {
    const { key, token } = upload;
    const isConditional = ifAbsent && !this.options.singleWriter;
    const existing = ifAbsent && !isConditional ? await this.head(key) : undefined;
    if (existing !== undefined) return existing.token === token;
    let isInDoubt = false;
    const onDoubt = (): void => {
      isInDoubt = true;
    };
    try {
      await this.send(key, (attempt) => this.bucket.completeUpload(upload, isConditional, attempt), {
        isSlow: true,
        onDoubt,
      });
    } catch (error) {
      // An earlier try may have succeeded, and used the upload up.
      const found = await this.head(key).catch(() => undefined);
      if (found?.token !== token) {
        if (kindOf(error) === "precondition" && (found !== undefined || !isInDoubt)) return false;
        throw isInDoubt ? unknownOutcome(this.pathOf(key), error) : error;
      }
    }
    // The object is there, and a draft that stays is removed with the rest of the write's hidden files.
    if (this.bucket.listUploads === undefined) await this.abort(upload).catch(() => {});
    return true;
  }

  async abort(upload: Upload): Promise<void> {
    await unless(
      this.send(upload.key, (attempt) => this.bucket.abortUpload(upload, attempt)),
      "missing",
    );
  }

  async remove(keys: readonly string[]): Promise<void> {
    const { maxRemovals } = this.bucket;
    const batches = Array.from({ length: Math.ceil(keys.length / maxRemovals) }, (_, index) =>
      keys.slice(index * maxRemovals, (index + 1) * maxRemovals),
    );
    const remove = (batch: string[]): Promise<void> =>
      unless(
        this.send(batch.find((key) => DOT_SEGMENT.test(key)) ?? batch[0], (attempt) =>
          this.bucket.remove(batch, attempt),
        ),
        "missing",
      );
    await allEnded(batches.map(remove));
  }

  /** A put whose answer was lost is refused on its next try because of itself, so the object's token decides. */
  private async conditionally(
    key: string,
    token: string,
    expected: string | null,
    put: (onDoubt: () => void) => Promise<string>,
  ): Promise<string | undefined> {
    let isInDoubt = false;
    try {
      return await put(() => {
        isInDoubt = true;
      });
    } catch (error) {
      const isRefused = kindOf(error) === "precondition" || (kindOf(error) === "missing" && expected !== null);
      if (!isInDoubt && isRefused) return undefined;
      if (!isInDoubt) throw error;
      const found = await this.head(key).catch(() => undefined);
      if (found?.token === token) return found.version as string;
      if (found !== undefined && expected === null) return undefined;
      throw unknownOutcome(this.pathOf(key), error);
    }
  }

  private async ifThere<Result>(key: string, call: (attempt: Attempt) => Promise<Result>): Promise<Result | undefined> {
    try {
      return await unless(this.send(key, call), "missing");
    } catch (error) {
      if (kindOf(error) === "denied" && (await this.isKnownAbsent(key))) return undefined;
      throw error;
    }
  }

  /** S3 denies a missing object to a role that may list only some prefixes. A listing tells the two apart. */
  private async isKnownAbsent(key: string): Promise<boolean> {
    const found = await unless(this.first(key, 1), "denied");
    return found !== undefined && found[0]?.key !== key;
  }
}
