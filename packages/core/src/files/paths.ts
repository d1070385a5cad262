export function joinPath(directory: string, ...names: string[]): string {
  return [directory.replace(/\/$/, ""), ...names.filter((name) => name !== "")].join("/") || "/";
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

export function parentPath(path: string): string {
  return path.slice(0, path.lastIndexOf("/")) || "/";
}

/** The folders above a path, from the top down. The top is `/`, a drive, or a URL's host. */
export function ancestorsOf(path: string): string[] {
  const top = /^[^/]*:\/\/[^/]*|^[^/]*/.exec(path)?.[0].length ?? 0;
  const found: string[] = [];
  for (let end = top; end >= 0 && end < path.length - 1; end = path.indexOf("/", end + 1)) {
    found.push(path.slice(0, end) || "/");
  }
  return found;
}

/** Whether `path` is `directory` or lies inside it. */
export function isWithin(path: string, directory: string): boolean {
  return path === directory || path.startsWith(directory.endsWith("/") ? directory : `${directory}/`);
}

/** Spark's rule for the files and folders that a listing passes over, and the closed folder of a mount point. */
export function isHiddenName(name: string): boolean {
  if (name === "lost+found") return true;
  return name.startsWith(".") || (name.startsWith("_") && !name.includes("=")) || name.endsWith("._COPYING_");
}

/** Whether a listing of `folder` would find what is at `path`. */
export function isVisibleWithin(path: string, folder: string): boolean {
  return isWithin(path, folder) && !path.slice(folder.length).split("/").some(isHiddenName);
}
