import { MillraceError } from "../types/errors.js";
import { isWebUrl, redactUrls } from "../types/redact-urls.js";

const URL_START = /^([a-z][a-z\d+.-]+):\/\/([^/]*)/i;

/** In lower case; `file` for a plain path. */
export function schemeOf(path: string): string {
  return URL_START.exec(path)?.[1].toLowerCase() ?? "file";
}

/** Whether reading the path takes requests, so that few large reads are better than many small ones. */
export function isRemote(path: string): boolean {
  return schemeOf(path) !== "file";
}

/** A web URL without its query, which is no part of a file's name. Any other path as it is. */
export function withoutQuery(path: string): string {
  return isWebUrl(path) ? path.replace(/\?.*/s, "") : path;
}

function resolveWebUrl(path: string): string {
  if (!URL.canParse(path)) throw new MillraceError("INVALID_PATH", "this is not a valid URL.", { file: path });
  const url = new URL(path);
  url.hash = "";
  return url.href;
}

/**
 * The one spelling of a URL that names a file or a folder. An object's key is taken as it is written, with no
 * percent-decoding, and loses its `.` and `..` segments and its doubled and final slashes.
 *
 * ```ts
 * resolveUrl("S3://lake/raw/../orders/"); // "s3://lake/orders"
 * ```
 */
export function resolveUrl(path: string): string {
  if (isWebUrl(path)) return resolveWebUrl(path);
  if (redactUrls(path) !== path) {
    throw new MillraceError("INVALID_PATH", "a path may not hold a password or a signature.", {
      file: path,
      hint: "Give credentials in the environment, or in the options of the store's plugin.",
    });
  }
  const [start, , host] = URL_START.exec(path) ?? [];
  if (!start || !host) throw new MillraceError("INVALID_PATH", "this URL names no bucket.", { file: path });
  const names: string[] = [];
  for (const name of path.slice(start.length).split("/")) {
    if (name === "..") names.pop();
    else if (name !== "" && name !== ".") names.push(name);
  }
  return [`${schemeOf(path)}://${host}`, ...names].join("/");
}
