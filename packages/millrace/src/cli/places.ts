import { type FileStatus, type FileSystem, joinPath } from "@millrace/core/connector";
import { remoteUrl } from "../plugins.js";
import type { Run } from "./run.js";

/** Whether a location is on a store or a web server. */
export function isUrl(location: string): boolean {
  return /^(?!file:)[a-z][a-z\d+.-]+:\/\//i.test(location);
}

/** The last name in a location. That of a web URL has no query. */
export function nameOf(location: string): string {
  return (/^https?:\/\//i.test(location) ? location.replace(/[?#].*/s, "") : location).replace(/.*\//s, "");
}

/** The files of the session, on the disk and on stores. */
export function filesOf({ session, signal }: Run): FileSystem {
  return session.connectorContext({ signal }).fileSystem;
}

/** What is at a location, or at a name inside it. A URL that is meant for a Spark cluster is not looked at from here. */
export async function statusOf(fileSystem: FileSystem, location: string, name = ""): Promise<FileStatus | undefined> {
  if (isUrl(location) && remoteUrl() !== undefined) return undefined;
  const path = fileSystem.resolve(location);
  const looking = fileSystem.stat(name === "" ? path : joinPath(path, name));
  // The reader or the writer says better what is wrong with a local path.
  return isUrl(location) ? looking : looking.catch(() => undefined);
}
