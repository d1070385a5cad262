// An overwrite replaces the rows of one table. It is refused where clearing or dropping that table would do more.
import { MillraceError } from "@millrace/core/connector";
import type { Connection } from "../connect/connection.js";

/** How a table is tied to others, and who may see its rows. */
export interface TableTies {
  readonly schema: string;
  readonly isPartitioned: boolean;
  /** Whether other tables inherit from it. Partitions do not count. */
  readonly hasChildren: boolean;
  /** Whether it is a partition, or inherits from another table. */
  readonly hasParent: boolean;
  readonly hasRowSecurity: boolean;
  /** Whether row security applies to the current role. */
  readonly hidesRows: boolean;
}

const TIES = `
  SELECT relnamespace::regnamespace AS schema, relkind = 'p' AS is_partitioned,
    relkind <> 'p' AND EXISTS (SELECT FROM pg_catalog.pg_inherits WHERE inhparent = c.oid) AS has_children,
    EXISTS (SELECT FROM pg_catalog.pg_inherits WHERE inhrelid = c.oid) AS has_parent,
    relrowsecurity OR EXISTS (SELECT FROM pg_catalog.pg_policy WHERE polrelid = c.oid) AS has_row_security,
    row_security_active(c.oid) AS hides_rows
  FROM pg_catalog.pg_class c WHERE c.oid = $1::regclass`;

/** The table must be locked, so that the answer stays true. */
export async function tableTies(connection: Connection, table: string): Promise<TableTies> {
  const [row] = (await connection.query(TIES, [table])).rows;
  return {
    schema: String(row.schema),
    isPartitioned: row.is_partitioned === "t",
    hasChildren: row.has_children === "t",
    hasParent: row.has_parent === "t",
    hasRowSecurity: row.has_row_security === "t",
    hidesRows: row.hides_rows === "t",
  };
}

function unsafe(reason: string, hint: string): MillraceError {
  return new MillraceError("UNSAFE_OVERWRITE", reason, { hint });
}

function lossOfDropping(ties: TableTies): string | undefined {
  if (ties.isPartitioned) return "drop its partitions";
  if (ties.hasParent) return "take it out of its parent table";
  return ties.hasRowSecurity ? "turn its row security off" : undefined;
}

/** `truncate` is the user's option, and `keepsTable` says whether the table is to be cleared or dropped. */
export function checkOverwrite(
  table: string,
  ties: TableTies,
  keepsTable: boolean,
  truncate: boolean | undefined,
): void {
  if (ties.hidesRows) {
    throw unsafe(
      `${table} has row security, and an overwrite would also remove the rows that this role cannot see.`,
      "Append, with upsertKeys to replace rows, or connect as a role that row security does not restrict.",
    );
  }
  if (ties.hasChildren && truncate !== true) {
    throw unsafe(
      `other tables inherit from ${table}, and their rows count among its own.`,
      keepsTable
        ? "Set truncate to true to replace only the table's own rows, and keep theirs."
        : "Write columns that fit the table, and set truncate to true to replace only its own rows.",
    );
  }
  const loss = keepsTable || truncate === false ? undefined : lossOfDropping(ties);
  if (loss === undefined) return;
  throw unsafe(
    `the columns do not fit ${table}, and making it anew would ${loss}.`,
    "Write columns that fit, or alter the table first. To replace it by a plain table all the same, set truncate to false.",
  );
}
