// MERGE, UPDATE and DELETE, and the statements about a Delta table's upkeep.
import type { Syntax } from "../plan/syntax.js";
import { readExpression, readExpressions } from "./expression-parser.js";
import { readString } from "./literals.js";
import type { Parser } from "./parser.js";
import { readPath } from "./primary-parser.js";
import { readPrimaryRelation, readTimeTravel } from "./relation-parser.js";
import type { Assignment, ChangeClause, ChangeRows, Statement } from "./statement.js";

const CLAUSE_ORDER: readonly ChangeClause["when"][] = ["matched", "notMatched", "notMatchedBySource"];

function readTarget(parser: Parser): Pick<ChangeRows, "table" | "alias"> {
  const table = readPath(parser);
  const isBare = parser.seesIdentifier() && !parser.isOneOf(0, ["SET", "WHERE", "USING"]);
  return { table, alias: parser.accept("AS") || isBare ? parser.identifier() : undefined };
}

function readWhere(parser: Parser): Syntax | undefined {
  return parser.accept("WHERE") ? readExpression(parser) : undefined;
}

function readAssignments(parser: Parser): Assignment[] {
  return parser.list(() => {
    const path = readPath(parser);
    parser.expect("=");
    return { path, value: readExpression(parser) };
  });
}

function readInsertion(parser: Parser): ChangeClause["action"] {
  parser.expect("INSERT");
  if (parser.accept("*")) return "*";
  const paths = parser.parenthesized(() => parser.list(() => readPath(parser)));
  const { start } = parser.peek();
  parser.expect("VALUES");
  const values = parser.parenthesized(() => readExpressions(parser));
  if (values.length === paths.length) return paths.map((path, index) => ({ path, value: values[index] }));
  throw parser.errorAt(
    start,
    `there are ${paths.length} columns and ${values.length} values.`,
    "INSERT_COLUMN_ARITY_MISMATCH",
  );
}

function readWhen(parser: Parser): ChangeClause["when"] {
  if (parser.accept("MATCHED")) return "matched";
  parser.expect("NOT", "MATCHED");
  if (parser.accept("BY", "SOURCE")) return "notMatchedBySource";
  parser.accept("BY", "TARGET");
  return "notMatched";
}

function readClause(parser: Parser): ChangeClause {
  parser.expect("WHEN");
  const when = readWhen(parser);
  const condition = parser.accept("AND") ? readExpression(parser) : undefined;
  parser.expect("THEN");
  if (when === "notMatched") return { when, condition, action: readInsertion(parser) };
  if (parser.accept("DELETE")) return { when, condition, action: "delete" };
  parser.expect("UPDATE", "SET");
  return { when, condition, action: when === "matched" && parser.accept("*") ? "*" : readAssignments(parser) };
}

function readMerge(parser: Parser): ChangeRows {
  const evolvesSchema = parser.accept("WITH", "SCHEMA", "EVOLUTION");
  parser.expect("INTO");
  const target = readTarget(parser);
  parser.expect("USING");
  const source = readPrimaryRelation(parser);
  parser.expect("ON");
  const on = readExpression(parser);
  const clauses: ChangeClause[] = [];
  do {
    const { start } = parser.peek();
    const clause = readClause(parser);
    if (clauses.some(({ when, condition }) => when === clause.when && condition === undefined)) {
      const reason = "an earlier clause of this kind has no condition, so no row would reach this one.";
      const kind = ["MATCHED", "NOT_MATCHED_BY_TARGET", "NOT_MATCHED_BY_SOURCE"][CLAUSE_ORDER.indexOf(clause.when)];
      throw parser.errorAt(start, reason, `NON_LAST_${kind}_CLAUSE_OMIT_CONDITION`);
    }
    clauses.push(clause);
  } while (parser.sees("WHEN"));
  return { kind: "change", operation: "MERGE", ...target, source, on, clauses, evolvesSchema, tables: parser.tables };
}

/** Reads MERGE, UPDATE or DELETE, if one comes next. The last two are a merge without a source, which no row matches. */
export function readChange(parser: Parser): ChangeRows | undefined {
  if (parser.accept("MERGE")) return readMerge(parser);
  const operation = parser.acceptOneOf(["UPDATE", "DELETE"]);
  if (operation === undefined) return undefined;
  if (operation === "DELETE") parser.expect("FROM");
  const target = readTarget(parser);
  if (operation === "UPDATE") parser.expect("SET");
  const action = operation === "UPDATE" ? readAssignments(parser) : "delete";
  const clauses = [{ when: "notMatchedBySource", condition: readWhere(parser), action } as const];
  return { kind: "change", operation, ...target, clauses, evolvesSchema: false, tables: parser.tables };
}

/** These statements also take a Delta table's path as a string. */
function readTableOrPath(parser: Parser): readonly string[] {
  return parser.peek().kind === "string" ? ["delta", readString(parser)] : readPath(parser);
}

function readVacuum(parser: Parser): Statement {
  const table = readTableOrPath(parser);
  parser.accept("FULL");
  let retentionHours: number | undefined;
  if (parser.accept("RETAIN")) {
    if (parser.peek().kind !== "number") throw parser.expected("a number of hours");
    retentionHours = Number(parser.next().text);
    parser.expect("HOURS");
  }
  return {
    kind: "tableCommand",
    table,
    command: { kind: "vacuum", retentionHours, isDryRun: parser.accept("DRY", "RUN") },
  };
}

function readOptimize(parser: Parser): Statement {
  const table = readTableOrPath(parser);
  const condition = readWhere(parser);
  const readNames = (): (readonly string[])[] => parser.list(() => readPath(parser));
  const hasOrder = parser.accept("ZORDER", "BY");
  const zOrderBy = !hasOrder ? [] : parser.sees("(") ? parser.parenthesized(readNames) : readNames();
  return { kind: "optimize", table, condition, zOrderBy };
}

function readRestore(parser: Parser): Statement {
  parser.accept("TABLE");
  const table = readTableOrPath(parser);
  parser.accept("TO");
  const asOf = readTimeTravel(parser);
  if (asOf === undefined) throw parser.expected("VERSION AS OF or TIMESTAMP AS OF");
  return { kind: "restore", table, asOf };
}

/** Reads DESCRIBE HISTORY or DESCRIBE DETAIL, from its second word on, if it is one of them. */
export function readDescription(parser: Parser): Statement | undefined {
  const word = parser.acceptOneOf(["HISTORY", "DETAIL"]);
  if (word === undefined) return undefined;
  const table = readTableOrPath(parser);
  if (word === "DETAIL") return { kind: "tableCommand", table, command: { kind: "detail", name: undefined } };
  const limit = parser.accept("LIMIT") ? parser.integer() : undefined;
  return { kind: "tableCommand", table, command: { kind: "history", limit } };
}

/** Reads VACUUM, OPTIMIZE or RESTORE, if one comes next. */
export function readUpkeep(parser: Parser): Statement | undefined {
  if (parser.accept("VACUUM")) return readVacuum(parser);
  if (parser.accept("OPTIMIZE")) return readOptimize(parser);
  return parser.accept("RESTORE") ? readRestore(parser) : undefined;
}
