// Operators, from the loosest to the tightest.

import { callSyntax, type Syntax } from "../plan/syntax.js";
import { BOOLEAN, STRING } from "../types/data-type.js";
import { readType } from "../types/ddl.js";
import { readCall } from "./call-parser.js";
import { numberLiteral, readString } from "./literals.js";
import { Parser } from "./parser.js";
import { readPrimary, readStar, readSubquery } from "./primary-parser.js";

const COMPARISONS = ["=", "==", "<=>", "<", "<=", ">", ">=", "<>", "!="];
const SHIFTS = [">>>", ">>", "<<"];
const BINARY_LEVELS = [["|"], ["^"], ["&"], SHIFTS, ["+", "-", "||"], ["*", "/", "%", "DIV"]];
const PREDICATES = ["IN", "BETWEEN", "LIKE", "ILIKE", "RLIKE", "REGEXP"];
const UNARY_NAMES = { "-": "negate", "+": "positive", "~": "~" };

function negatedIf(isNegated: boolean, syntax: Syntax): Syntax {
  return isNegated ? callSyntax("not", syntax) : syntax;
}

/** As in Spark, a long chain becomes a balanced tree, which no recursion finds too deep. */
function balanced(name: string, operands: readonly Syntax[]): Syntax {
  if (operands.length === 1) return operands[0];
  const half = Math.ceil(operands.length / 2);
  return callSyntax(name, balanced(name, operands.slice(0, half)), balanced(name, operands.slice(half)));
}

function readChain(parser: Parser, keyword: string, readOperand: () => Syntax): Syntax {
  const operands = [readOperand()];
  while (parser.accept(keyword)) operands.push(readOperand());
  return balanced(keyword.toLowerCase(), operands);
}

export function readExpression(parser: Parser): Syntax {
  return readChain(parser, "OR", () => readChain(parser, "AND", () => readNegation(parser)));
}

export function readExpressions(parser: Parser): Syntax[] {
  return parser.list(() => readExpression(parser));
}

/** An expression with an optional alias, or several for a generator. */
export function readNamed(parser: Parser): Syntax {
  const child = readExpression(parser);
  const hasKeyword = parser.accept("AS");
  if (hasKeyword && parser.sees("(")) return { kind: "aliases", child, names: parser.names() };
  return hasKeyword || parser.seesBareAlias() ? { kind: "alias", child, name: parser.identifier() } : child;
}

export function readSortKey(parser: Parser): Syntax {
  const child = readExpression(parser);
  const descending = parser.acceptOneOf(["ASC", "DESC"]) === "DESC";
  const nullsFirst = parser.accept("NULLS", "FIRST") || (!parser.accept("NULLS", "LAST") && !descending);
  return { kind: "order", child, descending, nullsFirst };
}

function readNegation(parser: Parser): Syntax {
  return parser.acceptOneOf(["NOT", "!"]) ? callSyntax("not", readNegation(parser)) : readPredicate(parser);
}

function readPredicate(parser: Parser): Syntax {
  const tested = readValue(parser);
  if (parser.accept("IS")) return readTest(parser, tested);
  const isNegated = parser.isOneOf(1, PREDICATES) && parser.accept("NOT");
  const keyword = parser.acceptOneOf(PREDICATES);
  switch (keyword) {
    case undefined:
      return tested;
    case "IN":
      return negatedIf(isNegated, readIn(parser, tested));
    case "BETWEEN": {
      const low = readValue(parser);
      parser.expect("AND");
      return negatedIf(isNegated, callSyntax("between", tested, low, readValue(parser)));
    }
    case "LIKE":
    case "ILIKE":
      return readLike(parser, keyword.toLowerCase(), tested, isNegated);
    default:
      return negatedIf(isNegated, callSyntax("rlike", tested, readValue(parser)));
  }
}

function readTest(parser: Parser, tested: Syntax): Syntax {
  const isNegated = parser.accept("NOT");
  if (parser.accept("DISTINCT", "FROM")) return negatedIf(!isNegated, callSyntax("<=>", tested, readValue(parser)));
  const word = parser.acceptOneOf(["NULL", "UNKNOWN", "TRUE", "FALSE"]);
  if (word === undefined) throw parser.expected("NULL, TRUE, FALSE, UNKNOWN or DISTINCT FROM");
  if (word === "NULL" || word === "UNKNOWN") return callSyntax(isNegated ? "isnotnull" : "isnull", tested);
  return negatedIf(isNegated, callSyntax("<=>", tested, { kind: "value", type: BOOLEAN, value: word === "TRUE" }));
}

function readIn(parser: Parser, tested: Syntax): Syntax {
  if (parser.sees("(", ")"))
    throw parser.errorAt(parser.peek().start, "IN needs at least one value.", "INVALID_SQL_SYNTAX");
  if (!parser.seesSubquery()) return callSyntax("in", tested, ...parser.parenthesized(() => readExpressions(parser)));
  const args = tested.kind === "call" && tested.isRow ? tested.args : [tested];
  return readSubquery(parser, "in", args);
}

function readLike(parser: Parser, name: string, tested: Syntax, isNegated: boolean): Syntax {
  const quantifier = parser.isOneOf(1, ["("]) ? parser.acceptOneOf(["ANY", "SOME", "ALL"]) : undefined;
  if (quantifier !== undefined) {
    const patterns = parser.parenthesized(() => readExpressions(parser));
    const tests = patterns.map((pattern) => negatedIf(isNegated, callSyntax(name, tested, pattern)));
    return balanced(quantifier === "ALL" ? "and" : "or", tests);
  }
  const args = [tested, readValue(parser)];
  if (parser.accept("ESCAPE")) {
    const { start } = parser.peek();
    const value = readString(parser);
    if (value.length !== 1) throw parser.errorAt(start, "ESCAPE takes one character.", "INVALID_ESC");
    args.push({ kind: "value", type: STRING, value });
  }
  return negatedIf(isNegated, callSyntax(name, ...args));
}

/** An expression without AND, OR, NOT or a predicate such as IN. */
export function readValue(parser: Parser): Syntax {
  let left = readBinary(parser, 0);
  for (let symbol = parser.acceptOneOf(COMPARISONS); symbol !== undefined; symbol = parser.acceptOneOf(COMPARISONS)) {
    if (parser.isOneOf(0, ["ANY", "SOME", "ALL"]) && parser.seesSubquery(1)) {
      throw parser.unsupported(`a comparison with ${parser.peek().text.toUpperCase()} of a subquery`);
    }
    const isNotEqual = symbol === "<>" || symbol === "!=";
    const name = isNotEqual || symbol === "==" ? "=" : symbol;
    left = negatedIf(isNotEqual, callSyntax(name, left, readBinary(parser, 0)));
  }
  return left;
}

function acceptOperator(parser: Parser, symbols: readonly string[]): string | undefined {
  if (parser.sees("|", ">")) return undefined;
  return symbols.find((symbol) => (symbols === SHIFTS ? acceptShift(parser, symbol) : parser.accept(symbol)));
}

/** A shift is several tokens, because `>>` also closes nested types. Nothing may stand between them. */
function acceptShift(parser: Parser, symbol: string): boolean {
  return parser.source.startsWith(symbol, parser.peek().start) && parser.accept(...symbol);
}

function readBinary(parser: Parser, level: number): Syntax {
  const symbols = BINARY_LEVELS[level];
  if (symbols === undefined) return readUnary(parser);
  let left = readBinary(parser, level + 1);
  for (let symbol = acceptOperator(parser, symbols); symbol !== undefined; symbol = acceptOperator(parser, symbols)) {
    left = callSyntax(symbol === "||" ? "concat" : symbol.toLowerCase(), left, readBinary(parser, level + 1));
  }
  return left;
}

function readUnary(parser: Parser): Syntax {
  const symbol = parser.acceptOneOf(["-", "+", "~"]);
  if (symbol === undefined) return readSuffixes(parser, readPrimary(parser));
  if (symbol === "-" && parser.peek().kind === "number") return readSuffixes(parser, numberLiteral(parser, "-"));
  return callSyntax(UNARY_NAMES[symbol], readUnary(parser));
}

function readSuffixes(parser: Parser, child: Syntax): Syntax {
  if (parser.accept("::")) return readSuffixes(parser, { kind: "cast", child, type: readType(parser), isTry: false });
  if (parser.accept("[")) {
    const index = readValue(parser);
    parser.expect("]");
    return readSuffixes(parser, callSyntax("getitem", child, index));
  }
  if (parser.sees("COLLATE") && parser.seesIdentifier(1)) throw parser.unsupported("COLLATE");
  if (!parser.accept(".")) return child;
  if (child.kind !== "name") return readSuffixes(parser, { kind: "member", child, name: parser.identifier() });
  if (parser.sees("*")) return readStar(parser, child.path);
  const path = [...child.path, parser.identifier()];
  return readSuffixes(parser, parser.sees("(") ? readCall(parser, path.join(".")) : { kind: "name", path });
}

export function parseExpression(text: string): Syntax {
  const parser = new Parser(text);
  const syntax = readNamed(parser);
  parser.expectEnd();
  return syntax;
}
