import {
  type Batch,
  batchBytes,
  type Context,
  type Field,
  MillraceError,
  type StructType,
} from "@millrace/core/connector";
import { columnIndex, unquoted } from "../../column-names.js";
import type { Target } from "../../dialect.js";
import { invalidOption, type JdbcSettings } from "../../options.js";
import { Connection } from "../connect/connection.js";
import type { PostgresServer } from "../connect/server.js";
import { quoteName } from "../syntax.js";
import { findTable, type TableName } from "../table-name.js";
import { type CopiedColumn, CopyIn } from "./copy-in.js";
import { createStatements, naturalType } from "./create-table.js";
import { assignable, columnsFit, isSameForm, type Match, matchColumns } from "./match-columns.js";
import { checkOverwrite, tableTies } from "./overwrite-guards.js";
import { tableLayout } from "./table-layout.js";

const STAGE = "pg_temp.millrace_stage";
/** An overwrite keeps this much back, so that a small one blocks readers only at its very end. */
const MOST_HELD_BYTES = 16 * 2 ** 20;

function columnList(matches: readonly Match[]): string {
  return matches.map(({ column }) => quoteName(column.name)).join(", ");
}

function onConflict(matches: readonly Match[], keys: readonly number[]): string {
  if (keys.length === 0) return "";
  const updates = matches
    .filter(({ index, column }) => !keys.includes(index) && !column.isFixedIdentity)
    .map(({ column }) => `${quoteName(column.name)} = EXCLUDED.${quoteName(column.name)}`);
  const action = updates.length === 0 ? "NOTHING" : `UPDATE SET ${updates.join(", ")}`;
  return ` ON CONFLICT (${columnList(matches.filter(({ index }) => keys.includes(index)))}) DO ${action}`;
}

/**
 * Rows are copied straight into the table where that can be done. Otherwise they go to a temporary table, and are
 * moved at the commit. Clearing a table blocks its readers, so an overwrite that may be one of them is staged too.
 */
class PostgresTarget implements Target {
  readonly exists: boolean;
  private fields: readonly Field[] = [];
  /** The positions of the upsert keys in the frame. */
  private keys: readonly number[] = [];
  private copy: CopyIn | undefined;
  /** Set if the rows are staged: what runs before they are moved. */
  private beforeMove: readonly string[] | undefined;
  /** Set while an overwrite puts off clearing the table. */
  private held: { readonly clearing: readonly string[]; readonly batches: Batch[]; bytes: number } | undefined;

  constructor(
    private readonly connection: Connection,
    private table: TableName,
    private readonly settings: JdbcSettings,
    private readonly context: Context,
  ) {
    this.exists = table.oid !== undefined;
  }

  async prepare({ fields }: StructType, mode: "append" | "overwrite", mayBeInput: boolean): Promise<void> {
    const { caseSensitive } = this.context.settings;
    const { upsertKeys = [] } = this.settings;
    for (const field of fields) naturalType(field);
    this.fields = fields;
    this.keys = upsertKeys.map((key) => columnIndex(fields, unquoted(key), "upsertKeys", caseSensitive));
    if (!this.exists) await this.run(this.createStatements());
    if (!this.exists || mode === "append") return this.startAppend();
    const clearing = await this.planOverwrite();
    if (mayBeInput) await this.startStage(clearing);
    else this.held = { clearing, batches: [], bytes: 0 };
  }

  async write(batch: Batch): Promise<void> {
    const { held } = this;
    if (held === undefined) return this.copy?.write(batch);
    held.batches.push(batch);
    held.bytes += batchBytes(batch);
    if (held.bytes > MOST_HELD_BYTES) await this.sendHeld();
  }

  async commit(): Promise<number> {
    await this.sendHeld();
    await this.copy?.finish();
    if (this.beforeMove !== undefined) {
      await this.run(this.beforeMove);
      await this.run([await this.moveStatement()]);
    }
    // Deferred constraints may take long, so they are checked while the job can still be cancelled.
    await this.run(["SET CONSTRAINTS ALL IMMEDIATE"]);
    await this.connection.commit();
    return this.copy?.bytesSent ?? 0;
  }

  close(): Promise<void> {
    return this.connection.close();
  }

  private async run(statements: readonly string[]): Promise<void> {
    for (const statement of statements) await this.connection.query(statement);
  }

  private async sendHeld(): Promise<void> {
    const { held } = this;
    if (held === undefined) return;
    this.held = undefined;
    await this.run(held.clearing);
    await this.startAppend();
    for (const batch of held.batches) await this.write(batch);
  }

  private async startAppend(): Promise<void> {
    const { columns, isTable, takesCopy } = await tableLayout(this.connection, this.table.sql);
    const matches = matchColumns(this.fields, columns, this.context);
    if (!isTable || !takesCopy || this.keys.length > 0 || !matches.every(isSameForm)) return this.startStage([]);
    const copied = matches.map(({ index, field }) => ({ index, name: field.name }));
    return this.startCopy(`${this.table.sql} (${columnList(matches)})`, copied);
  }

  private async startStage(beforeMove: readonly string[]): Promise<void> {
    this.beforeMove = beforeMove;
    const declarations = this.fields.map((field, index) => `c${index} ${naturalType(field)}`);
    await this.run([`CREATE TEMPORARY TABLE ${STAGE} (${declarations.join(", ")}) ON COMMIT DROP`]);
    // Planning the move shows a type or a key that cannot work, before any row is sent.
    if (beforeMove.length === 0) await this.run([`EXPLAIN ${await this.moveStatement()}`]);
    const copied = this.fields.map(({ name }, index) => ({ index, name }));
    await this.startCopy(STAGE, copied);
  }

  private startCopy(target: string, columns: readonly CopiedColumn[]): Promise<void> {
    this.copy = new CopyIn(this.connection, columns);
    return this.copy.start(target);
  }

  private createStatements(): string[] {
    const keys = this.keys.map((index) => this.fields[index].name);
    return createStatements(this.table, this.fields, keys, this.settings, this.context.settings.caseSensitive);
  }

  /** The statements that will clear the way for the new rows. */
  private async planOverwrite(): Promise<string[]> {
    const { connection, table, fields, context } = this;
    const { truncate, cascadeTruncate } = this.settings;
    if (!(await tableLayout(connection, table.sql)).isTable) {
      const reason = `${table.sql} is not a table, so it cannot be overwritten.`;
      throw new MillraceError("UNSUPPORTED_OPERATION", reason, { hint: "Write to the table behind it." });
    }
    // Readers go on and writers wait: a row that they added meanwhile would be lost.
    await this.run([`LOCK TABLE ${table.sql} IN SHARE ROW EXCLUSIVE MODE`]);
    const { columns } = await tableLayout(connection, table.sql);
    const ties = await tableTies(connection, table.sql);
    const keepsTable = truncate ?? columnsFit(fields, columns, context.settings.caseSensitive);
    checkOverwrite(table.sql, ties, keepsTable, truncate);
    if (keepsTable) {
      matchColumns(fields, columns, context);
      return [`TRUNCATE ${ties.isPartitioned ? "" : "ONLY "}${table.sql}${cascadeTruncate ? " CASCADE" : ""}`];
    }
    if (truncate === undefined) {
      const message = `The columns do not fit ${table.sql}, so it is made anew, without its indexes, constraints, triggers and grants.`;
      context.warn({ code: "TABLE_REPLACED", message });
    }
    // The new table belongs where the old one is, which need not be first on the search path.
    this.table = { ...table, sql: `${ties.schema}.${quoteName(table.parts[table.parts.length - 1])}` };
    return [`DROP TABLE ${this.table.sql}`, ...this.createStatements()];
  }

  private async moveStatement(): Promise<string> {
    const { columns } = await tableLayout(this.connection, this.table.sql);
    const matches = matchColumns(this.fields, columns, this.context);
    const values = matches.map((match) => assignable(`c${match.index}`, match));
    const insert = `INSERT INTO ${this.table.sql} (${columnList(matches)}) OVERRIDING SYSTEM VALUE`;
    return `${insert} SELECT ${values.join(", ")} FROM ${STAGE}${onConflict(matches, this.keys)}`;
  }
}

export async function openTarget(
  server: PostgresServer,
  name: string,
  settings: JdbcSettings,
  context: Context,
): Promise<Target> {
  const { isolationLevel = "NONE" } = settings;
  const isolation = isolationLevel === "NONE" ? "READ COMMITTED" : isolationLevel.replace("_", " ");
  const connection = await Connection.open(server, { isolation, isReadOnly: false }, context);
  try {
    const table = await findTable(connection, name);
    if (table !== undefined) return new PostgresTarget(connection, table, settings, context);
    throw invalidOption(
      `${JSON.stringify(name)} is not a table's name.`,
      'Put a name with spaces or other signs in double quotes, as in sales."order lines".',
    );
  } catch (error) {
    await connection.close();
    throw error;
  }
}
