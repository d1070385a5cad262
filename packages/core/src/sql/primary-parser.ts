// The expressions that need no operator.
import { callSyntax, type Syntax } from "../plan/syntax.js";
import { readCall } from "./call-parser.js";
import { parseColumnName } from "./column-name.js";
import { readExpression, readNamed } from "./expression-parser.js";
import { readLiteral, readString } from "./literals.js";
import type { Parser } from "./parser.js";

/** Words that cannot start an expression, unless they are all of it or are called. */
const NOT_OPERANDS = ["SELECT", "FROM", "WHERE", "AND", "OR", "THEN", "WHEN", "ELSE", "UNION", "JOIN", "ON"];

export function readStar(parser: Parser, path: readonly string[]): Syntax {
  parser.expect("*");
  if (parser.seesSubquery(1) || !parser.sees("EXCEPT", "(")) return { kind: "star", path };
  parser.next();
  return { kind: "star", path, except: parser.parenthesized(() => parser.list(() => parser.path())) };
}

function readCase(parser: Parser): Syntax {
  const subject = parser.sees("WHEN") ? undefined : readExpression(parser);
  const args: Syntax[] = [];
  do {
    parser.expect("WHEN");
    const test = readExpression(parser);
    parser.expect("THEN");
    args.push(subject === undefined ? test : callSyntax("=", subject, test), readExpression(parser));
  } while (parser.sees("WHEN"));
  if (parser.accept("ELSE")) args.push(readExpression(parser));
  parser.expect("END");
  return callSyntax("when", ...args);
}

function readLambda(parser: Parser, params: readonly string[]): Syntax {
  parser.expect("->");
  return { kind: "lambda", params, body: readExpression(parser) };
}

export function readSubquery(parser: Parser, form: "scalar" | "exists" | "in", args: readonly Syntax[] = []): Syntax {
  const { start } = parser.peek();
  const query = parser.subquery();
  const text = parser.source.slice(start, parser.peek(-1).end);
  return { kind: "subquery", form, query, args, text: text.includes("?") ? `${start}` : text };
}

function readParenthesized(parser: Parser): Syntax {
  if (parser.seesSubquery()) return readSubquery(parser, "scalar");
  const mayBeLambda = parser.seesIdentifier(1) && parser.isOneOf(2, [",", ")"]);
  if (mayBeLambda && parser.isOneOf(parser.afterParentheses(0), ["->"])) return readLambda(parser, parser.names());
  const args = parser.parenthesized(() => parser.list(() => readNamed(parser)));
  if (args.length > 1) return { kind: "call", name: "struct", args, isRow: true };
  if (args[0].kind !== "alias") return args[0];
  parser.position--;
  throw parser.expected('","');
}

function readJoinedStrings(parser: Parser): string {
  const text = parser.seesIdentifier() ? parser.variableString() : readString(parser);
  return parser.accept("||") ? text + readJoinedStrings(parser) : text;
}

/** Reads `a.b.c`, or `IDENTIFIER('a.b.c')`, through which a parameter can give a name. */
export function readPath(parser: Parser): readonly string[] {
  if (!parser.sees("IDENTIFIER", "(")) return parser.path();
  const { start } = parser.next();
  const syntax = parseColumnName(parser.parenthesized(() => readJoinedStrings(parser)));
  if (syntax.kind === "name") return syntax.path;
  throw parser.errorAt(start, "IDENTIFIER takes a name.");
}

export function readPrimary(parser: Parser): Syntax {
  const constant = readLiteral(parser) ?? parser.parameter();
  if (constant !== undefined) return constant;
  if (parser.sees("*")) return readStar(parser, []);
  if (parser.sees("(")) return readParenthesized(parser);
  const standsAlone = parser.peek(1).kind === "end" || parser.isOneOf(1, [",", ")", ".", "FROM", "=", "<", ">"]);
  if (!standsAlone && parser.accept("CASE")) return readCase(parser);
  if (parser.seesSubquery(1) && parser.accept("EXISTS")) {
    return readSubquery(parser, "exists");
  }
  if (parser.sees("IDENTIFIER", "(")) {
    const path = readPath(parser);
    return parser.sees("(") ? readCall(parser, path.join(".")) : { kind: "name", path };
  }
  if (!parser.seesIdentifier()) throw parser.expected("an expression");
  if (parser.isOneOf(1, ["("]) && !parser.isOneOf(0, ["SELECT", "FROM"])) return readCall(parser, parser.identifier());
  if (parser.isOneOf(0, NOT_OPERANDS) && !standsAlone) throw parser.expected("an expression");
  const name = parser.identifier();
  return parser.sees("->") ? readLambda(parser, [name]) : { kind: "name", path: [name] };
}
