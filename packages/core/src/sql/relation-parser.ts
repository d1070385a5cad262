// What may follow FROM.

import type { JoinSyntax, QuerySyntax, TableName, UnpivotSyntax } from "../plan/query-syntax.js";
import type { Syntax } from "../plan/syntax.js";
import { BOOLEAN, isIntegral } from "../types/data-type.js";
import { readPlainCall } from "./call-parser.js";
import { parseColumnName } from "./column-name.js";
import { readExpression, readExpressions, readNamed, readValue } from "./expression-parser.js";
import type { Parser } from "./parser.js";
import { readPath } from "./primary-parser.js";

const JOIN_WORDS = ["JOIN", "INNER", "CROSS", "LEFT", "RIGHT", "FULL", "SEMI", "ANTI", "NATURAL"];
const NOT_ALIASES = [...JOIN_WORDS, "ON", "USING", "LATERAL", "SELECT"];
const JOIN_SPELLINGS: readonly (readonly [words: string, type: JoinSyntax["type"]])[] = [
  ["JOIN", "inner"],
  ["INNER JOIN", "inner"],
  ["CROSS JOIN", "inner"],
  ["LEFT JOIN", "left"],
  ["LEFT OUTER JOIN", "left"],
  ["RIGHT JOIN", "right"],
  ["RIGHT OUTER JOIN", "right"],
  ["FULL JOIN", "full"],
  ["FULL OUTER JOIN", "full"],
  ["SEMI JOIN", "semi"],
  ["LEFT SEMI JOIN", "semi"],
  ["ANTI JOIN", "anti"],
  ["LEFT ANTI JOIN", "anti"],
];

function seesReshape(parser: Parser): boolean {
  return parser.isOneOf(0, ["PIVOT", "UNPIVOT"]) && parser.isOneOf(1, ["(", "INCLUDE", "EXCLUDE"]);
}

function readAlias(parser: Parser): { name: string | undefined; columns: string[] | undefined } {
  const isBare = parser.seesBareAlias() && !parser.isOneOf(0, NOT_ALIASES) && !seesReshape(parser);
  const name = parser.accept("AS") || isBare ? parser.identifier() : undefined;
  return { name, columns: name !== undefined && parser.sees("(") ? parser.names() : undefined };
}

function withAlias(parser: Parser, child: QuerySyntax): QuerySyntax {
  const alias = readAlias(parser);
  return alias.name === undefined ? child : { kind: "alias", child, ...alias };
}

/** Reads `VERSION AS OF 3` or `TIMESTAMP AS OF '2024-03-09'`, if one comes next, as the option that means the same. */
export function readTimeTravel(parser: Parser): TableName["options"] {
  const start = parser.position;
  parser.accept("FOR");
  const word = parser.acceptOneOf(["VERSION", "SYSTEM_VERSION", "TIMESTAMP", "SYSTEM_TIME"]);
  if (word !== undefined && parser.accept("AS", "OF")) {
    return { [word.endsWith("VERSION") ? "versionAsOf" : "timestampAsOf"]: readValue(parser) };
  }
  parser.position = start;
  return undefined;
}

/** A DataFrame among the parameters is held as the star of all its columns. */
function readFrameParameter(parser: Parser): TableName | undefined {
  const { start } = parser.peek();
  const given = parser.parameter();
  if (given === undefined) return undefined;
  if (given.kind === "star" && given.origin !== undefined) return { kind: "table", path: [], plan: given.origin };
  throw parser.errorAt(start, "a parameter in place of a table must be a DataFrame. For a name, use IDENTIFIER(…).");
}

/** `table_changes('orders', 3, 5)` is the table, read with the options of its change feed. */
function readTableChanges(parser: Parser): TableName {
  const { start } = parser.next();
  const [name, ...bounds] = parser.parenthesized(() => readExpressions(parser));
  const parsed = name.kind === "value" && typeof name.value === "string" ? parseColumnName(name.value) : undefined;
  if (parsed?.kind !== "name" || bounds.length < 1 || bounds.length > 2) {
    throw parser.errorAt(start, "table_changes takes a table's name, a first version or time, and maybe a last.");
  }
  const entries = bounds.map((bound, index) => {
    const unit = bound.kind === "value" && isIntegral(bound.type) ? "Version" : "Timestamp";
    return [`${index === 0 ? "starting" : "ending"}${unit}`, bound];
  });
  const readChangeFeed = { kind: "value", type: BOOLEAN, value: true };
  return { kind: "table", path: parsed.path, options: { readChangeFeed, ...Object.fromEntries(entries) } };
}

export function readTableName(parser: Parser): TableName {
  const frame = readFrameParameter(parser);
  if (frame !== undefined) return frame;
  const table: TableName = parser.sees("TABLE_CHANGES", "(")
    ? readTableChanges(parser)
    : { kind: "table", path: readPath(parser), options: readTimeTravel(parser) };
  parser.tables.push(table);
  return table;
}

export function readValues(parser: Parser): QuerySyntax {
  parser.expect("VALUES");
  const rows = readExpressions(parser);
  const { name, columns } = readAlias(parser);
  const child: QuerySyntax = { kind: "values", rows, columns };
  return name === undefined ? child : { kind: "alias", child, name, columns: undefined };
}

function readFraction(parser: Parser): number {
  const { start, kind, text } = parser.peek();
  let fraction: number;
  if (parser.accept("BUCKET")) {
    const share = parser.integer();
    parser.expect("OUT", "OF");
    fraction = share / parser.integer();
    if (parser.sees("ON")) throw parser.unsupported("TABLESAMPLE (BUCKET … ON …)");
  } else {
    if (kind !== "number") throw parser.expected("a percentage or a number of rows");
    parser.next();
    parser.expect("PERCENT");
    fraction = Number(text) / 100;
  }
  if (fraction >= 0 && fraction <= 1) return fraction;
  throw parser.errorAt(start, "a sample is from 0 to 100 percent.", "INVALID_TABLESAMPLE_FRACTION");
}

export function withSample(parser: Parser, child: QuerySyntax): QuerySyntax {
  if (!parser.isOneOf(1, ["("]) || !parser.accept("TABLESAMPLE")) return child;
  if (parser.isOneOf(parser.afterParentheses(0) - 2, ["ROWS"])) {
    parser.expect("(");
    const limit = readExpression(parser);
    parser.expect("ROWS", ")");
    return { kind: "arranged", child, limit, offset: undefined, sort: undefined, distributeBy: undefined };
  }
  const fraction = parser.parenthesized(() => readFraction(parser));
  const seed = parser.accept("REPEATABLE") ? BigInt(parser.parenthesized(() => parser.integer())) : undefined;
  return { kind: "sample", child, fraction, seed };
}

/** Reads one item of FROM, without any join. */
export function readPrimaryRelation(parser: Parser): QuerySyntax {
  if (parser.seesSubquery())
    return { kind: "alias", child: withSample(parser, parser.subquery()), ...readAlias(parser) };
  if (parser.sees("("))
    return withAlias(
      parser,
      withSample(
        parser,
        parser.parenthesized(() => readRelation(parser)),
      ),
    );
  if (parser.sees("VALUES")) return readValues(parser);
  let afterName = 1;
  while (parser.isOneOf(afterName, ["."])) afterName += 2;
  if (parser.isOneOf(afterName, ["("]) && !parser.isOneOf(0, ["IDENTIFIER", "TABLE_CHANGES"]))
    return withAlias(parser, { kind: "function", call: readPlainCall(parser) });
  if (parser.peek().kind === "string") {
    throw parser.errorAt(
      parser.peek().start,
      "a file is named by its format and its path in backticks: csv.`orders.csv`.",
    );
  }
  if (parser.seesClause()) throw parser.expected("a table");
  return withAlias(parser, withSample(parser, readTableName(parser)));
}

function readJoin(parser: Parser, left: QuerySyntax): JoinSyntax {
  const { start } = parser.peek();
  const isNatural = parser.accept("NATURAL");
  const [words, type] = JOIN_SPELLINGS.find(([spelling]) => parser.accept(...spelling.split(" "))) ?? [];
  if (type === undefined) throw parser.expected("a kind of JOIN");
  const isLateral = parser.accept("LATERAL");
  const join: JoinSyntax = { kind: "join", type, left, right: readPrimaryRelation(parser), isLateral };
  const refuse = (reason: string): Error => parser.errorAt(start, reason, "INCOMPATIBLE_JOIN_TYPES");
  if (isNatural && words === "CROSS JOIN") throw refuse("a join cannot be both NATURAL and CROSS.");
  if (isLateral && (isNatural || parser.sees("USING"))) throw refuse("a LATERAL join takes its condition from ON.");
  if (isLateral && type !== "inner" && type !== "left") {
    throw parser.errorAt(start, "a LATERAL join is INNER, LEFT or CROSS.", "INVALID_LATERAL_JOIN_TYPE");
  }
  if (isNatural) return { ...join, using: "natural" };
  if (parser.accept("USING")) return { ...join, using: parser.names() };
  return parser.accept("ON") ? { ...join, on: readExpression(parser) } : join;
}

function readOneOrMany<Item>(parser: Parser, read: () => Item): Item[] {
  return parser.sees("(") ? parser.parenthesized(() => parser.list(read)) : [read()];
}

function readColumns(parser: Parser): Syntax[] {
  return readOneOrMany(parser, (): Syntax => ({ kind: "name", path: parser.path() }));
}

function readPivot(parser: Parser, child: QuerySyntax): QuerySyntax {
  const aggregates = parser.list(() => readNamed(parser));
  parser.expect("FOR");
  const columns = readColumns(parser);
  parser.expect("IN");
  return {
    kind: "pivot",
    child,
    aggregates,
    columns,
    values: parser.parenthesized(() => parser.list(() => readNamed(parser))),
  };
}

function readUnpivot(parser: Parser, child: QuerySyntax, includesNulls: boolean): UnpivotSyntax {
  const valueNames = readOneOrMany(parser, () => parser.identifier());
  parser.expect("FOR");
  const variableName = parser.identifier();
  parser.expect("IN");
  const readGroup = (): UnpivotSyntax["groups"][number] => ({
    columns: readColumns(parser),
    name: parser.accept("AS") || parser.seesIdentifier() ? parser.identifier() : undefined,
  });
  return {
    kind: "unpivot",
    child,
    includesNulls,
    valueNames,
    variableName,
    groups: parser.parenthesized(() => parser.list(readGroup)),
  };
}

function readReshape(parser: Parser, child: QuerySyntax): QuerySyntax {
  if (parser.accept("PIVOT"))
    return withAlias(
      parser,
      parser.parenthesized(() => readPivot(parser, child)),
    );
  parser.expect("UNPIVOT");
  const includesNulls = !parser.accept("EXCLUDE", "NULLS") && parser.accept("INCLUDE", "NULLS");
  return withAlias(
    parser,
    parser.parenthesized(() => readUnpivot(parser, child, includesNulls)),
  );
}

export function readExtensions(parser: Parser, first: QuerySyntax): QuerySyntax {
  let relation = first;
  while (parser.isOneOf(0, JOIN_WORDS) || seesReshape(parser)) {
    relation = seesReshape(parser) ? readReshape(parser, relation) : readJoin(parser, relation);
  }
  return relation;
}

function readRelation(parser: Parser): QuerySyntax {
  parser.accept("LATERAL");
  return readExtensions(parser, readPrimaryRelation(parser));
}

export function readLateralViews<Child extends QuerySyntax | undefined>(
  parser: Parser,
  child: Child,
): Child | QuerySyntax {
  if (!parser.accept("LATERAL", "VIEW")) return child;
  const isOuter = parser.accept("OUTER");
  const call = readPlainCall(parser);
  const name = parser.sees("AS") ? undefined : parser.identifier();
  const columns = parser.accept("AS") || parser.seesBareAlias() ? parser.list(() => parser.identifier()) : undefined;
  return readLateralViews<QuerySyntax>(parser, { kind: "lateralView", child, call, isOuter, name, columns });
}

/** As in Spark, a comma binds as tightly as JOIN: in `a, b JOIN c ON …` the condition sees all three. */
export function readFrom(parser: Parser): QuerySyntax {
  let left = readRelation(parser);
  while (parser.accept(",")) {
    const isLateral = parser.accept("LATERAL");
    left = readExtensions(parser, { kind: "join", type: "inner", left, right: readPrimaryRelation(parser), isLateral });
  }
  return readLateralViews(parser, left);
}
