import type { Plugin } from "@millrace/core";
import { jdbcSource } from "./source.js";

/** Options for both reading and writing. Each of those for connecting may also stand in the URL. */
export interface JdbcOptions {
  /** `jdbc:postgresql://host:port/database` or `postgres://user:password@host:port/database`; likewise with `mysql` or `mariadb`. */
  url?: string;
  /** A name as in SQL. For reading, anything that may follow FROM. */
  dbtable?: string;
  user?: string;
  password?: string;
  /** As in libpq. Default: `prefer`. */
  sslmode?: "disable" | "allow" | "prefer" | "require" | "verify-ca" | "verify-full";
  ssl?: boolean;
  /** A file of trusted certificates, or `system`. */
  sslrootcert?: string;
  sslcert?: string;
  sslkey?: string;
  sslpassword?: string;
  sslcrl?: string;
  channelBinding?: "disable" | "prefer" | "require";
  /** In seconds, 0 for none. Default: 10. */
  connectTimeout?: number;
  /** The longest silence of the server, in seconds. */
  socketTimeout?: number;
  /** The longest time for a statement, in seconds. */
  queryTimeout?: number;
  applicationName?: string;
  /** The search path. */
  currentSchema?: string;
  /** A password file, in place of `~/.pgpass`. */
  passfile?: string;
  /** `true` makes the server refuse a write. */
  readOnly?: boolean;
  /** Server settings, such as `-c work_mem=64MB`. */
  options?: string;
  /** SQL that runs on every new connection. */
  sessionInitStatement?: string;
  /** How many parts to read. A write always uses one connection. */
  numPartitions?: number;
  /** MySQL: whether `tinyint(1)` is a boolean. Default: true. */
  tinyInt1isBit?: boolean;
  /** MySQL: what a date such as `0000-00-00` is read as. Default: "exception". */
  zeroDateTimeBehavior?: "exception" | "convertToNull";
  /** Accepted for Spark's sake; no effect. */
  driver?: string;
  fetchsize?: number;
  batchsize?: number;
}

export interface JdbcReadOptions extends JdbcOptions {
  /** A query to read, in place of `dbtable`. */
  query?: string;
  /** Stands before the SELECT, such as a WITH clause. */
  prepareQuery?: string;
  /** Other types for some of the columns: `"id STRING, total DECIMAL(20,4)"`. */
  customSchema?: string;
  /** A numeric, date or timestamp column. Needs both bounds and `numPartitions`. */
  partitionColumn?: string;
  /** The bounds set the stride, and filter nothing. */
  lowerBound?: number | bigint | string;
  upperBound?: number | bigint | string;
  /** An SQL condition for each partition. */
  predicates?: readonly string[];
  /** Whether `timestamp` is read as timestamp_ntz. Default: true. */
  preferTimestampNTZ?: boolean;
  pushDownPredicate?: boolean;
  pushDownAggregate?: boolean;
  pushDownLimit?: boolean;
}

export interface JdbcWriteOptions extends JdbcOptions {
  /** Types for some columns of a new table: `"name VARCHAR(64), extra JSONB"`. */
  createTableColumnTypes?: string;
  /** SQL that follows the column list of CREATE TABLE. */
  createTableOptions?: string;
  tableComment?: string;
  /** On overwrite: true always keeps the table, false always makes it anew. Default: kept if the columns fit. */
  truncate?: boolean;
  /** On overwrite, also empties the tables that refer to this one. */
  cascadeTruncate?: boolean;
  /** Makes an append update the rows that it meets on these columns, which need a unique index. */
  upsertKeys?: string | readonly string[];
  isolationLevel?: "NONE" | "READ_UNCOMMITTED" | "READ_COMMITTED" | "REPEATABLE_READ" | "SERIALIZABLE";
}

declare module "@millrace/core" {
  interface ReadOptionsByFormat {
    jdbc: JdbcReadOptions;
  }
  interface WriteOptionsByFormat {
    jdbc: JdbcWriteOptions;
  }
}

/** Reads and writes the tables of Postgres, MySQL and MariaDB. */
export function jdbc(): Plugin {
  return { name: "jdbc", module: { url: import.meta.url, exportName: "jdbc" }, sources: [jdbcSource] };
}
