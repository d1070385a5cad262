// V8 starts a full collection once the buffers made since the last one outweigh a multiple of the heap. The engine's
// heap is small, so a job that makes many fresh buffers would collect in full many times a second, and lose compiled
// code each time. With some ballast on the heap, the cheap collections of young objects come first and free those
// buffers. Ballast is real memory, so a thread takes it on only once it has seen that it needs it.

const STEP_MEGABYTES = 32;
const MAX_MEGABYTES = 64;
/** A step is added after this many full collections that each came within so few batches of the one before. */
const MAX_EARLY_COLLECTIONS = 4;
const EARLY_BATCHES = 500;
const IDLE_MS = 5000;

/** Strings, because the collector need not look inside them. */
const ballast: string[] = [];
let batchesSinceCollection = 0;
let earlyCollections = 0;
let isWatching = false;
let idleTimer: NodeJS.Timeout | undefined;

/** An object that only this registry knows of is finalized by the next full collection, and by no lesser one. */
const collections = new FinalizationRegistry<undefined>(() => {
  isWatching = false;
  earlyCollections = batchesSinceCollection < EARLY_BATCHES ? earlyCollections + 1 : 0;
  batchesSinceCollection = 0;
});

function drop(): void {
  ballast.length = 0;
  earlyCollections = 0;
}

/** Called for each batch that a thread reads. */
export function adjustBallast(): void {
  idleTimer = idleTimer?.refresh() ?? setTimeout(drop, IDLE_MS).unref();
  batchesSinceCollection++;
  if (!isWatching) collections.register({}, undefined);
  isWatching = true;
  if (earlyCollections < MAX_EARLY_COLLECTIONS || ballast.length >= MAX_MEGABYTES) return;
  earlyCollections = 0;
  const megabyte = Buffer.alloc(2 ** 20);
  for (let added = 0; added < STEP_MEGABYTES; added++) ballast.push(megabyte.toString());
}
