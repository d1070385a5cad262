import type { ByteRange } from "@millrace/core/connector";
import type { Fetched } from "./read/remote-file.js";
import type { Attempt } from "./requester.js";

export interface ObjectInfo {
  /** The marker of a folder ends in a slash. */
  readonly key: string;
  readonly size: number;
  /** Milliseconds since 1970, by the store's clock. */
  readonly modified: number;
  readonly version: string | undefined;
  /** The token that the object was made with. Only `head` gives it. */
  readonly token?: string | undefined;
}

export interface ListRequest {
  readonly prefix: string;
  /** Gives the folders under the prefix in place of what is in them. */
  readonly isShallow?: boolean;
  readonly limit?: number;
  /** The `next` of the page before. */
  readonly after?: string | undefined;
}

export interface ListPage {
  readonly objects: readonly ObjectInfo[];
  /** Each ends in a slash. */
  readonly folders: readonly string[];
  readonly next: string | undefined;
}

export interface PutCondition {
  /** Stored with the object, so that a client that has lost the answer can tell whether the object is its own. */
  readonly token: string;
  /** The version that the object must have; `null` if there must be none. */
  readonly expected?: string | null | undefined;
}

/** An object that is uploaded in parts. Plain data. */
export interface Upload {
  readonly key: string;
  /** A hidden key for a store that cannot hold an upload back. Longer keys that start with it may be used too. */
  readonly draft: string;
  readonly token: string;
  /** What `startUpload` gave. */
  id: string;
  /** What `putPart` gave for each part. */
  readonly parts: string[];
}

/**
 * The requests of one bucket, as a store's client makes them. Each method is one try: it has no retries and no
 * time-out of its own, may be repeated, and fails with a `Fault` or with the error of a socket.
 */
export interface Bucket {
  /** False where the store's maker is known to honour conditions. */
  readonly mayIgnoreConditions: boolean;
  /** The most keys that one `remove` takes. */
  readonly maxRemovals: number;
  head(key: string, attempt: Attempt): Promise<ObjectInfo>;
  list(request: ListRequest, attempt: Attempt): Promise<ListPage>;
  /** Without a range, gives all of the object. */
  read(key: string, range: ByteRange | undefined, version: string | undefined, attempt: Attempt): Promise<Fetched>;
  /** Gives the new version. */
  put(key: string, bytes: Uint8Array, condition: PutCondition, attempt: Attempt): Promise<string>;
  remove(keys: readonly string[], attempt: Attempt): Promise<void>;
  startUpload(upload: Upload, attempt: Attempt): Promise<string>;
  /** `index` counts from 0. */
  putPart(upload: Upload, index: number, bytes: Uint8Array, attempt: Attempt): Promise<string>;
  /** Called after the last part, where a store has work to do before it can publish. */
  sealUpload?(upload: Upload, attempt: Attempt): Promise<void>;
  /** Makes the object, with the upload's token. An upload that has been aborted is `missing`. */
  completeUpload(upload: Upload, ifAbsent: boolean, attempt: Attempt): Promise<void>;
  /** Removes the parts. Where they are drafts, it is also called after `completeUpload`. */
  abortUpload(upload: Upload, attempt: Attempt): Promise<void>;
  /** Left out by a store that keeps uploads as drafts. */
  listUploads?(prefix: string, attempt: Attempt): Promise<{ key: string; id: string; started: number }[]>;
}
