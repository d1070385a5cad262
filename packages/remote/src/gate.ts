/** Lets work through in the order of its arrival, while the sum of its weights stays within a limit. */
export class Gate {
  private load = 0;
  private readonly waiting = new Set<{ readonly weight: number; readonly admit: () => void }>();

  constructor(private readonly limit: number) {}

  /** Waits for room, and gives the function that frees it. Work heavier than the limit goes through alone. */
  async enter(weight = 1): Promise<() => void> {
    await new Promise<void>((admit) => {
      this.waiting.add({ weight, admit });
      this.admit();
    });
    return () => {
      this.load -= weight;
      this.admit();
    };
  }

  private admit(): void {
    for (const next of this.waiting) {
      if (this.load > 0 && this.load + next.weight > this.limit) return;
      this.waiting.delete(next);
      this.load += next.weight;
      next.admit();
    }
  }
}

/** As `Promise.all`, but fails only when every call has ended, so that none of them overtakes the clean-up. */
export async function allEnded<Result>(calls: readonly Promise<Result>[]): Promise<Result[]> {
  await Promise.allSettled(calls);
  return Promise.all(calls);
}
