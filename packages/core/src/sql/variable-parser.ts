// DECLARE, SET VAR and EXECUTE IMMEDIATE.
import { readType } from "../types/ddl.js";
import { readExpression, readNamed } from "./expression-parser.js";
import type { ExecuteImmediate, ParsedExpression, VariableStatement } from "./language-statement.js";
import type { Parser } from "./parser.js";
import { readPath } from "./primary-parser.js";

/** Reads an expression that is computed on its own. */
export function readParsedExpression(parser: Parser, read = readExpression): ParsedExpression {
  const known = parser.tables.length;
  const syntax = read(parser);
  return { syntax, tables: parser.tables.slice(known) };
}

/** Reads what follows DECLARE. */
export function readDeclare(parser: Parser): VariableStatement {
  if (parser.isOneOf(1, ["HANDLER", "CONDITION", "CURSOR"]))
    throw parser.unsupported(`DECLARE … ${parser.peek(1).text.toUpperCase()}`);
  const replaces = parser.accept("OR", "REPLACE");
  if (parser.seesIdentifier(1) && !parser.isOneOf(1, ["DEFAULT"])) parser.acceptOneOf(["VARIABLE", "VAR"]);
  const names = parser.list(() => readPath(parser));
  const type = parser.isOneOf(0, ["DEFAULT", "="]) ? undefined : readType(parser);
  const initial = parser.acceptOneOf(["DEFAULT", "="]) ? readParsedExpression(parser) : undefined;
  return { kind: "declare", names, replaces, type, initial };
}

/** Reads what follows SET VAR, or in a script SET. */
export function readSetVariables(parser: Parser): VariableStatement {
  if (parser.sees("(")) {
    const targets = parser.parenthesized(() => parser.list(() => readPath(parser)));
    parser.expect("=");
    return { kind: "setVariables", targets, values: { query: parser.subquery(), tables: parser.tables } };
  }
  const assignments = parser.list(() => {
    const target = readPath(parser);
    parser.expect("=");
    return { target, value: readParsedExpression(parser) };
  });
  return {
    kind: "setVariables",
    targets: assignments.map(({ target }) => target),
    values: assignments.map(({ value }) => value),
  };
}

/** Reads what follows EXECUTE IMMEDIATE. */
export function readExecuteImmediate(parser: Parser): ExecuteImmediate {
  const text = readParsedExpression(parser);
  const into = parser.accept("INTO") ? parser.list(() => readPath(parser)) : [];
  const readValues = (): ParsedExpression[] => parser.list(() => readParsedExpression(parser, readNamed));
  if (!parser.accept("USING")) return { kind: "executeImmediate", text, into, using: [] };
  const after = parser.afterParentheses(0);
  const isEnclosed =
    parser.sees("(") && !parser.seesSubquery() && (parser.peek(after).kind === "end" || parser.isOneOf(after, [";"]));
  return { kind: "executeImmediate", text, into, using: isEnclosed ? parser.parenthesized(readValues) : readValues() };
}
