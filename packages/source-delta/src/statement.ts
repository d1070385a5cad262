// `DeltaTable` changes a table by SQL. All that a user gives goes in as a parameter, so no text can become syntax.
import type { ActionOptions, Column, DataFrame, Session } from "@millrace/core";
import { MillraceError } from "@millrace/core/connector";

/** A Column, or an expression in SQL such as `"qty + 1"`. */
export type Expression = Column | string;

/** The new value of each column or nested field. Text is an expression in SQL, so a string value needs `lit`. */
export type Assignments = Readonly<Record<string, Expression | number | bigint | boolean | null>>;

/** Writes the SQL of a statement, given the means to refer to values. */
export type SqlWriter = (sql: Markers) => string;

/** A name in backticks. */
export function quoted(name: string): string {
  return `\`${name.replaceAll("`", "``")}\``;
}

/** Gives the markers for the parameters of one statement. */
export class Markers {
  readonly parameters = new Map<string, unknown>();

  constructor(private readonly parse: (text: string) => Column) {}

  value(given: unknown): string {
    const name = `p${this.parameters.size}`;
    this.parameters.set(name, given);
    return `:${name}`;
  }

  expression(given: Assignments[string]): string {
    return this.value(typeof given === "string" ? this.parse(given) : given);
  }

  name(given: string): string {
    return `IDENTIFIER(${this.value(given)})`;
  }

  /** `keyword` and the condition, or nothing without one. */
  condition(keyword: "WHERE" | "AND", given: Expression | undefined): string {
    return given === undefined ? "" : ` ${keyword} ${this.expression(given)}`;
  }

  /** What follows SET. */
  assignments(given: Assignments): string {
    return entriesOf(given)
      .map(([name, value]) => `${this.name(name)} = ${this.expression(value)}`)
      .join(", ");
  }

  /** What follows INSERT. */
  values(given: Assignments): string {
    const entries = entriesOf(given);
    return `(${entries.map(([name]) => this.name(name))}) VALUES (${entries.map(([, value]) => this.expression(value))})`;
  }
}

function entriesOf(given: Assignments): [string, Assignments[string]][] {
  const entries = given instanceof Map ? [...given] : Object.entries(given ?? {});
  if (typeof given === "object" && entries.length > 0) return entries;
  throw new MillraceError("INVALID_ARGUMENT", "give the new values by column.", {
    hint: 'For example: { qty: "qty + 1" }',
  });
}

/** Runs a statement, and gives its result. */
export async function runStatement(session: Session, write: SqlWriter, options?: ActionOptions): Promise<DataFrame> {
  const { expr } = await import("@millrace/core/functions");
  const markers = new Markers(expr);
  return session.sql(write(markers), markers.parameters, options);
}
