import { randomUUID } from "node:crypto";
import {
  baseName,
  type FileScope,
  type FileStatus,
  type FileSystem,
  MillraceError,
  type ObjectStore,
  type ReadableFile,
  resolveUrl,
  type StagedFile,
  type StoredObject,
  type UnfinishedUpload,
  type WritableFile,
} from "@millrace/core/connector";
import type { Bucket, ObjectInfo, Upload } from "./bucket.js";
import { BucketClient } from "./bucket-client.js";
import type { StoreOptions } from "./bucket-settings.js";
import { kindOf, unless } from "./fault.js";
import { ReadBudget } from "./read/read-budget.js";
import { openRemoteFile, type RangeSource } from "./read/remote-file.js";
import { DEFAULT_SCOPE } from "./requester.js";
import { ObjectWriter, publishedOnClose } from "./write/object-writer.js";
import { UploadMemory } from "./write/part-buffer.js";
import { probeConditionalPuts } from "./write/probe.js";

/** Keeps an empty folder in being. A key that ends in a slash would do on S3, but not on every store. */
const FOLDER_MARKER = ".millrace-folder";
const FILE_NAME = /\.[a-z]\w*$/i;
const BUCKET_URL = /^([^/]+):\/\/([^/]+)\/?(.*)$/s;

/** One kind of store. */
export interface Provider {
  /** The name of the plugin's factory, for hints. */
  readonly name: string;
  /** The one spelling of a bucket's URL, where the store has several. Throws if `host` cannot be a bucket. */
  rootOf(scheme: string, host: string): string;
  /** Called once for each bucket, with a result of `rootOf`. */
  connect(root: string): Promise<{ readonly bucket: Bucket; readonly options: StoreOptions }>;
}

/** What outlasts a job. */
interface Connections {
  readonly provider: Provider;
  readonly byRoot: Map<string, ReturnType<Provider["connect"]>>;
  /** The buckets that have been seen to honour conditions. */
  readonly probed: WeakSet<Bucket>;
}

function split(path: string): { scheme: string; host: string; key: string } {
  const [, scheme, host, rest] = BUCKET_URL.exec(path) ?? [];
  if (rest === undefined) throw new MillraceError("INVALID_PATH", "this URL names no bucket.", { file: path });
  return { scheme: scheme.toLowerCase(), host, key: rest };
}

function statusOf(client: BucketClient, { key, size, modified, version }: ObjectInfo): FileStatus {
  if (key.endsWith("/")) return { ...folderAt(client.pathOf(key.slice(0, -1))), modified };
  return { path: client.pathOf(key), isDirectory: false, size, modified, version };
}

function folderAt(path: string): FileStatus {
  return { path, isDirectory: true, size: 0, modified: 0 };
}

function prefixOf(key: string): string {
  return key === "" ? "" : `${key}/`;
}

/** The buckets of one kind of store, as folders and as an object store, for one job. */
class BucketFileSystem implements FileSystem, ObjectStore {
  private readonly clients = new Map<string, BucketClient>();
  private readonly readBudget: ReadBudget;
  private readonly uploadMemory: UploadMemory;

  constructor(
    private readonly connections: Connections,
    private readonly scope: FileScope,
  ) {
    this.readBudget = new ReadBudget(scope.bufferBytes);
    this.uploadMemory = new UploadMemory(scope);
  }

  forJob(scope: FileScope): FileSystem {
    return new BucketFileSystem(this.connections, scope);
  }

  async objectStore(): Promise<ObjectStore> {
    return this;
  }

  resolve(path: string): string {
    return resolveUrl(path);
  }

  async realPath(path: string): Promise<string> {
    const { scheme, host, key } = split(path);
    const root = this.connections.provider.rootOf(scheme, host);
    return key === "" ? root : `${root}/${key}`;
  }

  /** A name that looks like a file's is asked for first. Any other is most likely a folder's, and is listed at once. */
  async stat(path: string): Promise<FileStatus | undefined> {
    const [client, key] = await this.locate(path);
    const list = (): Promise<ObjectInfo[]> => client.first(prefixOf(key), 1);
    if (key === "") return list().then(() => folderAt(path));
    const looksLikeFile = FILE_NAME.test(baseName(key));
    const listing = looksLikeFile ? undefined : list();
    listing?.catch(() => {});
    const [head] = await Promise.allSettled([client.head(key)]);
    const object = head.status === "fulfilled" ? head.value : undefined;
    if (object !== undefined && object.size > 0) return statusOf(client, object);
    if (head.status === "rejected" && kindOf(head.reason) !== "denied") throw head.reason;
    // Some tools mark a folder by an empty object of its own name. A public object can be read but not listed.
    const inside = await (object ? unless(listing ?? list(), "denied") : (listing ?? list()));
    if (inside?.length) return folderAt(path);
    // A role with rights to what is in a folder has none to the folder's own name.
    if (head.status === "rejected" && looksLikeFile) throw head.reason;
    return object && statusOf(client, object);
  }

  async list(directory: string): Promise<FileStatus[]> {
    const [client, key] = await this.locate(directory);
    const entries = new Map<string, FileStatus>();
    for await (const { objects, folders } of client.pages({ prefix: prefixOf(key), isShallow: true })) {
      for (const status of objects.map((object) => statusOf(client, object))) {
        if (!entries.has(status.path)) entries.set(status.path, status);
      }
      for (const path of folders.map((folder) => client.pathOf(folder.slice(0, -1)))) entries.set(path, folderAt(path));
    }
    if (entries.size === 0 && key !== "" && !(await unless(client.head(key), "denied"))?.key.endsWith("/")) {
      throw new MillraceError("PATH_NOT_FOUND", "no such file or folder.", { file: directory });
    }
    entries.delete(client.pathOf(key));
    entries.delete(client.pathOf(prefixOf(key) + FOLDER_MARKER));
    return [...entries.values()].sort((a, b) => (a.path < b.path ? -1 : 1));
  }

  async *listTree(prefix: string): AsyncGenerator<FileStatus[]> {
    const [client, key] = await this.locate(prefix);
    for await (const { objects } of client.pages({ prefix: key }))
      yield objects.map((object) => statusOf(client, object));
  }

  async open(path: string, listed?: Pick<FileStatus, "size" | "version">): Promise<ReadableFile> {
    const [client, key] = await this.locate(path);
    const source: RangeSource = (range, version, signal) => client.read(key, range, version, signal);
    return openRemoteFile(path, listed, source, this.readBudget, this.scope);
  }

  async get(path: string): Promise<StoredObject | undefined> {
    const [client, key] = await this.locate(path);
    const object = await client.get(key);
    return object && { bytes: Buffer.concat(object.chunks), version: object.version as string };
  }

  async put(path: string, bytes: Uint8Array, expected?: string | null): Promise<string | undefined> {
    const [client, key] = await this.locate(path);
    return client.put(key, bytes, expected);
  }

  async putIfAbsent(path: string, bytes: Uint8Array): Promise<boolean> {
    return (await this.put(path, bytes, null)) !== undefined;
  }

  async checkConditionalPuts(scratch: string): Promise<boolean> {
    const [client, key] = await this.locate(scratch);
    const { bucket, options } = client;
    const { probed, provider } = this.connections;
    if (options.singleWriter || !bucket.mayIgnoreConditions || probed.has(bucket)) return false;
    await probeConditionalPuts(client, key, provider.name);
    probed.add(bucket);
    return true;
  }

  async create(path: string): Promise<WritableFile> {
    const [client, key] = await this.locate(path);
    const draft = key.replace(/[^/]*$/, (name) => `.${name}.${randomUUID().slice(0, 8)}.upload`);
    return publishedOnClose(path, new ObjectWriter(client, key, draft, this.uploadMemory, this.scope.signal));
  }

  async stage(path: string, draft: string): Promise<StagedFile> {
    const [client, key] = await this.locate(path);
    const writer = new ObjectWriter(client, key, split(draft).key, this.uploadMemory, this.scope.signal);
    void writer.start();
    return writer;
  }

  async publish(path: string, ticket: string, ifAbsent = false): Promise<boolean> {
    const [client, key] = await this.locate(path);
    return client.complete({ ...(JSON.parse(ticket) as Upload), key }, ifAbsent);
  }

  async discard(path: string, ticket: string): Promise<void> {
    const [client, key] = await this.locate(path);
    await client.abort({ ...(JSON.parse(ticket) as Upload), key });
  }

  async listUploads(prefix: string): Promise<UnfinishedUpload[]> {
    const [client, key] = await this.locate(prefix);
    const listing = client.send(key, async (attempt) => client.bucket.listUploads?.(key, attempt));
    const uploads = (await unless(listing, "missing", "unsupported")) ?? [];
    return uploads.map(({ key, id, started }) => ({
      path: client.pathOf(key),
      ticket: JSON.stringify({ id }),
      started,
    }));
  }

  async removeAll(paths: readonly string[]): Promise<void> {
    const keys = new Map<BucketClient, string[]>();
    for (const path of paths) {
      const [client, key] = await this.locate(path);
      if (!keys.get(client)?.push(key)) keys.set(client, [key]);
    }
    for (const [client, own] of keys) await client.remove(own);
  }

  async remove(path: string): Promise<void> {
    const [client, key] = await this.locate(path);
    const markers: string[] = [];
    for await (const { objects } of client.pages({ prefix: prefixOf(key) })) {
      const keys = objects.map((object) => object.key);
      markers.push(...keys.filter((own) => own.endsWith("/")));
      await client.remove(keys.filter((own) => !own.endsWith("/")));
    }
    // A store with real folders removes only empty ones.
    for (const marker of markers.sort().reverse()) await client.remove([marker]);
    if (key !== "") await client.remove([key]);
  }

  async makeDirectory(path: string): Promise<void> {
    const [client, key] = await this.locate(path);
    if (key === "" || (await client.first(prefixOf(key), 1)).length > 0) return;
    await client.put(prefixOf(key) + FOLDER_MARKER, new Uint8Array(0));
  }

  async removeIfEmpty(directory: string): Promise<boolean> {
    const [client, key] = await this.locate(directory);
    const markers = [prefixOf(key) + FOLDER_MARKER, prefixOf(key)];
    const inside = (await client.first(prefixOf(key), markers.length + 1)).map((object) => object.key);
    if (key === "") return false;
    if (inside.some((own) => !markers.includes(own))) {
      // A folder that holds something needs no marker.
      if (inside.includes(markers[0])) await client.remove([markers[0]]);
      return false;
    }
    for (const marker of markers) if (inside.includes(marker)) await client.remove([marker]);
    return true;
  }

  async syncDirectory(): Promise<void> {}

  async rename(from: string): Promise<void> {
    throw new MillraceError("UNSUPPORTED_OPERATION", "an object store cannot rename.", { file: from });
  }

  /** The client for a path's bucket, and the path's key. The client spells the bucket as the path does. */
  private async locate(path: string): Promise<[BucketClient, string]> {
    const { scheme, host, key } = split(path);
    const spelling = `${scheme}://${host}`;
    const known = this.clients.get(spelling);
    if (known !== undefined) return [known, key];
    const { provider, byRoot } = this.connections;
    const root = provider.rootOf(scheme, host);
    const connecting = byRoot.get(root) ?? provider.connect(root);
    byRoot.set(root, connecting);
    const { bucket, options } = await connecting.catch((error: unknown) => {
      byRoot.delete(root);
      throw error;
    });
    const singleWriter = options.singleWriter ?? /^(true|1)$/i.test(process.env.MILLRACE_SINGLE_WRITER ?? "");
    const client =
      this.clients.get(spelling) ?? new BucketClient(spelling, bucket, { ...options, singleWriter }, this.scope);
    this.clients.set(spelling, client);
    return [client, key];
  }
}

/** The file system of a kind of store. */
export function bucketFileSystem(provider: Provider): FileSystem {
  return new BucketFileSystem({ provider, byRoot: new Map(), probed: new WeakSet() }, DEFAULT_SCOPE);
}
