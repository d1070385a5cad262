import { type Context, type DataType, type Field, MillraceError } from "@millrace/core/connector";
import type { FieldDef } from "pg";
import { columnIndex } from "../../column-names.js";
import type { Relation, RemoteColumn } from "../../dialect.js";
import type { JdbcSettings } from "../../options.js";
import { enclosed, ended } from "../../sql-text.js";
import { Connection } from "../connect/connection.js";
import type { PostgresServer } from "../connect/server.js";
import { findTable } from "../table-name.js";
import { engineType, lookUpTypes, nested } from "../types.js";
import { remoteColumn } from "./column-sql.js";

/** The object id of each column's type, by name. */
export type Fingerprint = ReadonlyMap<string, number>;

const TEXT_RULES = `
  SELECT current_setting('server_encoding') AS encoding,
    EXISTS (SELECT FROM pg_catalog.pg_collation WHERE NOT collisdeterministic) AS loose`;

const DECLARED_DIMENSIONS = `
  SELECT a.attndims FROM unnest($1::oid[], $2::int2[]) WITH ORDINALITY AS c(relation, number, place)
  LEFT JOIN pg_catalog.pg_attribute a ON a.attrelid = c.relation AND a.attnum = c.number ORDER BY c.place`;

/** The size of a stored table with its partitions and heirs; no row for a view or a foreign table. */
const STORAGE = `
  WITH RECURSIVE family(oid) AS (
    SELECT oid FROM pg_catalog.pg_class WHERE oid = $1 AND relkind IN ('r', 'm', 'p')
    UNION
    SELECT inhrelid FROM pg_catalog.pg_inherits JOIN family ON inhparent = family.oid
  )
  SELECT sum(pg_relation_size(oid)) AS bytes, sum(reltuples::float8) FILTER (WHERE reltuples > 0) AS rows,
    max(pg_relation_size(oid)) / current_setting('block_size')::int AS pages,
    has_table_privilege($1::oid, 'SELECT') AS sees_places
  FROM family JOIN pg_catalog.pg_class USING (oid) WHERE relkind <> 'p' HAVING count(*) > 0`;

/** Ranges of pages. The first and the last are open, so the table may have grown since it was measured. */
function pageRanges(pages: number, wanted: number): string[] {
  const count = Math.min(wanted, pages);
  if (count <= 1) return [];
  const cut = (index: number): string => `'(${Math.floor((index * pages) / count)},0)'`;
  return Array.from({ length: count }, (_, index) => {
    const lower = index === 0 ? [] : [`ctid >= ${cut(index)}`];
    const upper = index === count - 1 ? [] : [`ctid < ${cut(index + 1)}`];
    return [...lower, ...upper].join(" AND ");
  });
}

function checkDistinct(fields: readonly FieldDef[]): void {
  const names = fields.map(({ name }) => name);
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  if (repeated === undefined) return;
  throw new MillraceError("COLUMN_ALREADY_EXISTS", `the query has two columns called "${repeated}".`, {
    hint: "Give one of them another name with AS.",
  });
}

async function columnsOf(
  connection: Connection,
  fields: readonly FieldDef[],
  declared: ReadonlyMap<number, DataType>,
  prefersNtz: boolean,
): Promise<RemoteColumn[]> {
  const types = await lookUpTypes(
    connection,
    fields.map((field) => [String(field.dataTypeID), field.dataTypeModifier]),
  );
  const origins = [fields.map(({ tableID }) => tableID), fields.map(({ columnID }) => columnID)];
  const { rows: dimensions } = await connection.query(DECLARED_DIMENSIONS, origins);
  const [text] = (await connection.query(TEXT_RULES)).rows;
  const rules = { isUtf8: text.encoding === "UTF8", hasLooseCollation: text.loose === "t" };
  return fields.map(({ name }, index) => {
    const own = engineType(types[index]);
    const leaf: DataType = own.kind === "timestamp_ntz" && !prefersNtz ? { kind: "timestamp" } : own;
    const depth = types[index].isArray ? Math.max(Number(dimensions[index].attndims), 1) : 0;
    const field = { name, type: declared.get(index) ?? nested(leaf, depth), nullable: true };
    return remoteColumn(field, types[index], declared.has(index), rules);
  });
}

export async function describe(
  server: PostgresServer,
  { dbtable = "", query, prepareQuery = "", preferTimestampNTZ }: JdbcSettings,
  wanted: readonly Field[],
  context: Context,
): Promise<Relation> {
  const { caseSensitive, defaults } = context.settings;
  const connection = await Connection.open(server, { isolation: "READ COMMITTED", isReadOnly: true }, context);
  try {
    // With a prefix, a name may be that of a WITH clause, which no catalog knows.
    const table = query === undefined && prepareQuery === "" ? await findTable(connection, dbtable) : undefined;
    const from = query === undefined ? (table?.sql ?? ended(dbtable)) : `${enclosed(query.replace(/;\s*$/, ""))} AS q`;
    // A role may have the right to read only some of the columns, so the query that is run names none.
    await connection.query(`${ended(prepareQuery)} SELECT FROM ${from} LIMIT 0`);
    const fields = await connection.describe(`${ended(prepareQuery)} SELECT * FROM ${from}`);
    checkDistinct(fields);
    const declared = new Map(
      wanted.map(({ name, type }) => [columnIndex(fields, name, "the schema", caseSensitive), type]),
    );
    const columns = await columnsOf(connection, fields, declared, preferTimestampNTZ ?? defaults !== "spark");
    const storage = table === undefined ? undefined : (await connection.query(STORAGE, [table.oid])).rows.at(0);
    return {
      from,
      columns,
      fingerprint: new Map(fields.map(({ name, dataTypeID }) => [name, dataTypeID])) satisfies Fingerprint,
      estimate: storage ? { bytes: Number(storage.bytes), rows: storage.rows ? Number(storage.rows) : undefined } : {},
      slices: (count) =>
        // Ranges of pages need the column ctid, which a grant on some columns does not cover.
        storage?.sees_places === "t" ? pageRanges(Number(storage.pages), count) : undefined,
    };
  } finally {
    await connection.close();
  }
}
