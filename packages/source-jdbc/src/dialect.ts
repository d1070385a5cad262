// All that the connector needs from a kind of database.
import type {
  Batch,
  Context,
  DataType,
  Field,
  OptionSpec,
  Options,
  OrderKey,
  PushedAggregate,
  ScanContext,
  StructType,
  Value,
} from "@millrace/core/connector";
import type { JdbcSettings } from "./options.js";

/** Where and how to connect. Plain data that may hold secrets: only `label` is ever shown. */
export interface Server {
  readonly label: string;
}

export interface RemoteColumn {
  readonly field: Field;
  /** The server's own name for the column's type. */
  readonly remoteType: string;
  /** SQL that gives the value as `field.type`. */
  readonly value: string;
  /** SQL for the same value that is equal to another exactly where the engine's is, if there is such. */
  readonly equality: string | undefined;
  /** Likewise for order. */
  readonly order: string | undefined;
  /** True if `value` may have more decimal places than the type. It is rounded on reading, as `order` rounds it. */
  readonly isRounded?: boolean;
}

/** A table, a view or a query, as the server describes it. */
export interface Relation {
  /** SQL that follows FROM. */
  readonly from: string;
  readonly columns: readonly RemoteColumn[];
  /** Plain data by which `read` tells that the columns are still as they were described. */
  readonly fingerprint: unknown;
  readonly estimate: { readonly rows?: number | undefined; readonly bytes?: number | undefined };
  /** At most `count` conditions, of which every row meets exactly one; `undefined` if that needs a column. */
  slices(count: number): string[] | undefined;
}

/** Each of these gives `undefined` where the server's answer might not be the engine's. */
export interface Syntax {
  /** What follows SELECT in a query that only counts its rows, if something must. */
  readonly noColumns?: string;
  /** A key of ORDER BY. */
  sortKey(key: string, order: Pick<OrderKey, "descending" | "nullsFirst">): string;
  literal(value: Value, type: DataType): string | undefined;
  isOneOf(column: RemoteColumn, values: readonly Value[]): string | undefined;
  textTest(column: RemoteColumn, test: "startsWith" | "endsWith" | "contains", text: string): string | undefined;
  aggregate(name: PushedAggregate["name"], column: RemoteColumn): string | undefined;
}

/** A state of the database that other connections can read until it is closed. */
export interface Snapshot {
  readonly id: string;
  close(): Promise<void>;
}

/** One partition's query. Plain data. */
export interface Query {
  readonly sql: string;
  readonly schema: StructType;
  /** A query for no rows of the whole relation, and the same without any column. */
  readonly probe: { readonly allColumns: string; readonly noColumns: string };
  readonly fingerprint: unknown;
  readonly snapshot: string | undefined;
}

/** A table that is being written in one transaction. Nothing shows before `commit`. */
export interface Target {
  readonly exists: boolean;
  /** Called once, before any row. Makes the table if it is missing. `mayBeInput` says that the job may read it. */
  prepare(schema: StructType, mode: "append" | "overwrite", mayBeInput: boolean): Promise<void>;
  write(batch: Batch): Promise<void>;
  /** Gives the number of bytes sent. */
  commit(): Promise<number>;
  /** Undoes what is not committed, and frees the connection. */
  close(): Promise<void>;
}

export interface Dialect<Own extends Server = Server> {
  /** Its options for connecting. */
  readonly options: OptionSpec;
  readonly syntax: Syntax;
  /** Does no network I/O. */
  locate(options: Options, settings: JdbcSettings): Own;
  /** `wanted` gives other types for some of the columns. */
  describe(server: Own, settings: JdbcSettings, wanted: readonly Field[], context: Context): Promise<Relation>;
  /** Left out where connections cannot share a snapshot. */
  openSnapshot?(server: Own, context: Context): Promise<Snapshot>;
  read(server: Own, query: Query, context: ScanContext): AsyncIterable<Batch>;
  openTarget(server: Own, table: string, settings: JdbcSettings, context: Context): Promise<Target>;
}
