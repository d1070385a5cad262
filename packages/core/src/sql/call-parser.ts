// Function calls, with the forms that have keywords between their arguments.

import { type CallSyntax, callSyntax, type Syntax } from "../plan/syntax.js";
import { STRING } from "../types/data-type.js";
import { readType } from "../types/ddl.js";
import { readExpression, readNamed, readSortKey, readValue } from "./expression-parser.js";
import { checkPositional, withBuiltInOrder } from "./named-arguments.js";
import type { Parser } from "./parser.js";
import { readWindow } from "./window-parser.js";

/** Reads what is inside the parentheses; or reads nothing, where the call has the ordinary form. */
type SpecialForm = (parser: Parser, name: string) => Syntax | undefined;

const TRIMS = { BOTH: "trim", LEADING: "ltrim", TRAILING: "rtrim" };
const TIME_UNITS = "YEAR QUARTER MONTH WEEK DAY DAYOFYEAR HOUR MINUTE SECOND MILLISECOND MICROSECOND".split(" ");

function text(value: string): Syntax {
  return { kind: "value", type: STRING, value };
}

/** Whether the keyword comes before the call's first comma, and outside any inner parentheses. */
function hasKeyword(parser: Parser, keyword: string): boolean {
  for (let at = 0; parser.peek(at).kind !== "end" && !parser.isOneOf(at, [",", ")"]); ) {
    if (parser.isOneOf(at, [keyword])) return true;
    at = parser.isOneOf(at, ["("]) ? parser.afterParentheses(at) : at + 1;
  }
  return false;
}

/** A form such as `a FROM b [FOR c]`. */
function withKeywords(name: string, ...keywords: string[]): SpecialForm {
  return (parser) => {
    if (!hasKeyword(parser, keywords[0])) return undefined;
    const args = [readValue(parser)];
    for (const keyword of keywords) {
      if (!parser.accept(keyword) && !parser.accept(",")) break;
      args.push(readValue(parser));
    }
    return callSyntax(name, ...args);
  };
}

const readCast: SpecialForm = (parser, name) => {
  const child = readExpression(parser);
  parser.expect("AS");
  return { kind: "cast", child, type: readType(parser), isTry: name === "try_cast" };
};

const readExtract: SpecialForm = (parser, name) => {
  if (!parser.isOneOf(1, ["FROM"])) return undefined;
  const field = parser.peek().kind === "string" ? parser.string() : parser.identifier();
  parser.expect("FROM");
  return callSyntax(name, text(field), readValue(parser));
};

const readTrim: SpecialForm = (parser) => {
  if (!hasKeyword(parser, "FROM")) return undefined;
  const name = TRIMS[parser.acceptOneOf(["BOTH", "LEADING", "TRAILING"]) ?? "BOTH"];
  const characters = parser.sees("FROM") ? [] : [readValue(parser)];
  parser.expect("FROM");
  return callSyntax(name, ...characters, readValue(parser));
};

const readStruct: SpecialForm = (parser, name) =>
  callSyntax(name, ...(parser.sees(")") ? [] : parser.list(() => readNamed(parser))));

/** With two arguments, `date_add` and `datediff` are other functions. */
function withTimeUnit(name: string): SpecialForm {
  return (parser) => {
    if (!parser.isOneOf(0, TIME_UNITS) || !parser.isOneOf(1, [","])) return undefined;
    const written = parser.peek(-2).text;
    const unit = parser.identifier();
    parser.expect(",");
    const args = parser.list(() => readExpression(parser));
    return args.length === 1
      ? callSyntax(written, { kind: "name", path: [unit] }, ...args)
      : callSyntax(name, text(unit), ...args);
  };
}

const SPECIAL_FORMS = new Map<string, SpecialForm>([
  ["cast", readCast],
  ["try_cast", readCast],
  ["extract", readExtract],
  ["trim", readTrim],
  ["struct", readStruct],
  ["substring", withKeywords("substring", "FROM", "FOR")],
  ["substr", withKeywords("substring", "FROM", "FOR")],
  ["position", withKeywords("locate", "IN")],
  ["overlay", withKeywords("overlay", "PLACING", "FROM", "FOR")],
  ...["timestampadd", "dateadd", "date_add"].map((name) => [name, withTimeUnit("timestampadd")] as const),
  ...["timestampdiff", "datediff", "date_diff", "timediff"].map(
    (name) => [name, withTimeUnit("timestampdiff")] as const,
  ),
]);

function readArguments(parser: Parser, name: string): CallSyntax {
  parser.tables.push({ kind: "table", path: name.split("."), isFunction: true });
  const argNames: (string | undefined)[] = [];
  const readArgument = (): Syntax => {
    argNames.push(parser.isOneOf(1, ["=>"]) ? parser.identifier() : undefined);
    parser.accept("=>");
    return readExpression(parser);
  };
  const call: CallSyntax = { kind: "call", name, args: parser.sees(")") ? [] : parser.list(readArgument) };
  return argNames.some((own) => own !== undefined) ? withBuiltInOrder({ ...call, argNames }) : call;
}

function readIgnoreNulls(parser: Parser): { ignoreNulls?: boolean } {
  if (parser.accept("IGNORE", "NULLS")) return { ignoreNulls: true };
  return parser.accept("RESPECT", "NULLS") ? { ignoreNulls: false } : {};
}

function readOrdinaryForm(parser: Parser, name: string): CallSyntax {
  const distinct = !parser.isOneOf(1, [")", ","]) && parser.acceptOneOf(["DISTINCT", "ALL"]) === "DISTINCT";
  return { ...readArguments(parser, name), distinct, ...readIgnoreNulls(parser) };
}

function readOrderedSet(parser: Parser): Syntax[] {
  parser.expect("ORDER", "BY");
  return parser.list(() => readSortKey(parser));
}

function readFilter(parser: Parser): Syntax {
  parser.expect("WHERE");
  return readExpression(parser);
}

/** A name and its arguments, as a table function or a lateral view has them. */
export function readPlainCall(parser: Parser): CallSyntax {
  const name = parser.path().join(".");
  return parser.parenthesized(() => readArguments(parser, name));
}

/** Reads what follows a function's name. */
export function readCall(parser: Parser, name: string): Syntax {
  const key = name.toLowerCase();
  let call = parser.parenthesized(() => SPECIAL_FORMS.get(key)?.(parser, key) ?? readOrdinaryForm(parser, name));
  if (call.kind !== "call") return call;
  if (parser.accept("WITHIN", "GROUP"))
    call = { ...call, withinGroup: parser.parenthesized(() => readOrderedSet(parser)) };
  if (parser.isOneOf(1, ["("]) && parser.accept("FILTER"))
    call = { ...call, filter: parser.parenthesized(() => readFilter(parser)) };
  call = { ...call, ...readIgnoreNulls(parser) };
  const hasWindow =
    (parser.isOneOf(1, ["("]) || (parser.seesIdentifier(1) && !parser.isOneOf(1, ["FROM"]))) && parser.accept("OVER");
  if (hasWindow) checkPositional(call);
  return hasWindow ? { kind: "over", child: call, window: readWindow(parser), ignoreNulls: call.ignoreNulls } : call;
}
