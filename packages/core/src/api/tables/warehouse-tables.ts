import type { TableDefinition } from "../../connector/catalog.js";
import { type Options, option, parseOptions } from "../../connector/options.js";
import type { SaveMode, WriteRequest, WriteResult } from "../../connector/write.js";
import type { Connectors } from "../../exec/connectors.js";
import { commitPaths } from "../../files/commit-journal.js";
import { hasGlob } from "../../files/glob.js";
import { listFolder } from "../../files/listing.js";
import type { Executor, JobContext } from "../../plan/executor.js";
import { newAttribute, schemaOf } from "../../plan/expression.js";
import type { Plan, Relation } from "../../plan/plan.js";
import type { InsertRequest, TableRequest, Tables } from "../../plan/tables.js";
import { defaultOf } from "../../types/column-metadata.js";
import { fieldIndex, type StructType } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import { redactUrls } from "../../types/redact-urls.js";
import { suggest } from "../../types/suggest.js";
import { mergeOptions } from "../format-options.js";
import { assignByName, assignByPosition, fixedValues } from "./assignment.js";
import { withoutColumnRules } from "./column-rules.js";
import type { SessionDatabases } from "./databases.js";
import { SessionSecrets, withoutSecrets } from "./secrets.js";
import { checkSameLayout, tableLayout } from "./table-definition.js";
import { DATABASE_NAME, isStorableName, nameParts, storableName } from "./table-name.js";
import {
  checkTableOptions,
  lastingOptions,
  readOptions,
  type TableFormat,
  withDynamicOverwrite,
  writeOptions,
} from "./table-options.js";

const DEFAULT_FORMAT = "parquet";
const NOTHING_WRITTEN: WriteResult = { rows: 0, files: 0, bytes: 0, partitions: 0 };

type Place = Pick<
  TableDefinition,
  "name" | "format" | "location" | "isExternal" | "database" | "comment" | "properties"
>;
type Readable = Place & Pick<Relation, "options" | "schema" | "buckets">;

/** Gives the definition back, unless it is a view's. */
export function notView(table: TableDefinition): TableDefinition {
  if (table.view === undefined) return table;
  throw new MillraceError("EXPECT_TABLE_NOT_VIEW", `"${table.name}" is a view, and this needs a table.`);
}

/** The error for a name that a table or a view has already. */
export function alreadyExists(name: string): MillraceError {
  return new MillraceError("TABLE_OR_VIEW_ALREADY_EXISTS", `table "${name}" already exists.`, {
    hint: 'Drop it first, or write with mode "overwrite" or "append".',
  });
}

function secretLocation(file: string): MillraceError {
  return new MillraceError("INVALID_PATH", "a table's location is stored, so it may hold no login and no query.", {
    file,
    hint: "Make a temporary view of the URL instead.",
  });
}

function locationTaken({ name, location }: Place): MillraceError {
  return new MillraceError("LOCATION_ALREADY_EXISTS", `this folder is not table "${name}", but is in its place.`, {
    file: location,
    hint: "Move the folder away, or make it a table with catalog.createTable.",
  });
}

/**
 * Tables as a catalog's definitions, read and written through the executor. The catalog keeps the schema of a
 * folder of files; any other source knows its own.
 */
export class WarehouseTables implements Tables {
  private readonly secrets = new SessionSecrets();

  constructor(
    readonly databases: SessionDatabases,
    private readonly connectors: Connectors,
    private readonly executor: Pick<Executor, "load" | "write">,
  ) {}

  async list(context: JobContext, database = this.databases.current): Promise<TableDefinition[]> {
    const tables = (await (await this.databases.optionalCatalog(database, context))?.list(context)) ?? [];
    return tables.map((table) => ({ ...table, database }));
  }

  async find(written: string, context: JobContext): Promise<TableDefinition | undefined> {
    const { database, name } = this.databases.resolve(nameParts(written));
    const catalog = isStorableName(name) ? await this.databases.optionalCatalog(database, context) : undefined;
    const table = await catalog?.find(name, context);
    return table && { ...table, database, options: this.secrets.restore(`${database}.${name}`, table.options) };
  }

  async relation(name: string, context: JobContext): Promise<Relation> {
    return this.relationOf(notView(await this.require(name, context)));
  }

  async create(request: TableRequest, given: StructType | undefined, context: JobContext): Promise<void> {
    const { fileSystem, settings } = context;
    const place = await this.placeOf(request, context);
    const kind = this.formatOf(place);
    const { options } = request;
    checkTableOptions(kind, options);
    const column = kind.format ? undefined : given?.fields.find((field) => defaultOf(field) !== undefined)?.name;
    if (column !== undefined)
      throw new MillraceError("UNSUPPORTED_FEATURE", `DEFAULT is not supported in a ${place.format} table.`, {
        column,
      });
    if (await this.find(request.name, context)) throw alreadyExists(place.name);
    if (given === undefined && !place.isExternal) {
      throw new MillraceError("UNABLE_TO_INFER_SCHEMA", `table "${place.name}" needs a schema or a path.`);
    }
    const { location } = place;
    const isTaken = location !== undefined && (await fileSystem.stat(location)) !== undefined;
    if (isTaken && !place.isExternal) {
      // On an object store even a failed write leaves its journal.
      const { work } = commitPaths(location);
      const ignored = (await fileSystem.objectStore?.(location)) ? work : undefined;
      if ((await fileSystem.list(location)).some(({ path }) => path !== ignored)) throw locationTaken(place);
    }

    const isNew = given !== undefined && location !== undefined && !isTaken && !hasGlob(request.path ?? "");
    const declared = kind.format && given;
    const found = isNew
      ? given
      : await this.executor.load(this.relationOf({ ...place, options, schema: declared }), context);
    const partitionBy = request.partitionBy ?? (await this.partitionColumnsAt(place, found, context));
    const table = { ...place, ...tableLayout(found, { ...request, partitionBy }, settings), options };
    if (isNew && kind.format) await fileSystem.makeDirectory(location);
    else if (isNew) {
      const empty: Plan = { kind: "local", batches: [], output: given.fields.map(newAttribute) };
      await this.write(empty, table, { mode: "error", options: {} }, context);
    }
    await this.saveDefinition(table, context, true);
  }

  async save(plan: Plan, request: TableRequest, mode: SaveMode, context: JobContext): Promise<WriteResult> {
    const place = await this.placeOf(request, context);
    const existing = await this.find(request.name, context);
    if (existing !== undefined) {
      if (mode === "ignore") return NOTHING_WRITTEN;
      if (mode === "error") throw alreadyExists(place.name);
      notView(existing);
      if (mode === "append") return this.append(plan, existing, request, context);
    }
    const layout = tableLayout(withoutColumnRules(schemaOf(plan.output)), request, context.settings);
    const options = lastingOptions(this.formatOf(place), request.options);
    const table = { ...place, ...layout, options, revision: existing?.revision };
    // A folder in the warehouse that is not this table's is never written to.
    const mustBeNew = !place.isExternal && existing?.location !== place.location;
    if (mustBeNew && place.location !== undefined) await context.fileSystem.removeIfEmpty(place.location);
    let result: WriteResult;
    try {
      result = await this.write(plan, table, { mode: mustBeNew ? "error" : mode, options: request.options }, context);
    } catch (error) {
      if (!mustBeNew || !(error instanceof MillraceError) || error.code !== "PATH_ALREADY_EXISTS") throw error;
      const rival = await this.find(request.name, context);
      if (rival?.location !== place.location) throw locationTaken(place);
      return this.save(plan, request, mode, context);
    }
    await this.saveDefinition(table, context);
    return result;
  }

  async insert(plan: Plan, request: InsertRequest, context: JobContext): Promise<WriteResult> {
    const { settings } = context;
    const table = await this.withCurrentSchema(notView(await this.require(request.name, context)), context);
    const fixed = fixedValues(request, table, settings);
    const replacePartition = request.overwrite && fixed.size > 0 ? Object.fromEntries(fixed) : undefined;
    const isDynamic = request.prefersDynamic && request.overwrite && fixed.size < table.partitionBy.length;
    const options = isDynamic ? withDynamicOverwrite(request.options) : request.options;
    const how = {
      mode: request.overwrite ? "overwrite" : "append",
      options: this.withAddedColumns(table, options),
      replacePartition,
    } as const;
    return this.write(assignByPosition(plan, table, request, settings), table, how, context);
  }

  async drop(written: string, context: JobContext): Promise<boolean> {
    const { database, name } = this.databases.resolve(nameParts(written));
    const catalog = isStorableName(name) ? await this.databases.optionalCatalog(database, context) : undefined;
    return (await catalog?.drop(name, context)) ?? false;
  }

  private async append(
    plan: Plan,
    found: TableDefinition,
    request: TableRequest,
    context: JobContext,
  ): Promise<WriteResult> {
    const { options, path } = request;
    checkSameLayout(found, request, path === undefined ? undefined : context.fileSystem.resolve(path));
    const { mergeSchema = false } = parseOptions({ mergeSchema: option.flag() }, options);
    const before = await this.withCurrentSchema(found, context);
    const assigned = assignByName(plan, before, mergeSchema, context.settings);
    const table = { ...before, ...tableLayout(schemaOf(assigned.output), before, context.settings) };
    const result = await this.write(
      assigned,
      table,
      { mode: "append", options: this.withAddedColumns(found, options) },
      context,
    );
    if (table.schema.fields.length > before.schema.fields.length) await this.saveDefinition(table, context);
    return result;
  }

  /** With `mustBeNew`, only one of several processes that make the table succeeds. */
  private async saveDefinition(table: TableDefinition, context: JobContext, mustBeNew = false): Promise<void> {
    const { database = this.databases.current, name } = table;
    const catalog = await this.databases.catalog(database, context);
    const stored = { ...table, options: withoutSecrets(table.options) };
    const add = (current: TableDefinition | undefined): TableDefinition => {
      if (current !== undefined) throw alreadyExists(name);
      return stored;
    };
    await (mustBeNew && catalog.update ? catalog.update(name, add, context) : catalog.save(stored, context));
    if (!this.secrets.remember(`${database}.${name}`, table.options)) return;
    const message = `Table "${table.name}" is stored without its password. Other sessions must get it elsewhere, such as from the environment.`;
    context.warn({ code: "SECRET_NOT_STORED", message });
  }

  /** After ALTER TABLE, the definition may have columns that the folder's files lack. */
  private withAddedColumns(table: TableDefinition, options: Options): Options {
    const mayDiffer = table.revision !== undefined && this.formatOf(table).format !== undefined;
    return mayDiffer ? mergeOptions(options, { mergeSchema: true }) : options;
  }

  private write(
    plan: Plan,
    table: TableDefinition,
    how: Pick<WriteRequest, "mode" | "options" | "replacePartition">,
    context: JobContext,
  ): Promise<WriteResult> {
    const { format, location: path, partitionBy, sortBy, buckets } = table;
    const options = mergeOptions(writeOptions(this.formatOf(table), table.options), how.options);
    const request = { ...how, schema: schemaOf(plan.output), path, options, partitionBy, sortBy, buckets };
    const stored = { ...table, options: withoutSecrets(table.options) };
    return this.executor.write(plan, format, { ...request, table: stored }, context);
  }

  private async placeOf(request: TableRequest, context: JobContext): Promise<Place> {
    const { format = DEFAULT_FORMAT, path, comment, properties } = request;
    const parts = nameParts(request.name);
    for (const part of parts) storableName(part, "table");
    const { database, name } = this.databases.resolve(parts);
    const own = (await this.databases.catalog(database, context)).locationOf(name, context);
    const named = { name, database, format: format.toLowerCase(), comment, properties };
    if (path !== undefined && redactUrls(path) !== path) throw secretLocation(path);
    if (path !== undefined) return { ...named, location: context.fileSystem.resolve(path), isExternal: true };
    const { source, format: fileFormat } = this.formatOf(named);
    const hasPath = fileFormat !== undefined || source.takesPath === true;
    return { ...named, location: hasPath ? own : undefined, isExternal: !hasPath };
  }

  /** What `Executor.load` is to be given to read the table. */
  relationOf(table: Readable): Relation {
    const { format, location, schema, buckets } = table;
    const kind = this.formatOf(table);
    const relation = {
      format,
      paths: location === undefined ? [] : [location],
      options: readOptions(kind, table.options),
    };
    return kind.format ? { ...relation, schema, buckets } : relation;
  }

  private async partitionColumnsAt(place: Place, schema: StructType, context: JobContext): Promise<string[]> {
    if (place.location === undefined || this.formatOf(place).format === undefined) return [];
    const { files, record } = await listFolder(place.location, context);
    const names = files[0]?.segments.map((segment) => segment.name) ?? record?.partitionBy ?? [];
    return names.filter((name) => fieldIndex(schema.fields, name, context.settings.caseSensitive) >= 0);
  }

  /** A source that is no folder of files knows its own schema. */
  async withCurrentSchema(table: TableDefinition, context: JobContext): Promise<TableDefinition> {
    if (this.formatOf(table).format) return table;
    return { ...table, schema: await this.executor.load(this.relationOf(table), context) };
  }

  /** Finds a table or a view that must exist. */
  async require(name: string, context: JobContext): Promise<TableDefinition> {
    const table = await this.find(name, context);
    if (table !== undefined) return table;
    const { database, name: last } = this.databases.resolve(nameParts(name));
    const known = (await this.list(context, database)).map((other) => other.name);
    const place =
      database === DATABASE_NAME ? `the warehouse, ${this.databases.warehouse}` : `a database "${database}"`;
    const hint = known.length > 0 ? suggest(last, known) : `There are no tables in ${place}.`;
    throw new MillraceError("TABLE_OR_VIEW_NOT_FOUND", `there is no table or view "${name}".`, { hint });
  }

  /** The source of a table, and its format if it is a folder of files. */
  formatOf({ format }: Pick<Place, "format">): TableFormat {
    return { source: this.connectors.source(format), format: this.connectors.fileFormat(format) };
  }
}
