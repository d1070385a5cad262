// V8 starts a full collection once the buffers made since the last one outweigh a multiple of the heap. The engine's
// heap is small, so where batches are not lent, and each has fresh buffers, it would collect in full many times a
// second. With some ballast on the heap, the cheap collections of young objects come first and free those buffers.

const BALLAST_MEGABYTES = 32;
/** A short job is over before ballast would pay. */
const BUSY_BATCHES = 200;
const IDLE_MS = 5000;

/** Strings, because the collector need not look inside them. */
const ballast: string[] = [];
let batches = 0;
let idleTimer: NodeJS.Timeout | undefined;

function drop(): void {
  ballast.length = 0;
  batches = 0;
}

/** Called for each batch that has buffers of its own. Work that makes many buffers counts as several. */
export function keepBallast(weight = 1): void {
  idleTimer = idleTimer?.refresh() ?? setTimeout(drop, IDLE_MS).unref();
  batches += weight;
  if (batches < BUSY_BATCHES || ballast.length > 0) return;
  const megabyte = Buffer.alloc(2 ** 20);
  while (ballast.length < BALLAST_MEGABYTES) ballast.push(megabyte.toString());
}
