import { deepStrictEqual, ok, strictEqual } from "node:assert";
import type { FileSystem } from "../connector/file-system.js";
import { baseName, joinPath } from "../files/paths.js";
import { readRange, readText, withFile } from "../files/read-file.js";
import type { ConformanceCheck } from "./checks.js";
import { checkBytes, checkFails, numberedBytes, type Place, writeFile } from "./file-trial.js";
import { OBJECT_STORE_CHECKS } from "./object-store-checks.js";

/** A file system under test. */
export interface FileSystemTarget {
  readonly fileSystem: FileSystem;
  /** Gives the path of a folder that nothing else uses, and that holds nothing. Called once for each check. */
  newFolder(): string | Promise<string>;
  /** For a file system that cannot write or list: stores a file by other means. Only reading is then checked. */
  readonly putFile?: ((path: string, bytes: Uint8Array) => void | Promise<void>) | undefined;
  /** Whether the file system has an `objectStore`, which is then checked in place of `rename`. */
  readonly isObjectStore?: boolean | undefined;
}

/** More than two parts of an upload, and more than a few blocks of a read. */
const LARGE_BYTES = 17 * 2 ** 20 + 123;
const ODD_NAMES = ["a b", "k=50%25", "k=in%2Fout", "plus+and&", "é日本", "(it's);[1]", "~tilde,@"];
const RACERS = 8;

type Checks = Readonly<Record<string, (place: Place) => Promise<void>>>;

const READING: Checks = {
  "reads any range of a file, and less only at its end": async ({ fileSystem, path, put }) => {
    for (const size of [0, 1, 1000, 700_001]) {
      const bytes = numberedBytes(size);
      await put(`${size}.bin`, bytes);
      await withFile(fileSystem, path(`${size}.bin`), async (file) => {
        strictEqual(file.size, size);
        for (const start of [size >> 1, 0, Math.max(0, size - 7), size, size + 5]) {
          const target = new Uint8Array(300_000);
          const count = await file.readInto(target, start);
          checkBytes(
            target.subarray(0, count),
            bytes.subarray(start, start + target.length),
            `${size} bytes at ${start}`,
          );
        }
      });
    }
  },
  "gives the same bytes whatever ranges were announced": async ({ fileSystem, path, put }) => {
    const bytes = numberedBytes(LARGE_BYTES);
    await put("large.bin", bytes);
    const file = await fileSystem.open(path("large.bin"), await fileSystem.stat(path("large.bin")));
    try {
      file.willRead?.([0, 5e6, 5.1e6].map((start) => ({ start, end: start + 5e6 })));
      file.willRead?.([{ start: 12e6, end: LARGE_BYTES + 99 }]);
      for (const [start, length] of [
        [0, 1e6],
        [5e6, 3e6],
        [1e6, 9e6],
        [11e6, 6e6],
        [17e6, LARGE_BYTES - 17e6],
        [10, 10],
      ]) {
        checkBytes(await readRange(file, start, length), bytes.subarray(start, start + length), `bytes at ${start}`);
      }
    } finally {
      await file.close();
    }
  },
  "describes a file, and reports a missing one": async ({ fileSystem, path, put }) => {
    await put("a.txt", numberedBytes(5));
    const status = await fileSystem.stat(path("a.txt"));
    deepStrictEqual([status?.path, status?.isDirectory, status?.size], [path("a.txt"), false, 5]);
    strictEqual(await withFile(fileSystem, path("a.txt"), async (file) => file.version), status?.version);
    strictEqual(await fileSystem.stat(path("a")), undefined);
    await checkFails(
      withFile(fileSystem, path("b.txt"), (file) => file.readInto(new Uint8Array(1), 0)),
      "PATH_NOT_FOUND",
    );
  },
  "never passes a replaced file off as the one that was listed": async ({ fileSystem, path, put }) => {
    await put("a.txt", Buffer.from("old rows"));
    const listed = await fileSystem.stat(path("a.txt"));
    await put("a.txt", Buffer.from("newer rows"));
    const read = async (): Promise<string> => {
      const file = await fileSystem.open(path("a.txt"), listed);
      try {
        const isOther = file.version !== listed?.version || file.size !== listed?.size;
        return isOther ? "FILE_CHANGED" : Buffer.from(await readRange(file, 0, file.size)).toString();
      } finally {
        await file.close();
      }
    };
    const outcome = await read().catch((error: { code: string }) => error.code);
    ok(outcome === "FILE_CHANGED" || outcome === "old rows", `read ${outcome}`);
  },
  "resolves a path to one spelling": async ({ fileSystem, path }) => {
    strictEqual(fileSystem.resolve(path("a/../b/./c.txt")), path("b/c.txt"));
    strictEqual(fileSystem.resolve(path("b/c.txt")), path("b/c.txt"));
  },
};

const WRITING: Checks = {
  "lists a folder's own entries in order, under any name": async ({ fileSystem, folder, path, put }) => {
    for (const name of ODD_NAMES) await put(`${name}/${name}.txt`, Buffer.from(name));
    await put("a", numberedBytes(1));
    const entries = await fileSystem.list(folder);
    const expected = ["a", ...ODD_NAMES].sort().map((name) => [path(name), name !== "a"]);
    deepStrictEqual(
      entries.map((entry) => [entry.path, entry.isDirectory]),
      expected,
    );
    for (const name of ODD_NAMES) {
      const [file] = await fileSystem.list(path(name));
      strictEqual(await readText(fileSystem, file.path), name);
      strictEqual(file.version, (await fileSystem.stat(file.path))?.version);
      strictEqual((await fileSystem.stat(path(name)))?.isDirectory, true);
    }
    await checkFails(fileSystem.list(path("missing")), "PATH_NOT_FOUND");
  },
  "creates a file only where there is none": async ({ fileSystem, path, put }) => {
    await put("a.txt", Buffer.from("first"));
    await checkFails(writeFile(fileSystem, path("a.txt"), Buffer.from("second")), "PATH_ALREADY_EXISTS");
    strictEqual(await readText(fileSystem, path("a.txt")), "first");
  },
  "lets one of many racing puts win, even with equal bytes": async ({ fileSystem, folder, path }) => {
    await fileSystem.makeDirectory(folder);
    const texts = Array.from({ length: RACERS }, (_, index) => `racer ${index >> 1}`);
    const won = await Promise.all(texts.map((text) => fileSystem.putIfAbsent(path("a.json"), Buffer.from(text))));
    deepStrictEqual(
      texts.filter((_, index) => won[index]),
      [await readText(fileSystem, path("a.json"))],
    );
  },
  "makes empty folders, and removes them only while they are empty": async ({ fileSystem, path, put }) => {
    await fileSystem.makeDirectory(path("a/b"));
    await fileSystem.makeDirectory(path("a/b"));
    await fileSystem.syncDirectory(path("a/b"));
    deepStrictEqual(await fileSystem.list(path("a/b")), []);
    await put("c/d.txt", numberedBytes(1));
    strictEqual(await fileSystem.removeIfEmpty(path("c")), false);
    strictEqual(await fileSystem.removeIfEmpty(path("a/b")), true);
    strictEqual(await fileSystem.removeIfEmpty(path("a/b")), true);
    strictEqual(await fileSystem.stat(path("a/b")), undefined);
  },
  "removes a file or a tree, and nothing beside it": async ({ fileSystem, folder, path, put }) => {
    for (const name of ["a/b/c.txt", "a/d.txt", "ab/e.txt", "a.txt", "f.txt"]) await put(name, numberedBytes(1));
    for (const name of ["a", "f.txt", "missing"]) await fileSystem.remove(path(name));
    deepStrictEqual(
      (await fileSystem.list(folder)).map((entry) => baseName(entry.path)),
      ["a.txt", "ab"],
    );
  },
};

const RENAMING: Checks = {
  "renames a file over another": async ({ fileSystem, path, put }) => {
    await put("a.txt", Buffer.from("new"));
    await put("b.txt", Buffer.from("old"));
    await fileSystem.rename(path("a.txt"), path("b.txt"));
    deepStrictEqual(
      [await readText(fileSystem, path("a.txt")), await readText(fileSystem, path("b.txt"))],
      [undefined, "new"],
    );
  },
};

async function newPlace(target: FileSystemTarget): Promise<Place> {
  const { fileSystem, putFile } = target;
  const folder = fileSystem.resolve(await target.newFolder());
  const path = (name: string): string => joinPath(folder, name);
  const put = async (name: string, bytes: Uint8Array): Promise<void> => {
    if (putFile !== undefined) return putFile(path(name), bytes);
    await fileSystem.remove(path(name));
    await fileSystem.makeDirectory(path(name.replace(/\/?[^/]*$/, "")));
    await writeFile(fileSystem, path(name), bytes);
  };
  return { fileSystem, folder, path, put };
}

/**
 * The tests that every file system must pass, for any test runner.
 *
 * ```ts
 * for (const { name, run } of fileSystemChecks({ fileSystem, newFolder })) test(name, run);
 * ```
 */
export function fileSystemChecks(target: FileSystemTarget): ConformanceCheck[] {
  const writing = { ...WRITING, ...(target.isObjectStore ? OBJECT_STORE_CHECKS : RENAMING) };
  const checks = { ...READING, ...(target.putFile === undefined && writing) };
  return Object.entries(checks).map(([name, check]) => ({ name, run: async () => check(await newPlace(target)) }));
}
