import type { Options } from "../connector/options.js";
import { EXPLAIN_MODES } from "../plan/executor.js";
import type { ParsedQuery, QuerySyntax } from "../plan/query-syntax.js";
import type { Syntax } from "../plan/syntax.js";
import { VOID } from "../types/data-type.js";
import { readChange, readDescription, readUpkeep } from "./change-parser.js";
import { readCreate, readStorage } from "./create-parser.js";
import { readString } from "./literals.js";
import { type Parameters, Parser } from "./parser.js";
import { readPath } from "./primary-parser.js";
import { readCommonTables, readQuery } from "./query-parser.js";
import type { Insert, Statement } from "./statement.js";

const QUERY_STARTS = ["SELECT", "WITH", "VALUES", "FROM", "TABLE", "("];
/** Spark's other statements, with how many words name each. */
const UNSUPPORTED = new Map([
  ...["SET", "RESET", "DECLARE", "BEGIN", "CALL", "GRANT", "REVOKE"].map((word) => [word, 1] as const),
  ...["ALTER", "ANALYZE", "ADD", "LIST", "LOAD", "COMMENT", "EXECUTE", "REPLACE", "CLEAR"].map(
    (word) => [word, 2] as const,
  ),
]);

/** Refuses the statement that began `read` words ago, under the name that its first `count` words give. */
export function unsupportedStatement(parser: Parser, read: number, count: number): Error {
  const words = Array.from({ length: count }, (_, index) => parser.peek(index - read).text.toUpperCase());
  return parser.unsupported(words.join(" ").trim(), parser.peek(-read));
}

export function readWholeQuery(parser: Parser, wrap = (query: QuerySyntax): QuerySyntax => query): ParsedQuery {
  return { query: wrap(readQuery(parser)), tables: parser.tables };
}

function readPartitionValue(parser: Parser): string | null {
  if (parser.accept("NULL")) return null;
  parser.acceptOneOf(["DATE", "TIMESTAMP"]);
  const sign = parser.accept("-") ? "-" : "";
  if (parser.peek().kind === "number" || parser.isOneOf(0, ["TRUE", "FALSE"])) return sign + parser.next().text;
  const start = parser.position;
  const given = parser.parameter();
  if (given?.kind === "value" && ["number", "bigint", "boolean"].includes(typeof given.value))
    return String(given.value);
  parser.position = start;
  return readString(parser);
}

/** A column without a value takes its values from the query, as it would if it were not named. */
function readPartition(parser: Parser): Insert["partition"] {
  if (!parser.accept("PARTITION")) return {};
  const readEntry = (): [string, string | null][] => {
    const name = parser.identifier();
    return parser.accept("=") ? [[name, readPartitionValue(parser)]] : [];
  };
  return Object.fromEntries(parser.parenthesized(() => parser.list(readEntry)).flat());
}

/** No column has a default of its own, so DEFAULT in VALUES is null. */
function withNullDefaults(query: QuerySyntax): QuerySyntax {
  const inCell = (cell: Syntax): Syntax =>
    cell.kind === "name" && cell.path.join(".").toUpperCase() === "DEFAULT"
      ? { kind: "value", type: VOID, value: null }
      : cell;
  const inRow = (row: Syntax): Syntax =>
    row.kind === "call" && row.isRow ? { ...row, args: row.args.map(inCell) } : inCell(row);
  return query.kind === "values" ? { ...query, rows: query.rows.map(inRow) } : query;
}

function readInsert(parser: Parser, wrap: (query: QuerySyntax) => QuerySyntax): Statement {
  const overwrite = parser.accept("OVERWRITE");
  if (!overwrite) parser.expect("INTO");
  if (overwrite && (parser.accept("DIRECTORY") || parser.accept("LOCAL", "DIRECTORY"))) {
    const path: Options = parser.sees("USING") ? {} : { path: readString(parser) };
    const { format, options } = readStorage(parser);
    return { kind: "insertDirectory", format, options: { ...options, ...path }, query: readWholeQuery(parser, wrap) };
  }
  parser.accept("TABLE");
  const table = readPath(parser);
  const partition = readPartition(parser);
  if (parser.sees("REPLACE") || parser.sees("IF"))
    throw parser.unsupported(`INSERT with ${parser.peek().text.toUpperCase()}`);
  const columns = parser.accept("BY", "NAME")
    ? "byName"
    : parser.sees("(") && !parser.seesSubquery()
      ? parser.names()
      : undefined;
  return {
    kind: "insert",
    table,
    overwrite,
    partition,
    columns,
    query: readWholeQuery(parser, (query) => wrap(withNullDefaults(query))),
  };
}

function readDrop(parser: Parser): Statement {
  const what = parser.acceptOneOf(["TABLE", "VIEW"]);
  if (what === undefined) throw unsupportedStatement(parser, 1, 2);
  const mayBeMissing = parser.accept("IF", "EXISTS");
  const table = readPath(parser);
  parser.accept("PURGE");
  return { kind: "drop", what: what === "VIEW" ? "view" : "table", table, mayBeMissing };
}

function readShow(parser: Parser): Statement {
  const keyword = parser.acceptOneOf(["TABLES", "VIEWS", "DATABASES", "SCHEMAS", "NAMESPACES", "COLUMNS"]);
  if (keyword === undefined) throw unsupportedStatement(parser, 1, 2);
  const path = parser.acceptOneOf(["FROM", "IN"]) ? readPath(parser) : undefined;
  if (keyword === "COLUMNS") {
    if (path === undefined) throw parser.expected("FROM or IN");
    return { kind: "showColumns", table: parser.acceptOneOf(["FROM", "IN"]) ? [...readPath(parser), ...path] : path };
  }
  const pattern = parser.accept("LIKE") || parser.peek().kind === "string" ? readString(parser) : "*";
  const what = keyword === "TABLES" ? "tables" : keyword === "VIEWS" ? "views" : "databases";
  return { kind: "show", what, database: path?.join("."), pattern };
}

function readDescribe(parser: Parser): Statement {
  const hasOperand = parser.peek(1).kind !== "end";
  const description = hasOperand ? readDescription(parser) : undefined;
  if (description !== undefined) return description;
  if (hasOperand && parser.isOneOf(0, ["FUNCTION", "DATABASE", "SCHEMA", "NAMESPACE"])) {
    throw unsupportedStatement(parser, 1, 2);
  }
  if (!parser.accept("TABLE") && ((hasOperand && parser.accept("QUERY")) || parser.isOneOf(0, QUERY_STARTS))) {
    return { kind: "describeQuery", query: readWholeQuery(parser) };
  }
  const isExtended = parser.acceptOneOf(["EXTENDED", "FORMATTED"]) !== undefined;
  const table = readPath(parser);
  if (parser.seesIdentifier()) throw parser.unsupported("DESCRIBE of a column or a partition, or AS JSON,");
  return { kind: "describe", table, isExtended };
}

function readCache(parser: Parser): Statement {
  parser.accept("LAZY");
  parser.expect("TABLE");
  const table = readPath(parser);
  const hasQuery = parser.accept("AS") || parser.isOneOf(0, QUERY_STARTS);
  return { kind: "cache", table, query: hasQuery ? readWholeQuery(parser) : undefined };
}

function readQueryOrInsert(parser: Parser): Statement {
  const tables = readCommonTables(parser);
  const change = readChange(parser);
  if (change !== undefined) return { ...change, commonTables: tables };
  const wrap = (child: QuerySyntax): QuerySyntax => (tables.length === 0 ? child : { kind: "with", tables, child });
  return parser.accept("INSERT") ? readInsert(parser, wrap) : { kind: "query", query: readWholeQuery(parser, wrap) };
}

function readStatement(parser: Parser): Statement {
  if (parser.isOneOf(0, [...QUERY_STARTS, "INSERT", "MERGE", "UPDATE", "DELETE"])) return readQueryOrInsert(parser);
  const upkeep = readUpkeep(parser);
  if (upkeep !== undefined) return upkeep;
  if (parser.accept("CREATE")) return readCreate(parser);
  if (parser.accept("DROP")) return readDrop(parser);
  if (parser.accept("SHOW")) return readShow(parser);
  if (parser.acceptOneOf(["DESCRIBE", "DESC"])) return readDescribe(parser);
  if (parser.accept("TRUNCATE", "TABLE")) return { kind: "truncate", table: readPath(parser) };
  if (parser.accept("REFRESH", "TABLE") || parser.accept("MSCK", "REPAIR", "TABLE"))
    return { kind: "refresh", table: readPath(parser) };
  if (parser.accept("CACHE")) return readCache(parser);
  if (parser.accept("UNCACHE", "TABLE"))
    return { kind: "uncache", mayBeMissing: parser.accept("IF", "EXISTS"), table: readPath(parser) };
  if (parser.accept("USE")) return { kind: "use", database: readPath(parser).join(".") };
  if (parser.accept("EXPLAIN")) {
    const mode = [...EXPLAIN_MODES, "analyze" as const].find((name) => parser.accept(name.toUpperCase())) ?? "simple";
    if (parser.isOneOf(0, ["INSERT", "MERGE", "UPDATE", "DELETE", "CREATE", "DROP", "SHOW", "DESCRIBE"]))
      throw parser.unsupported("EXPLAIN of anything but a query");
    return { kind: "explain", mode, query: readWholeQuery(parser) };
  }
  const wordCount = parser.peek().kind === "word" ? UNSUPPORTED.get(parser.peek().text.toUpperCase()) : undefined;
  throw wordCount === undefined ? parser.expected("a statement") : unsupportedStatement(parser, 0, wordCount);
}

export function parseStatement(text: string, parameters: Parameters): Statement {
  const parser = new Parser(text, parameters, readQuery);
  if (parser.peek().kind === "end") throw parser.errorAt(0, "there is no statement.", "PARSE_EMPTY_STATEMENT");
  const statement = readStatement(parser);
  const isEnded = parser.sees(";");
  while (parser.accept(";"));
  if (isEnded && parser.peek().kind !== "end") {
    throw parser.errorAt(parser.peek().start, "a second statement starts here. Run one at a time.");
  }
  parser.expectEnd();
  return statement;
}
