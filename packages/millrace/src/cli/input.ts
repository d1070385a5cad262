import { createWriteStream, existsSync, readFileSync } from "node:fs";
import { pipeline } from "node:stream/promises";
import { type DataFrame, MillraceError } from "@millrace/core";
import { formatOfFlag, formatOfInput } from "./formats.js";
import { filesOf } from "./places.js";
import type { Run } from "./run.js";

export type OptionFlags = Readonly<Record<string, string>>;

export interface InputFlags {
  readonly from?: string;
  readonly schema?: string;
  readonly option?: OptionFlags;
  readonly table?: string;
  readonly select?: readonly string[];
  readonly where?: readonly string[];
}

export interface Input {
  readonly frame: DataFrame;
  readonly format: string;
  readonly path: string | undefined;
}

/** The options that name a database and its table. */
export function databaseOptions(url: string, table: string | undefined, given: OptionFlags = {}): OptionFlags {
  if (Object.keys(given).some((name) => /^(dbtable|query)$/i.test(name))) return { url };
  if (table !== undefined) return { url, dbtable: table };
  throw new MillraceError("TABLE_NOT_GIVEN", "a database URL needs a table.", { hint: "Add --table NAME." });
}

/** Inference and columnar formats read their input more than once, so standard input is kept in a file. */
async function spoolStandardInput(run: Run): Promise<string> {
  const path = run.tempPath("stdin");
  await pipeline(process.stdin, createWriteStream(path), { signal: run.signal });
  return path;
}

/** Splits at the commas that are outside brackets and quotes. */
function splitList(text: string): string[] {
  const items = [""];
  let depth = 0;
  for (const [token] of text.matchAll(/'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|`[^`]*`|./gs)) {
    depth += Number(token === "(" || token === "[") - Number(token === ")" || token === "]");
    if (token === "," && depth === 0) items.push("");
    else items[items.length - 1] += token;
  }
  return items.map((item) => item.trim());
}

function refine(loaded: DataFrame, { select, where = [] }: InputFlags): DataFrame {
  const frame = where.reduce((kept, condition) => kept.filter(condition), loaded);
  if (select === undefined) return frame;
  const asExpression = (item: string): string =>
    frame.columns.includes(item) ? `\`${item.replaceAll("`", "``")}\`` : item;
  return frame.selectExpr(select.flatMap(splitList).map(asExpression));
}

export async function loadInput(location: string, flags: InputFlags, run: Run): Promise<Input> {
  run.startReading();
  const place = location === "-" ? await spoolStandardInput(run) : location;
  const format = flags.from === undefined ? await formatOfInput(filesOf(run), place) : formatOfFlag(flags.from).format;
  const path = format === "jdbc" ? undefined : place;
  const schema =
    flags.schema !== undefined && existsSync(flags.schema) ? readFileSync(flags.schema, "utf8") : flags.schema;
  const options = { ...(path === undefined && databaseOptions(place, flags.table, flags.option)), ...flags.option };
  const loaded = await run.session.read.options(options).load(path, { format, schema, signal: run.signal });
  return { frame: refine(loaded, flags), format, path };
}
