/** Names that have the same key are the same name. */
export function nameKey(name: string, caseSensitive: boolean): string {
  return caseSensitive ? name : name.toLowerCase();
}

/** For finding a schema's name in a header, where spaces around it and the form of its accents do not count. */
export function headerKey(name: string, caseSensitive: boolean): string {
  return nameKey(name.trim().normalize(), caseSensitive);
}

/** Whether the name is one that Spark gives a column without a name. */
export function isPositionalName(name: string): boolean {
  return /^_c\d+$/.test(name);
}

/** As in Spark, a column without a name is `_c` and its place, and a repeated name gets its place added. */
export function columnNames(header: readonly string[] | undefined, width: number, caseSensitive: boolean): string[] {
  const counts = new Map<string, number>();
  for (const name of header ?? []) {
    const key = nameKey(name, caseSensitive);
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  return Array.from({ length: width }, (_, index) => {
    const given = header?.[index] ?? "";
    if (given !== "" && counts.get(nameKey(given, caseSensitive)) === 1) return given;
    let name = `${given === "" ? "_c" : given}${index}`;
    while (counts.has(nameKey(name, caseSensitive))) name += "_";
    counts.set(nameKey(name, caseSensitive), 1);
    return name;
  });
}
