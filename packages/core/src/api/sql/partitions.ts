// A table's partitions are the directories in its folder. No list of them is kept anywhere else.
import { resolveExpression } from "../../analyzer/resolve-expression.js";
import type { TableDefinition } from "../../connector/catalog.js";
import { parsePartitionSegment, partitionSegment } from "../../files/partition-path.js";
import { baseName, joinPath } from "../../files/paths.js";
import { evaluateConstant } from "../../functions/evaluate.js";
import type { JobContext } from "../../plan/executor.js";
import { newAttribute } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import type { Syntax } from "../../plan/syntax.js";
import type { PartitionSpec, PartitionStatement } from "../../sql/catalog-statement.js";
import { type DataType, STRING } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import type { Settings } from "../../types/settings.js";
import type { ActionOptions, SessionState } from "../session-state.js";
import { findField, fixedValues } from "../tables/assignment.js";
import { notView } from "../tables/warehouse-tables.js";
import { listing } from "./listings.js";
import { tableName } from "./table-statements.js";

type Values = ReadonlyMap<string, string | null>;

interface Partition {
  /** Relative to the table's folder. */
  readonly directory: string;
  readonly values: Values;
}

/** The one text that all spellings of a value have, so that `07` finds the directory of 7. */
function canonical(text: string | null, type: DataType, settings: Settings): string | null {
  if (text === null || text === "") return null;
  const typed: Syntax = { kind: "cast", child: { kind: "value", type: STRING, value: text }, type, isTry: true };
  const value = resolveExpression(
    { kind: "cast", child: typed, type: STRING, isTry: false },
    { columns: [], settings },
  );
  return (evaluateConstant(value, settings) as string | null) ?? text;
}

async function partitionsOf(
  table: TableDefinition,
  folder: string,
  { fileSystem, settings }: JobContext,
): Promise<Partition[]> {
  let level: Partition[] = (await fileSystem.stat(folder)) ? [{ directory: "", values: new Map() }] : [];
  for (const name of table.partitionBy) {
    const { type } = findField(table.schema.fields, name, settings);
    const below: Partition[] = [];
    for (const { directory, values } of level) {
      for (const { path, isDirectory } of await fileSystem.list(joinPath(folder, directory))) {
        const segment = isDirectory ? parsePartitionSegment(baseName(path)) : undefined;
        if (segment?.name.toLowerCase() !== name.toLowerCase()) continue;
        below.push({
          directory: directory === "" ? baseName(path) : `${directory}/${baseName(path)}`,
          values: new Map([...values, [name, canonical(segment.text, type, settings)]]),
        });
      }
    }
    level = below;
  }
  return level;
}

function valuesOf(partition: PartitionSpec, table: TableDefinition, settings: Settings): Values {
  const given = fixedValues({ name: table.name, overwrite: false, options: {}, partition }, table, settings);
  const typeOf = (name: string): DataType => findField(table.schema.fields, name, settings).type;
  return new Map([...given].map(([name, text]) => [name, canonical(text, typeOf(name), settings)]));
}

/** A directory whose name is no value of its column's type would make the whole table unreadable. */
function newDirectory(values: Values, table: TableDefinition, settings: Settings): string {
  const segments = table.partitionBy.map((name) => {
    const value = values.get(name);
    if (value === undefined)
      throw new MillraceError("INVALID_PARTITION_OPERATION", "a new partition needs a value for it.", { column: name });
    const { type } = findField(table.schema.fields, name, settings);
    const scope = { columns: [], settings: { ...settings, ansi: true } };
    evaluateConstant(
      resolveExpression({ kind: "cast", child: { kind: "value", type: STRING, value }, type, isTry: false }, scope),
      scope.settings,
    );
    return partitionSegment(name, value);
  });
  return segments.join("/");
}

/** Carries out SHOW PARTITIONS, which alone has a result, ADD PARTITION, DROP PARTITION or TRUNCATE … PARTITION. */
export async function runPartitionStatement(
  session: SessionState,
  { operation, table: path, specs, isLenient }: PartitionStatement,
  action: ActionOptions,
): Promise<Plan | undefined> {
  const title = operation === "SHOW" ? "SHOW PARTITIONS" : `${operation} PARTITION`;
  const tables = session.warehouse(title);
  const job = session.newJob(action);
  const { fileSystem, settings } = job;
  const name = tableName(session, path);
  const table = notView(await tables.require(name, job));
  const { location: folder } = table;
  if (table.partitionBy.length === 0)
    throw new MillraceError("INVALID_PARTITION_OPERATION", `table "${name}" is not partitioned.`);
  if (folder === undefined || tables.formatOf(table).format === undefined) {
    throw new MillraceError("UNSUPPORTED_FEATURE", `${title} is not supported on a ${table.format} table.`);
  }
  const all = await partitionsOf(table, folder, job);
  const requests = specs.map((spec) => {
    const values = valuesOf(spec, table, settings);
    return {
      spec,
      values,
      found: all.filter((own) => [...values].every(([key, text]) => own.values.get(key) === text)),
    };
  });
  if (operation === "SHOW")
    return listing(
      session,
      "partition STRING NOT NULL",
      requests[0].found.map(({ directory }) => [directory]),
    );
  if (operation === "ADD") {
    const directories = requests.map(({ values }) => newDirectory(values, table, settings));
    const taken = requests.find(({ found }) => found.length > 0)?.found[0];
    if (taken && !isLenient)
      throw new MillraceError("PARTITIONS_ALREADY_EXIST", `table "${name}" has ${taken.directory} already.`);
    for (const [index, { found }] of requests.entries()) {
      if (found.length === 0) await fileSystem.makeDirectory(joinPath(folder, directories[index]));
    }
    return undefined;
  }
  const missing = requests.find(({ found }) => found.length === 0);
  if (missing && !isLenient)
    throw new MillraceError(
      "PARTITIONS_NOT_FOUND",
      `table "${name}" has no partition ${JSON.stringify(missing.spec)}.`,
    );
  if (table.isExternal) {
    throw new MillraceError("UNSUPPORTED_FEATURE", `${title} would delete files of the external table "${name}".`, {
      hint: "If that is what you mean, overwrite the partition with no rows.",
    });
  }
  for (const { spec, values, found } of requests) {
    if (found.length === 0) continue;
    const output = table.schema.fields.filter((field) => !values.has(field.name)).map(newAttribute);
    await tables.insert(
      { kind: "local", output, batches: [] },
      { name, overwrite: true, options: {}, partition: spec },
      job,
    );
    for (const { directory } of found) {
      if (operation === "TRUNCATE") await fileSystem.makeDirectory(joinPath(folder, directory));
      else await fileSystem.removeIfEmpty(joinPath(folder, directory));
    }
  }
  return undefined;
}
