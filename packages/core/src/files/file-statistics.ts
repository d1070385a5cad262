import { compareValues } from "../columns/compare.js";
import type { Context } from "../connector/context.js";
import type { ColumnRange, TableStatistics } from "../connector/source.js";
import { mapConcurrently } from "./concurrently.js";
import type { FileSet } from "./file-scan.js";
import { withListedFile } from "./read-file.js";

const MOST_SAMPLED_FILES = 8;

/** From a few of the files, the first and the last among them. The others are taken to be alike. */
export async function fileStatistics(fileSet: FileSet, context: Context): Promise<TableStatistics | undefined> {
  const { format, options, files, fileSchema } = fileSet;
  if (format.reader(options, context.settings).statistics === undefined || files.length === 0) return undefined;
  const count = Math.min(MOST_SAMPLED_FILES, files.length);
  const ranges = new Map<string, ColumnRange>();
  let [rows, sampledBytes] = [0, 0];
  const step = (files.length - 1) / Math.max(1, count - 1);
  const sample = Array.from({ length: count }, (_, index) => files[Math.round(index * step)]);
  const found = await mapConcurrently(sample, count, (listed) =>
    withListedFile(context.fileSystem, listed, async (file) =>
      format.reader(options, context.settings).statistics?.(file, fileSchema, context),
    ),
  );
  for (const [index, own] of found.entries()) {
    if (own?.rows === undefined) return undefined;
    rows += own.rows;
    sampledBytes += sample[index].size;
    for (const [name, { min, max }] of own.ranges ?? []) {
      const known = ranges.get(name) ?? { min, max };
      ranges.set(name, {
        min: compareValues(min, known.min) < 0 ? min : known.min,
        max: compareValues(max, known.max) > 0 ? max : known.max,
      });
    }
  }
  const bytes = files.reduce((sum, file) => sum + file.size, 0);
  return { rows: (rows * bytes) / sampledBytes, bytes, ranges };
}
