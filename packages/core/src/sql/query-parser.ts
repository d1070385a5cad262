import type {
  CommonTable,
  GroupingItem,
  HintSyntax,
  NamedWindow,
  QuerySyntax,
  SelectSyntax,
} from "../plan/query-syntax.js";
import type { Syntax } from "../plan/syntax.js";
import { readPlainCall } from "./call-parser.js";
import { readExpression, readExpressions, readNamed, readSortKey } from "./expression-parser.js";
import type { Parser } from "./parser.js";
import { readPipeStep } from "./pipe-parser.js";
import { readFrom, readLateralViews, readTableName, readValues } from "./relation-parser.js";
import { readWindow } from "./window-parser.js";

function readHints(parser: Parser): HintSyntax[] {
  const hints: HintSyntax[] = [];
  while (parser.peek().kind === "hint") {
    const inner = parser.enterHint();
    while (inner.peek().kind !== "end") {
      hints.push(inner.isOneOf(1, ["("]) ? readPlainCall(inner) : { name: inner.identifier(), args: [] });
      inner.accept(",");
    }
  }
  return hints;
}

/** One key, or any number in parentheses. */
function readKeyGroup(parser: Parser): Syntax[] {
  const isGroup = parser.sees("(") && !parser.seesSubquery() && parser.isOneOf(parser.afterParentheses(0), [",", ")"]);
  return isGroup ? parser.optionalList(() => readExpression(parser)) : [readExpression(parser)];
}

function readGroupingItem(parser: Parser, readKeys: () => Syntax[]): GroupingItem {
  const keyword = parser.isOneOf(1, ["("]) ? parser.acceptOneOf(["ROLLUP", "CUBE"]) : undefined;
  if (keyword !== undefined) {
    const groups = parser.parenthesized(() => parser.list(() => readKeyGroup(parser)));
    return { kind: keyword === "CUBE" ? "cube" : "rollup", groups };
  }
  if (!parser.accept("GROUPING", "SETS")) return { kind: "keys", keys: readKeys() };
  const readSet = (): GroupingItem => readGroupingItem(parser, () => readKeyGroup(parser));
  return { kind: "sets", items: parser.parenthesized(() => parser.list(readSet)) };
}

function readGroupBy(parser: Parser): GroupingItem[] {
  const readKey = (): Syntax[] => [readExpression(parser)];
  const items = parser.list(() => readGroupingItem(parser, readKey));
  const groups = items.flatMap((item) => (item.kind === "keys" ? [item.keys] : []));
  if (groups.length < items.length) return items;
  if (parser.accept("WITH", "ROLLUP")) return [{ kind: "rollup", groups }];
  if (parser.accept("WITH", "CUBE")) return [{ kind: "cube", groups }];
  if (!parser.sees("GROUPING", "SETS")) return items;
  return [{ kind: "sets", keys: groups.flat(), items: [readGroupingItem(parser, readKey)] }];
}

function readNamedWindows(parser: Parser): NamedWindow[] {
  if (!parser.accept("WINDOW")) return [];
  return parser.list(() => {
    const name = parser.identifier();
    parser.expect("AS");
    return { name, window: readWindow(parser) };
  });
}

function readSelectItem(parser: Parser): Syntax {
  if (parser.sees("FROM") && parser.peek(-1).text === ",") {
    throw parser.errorAt(parser.peek(-1).start, "remove this comma before FROM.", "TRAILING_COMMA_IN_SELECT");
  }
  return readNamed(parser);
}

export function readSelect(parser: Parser, leadingFrom?: QuerySyntax): SelectSyntax {
  const hints = readHints(parser);
  const isDistinct = !parser.isOneOf(1, [",", "FROM"]) && parser.acceptOneOf(["DISTINCT", "ALL"]) === "DISTINCT";
  if (isDistinct && parser.sees("ON", "(")) throw parser.unsupported("DISTINCT ON");
  if (parser.sees("TRANSFORM", "(") && parser.isOneOf(parser.afterParentheses(1), ["USING"]))
    throw parser.unsupported("TRANSFORM … USING");
  const list = parser.list(() => readSelectItem(parser));
  const from = readLateralViews(parser, leadingFrom ?? (parser.accept("FROM") ? readFrom(parser) : undefined));
  const where = parser.accept("WHERE") ? readExpression(parser) : undefined;
  const groupBy = parser.accept("GROUP", "BY") ? readGroupBy(parser) : undefined;
  const having = parser.accept("HAVING") ? readExpression(parser) : undefined;
  const windows = readNamedWindows(parser);
  const qualify = parser.accept("QUALIFY") ? readExpression(parser) : undefined;
  return { kind: "select", hints, isDistinct, list, from, where, groupBy, having, windows, qualify };
}

export function readPrimaryQuery(parser: Parser): QuerySyntax {
  if (parser.accept("SELECT")) return readSelect(parser);
  if (parser.accept("TABLE")) return readTableName(parser);
  if (parser.sees("VALUES")) return readValues(parser);
  if (parser.sees("(")) return parser.subquery();
  if (!parser.accept("FROM")) throw parser.expected("a query");
  const from = readFrom(parser);
  return parser.accept("SELECT") ? readSelect(parser, from) : from;
}

export function readSetOperations(
  parser: Parser,
  keywords: readonly string[],
  readOperand: () => QuerySyntax,
  first = readOperand(),
): QuerySyntax {
  let left = first;
  for (let keyword = parser.acceptOneOf(keywords); keyword !== undefined; keyword = parser.acceptOneOf(keywords)) {
    const operation = keyword === "UNION" ? "union" : keyword === "INTERSECT" ? "intersect" : "except";
    const keepsDuplicates = parser.acceptOneOf(["ALL", "DISTINCT"]) === "ALL";
    if (parser.sees("BY", "NAME")) throw parser.unsupported(`${keyword} BY NAME`);
    left = { kind: "setOperation", operation, keepsDuplicates, left, right: readOperand() };
  }
  return left;
}

export function readArrangement(parser: Parser, query: QuerySyntax): QuerySyntax {
  const start = parser.position;
  const readKeys = (): Syntax[] => parser.list(() => readSortKey(parser));
  const orderBy = parser.accept("ORDER", "BY") ? readKeys() : undefined;
  const accepts = (word: string): boolean => orderBy === undefined && parser.accept(word, "BY");
  const clusterBy = accepts("CLUSTER") ? readExpressions(parser) : undefined;
  const distributeBy = clusterBy ?? (accepts("DISTRIBUTE") ? readExpressions(parser) : undefined);
  const keys = orderBy ?? clusterBy ?? (accepts("SORT") ? readKeys() : undefined);
  const windows = query.kind === "select" ? readNamedWindows(parser) : [];
  const limit = !parser.accept("LIMIT", "ALL") && parser.accept("LIMIT") ? readExpression(parser) : undefined;
  const offset = parser.accept("OFFSET") ? readExpression(parser) : undefined;
  if (parser.sees("FETCH")) throw parser.unsupported("FETCH, in place of LIMIT,");
  if (parser.position === start) return query;
  const child = query.kind === "select" ? { ...query, windows: [...query.windows, ...windows] } : query;
  return {
    kind: "arranged",
    child,
    distributeBy,
    sort: keys && { keys, isGlobal: orderBy !== undefined },
    limit,
    offset,
  };
}

export function readCommonTables(parser: Parser): CommonTable[] {
  if (!parser.accept("WITH")) return [];
  const isRecursive = !parser.isOneOf(1, ["AS", "("]) && parser.accept("RECURSIVE");
  const seen = new Set<string>();
  return parser.list(() => {
    const { start } = parser.peek();
    const name = parser.identifier();
    if (seen.has(name.toLowerCase()))
      throw parser.errorAt(start, `"${name}" is defined twice.`, "DUPLICATED_CTE_NAMES");
    seen.add(name.toLowerCase());
    const columns = parser.sees("(") && !parser.seesSubquery() ? parser.names() : undefined;
    const maxLevel = parser.accept("MAX", "RECURSION", "LEVEL") ? parser.integer() : undefined;
    parser.accept("AS");
    return {
      kind: "alias",
      name,
      columns,
      recursion: isRecursive ? { maxLevel } : undefined,
      child: parser.subquery(),
    };
  });
}

export function readQuery(parser: Parser): QuerySyntax {
  const tables = readCommonTables(parser);
  const readIntersection = (): QuerySyntax => readSetOperations(parser, ["INTERSECT"], () => readPrimaryQuery(parser));
  let child = readArrangement(parser, readSetOperations(parser, ["UNION", "EXCEPT", "MINUS"], readIntersection));
  while (parser.accept("|", ">")) child = readPipeStep(parser, child);
  return tables.length === 0 ? child : { kind: "with", tables, child };
}
