/** Frees what a frame holds outside the heap, when the frame is collected or its session closes. */
export class Resources {
  private readonly releases = new Set<() => void>();
  private readonly collected = new FinalizationRegistry((release: () => void) => {
    if (this.releases.delete(release)) release();
  });

  /** `release` must not refer to `owner`, which could then never be collected. */
  add(owner: object, release: () => void): void {
    this.releases.add(release);
    this.collected.register(owner, release);
  }

  releaseAll(): void {
    for (const release of this.releases) release();
    this.releases.clear();
  }
}
