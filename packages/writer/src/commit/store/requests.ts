import type { FileStatus, ObjectStore } from "@millrace/core/connector";
import { Background } from "../../background.js";

const REQUESTS_AT_ONCE = 48;

/** As `Promise.all`, but fails only when every call has ended, so that none of them overtakes the clean-up. */
export async function allEnded<const Calls extends readonly unknown[]>(
  calls: Calls,
): Promise<{ -readonly [Index in keyof Calls]: Awaited<Calls[Index]> }> {
  await Promise.allSettled(calls);
  return Promise.all(calls);
}

/** Makes a request for each item, many at a time. After a failure no further request starts. */
export async function eachAtOnce<Item>(
  items: Iterable<Item>,
  request: (item: Item) => Promise<unknown>,
): Promise<void> {
  const requests = new Background(REQUESTS_AT_ONCE);
  try {
    for (const item of items) await requests.start(async () => void (await request(item)));
    await requests.finish();
  } finally {
    await requests.settle();
  }
}

/** Every object whose path starts with a prefix. */
export async function listAll(store: ObjectStore, prefix: string): Promise<FileStatus[]> {
  const pages: (readonly FileStatus[])[] = [];
  for await (const page of store.listTree(prefix)) pages.push(page);
  return pages.flat();
}
