/** Whether steps or a terminal hold a user's closure, which cannot go to a worker. */
export function holdsClosure(value: unknown, seen = new Set<unknown>()): boolean {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value) || seen.has(value)) return false;
  seen.add(value);
  return (
    ("closure" in value && "concurrency" in value) || Object.values(value).some((member) => holdsClosure(member, seen))
  );
}
