import { MillraceError } from "@millrace/core/connector";
import type { MysqlServer } from "./server.js";

/** What the driver adds to an error. Only an error of the server has a state. */
export interface DriverError extends Error {
  readonly code?: string;
  readonly errno?: number;
  readonly sqlState?: string;
  readonly sqlMessage?: string;
}

type Meaning = readonly [code: string, hint?: string];

const TIMEOUT: Meaning = ["QUERY_TIMEOUT", "If it needs more time, raise queryTimeout."];

/** By the server's number for an error. */
const BY_NUMBER: Readonly<Record<number, Meaning>> = {
  1044: ["PERMISSION_DENIED"],
  1046: ["DATABASE_NOT_FOUND", "Name the database in the URL, or before the table's name."],
  1049: ["DATABASE_NOT_FOUND", "Check the database's name in the URL."],
  1050: ["TABLE_OR_VIEW_ALREADY_EXISTS"],
  1054: ["UNRESOLVED_COLUMN"],
  1060: ["COLUMN_ALREADY_EXISTS", "Give each column a name of its own."],
  1064: ["PARSE_SYNTAX_ERROR"],
  1142: ["PERMISSION_DENIED"],
  1146: ["TABLE_OR_VIEW_NOT_FOUND", "Check the name and its database. On Linux, a table's name has case."],
  1205: ["QUERY_TIMEOUT"],
  1265: ["INVALID_VALUE"],
  1292: [
    "INVALID_VALUE",
    "A TIMESTAMP column holds the years 1970 to 2038. For others, declare DATETIME(6) in createTableColumnTypes.",
  ],
  1364: ["CONSTRAINT_VIOLATION"],
  1927: ["CONNECTION_LOST"],
  1969: TIMEOUT,
  3024: TIMEOUT,
};

/** By the state, or by its class. */
const BY_STATE: Readonly<Record<string, Meaning>> = {
  "08": ["CONNECTION_LOST"],
  "22": ["INVALID_VALUE"],
  "22003": ["NUMERIC_VALUE_OUT_OF_RANGE"],
  "23": ["CONSTRAINT_VIOLATION"],
  "28": ["AUTHENTICATION_FAILED", "Check the user, the password and sslmode."],
};

/** The error for a failure of the server or of the connection. */
export function failureOf(cause: DriverError, server: MysqlServer, isConnected: boolean): MillraceError {
  const { errno = 0, sqlState = "", sqlMessage, message } = cause;
  if (sqlMessage !== undefined) {
    const [code, hint] = BY_NUMBER[errno] ?? BY_STATE[sqlState] ?? BY_STATE[sqlState.slice(0, 2)] ?? ["DATABASE_ERROR"];
    // The driver's own error holds the whole statement, with the rows that it was to write.
    return new MillraceError(code, `the server says: ${sqlMessage} (error ${errno}).`, { hint });
  }
  if (isConnected) {
    return new MillraceError("CONNECTION_LOST", `the connection to ${server.label} was lost: ${message}`, {
      hint: "Check the server's log, and run the job again.",
    });
  }
  const [code, hint] = /SSL|CERT/.test(cause.code ?? "")
    ? ["TLS_FAILED", "Check sslmode and sslrootcert."]
    : ["CONNECTION_FAILED", "Check the host and the port, and that the server is running."];
  return new MillraceError(code, `cannot connect to ${server.label}: ${message || cause.code}.`, { hint });
}
