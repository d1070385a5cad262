import { MillraceError } from "@millrace/core/connector";
import type { DatabaseError } from "pg";
import type { PostgresServer } from "./server.js";

/** Our code and next step, by SQLSTATE or by its class, which is its first two characters. */
const BY_STATE: Readonly<Record<string, readonly [code: string, hint?: string]>> = {
  "08": ["CONNECTION_LOST"],
  "21000": ["DATABASE_ERROR", "With upsertKeys, each key may occur only once in the rows written."],
  "22": ["INVALID_VALUE"],
  "22003": ["NUMERIC_VALUE_OUT_OF_RANGE"],
  "23": ["CONSTRAINT_VIOLATION", "Nothing was written."],
  "25006": ["DATABASE_ERROR", "A read cannot change anything, and a write needs a primary server and no readOnly."],
  "28": ["AUTHENTICATION_FAILED", "Check the user, the password and sslmode."],
  "2BP01": ["DEPENDENT_OBJECTS_EXIST", "Write columns that fit the table, or drop what depends on it first."],
  "3D000": ["DATABASE_NOT_FOUND", "Check the database's name in the URL."],
  "3F000": ["SCHEMA_NOT_FOUND", "Create the schema first."],
  "42501": ["PERMISSION_DENIED"],
  "42601": ["PARSE_SYNTAX_ERROR"],
  "42701": ["COLUMN_ALREADY_EXISTS", "Give each column a name of its own."],
  "42703": ["UNRESOLVED_COLUMN"],
  "42P01": ["TABLE_OR_VIEW_NOT_FOUND", 'Check the name and its schema, as in sales."Orders".'],
  "42P07": ["TABLE_OR_VIEW_ALREADY_EXISTS"],
  "53300": ["CONNECTION_FAILED", "Use fewer threads or partitions, or try again later."],
  "55P03": ["QUERY_TIMEOUT"],
  "57014": ["QUERY_TIMEOUT", "If it needs more time, raise queryTimeout or the server's statement_timeout."],
  "57P01": ["CONNECTION_LOST"],
  "57P02": ["CONNECTION_LOST"],
  "57P03": ["CONNECTION_FAILED"],
};

const REFERRED_TO =
  "Append with upsertKeys, or set cascadeTruncate to empty the tables that refer to this one as well.";

export function serverError(error: DatabaseError): MillraceError {
  const state = error.code ?? "";
  const [code, ownHint] = BY_STATE[state] ?? BY_STATE[state.slice(0, 2)] ?? ["DATABASE_ERROR"];
  const hint = error.routine === "heap_truncate_check_FKs" ? REFERRED_TO : (ownHint ?? error.hint);
  const lines = [`Postgres says: ${error.message} (SQLSTATE ${state}).`, error.detail, error.where];
  const reason = lines.filter((line) => line !== undefined).join("\n");
  return new MillraceError(code, reason, { hint, column: error.column, cause: error });
}

function reasonOf(error: unknown): string {
  // A host with several addresses fails with one error for each, and no message of its own.
  if (error instanceof AggregateError) return error.errors.map(reasonOf).join("; ");
  return error instanceof Error ? error.message : String(error);
}

export function connectionFailure(cause: unknown, server: PostgresServer, stage: string): MillraceError {
  const reason = reasonOf(cause);
  if (reason === "timeout expired") {
    return new MillraceError("CONNECTION_FAILED", `${server.label} did not answer in ${server.connectTimeout} s.`, {
      hint: "Check the host and the port, or raise connectTimeout.",
    });
  }
  const [code, hint] =
    stage === "tls"
      ? ["TLS_FAILED", "Check sslmode and sslrootcert, and that the port is that of a Postgres server."]
      : ["CONNECTION_FAILED", "Check the host and the port, and that the server is running."];
  return new MillraceError(code, `cannot connect to ${server.label}: ${reason}.`, { hint, cause });
}

export function connectionLost(cause: unknown, server: PostgresServer): MillraceError {
  return new MillraceError("CONNECTION_LOST", `the connection to ${server.label} was lost: ${reasonOf(cause)}.`, {
    hint: "Check the server's log, and run the job again.",
    cause,
  });
}
