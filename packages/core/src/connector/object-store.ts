import type { ByteSink, FileStatus } from "./file-system.js";

/** A small object, read whole. */
export interface StoredObject {
  readonly bytes: Uint8Array;
  readonly version: string;
}

/** A file that is uploaded without becoming visible. Calls never overlap. */
export interface StagedFile extends ByteSink {
  /** Uploads the rest, and gives the ticket with which any thread or process can publish or discard the file. */
  finish(): Promise<string>;
  /** Removes what has been uploaded. May be called at any time, and again. */
  discard(): Promise<void>;
}

/** An upload that has been started, and neither published nor discarded. */
export interface UnfinishedUpload {
  readonly path: string;
  /** Good for `discard` only. */
  readonly ticket: string;
  /** Milliseconds since 1970. */
  readonly started: number;
}

/**
 * What an object store has in place of real folders and of rename. Listings and commits use it where a file system
 * offers it. Paths and failures are as in `FileSystem`, and versions are those of `FileStatus`.
 */
export interface ObjectStore {
  /**
   * Every object whose path starts with `prefix`, at any depth, a page at a time and in the order of the keys. The
   * marker of a folder is given as that directory. The pages need not show one moment.
   */
  listTree(prefix: string): AsyncIterable<readonly FileStatus[]>;
  /** `undefined` if there is no such object. */
  get(path: string): Promise<StoredObject | undefined>;
  /**
   * Makes or replaces an object all at once, and gives its version. With `expected`, it does so only if the object
   * has that version, or for `null` is not there, and otherwise gives `undefined`. Of callers that race, at most one
   * succeeds. Throws COMMIT_STATE_UNKNOWN, with the failure as its cause, if a conditional put may or may not have
   * happened.
   */
  put(path: string, bytes: Uint8Array, expected?: string | null): Promise<string | undefined>;
  /**
   * Throws UNSAFE_STORE unless conditional puts can be relied on. To find out it may put an object at `scratch`, which
   * the caller removes. It gives false if it has put none.
   */
  checkConditionalPuts(scratch: string): Promise<boolean>;
  /** Starts a file for `path`. A store that cannot hold an upload back keeps the bytes at the hidden path `draft`. */
  stage(path: string, draft: string): Promise<StagedFile>;
  /**
   * Makes a staged file visible, all at once. With `ifAbsent` it gives false if the path is taken. Throws
   * PATH_NOT_FOUND if the file has been discarded, and COMMIT_STATE_UNKNOWN as `put` does.
   */
  publish(path: string, ticket: string, ifAbsent?: boolean): Promise<boolean>;
  /** Once this returns, the ticket publishes nothing. A file that was published stays. */
  discard(path: string, ticket: string): Promise<void>;
  /** The unfinished uploads whose paths start with `prefix`. Drafts are objects, and are not among them. */
  listUploads(prefix: string): Promise<UnfinishedUpload[]>;
  /** Removes the objects that are there, with few requests. */
  removeAll(paths: readonly string[]): Promise<void>;
}
