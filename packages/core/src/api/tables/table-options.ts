// A table's options serve both reading and writing, each of which refuses an option that it does not know.
import type { FileFormat } from "../../connector/file-format.js";
import { checkOptionNames, type OptionSpec, type Options, optionsIn, parseOptions } from "../../connector/options.js";
import type { Source } from "../../connector/source.js";
import { FILE_READ_OPTIONS } from "../../files/file-options.js";
import { mergeOptions } from "../format-options.js";

export interface TableFormat {
  readonly source: Source;
  /** Present if the source is a folder of such files. */
  readonly format?: FileFormat | undefined;
}

function within(options: Options, spec: OptionSpec | undefined): Options {
  return spec === undefined ? options : optionsIn(spec, options);
}

export function readOptions({ source, format }: TableFormat, options: Options): Options {
  return within(options, format ? { ...format.readOptions, ...FILE_READ_OPTIONS } : source.readOptions);
}

export function writeOptions({ source, format }: TableFormat, options: Options): Options {
  return within(options, format ? (format.writeOptions ?? {}) : source.sink?.writeOptions);
}

/** Of a write's options, those that say how the data is kept, and not how this one write goes. */
export function lastingOptions({ source, format }: TableFormat, options: Options): Options {
  return mergeOptions(within(options, format ? (format.writeOptions ?? {}) : source.readOptions), {
    mergeSchema: null,
  });
}

export function checkTableOptions({ source, format }: TableFormat, options: Options): void {
  const specs: (OptionSpec | undefined)[] = format
    ? [format.readOptions, FILE_READ_OPTIONS, format.writeOptions ?? {}]
    : [source.readOptions, source.sink === undefined ? {} : source.sink.writeOptions];
  if (!specs.every((spec) => spec !== undefined)) return;
  checkOptionNames(`a ${source.name} table`, options, ...specs);
  if (format) parseOptions(FILE_READ_OPTIONS, options);
}

/** Makes an overwrite replace only the partitions that get rows, unless its own options say what it replaces. */
export function withDynamicOverwrite(options: Options): Options {
  const isLimited = Object.keys(options).some((name) => /^(replaceWhere|overwriteSchema)$/i.test(name));
  return isLimited ? options : mergeOptions({ partitionOverwriteMode: "dynamic" }, options);
}
