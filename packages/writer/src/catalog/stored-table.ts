// A table's definition as JSON. The format is in docs/tables.md.
import {
  MillraceError,
  type Options,
  parseSchema,
  type StructType,
  schemaToJson,
  type TableDefinition,
} from "@millrace/core/connector";

export interface StoredTable extends Omit<TableDefinition, "schema" | "location" | "database"> {
  readonly version: 1;
  /** Milliseconds since 1970. */
  readonly savedAt: number;
  /** Spark's schema JSON. */
  readonly schema: unknown;
  /** Left out for a managed table, so that a warehouse can be moved. */
  readonly location?: string | undefined;
  /** Set on both names while a managed table is renamed. The definition counts only if the folder has its name. */
  readonly isMoving?: boolean;
}

function storedOptions(options: Options): Options {
  const entries = Object.entries(options);
  return Object.fromEntries(entries.map(([name, value]) => [name, typeof value === "bigint" ? String(value) : value]));
}

export function storedTable(table: TableDefinition): StoredTable {
  const { name, format, isExternal, partitionBy, sortBy, buckets, comment, properties, view, revision } = table;
  return {
    version: 1,
    savedAt: Date.now(),
    name,
    format,
    isExternal,
    location: isExternal ? table.location : undefined,
    schema: JSON.parse(schemaToJson(table.schema)),
    options: storedOptions(table.options),
    partitionBy,
    sortBy,
    buckets,
    comment,
    properties,
    view,
    revision,
  };
}

export function isStoredTable(json: unknown): json is StoredTable {
  const { version, name, format, isExternal, partitionBy, options, schema } = (json ?? {}) as Partial<StoredTable>;
  const hasNames = typeof name === "string" && typeof format === "string" && Array.isArray(partitionBy);
  return version === 1 && hasNames && typeof isExternal === "boolean" && Boolean(options) && Boolean(schema);
}

export function parseStoredTable(text: string, file: string): StoredTable {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    json = undefined;
  }
  if (isStoredTable(json)) return json;
  const isNewer = Number((json as Partial<StoredTable> | undefined)?.version) > 1;
  throw new MillraceError("UNREADABLE_TABLE_DEFINITION", "this is not a definition that can be read.", {
    file,
    hint: isNewer
      ? "A later release of Millrace wrote it. Update Millrace."
      : "Remove the file, and name the table's folder again with catalog.createTable.",
  });
}

export function tableDefinition(stored: StoredTable, managedLocation: string): TableDefinition {
  const { name, format, isExternal, options, partitionBy, sortBy, buckets, comment, properties, view, revision } =
    stored;
  const location = isExternal ? stored.location : managedLocation;
  const schema = parseSchema(stored.schema as StructType);
  return {
    name,
    format,
    isExternal,
    location,
    schema,
    options,
    partitionBy,
    sortBy,
    buckets,
    comment,
    properties,
    view,
    revision,
  };
}
