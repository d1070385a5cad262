import { deepStrictEqual, notStrictEqual, ok, strictEqual } from "node:assert";
import type { ObjectStore } from "../connector/object-store.js";
import { readText } from "../files/read-file.js";
import { checkBytes, checkFails, numberedBytes, type Place, writeBorrowed } from "./file-trial.js";

const SEVERAL_PARTS_BYTES = 17 * 2 ** 20;
const RACERS = 8;

type StoreCheck = (store: ObjectStore, place: Place) => Promise<void>;

async function pathsUnder(store: ObjectStore, prefix: string): Promise<string[]> {
  const paths: string[] = [];
  for await (const page of store.listTree(prefix))
    paths.push(...page.filter((entry) => !entry.isDirectory).map(({ path }) => path));
  return paths;
}

async function stage(store: ObjectStore, path: string, draft: string, bytes: Uint8Array): Promise<string> {
  const staged = await store.stage(path, draft);
  await writeBorrowed(staged, bytes);
  return staged.finish();
}

const CHECKS: Readonly<Record<string, StoreCheck>> = {
  "lists a tree by any prefix, in the order of the keys": async (store, { path }) => {
    const names = [".hidden/a", "a-b", "a.txt", "a/b/c", "a/d", "ab", "b"];
    for (const name of names.toReversed()) await store.put(path(name), numberedBytes(1));
    deepStrictEqual(await pathsUnder(store, `${path("")}/`), names.map(path));
    deepStrictEqual(await pathsUnder(store, path("a")), names.slice(1, -1).map(path));
    deepStrictEqual(await pathsUnder(store, path("missing/")), []);
    await store.removeAll(["a/d", "missing", "b"].map(path));
    deepStrictEqual(await pathsUnder(store, path("a/")), [path("a/b/c")]);
  },
  "puts only if the condition holds": async (store, { fileSystem, path }) => {
    await store.checkConditionalPuts(path("scratch"));
    const first = await store.put(path("a"), Buffer.from("first"), null);
    strictEqual((await store.get(path("a")))?.version, first);
    strictEqual((await fileSystem.stat(path("a")))?.version, first);
    strictEqual(await store.put(path("a"), Buffer.from("lost"), null), undefined);
    const second = await store.put(path("a"), Buffer.from("second"), first);
    ok(second !== undefined);
    notStrictEqual(second, first);
    strictEqual(await store.put(path("a"), Buffer.from("lost"), first), undefined);
    strictEqual(await store.put(path("b"), Buffer.from("lost"), first), undefined);
    strictEqual(await readText(fileSystem, path("a")), "second");
    strictEqual(await store.get(path("b")), undefined);
  },
  "lets one of many racing replacements win": async (store, { fileSystem, path }) => {
    const version = await store.put(path("a"), Buffer.from("start"));
    const texts = Array.from({ length: RACERS }, (_, index) => `racer ${index}`);
    const won = await Promise.all(texts.map((text) => store.put(path("a"), Buffer.from(text), version)));
    deepStrictEqual(
      texts.filter((_, index) => won[index]),
      [await readText(fileSystem, path("a"))],
    );
  },
  "shows a staged file of any size only once it is published": async (store, { fileSystem, path }) => {
    for (const size of [0, 10, SEVERAL_PARTS_BYTES]) {
      const file = path(`${size}.bin`);
      const ticket = await stage(store, file, path(`.drafts/${size}`), numberedBytes(size));
      strictEqual(await fileSystem.stat(file), undefined);
      strictEqual(await store.publish(file, ticket), true);
      await store.discard(file, ticket);
      checkBytes((await store.get(file))?.bytes, numberedBytes(size), `${size} staged bytes`);
    }
    deepStrictEqual(await pathsUnder(store, path(".drafts/")), []);
  },
  "publishes over a file only if that is asked for": async (store, { fileSystem, path }) => {
    await store.put(path("a"), Buffer.from("old"));
    const [first, second] = [
      await stage(store, path("a"), path(".d1"), Buffer.from("lost")),
      await stage(store, path("a"), path(".d2"), Buffer.from("new")),
    ];
    strictEqual(await store.publish(path("a"), first, true), false);
    strictEqual(await readText(fileSystem, path("a")), "old");
    strictEqual(await store.publish(path("a"), second), true);
    strictEqual(await readText(fileSystem, path("a")), "new");
  },
  "can neither publish nor find a discarded file": async (store, { folder, path }) => {
    const ticket = await stage(store, path("a"), path(".drafts/a"), numberedBytes(10));
    await store.discard(path("a"), ticket);
    await store.discard(path("a"), ticket);
    await checkFails(store.publish(path("a"), ticket), "PATH_NOT_FOUND");
    const unfinished = await store.stage(path("b"), path(".drafts/b"));
    await writeBorrowed(unfinished, numberedBytes(SEVERAL_PARTS_BYTES));
    await unfinished.discard();
    deepStrictEqual([await pathsUnder(store, `${folder}/`), await store.listUploads(`${folder}/`)], [[], []]);
  },
  "lets another process find and discard an abandoned upload": async (store, { folder, path }) => {
    const ticket = await stage(store, path("a"), path(".drafts/a"), numberedBytes(10));
    for (const upload of await store.listUploads(`${folder}/`)) await store.discard(upload.path, upload.ticket);
    await store.removeAll(await pathsUnder(store, path(".drafts/")));
    await checkFails(store.publish(path("a"), ticket), "PATH_NOT_FOUND");
  },
  "publishes nothing of a new file that is synced and then discarded": async (store, { fileSystem, folder, path }) => {
    const file = await fileSystem.create(path("a"));
    await writeBorrowed(file, numberedBytes(SEVERAL_PARTS_BYTES));
    await file.sync();
    await file.discard?.();
    await file.close();
    deepStrictEqual([await pathsUnder(store, `${folder}/`), await store.listUploads(`${folder}/`)], [[], []]);
  },
};

/** What a commit without rename relies on. */
export const OBJECT_STORE_CHECKS = Object.fromEntries(
  Object.entries(CHECKS).map(([name, check]) => {
    const run = async (place: Place): Promise<void> => {
      const store = await place.fileSystem.objectStore?.(place.folder);
      ok(store !== undefined, "the file system has no object store for this folder");
      await check(store, place);
    };
    return [name, run];
  }),
);
