function positionsBy(keys: readonly string[]): Map<string, number[]> {
  const positions = new Map<string, number[]>();
  for (const [position, key] of keys.entries()) {
    const known = positions.get(key);
    if (known === undefined) positions.set(key, [position]);
    else known.push(position);
  }
  return positions;
}

/** Finds names in constant time, so that matching two schemas stays linear in their width. */
export class NameIndex {
  private readonly exact: Map<string, number[]>;
  private lowered: Map<string, number[]> | undefined;

  constructor(private readonly names: readonly string[]) {
    this.exact = positionsBy(names);
  }

  /** The positions that have exactly this name, or if there are none, those that have it in another case. */
  find(name: string, caseSensitive: boolean): readonly number[] {
    const found = this.exact.get(name);
    if (found !== undefined || caseSensitive) return found ?? [];
    this.lowered ??= positionsBy(this.names.map((own) => own.toLowerCase()));
    return this.lowered.get(name.toLowerCase()) ?? [];
  }
}

/** Gives a function that tells the position of a field, or -1, as `fieldIndex` does. */
export function fieldFinder(
  fields: readonly { readonly name: string }[],
  caseSensitive: boolean,
): (name: string) => number {
  const index = new NameIndex(fields.map((field) => field.name));
  return (name) => index.find(name, caseSensitive)[0] ?? -1;
}
