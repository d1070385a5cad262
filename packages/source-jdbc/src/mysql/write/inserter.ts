// Sends rows as INSERT statements of about a megabyte. One statement is on its way while the next is put together.
import {
  type Batch,
  type Context,
  type DataType,
  type Field,
  MillraceError,
  timeZone,
  typeName,
  type Value,
  valueFormatter,
  valueReader,
} from "@millrace/core/connector";
import { columnIndex } from "../../column-names.js";
import type { Connection } from "../connect/connection.js";
import { literalPrinter, quoteName } from "../syntax.js";
import { declarationOf } from "./create-table.js";
import type { TableColumn } from "./table-facts.js";

/** A field of the frame, and the column that takes it. */
interface Match {
  readonly index: number;
  readonly column: TableColumn;
  print(value: Value): string;
}

const STATEMENT_LENGTH = 1_000_000;
const MICROSECOND_DIGITS = 6;
/** The server's number for a subquery that gives two rows. */
const TWO_ROWS = "(error 1242)";

/** The server says nothing when it rounds a value in these ways. */
function mayRound(from: DataType, { type: to, decimals }: TableColumn): boolean {
  const isFloating = from.kind === "float" || from.kind === "double";
  const scale = from.kind === "decimal" ? from.scale : 0;
  if (from.kind.startsWith("timestamp"))
    return to.kind === "date" || (to.kind.startsWith("timestamp") && decimals < MICROSECOND_DIGITS);
  if (to.kind === "float") return ["int", "long", "double", "decimal"].includes(from.kind);
  if (to.kind === "double") return from.kind === "long" || (from.kind === "decimal" && from.precision > 15);
  return /^(byte|short|int|long|decimal)$/.test(to.kind) && (isFloating || scale > decimals);
}

/** Between an instant and a wall clock, the session's zone applies. */
function printerFor(field: Field, { type: to }: TableColumn, zoneId: string): Match["print"] {
  declarationOf(field);
  const zone = timeZone(zoneId);
  const { name, type } = field;
  const literal = literalPrinter(type, type.kind === "timestamp" && to.kind !== "timestamp" ? zone : timeZone("UTC"));
  const needsInstant = type.kind === "timestamp_ntz" && to.kind === "timestamp";
  const toInstant = (micros: bigint): bigint => {
    const seconds = Number(micros / 1_000_000n);
    return micros + BigInt(zone.toInstant(seconds) - seconds) * 1_000_000n;
  };
  return (value) => {
    const text =
      value === null ? "NULL" : literal(needsInstant && typeof value === "bigint" ? toInstant(value) : value);
    if (text !== undefined) return text;
    const reason = `MySQL has no value ${valueFormatter(type, zone)(value)}.`;
    throw new MillraceError("INVALID_VALUE", reason, {
      column: name,
      hint: "Replace such values, or cast the column to string.",
    });
  };
}

function matchColumns(fields: readonly Field[], columns: readonly TableColumn[], context: Context): Match[] {
  return fields.flatMap((field, index) => {
    const column = columns[columnIndex(columns, field.name, "the frame", false)];
    const name = JSON.stringify(column.name);
    if (column.isComputed) {
      context.warn({ code: "COLUMN_GENERATED", message: `The server computes ${name}; its values are not written.` });
      return [];
    }
    if (mayRound(field.type, column)) {
      context.warn({
        code: "VALUES_MAY_BE_ROUNDED",
        message: `The server may round ${name}, from ${typeName(field.type)} to the table's type.`,
      });
    }
    return [{ index, column, print: printerFor(field, column, context.settings.timeZone) }];
  });
}

/**
 * The server updates a row that is met on any unique index. A row that is met on another than the keys' is someone else's,
 * so the first assignment then runs a subquery that fails.
 */
function upsertClause(matches: readonly Match[], keys: readonly string[]): string {
  if (keys.length === 0) return "";
  const names = keys.map(quoteName);
  const isSameRow = names.map((name) => `${name} <=> VALUES(${name})`).join(" AND ");
  const guard = `${names[0]} = IF(${isSameRow}, ${names[0]}, (SELECT ${names[0]} UNION ALL SELECT ${names[0]}))`;
  const others = matches
    .filter(({ column }) => !keys.includes(column.name))
    .map(({ column }) => quoteName(column.name));
  return ` ON DUPLICATE KEY UPDATE ${[guard, ...others.map((name) => `${name} = VALUES(${name})`)].join(", ")}`;
}

export class Inserter {
  bytesSent = 0;
  private readonly matches: readonly Match[];
  private readonly start: string;
  private readonly end: string;
  private rows = "";
  private sending: Promise<void> = Promise.resolve();

  /** `keys` are the names of the table's columns on which rows are updated. */
  constructor(
    private readonly connection: Connection,
    target: { table: string; columns: readonly TableColumn[]; keys: readonly string[] },
    fields: readonly Field[],
    context: Context,
  ) {
    this.matches = matchColumns(fields, target.columns, context);
    this.start = `INSERT INTO ${target.table} (${this.matches.map(({ column }) => quoteName(column.name)).join(", ")}) VALUES `;
    this.end = upsertClause(this.matches, target.keys);
  }

  async write(batch: Batch): Promise<void> {
    const cells = this.matches.map(({ index, print }) => {
      const read = valueReader(batch.columns[index]);
      return (row: number): string => print(read(row));
    });
    for (let row = 0; row < batch.length; row++) {
      this.rows += `${this.rows === "" ? "" : ","}(${cells.map((cell) => cell(row)).join(",")})`;
      if (this.rows.length >= STATEMENT_LENGTH) await this.send();
    }
  }

  /** Returns once the server has taken every row. */
  async finish(): Promise<void> {
    if (this.rows !== "") await this.send();
    await this.sending;
  }

  private async send(): Promise<void> {
    const sql = this.start + this.rows + this.end;
    this.rows = "";
    this.bytesSent += sql.length;
    await this.sending;
    this.sending = this.insert(sql);
    // The failure is met by the next wait.
    this.sending.catch(() => {});
  }

  private async insert(sql: string): Promise<void> {
    try {
      await this.connection.query(sql);
    } catch (error) {
      if (!(error instanceof MillraceError && this.end !== "" && error.reason.includes(TWO_ROWS))) throw error;
      throw new MillraceError(
        "CONSTRAINT_VIOLATION",
        "a row meets one with other upsertKeys on another unique index of the table.",
      );
    }
  }
}
