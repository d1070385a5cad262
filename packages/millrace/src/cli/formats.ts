// Tells a path's format from its name, from the files in it, or from its first bytes.
import { baseName, type FileStatus, type FileSystem, type Options } from "@millrace/core/connector";
import { FILE_FORMATS } from "../file-formats.js";
import { isUrl, nameOf, statusOf } from "./places.js";

export interface NamedFormat {
  readonly format: string;
  /** What the name says about how to write it. */
  readonly writeOptions: Options;
}

const FORMAT_OF_EXTENSION = new Map(
  [...FILE_FORMATS].flatMap(([format, { extensions = {} }]) =>
    Object.entries(extensions).map(([extension, writeOptions]) => [extension, { format, writeOptions }] as const),
  ),
);

const CODEC_OF_EXTENSION = new Map([
  ["gz", "gzip"],
  ["zst", "zstd"],
]);

export function isDatabaseUrl(location: string): boolean {
  return /^(jdbc:|(postgres(ql)?|mysql|mariadb):\/\/)/i.test(location);
}

/** Of a file's name, or of a bare extension as `--from` and `--to` may give it. */
export function formatOfName(name: string): NamedFormat | undefined {
  const extensions = nameOf(name).toLowerCase().split(".").slice(1);
  const compression = CODEC_OF_EXTENSION.get(extensions.at(-1) ?? "");
  const extension = extensions.at(compression === undefined ? -1 : -2) ?? "";
  const named = FORMAT_OF_EXTENSION.get(extension);
  return named && { ...named, writeOptions: { ...(compression && { compression }), ...named.writeOptions } };
}

export function formatOfFlag(flag: string): NamedFormat {
  return (
    formatOfName(`.${flag}`) ?? {
      format: /^(postgres(ql)?|mysql|mariadb)$/i.test(flag) ? "jdbc" : flag,
      writeOptions: {},
    }
  );
}

async function formatOfContent(fileSystem: FileSystem, status: FileStatus): Promise<string> {
  const head = Buffer.alloc(256);
  const file = await fileSystem.open(status.path, status);
  const text = head.toString("latin1", 0, await file.readInto(head, 0).finally(() => file.close()));
  return [...FILE_FORMATS].find(([, { magic }]) => magic?.test(text))?.[0] ?? "csv";
}

/** The format of a file, or of the files in a folder; `undefined` if there are none. */
export async function storedFormat(
  fileSystem: FileSystem,
  status: FileStatus | undefined,
): Promise<string | undefined> {
  if (status === undefined || status.isSpecial) return undefined;
  if (!status.isDirectory) return formatOfName(status.path)?.format ?? formatOfContent(fileSystem, status);
  const entries = await fileSystem.list(status.path);
  if (entries.some(({ path }) => baseName(path) === "_delta_log")) return "delta";
  const visible = entries.filter(({ path }) => !/^(\.|_[^=]*$)/.test(baseName(path)));
  const named = visible.find(({ path }) => formatOfName(path) !== undefined);
  for (const entry of named === undefined ? visible : [named]) {
    const format = await storedFormat(fileSystem, entry);
    if (format !== undefined) return format;
  }
  return undefined;
}

/** A path that is not there counts as CSV, whose reader then reports it. */
export async function formatOfInput(fileSystem: FileSystem, location: string): Promise<string> {
  if (isDatabaseUrl(location)) return "jdbc";
  const named = formatOfName(location)?.format;
  const formatAt = async (place: string): Promise<string | undefined> =>
    storedFormat(fileSystem, await statusOf(fileSystem, place));
  // A web server has no folders, and a look at a file may download all of it.
  if (/^https?:/i.test(location) && isUrl(location)) return named ?? (await formatAt(location)) ?? "csv";
  const aboveGlob = location.replace(/[^/]*[*?[{].*$/, "") || ".";
  return (await formatAt(location)) ?? named ?? (await formatAt(aboveGlob)) ?? "csv";
}
