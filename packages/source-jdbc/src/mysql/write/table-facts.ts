// What the server's catalog says of a table that is to be written.
import type { DataType } from "@millrace/core/connector";
import type { Connection } from "../connect/connection.js";
import type { MysqlServer } from "../connect/server.js";
import { naturalType } from "../read/columns.js";
import { quoteName, quoteText } from "../syntax.js";

export interface TableColumn {
  readonly name: string;
  readonly type: DataType;
  /** The places of a number, or the digits of a second. */
  readonly decimals: number;
  readonly isComputed: boolean;
  /** Whether a row needs a value for it. */
  readonly isRequired: boolean;
}

export interface TableFacts {
  readonly columns: readonly TableColumn[];
  readonly isView: boolean;
  readonly hasTransactions: boolean;
  /** The columns of each unique index that covers its columns whole. */
  readonly uniqueKeys: readonly (readonly string[])[];
  /** The other tables that have a foreign key to this one. */
  readonly referrers: readonly string[];
}

/** `undefined` if there is no such table. `parts` are the table's name, after that of its database if that is given. */
export async function readTableFacts(
  connection: Connection,
  parts: readonly string[],
  server: MysqlServer,
): Promise<TableFacts | undefined> {
  const table = parts.map(quoteName).join(".");
  const schema = parts.length > 1 ? quoteText(parts[0]) : "DATABASE()";
  const name = quoteText(parts[parts.length - 1]);
  const kinds = await connection.query(
    `SELECT t.table_type AS kind, e.transactions AS transactions FROM information_schema.tables t
    LEFT JOIN information_schema.engines e ON e.engine = t.engine WHERE t.table_schema = ${schema} AND t.table_name = ${name}`,
  );
  if (kinds.rows.length === 0) return undefined;
  const [{ kind, transactions }] = kinds.rows;
  const declared = (await connection.query(`SHOW COLUMNS FROM ${table}`)).rows;
  const names = declared.map(({ Field }) => quoteName(Field ?? ""));
  const { fields } = await connection.query(`SELECT ${names.join(", ")} FROM ${table} LIMIT 0`);
  const columns = fields.map((packet, index) => {
    const { Null, Default, Extra } = declared[index];
    const isComputed = /(VIRTUAL|STORED|PERSISTENT) GENERATED/i.test(Extra ?? "");
    const isRequired = Null === "NO" && Default === null && !isComputed && !/auto_increment/i.test(Extra ?? "");
    return { name: packet.name, type: naturalType(packet, server), decimals: packet.decimals, isComputed, isRequired };
  });
  const indexes = new Map<string | null, string[]>();
  for (const { Key_name, Non_unique, Column_name, Sub_part } of (await connection.query(`SHOW INDEX FROM ${table}`))
    .rows) {
    if (Non_unique === "0")
      indexes.set(Key_name, [...(indexes.get(Key_name) ?? []), Sub_part === null ? (Column_name ?? "") : ""]);
  }
  const referrers = await connection.query(
    `SELECT DISTINCT table_name AS name FROM information_schema.referential_constraints
    WHERE unique_constraint_schema = ${schema} AND referenced_table_name = ${name}
    AND NOT (constraint_schema = unique_constraint_schema AND table_name = referenced_table_name)`,
  );
  return {
    columns,
    isView: kind === "VIEW",
    hasTransactions: transactions === "YES",
    uniqueKeys: [...indexes.values()],
    referrers: referrers.rows.map((row) => row.name ?? ""),
  };
}
