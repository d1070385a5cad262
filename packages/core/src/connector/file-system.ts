import type { ObjectStore } from "./object-store.js";

export interface FileStatus {
  readonly path: string;
  readonly isDirectory: boolean;
  readonly size: number;
  /** Milliseconds since 1970. */
  readonly modified: number;
  /** Text that changes whenever the file is replaced or changed, like an ETag. */
  readonly version?: string | undefined;
  /** A device, a pipe or the like. */
  readonly isSpecial?: boolean;
  /** Set by `list` for a symbolic link. The other fields describe what it leads to, if anything. */
  readonly isLink?: boolean;
}

/** Some of a file's bytes, from `start` up to but not including `end`. */
export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

/** An open file. */
export interface ReadableFile {
  readonly path: string;
  readonly size: number;
  /** As in `FileStatus`. */
  readonly version?: string | undefined;
  /** Fills `target` from `position` and gives the number of bytes, which is less only at the end of the file. */
  readInto(target: Uint8Array, position: number): Promise<number>;
  /**
   * Present where each read is a request. Says that these ranges will be read side by side, each from its start to its
   * end, after the ranges of earlier calls. The file merges them and fetches ahead. It is only a hint.
   */
  willRead?(ranges: readonly ByteRange[]): void;
  close(): Promise<void>;
}

/** Where an encoder's bytes go. The caller may reuse `bytes` once `write` has settled. */
export interface ByteSink {
  write(bytes: Uint8Array): Promise<void>;
}

export interface WritableFile extends ByteSink {
  /** Returns once everything written would survive a power cut. On an object store, only `close` does that. */
  sync(): Promise<void>;
  close(): Promise<void>;
  /** Present where `close` publishes the file. Ends it without doing so, after which `close` does nothing. */
  discard?(): Promise<void>;
}

/** The job that a file system works for. */
export interface FileScope {
  /** When it fires, calls that are waiting fail with CANCELLED. Later calls are the clean-up, and must be tried. */
  readonly signal: AbortSignal;
  /** About how many bytes this thread may fetch ahead, and likewise hold for uploads. */
  readonly bufferBytes: number;
  /** The local folder for what does not fit in memory. */
  readonly tempDir: string;
  /** Must be awaited before a redirect is followed. Throws if the session may not read that URL. */
  readonly checkRedirect?: ((url: string) => Promise<void>) | undefined;
}

/**
 * All file access goes through this. Paths are absolute, with `/` between names. Failures are MillraceErrors:
 * PATH_NOT_FOUND, PATH_ALREADY_EXISTS, for a server PERMISSION_DENIED or another code that says more, or else IO_ERROR.
 */
export interface FileSystem {
  /** The absolute form of a path as a user gave it. */
  resolve(path: string): string;
  /** The path with every link in it followed. It need not exist. */
  realPath(path: string): Promise<string>;
  /** `undefined` if nothing is there. Follows links. */
  stat(path: string): Promise<FileStatus | undefined>;
  /** A directory's own entries, sorted by name. */
  list(directory: string): Promise<FileStatus[]>;
  /**
   * With `listed`, a remote file system need not ask for the size, and may report a missing file only at the first
   * read. It then fails with FILE_CHANGED rather than give the bytes of another version.
   */
  open(path: string, listed?: Pick<FileStatus, "size" | "version">): Promise<ReadableFile>;
  /** Makes a new file in an existing directory, and fails if the path is taken. */
  create(path: string): Promise<WritableFile>;
  /**
   * Makes a whole file at once, synced, in an existing directory. False if the path is taken: of callers that
   * race, exactly one gets true.
   */
  putIfAbsent(path: string, bytes: Uint8Array): Promise<boolean>;
  /** Makes the missing parents too. */
  makeDirectory(path: string): Promise<void>;
  /** Returns once the directory's own entries would survive a power cut. */
  syncDirectory(path: string): Promise<void>;
  /** Replaces a file at `to`, all at once. */
  rename(from: string, to: string): Promise<void>;
  /** Removes a file or a whole directory, if it is there. Follows no link. */
  remove(path: string): Promise<void>;
  /** Removes a directory only if it is empty, and tells whether it is gone. */
  removeIfEmpty(directory: string): Promise<boolean>;
  /** The store that holds a path, if it is in one. A folder there exists only while something is in it. */
  objectStore?(path: string): Promise<ObjectStore | undefined>;
  /** The same file system, for one job. The engine calls it, and lends connectors the result. */
  forJob?(scope: FileScope): FileSystem;
}
