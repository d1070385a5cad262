/** How many requests a thread has open at once while it lists or plans. */
export const REQUESTS_AT_ONCE = 32;

/** The results in the items' order. After a failure no further call starts, and those that run are waited for. */
export async function mapConcurrently<Item, Result>(
  items: readonly Item[],
  atOnce: number,
  call: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results = new Array<Result>(items.length);
  let next = 0;
  const work = async (): Promise<void> => {
    while (next < items.length) {
      const index = next++;
      results[index] = await call(items[index]).catch((error: unknown) => {
        next = items.length;
        throw error;
      });
    }
  };
  const outcomes = await Promise.allSettled(Array.from({ length: Math.min(atOnce, items.length) }, work));
  for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
  return results;
}
