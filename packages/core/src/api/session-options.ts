import { availableParallelism, tmpdir, totalmem } from "node:os";
import { resolve } from "node:path";
import { timeZone } from "../columns/time-zone.js";
import { checkOptionNames, type Options, option, parseOptions } from "../connector/options.js";
import { isSourceEntry } from "../files/fence.js";
import { localFileSystem } from "../files/local-file-system.js";
import { isRemote } from "../files/urls.js";
import type { Plugin, Progress } from "../plan/executor.js";
import { MillraceError } from "../types/errors.js";
import { escapeControls, LAYOUT_CHARACTERS } from "../types/escape.js";
import type { Settings, Warning } from "../types/settings.js";
import { optionsArgument, pathArgument, wrongArgument } from "./argument-checks.js";

export interface SessionOptions {
  readonly plugins?: readonly Plugin[];
  /** The main thread and the workers together. Default: one for each core. */
  readonly threads?: number;
  /**
   * What joins, sorts, aggregations and windows may hold before they spill to disk: bytes, or text such as `"256MB"`
   * or `"2g"`, where a kilobyte is 1024 bytes. Default: a quarter of the machine's or the container's memory.
   */
  readonly memoryLimit?: number | string;
  /** Where to spill. Default: the system's temporary folder. */
  readonly tempDir?: string;
  /** A region such as `Asia/Seoul`, or an offset. Default: UTC. */
  readonly timeZone?: string;
  /** Whether overflow and bad casts are errors. Default: true. */
  readonly ansi?: boolean;
  /** Default: false. */
  readonly caseSensitive?: boolean;
  /** `"spark"` gives the options that are left unset Spark's values, not the ones that lose nothing. */
  readonly defaults?: "millrace" | "spark";
  /** The folder of the catalog's tables. Default: `millrace-warehouse` in the working folder. */
  readonly warehouse?: string;
  /**
   * The folders and URL prefixes that may be read or written, and the databases that may be used, such as `"jdbc:"`.
   * All else is refused with PATH_NOT_ALLOWED. Default: no limit.
   */
  readonly allowPaths?: readonly string[];
  readonly onProgress?: (progress: Progress) => void;
  /** By default a warning is printed to standard error. */
  readonly onWarning?: (warning: Warning) => void;
}

/** The options with every default filled in. */
export interface SessionConfig {
  readonly plugins: readonly Plugin[];
  readonly threads: number;
  readonly memoryLimit: number;
  readonly tempDir: string;
  readonly settings: Settings;
  readonly warehouse: string;
  onProgress(progress: Progress): void;
  onWarning(warning: Warning): void;
}

function defaultMemoryLimit(): number {
  return Math.floor(Math.min(totalmem(), process.constrainedMemory() || Infinity) / 4);
}

const PLAIN_OPTIONS = {
  threads: option.integer(1),
  memoryLimit: option.bytes(),
  tempDir: option.text(),
  timeZone: option.text(),
  warehouse: option.text(),
  ansi: option.flag(),
  caseSensitive: option.flag(),
  defaults: option.choice(["millrace", "spark"]),
};

const OTHER_NAMES = {
  plugins: option.text(),
  allowPaths: option.text(),
  onProgress: option.text(),
  onWarning: option.text(),
};

/** Options without the ones set to `undefined` or `null`. */
export function setOptions(options: object): Options {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined && value !== null));
}

function printWarning({ code, message }: Warning): void {
  console.warn(`Warning [${code}] ${message}`);
}

/** Folders are made absolute now, so that the fence does not move with the working folder. */
function allowedPaths(options: Options): Pick<Settings, "allowPaths"> {
  const given: unknown = Object.entries(options).findLast(([name]) => name.toLowerCase() === "allowpaths")?.[1];
  if (given === undefined) return {};
  if (!Array.isArray(given)) throw wrongArgument("allowPaths", "an array of folders and URL prefixes", given);
  const isFolder = (entry: string): boolean => !isRemote(entry) && !isSourceEntry(entry);
  const entries = given.map(pathArgument);
  const narrowed = entries.find((entry) => isSourceEntry(entry) && entry.indexOf(":") < entry.length - 1);
  if (narrowed !== undefined) {
    const name = narrowed.slice(0, narrowed.indexOf(":") + 1);
    throw new MillraceError("INVALID_OPTION", `allowPaths can allow the source "${name}" only as a whole.`, {
      hint: `List "${name}" alone, and limit the databases by their logins or by the network.`,
    });
  }
  return {
    allowPaths: entries.map((entry) => (isFolder(entry) ? localFileSystem.resolve(entry) : entry)),
  };
}

export function sessionConfig(argument: SessionOptions): SessionConfig {
  const options = optionsArgument(argument);
  const given = setOptions(options);
  checkOptionNames("a session", given, PLAIN_OPTIONS, OTHER_NAMES);
  const {
    threads = availableParallelism(),
    memoryLimit = defaultMemoryLimit(),
    tempDir = tmpdir(),
    warehouse = "millrace-warehouse",
    ...chosen
  } = parseOptions(PLAIN_OPTIONS, given);
  const settings: Settings = {
    timeZone: "UTC",
    ansi: true,
    caseSensitive: false,
    defaults: "millrace",
    ...chosen,
    ...allowedPaths(given),
  };
  timeZone(settings.timeZone);
  const { plugins = [], onProgress = () => {}, onWarning = printWarning } = options;
  if (!Array.isArray(plugins)) throw wrongArgument("plugins", "an array", plugins);
  for (const plugin of plugins) {
    if (typeof plugin !== "object" || plugin === null || plugin instanceof Promise) {
      throw wrongArgument("a plugin", "an object", plugin, "Call its factory, as in plugins: [csv()].");
    }
  }
  for (const [name, callback] of Object.entries({ onProgress, onWarning })) {
    if (typeof callback !== "function") throw wrongArgument(name, "a function", callback);
  }
  const warn = (warning: Warning): void =>
    onWarning({ ...warning, message: escapeControls(warning.message, LAYOUT_CHARACTERS) });
  return { plugins, threads, memoryLimit, tempDir: resolve(tempDir), settings, warehouse, onProgress, onWarning: warn };
}
