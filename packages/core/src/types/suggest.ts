const MAX_LISTED = 8;

/**
 * The fewest insertions, removals, replacements and swaps of neighbours between two names, whatever their case.
 * A library would slow down every start.
 */
function distance(first: string, second: string): number {
  const a = first.toLowerCase();
  const b = second.toLowerCase();
  let twoAbove: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const swapped = i > 0 && j > 0 && a[i] === b[j - 1] && a[i - 1] === b[j] ? twoAbove[j - 1] + 1 : Infinity;
      row.push(Math.min(row[j] + 1, above[j + 1] + 1, above[j] + Number(a[i] !== b[j]), swapped));
    }
    twoAbove = above;
    above = row;
  }
  return above[b.length];
}

/** The distinct names among `known`, the nearest to `name` first. */
export function byNearness(name: string, known: readonly string[]): string[] {
  return [...new Set(known)]
    .map((candidate) => ({ candidate, edits: distance(name, candidate) }))
    .sort((a, b) => a.edits - b.edits)
    .map(({ candidate }) => candidate);
}

/** A hint with the nearest known name, if one is close. For long lists, where some name is always two edits away. */
export function suggestNear(name: string, known: readonly string[]): string | undefined {
  const [nearest] = byNearness(name, known);
  const isClose = nearest !== undefined && distance(name, nearest) <= Math.max(1, name.length / 3);
  return isClose ? `Did you mean "${nearest}"?` : undefined;
}

/** A hint for a name that is not among `known`: the nearest one if it is close, or else a few of them. */
export function suggest(name: string, known: readonly string[]): string | undefined {
  if (known.length === 0) return undefined;
  const ranked = byNearness(name, known);
  if (distance(name, ranked[0]) <= Math.max(2, name.length / 3)) return `Did you mean "${ranked[0]}"?`;
  const listed = ranked.slice(0, MAX_LISTED).map((candidate) => `"${candidate}"`);
  return `Choose from ${listed.join(", ")}${ranked.length > MAX_LISTED ? " and others" : ""}.`;
}
