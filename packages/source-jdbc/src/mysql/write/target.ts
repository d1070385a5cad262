// MySQL commits at once when a table is made or dropped. So rows for a table that is kept go in one transaction, and rows for
// a new table go to a staging table, which one RENAME TABLE then puts in its place.
import { randomBytes } from "node:crypto";
import {
  type Batch,
  type Context,
  type Field,
  fieldIndex,
  MillraceError,
  type StructType,
} from "@millrace/core/connector";
import { columnIndex, unquoted } from "../../column-names.js";
import type { Target } from "../../dialect.js";
import { invalidOption, type JdbcSettings } from "../../options.js";
import { Connection } from "../connect/connection.js";
import type { MysqlServer } from "../connect/server.js";
import { nameParts, quoteName } from "../syntax.js";
import { tableDefinition } from "./create-table.js";
import { Inserter } from "./inserter.js";
import { readTableFacts, type TableColumn, type TableFacts } from "./table-facts.js";

const FAMILIES = [/^(byte|short|int|long|decimal|float|double)$/, /^timestamp/];

function fits({ type }: Field, column: TableColumn | undefined): boolean {
  if (column === undefined) return false;
  const hasFraction = type.kind === "float" || type.kind === "double" || (type.kind === "decimal" && type.scale > 0);
  if (hasFraction && column.decimals === 0) return false;
  return (
    type.kind === "void" ||
    type.kind === column.type.kind ||
    FAMILIES.some((family) => family.test(type.kind) && family.test(column.type.kind))
  );
}

/** Whether the table can take the rows as it is. */
function columnsFit(fields: readonly Field[], { columns }: TableFacts): boolean {
  const targets = fields.map(({ name }) => columns[fieldIndex(columns, name, false)]);
  return (
    fields.every((field, index) => fits(field, targets[index])) &&
    columns.every((column) => !column.isRequired || targets.includes(column))
  );
}

function checkReplaceable({ isView, referrers }: TableFacts): void {
  if (isView)
    throw new MillraceError("UNSUPPORTED_OPERATION", "a view cannot be overwritten.", { hint: "Write to its table." });
  if (referrers.length === 0) return;
  // Deleting the rows could also delete those that refer to them.
  throw new MillraceError("DEPENDENT_OBJECTS_EXIST", `other tables refer to this one: ${referrers.join(", ")}.`, {
    hint: "Append with upsertKeys, or drop their foreign keys first.",
  });
}

function keyColumns(names: readonly string[], { columns, uniqueKeys }: TableFacts): string[] {
  const keys = names.map((name) => columns[columnIndex(columns, name, "upsertKeys", false)].name);
  const hasIndex = uniqueKeys.some(
    (index) => index.length === keys.length && index.every((name) => keys.includes(name)),
  );
  if (keys.length === 0 || hasIndex) return keys;
  throw invalidOption(
    `the table has no unique index on just (${keys.join(", ")}).`,
    "Add one, or give the columns of its primary key as upsertKeys.",
  );
}

class MysqlTarget implements Target {
  readonly exists: boolean;
  private inserter: Inserter | undefined;
  /** The name of the staging table, from when it may exist until it has been renamed. */
  private staging: string[] | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly place: { readonly server: MysqlServer; readonly parts: readonly string[] },
    private readonly facts: TableFacts | undefined,
    private readonly settings: JdbcSettings,
    private readonly context: Context,
  ) {
    this.exists = facts !== undefined;
  }

  async prepare({ fields }: StructType, mode: "append" | "overwrite"): Promise<void> {
    const { connection, facts, settings, context } = this;
    const { caseSensitive } = context.settings;
    const keys = (settings.upsertKeys ?? []).map((name) =>
      columnIndex(fields, unquoted(name), "upsertKeys", caseSensitive),
    );
    if (facts !== undefined && mode === "overwrite") checkReplaceable(facts);
    const keepsColumns = facts !== undefined && (mode === "append" || (settings.truncate ?? columnsFit(fields, facts)));
    const isInPlace = keepsColumns && (mode === "append" || facts.hasTransactions);
    const table = this.place.parts.map(quoteName).join(".");
    if (isInPlace && !facts.hasTransactions && !facts.isView) {
      const message = `The engine of ${table} has no transactions, so a write that fails leaves some of its rows.`;
      context.warn({ code: "NOT_TRANSACTIONAL", message });
    }
    const definition = (): string =>
      tableDefinition(fields, keys, settings, { caseSensitive, isMariaDb: connection.isMariaDb });
    const written = isInPlace ? facts : await this.createStaging(keepsColumns ? `LIKE ${table}` : definition());
    const target = {
      table: this.staging?.map(quoteName).join(".") ?? table,
      columns: written.columns,
      keys: keyColumns(
        keys.map((index) => fields[index].name),
        written,
      ),
    };
    this.inserter = new Inserter(connection, target, fields, context);
    const { isolationLevel = "NONE" } = settings;
    if (isolationLevel !== "NONE")
      await connection.query(`SET TRANSACTION ISOLATION LEVEL ${isolationLevel.replace("_", " ")}`);
    await connection.query("START TRANSACTION");
    // TRUNCATE would commit at once.
    if (isInPlace && mode === "overwrite") await connection.query(`DELETE FROM ${table}`);
  }

  async write(batch: Batch): Promise<void> {
    await this.inserter?.write(batch);
  }

  async commit(): Promise<number> {
    await this.inserter?.finish();
    await this.connection.query("COMMIT");
    if (this.staging !== undefined) await this.publish(this.staging);
    return this.inserter?.bytesSent ?? 0;
  }

  async close(): Promise<void> {
    await this.connection.close();
    const { staging } = this;
    this.staging = undefined;
    if (staging !== undefined) await this.drop(staging);
  }

  private spareName(): string[] {
    return [...this.place.parts.slice(0, -1), `_millrace_${randomBytes(8).toString("hex")}`];
  }

  private async createStaging(definition: string): Promise<TableFacts> {
    this.staging = this.spareName();
    await this.connection.query(`CREATE TABLE ${this.staging.map(quoteName).join(".")} ${definition}`);
    const facts = await readTableFacts(this.connection, this.staging, this.place.server);
    if (facts === undefined)
      throw new MillraceError("WRITE_FAILED", "the staging table has been dropped by someone else.");
    return facts;
  }

  /** The server makes both renames or neither. Afterwards the old table is the one to drop. */
  private async publish(staging: readonly string[]): Promise<void> {
    const old = this.spareName();
    const [table, stagingName, oldName] = [this.place.parts, staging, old].map((parts) =>
      parts.map(quoteName).join("."),
    );
    await this.connection.query(
      `RENAME TABLE ${this.exists ? `${table} TO ${oldName}, ` : ""}${stagingName} TO ${table}`,
    );
    this.staging = this.exists ? old : undefined;
  }

  /** On a connection of its own, since the job's may have been lost or cancelled. */
  private async drop(parts: readonly string[]): Promise<void> {
    const name = parts.map(quoteName).join(".");
    try {
      const connection = await Connection.open(this.place.server, { signal: new AbortController().signal });
      await connection.query(`DROP TABLE IF EXISTS ${name}`).finally(() => connection.close());
    } catch {
      this.context.warn({
        code: "CLEANUP_FAILED",
        message: `The spare table ${name} could not be dropped. Drop it by hand.`,
      });
    }
  }
}

/** Connects, and finds out whether the table exists. */
export async function openTarget(
  server: MysqlServer,
  table: string,
  settings: JdbcSettings,
  context: Context,
): Promise<Target> {
  const parts = nameParts(table);
  if (parts === undefined)
    throw invalidOption(
      "for writing, dbtable must be a table's name.",
      "Put a name with special characters in backticks.",
    );
  if (settings.cascadeTruncate)
    throw invalidOption("MySQL has no cascadeTruncate.", "Empty the tables that refer to this one first.");
  const connection = await Connection.open(server, context);
  try {
    return new MysqlTarget(
      connection,
      { server, parts },
      await readTableFacts(connection, parts, server),
      settings,
      context,
    );
  } catch (error) {
    await connection.close();
    throw error;
  }
}
