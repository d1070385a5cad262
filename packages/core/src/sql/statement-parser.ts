import type { Options } from "../connector/options.js";
import { EXPLAIN_MODES } from "../plan/executor.js";
import type { ParsedQuery, QuerySyntax } from "../plan/query-syntax.js";
import {
  DATABASE_WORDS,
  readAlter,
  readDropDatabase,
  readShowOfTable,
  readTableComment,
  readWholePartition,
} from "./catalog-parser.js";
import { readChange, readDescription, readUpkeep } from "./change-parser.js";
import { readCreate, readStorage } from "./create-parser.js";
import type { LanguageStatement } from "./language-statement.js";
import { readString } from "./literals.js";
import { type Parameters, Parser } from "./parser.js";
import { readPath } from "./primary-parser.js";
import { readCommonTables, readQuery } from "./query-parser.js";
import { readScript } from "./script-parser.js";
import type { Insert, Statement } from "./statement.js";
import { readDeclare, readExecuteImmediate, readSetVariables } from "./variable-parser.js";

const QUERY_STARTS = ["SELECT", "WITH", "VALUES", "FROM", "TABLE", "("];
/** Spark's other statements, with how many words name each. */
const UNSUPPORTED = new Map([
  ...["SET", "RESET", "SIGNAL", "CALL", "GRANT", "REVOKE"].map((word) => [word, 1] as const),
  ...["ANALYZE", "ADD", "LIST", "LOAD", "COMMENT", "EXECUTE", "REPLACE"].map((word) => [word, 2] as const),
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
export function readPartition(parser: Parser, needsValues = false): Insert["partition"] {
  if (!parser.accept("PARTITION")) return {};
  const readEntry = (): [string, string | null][] => {
    const name = parser.identifier();
    if (needsValues && !parser.sees("=")) throw parser.expected('"="');
    return parser.accept("=") ? [[name, readPartitionValue(parser)]] : [];
  };
  return Object.fromEntries(parser.parenthesized(() => parser.list(readEntry)).flat());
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
    query: readWholeQuery(parser, wrap),
  };
}

function readDrop(parser: Parser): Statement {
  if (parser.acceptOneOf(DATABASE_WORDS)) return { kind: "catalog", statement: readDropDatabase(parser) };
  const what = parser.acceptOneOf(["TABLE", "VIEW"]);
  if (what === undefined) throw unsupportedStatement(parser, 1, 2);
  const mayBeMissing = parser.accept("IF", "EXISTS");
  const table = readPath(parser);
  parser.accept("PURGE");
  return { kind: "drop", what: what === "VIEW" ? "view" : "table", table, mayBeMissing };
}

function readShow(parser: Parser): Statement {
  const statement = readShowOfTable(parser);
  if (statement !== undefined) return { kind: "catalog", statement };
  if (parser.isOneOf(1, DATABASE_WORDS) && parser.accept("CURRENT")) {
    parser.next();
    return { kind: "show", what: "current", pattern: "*" };
  }
  const keyword = parser.acceptOneOf(["TABLES", "VIEWS", "DATABASES", "SCHEMAS", "NAMESPACES", "CATALOGS", "COLUMNS"]);
  if (keyword === undefined) throw unsupportedStatement(parser, 1, 2);
  const path = parser.acceptOneOf(["FROM", "IN"]) ? readPath(parser) : undefined;
  if (keyword === "COLUMNS") {
    if (path === undefined) throw parser.expected("FROM or IN");
    return { kind: "showColumns", table: parser.acceptOneOf(["FROM", "IN"]) ? [...readPath(parser), ...path] : path };
  }
  const pattern = parser.accept("LIKE") || parser.peek().kind === "string" ? readString(parser) : "*";
  const what =
    keyword === "TABLES" ? "tables" : keyword === "VIEWS" ? "views" : keyword === "CATALOGS" ? "catalogs" : "databases";
  return { kind: "show", what, database: path?.join("."), pattern };
}

function readDescribe(parser: Parser): Statement {
  const hasOperand = parser.peek(1).kind !== "end";
  const description = hasOperand ? readDescription(parser) : undefined;
  if (description !== undefined) return description;
  if (hasOperand && parser.sees("FUNCTION")) throw unsupportedStatement(parser, 1, 2);
  if (hasOperand && parser.acceptOneOf(DATABASE_WORDS)) {
    const isExtended = parser.accept("EXTENDED");
    return { kind: "catalog", statement: { kind: "describeDatabase", isExtended, database: readPath(parser) } };
  }
  if (!parser.accept("TABLE") && ((hasOperand && parser.accept("QUERY")) || parser.isOneOf(0, QUERY_STARTS))) {
    return { kind: "describeQuery", query: readWholeQuery(parser) };
  }
  const isExtended = parser.acceptOneOf(["EXTENDED", "FORMATTED"]) !== undefined;
  const table = readPath(parser);
  if (parser.sees("PARTITION", "(") || parser.sees("AS", "JSON"))
    throw parser.unsupported("DESCRIBE of a partition, or AS JSON,");
  if (parser.seesIdentifier())
    return { kind: "catalog", statement: { kind: "describeColumn", table, column: parser.path().join(".") } };
  return { kind: "describe", table, isExtended };
}

function readTruncate(parser: Parser): Statement {
  const table = readPath(parser);
  if (!parser.sees("PARTITION")) return { kind: "truncate", table };
  const specs = [readWholePartition(parser)];
  return { kind: "catalog", statement: { kind: "partitions", operation: "TRUNCATE", table, specs, isLenient: false } };
}

/** No listing and no statistics are kept, so these statements only check that the table can be read. */
function readRefresh(parser: Parser): Statement | undefined {
  if (parser.accept("REFRESH", "TABLE")) return { kind: "refresh", table: readPath(parser) };
  if (parser.accept("MSCK", "REPAIR", "TABLE") || parser.accept("REPAIR", "TABLE")) {
    const table = readPath(parser);
    if (parser.acceptOneOf(["ADD", "DROP", "SYNC"])) parser.expect("PARTITIONS");
    return { kind: "refresh", table };
  }
  if (!parser.accept("ANALYZE", "TABLE")) return undefined;
  const table = readPath(parser);
  readPartition(parser);
  parser.expect("COMPUTE", "STATISTICS");
  if (parser.accept("FOR", "COLUMNS")) parser.list(() => parser.identifier());
  else if (!parser.accept("FOR", "ALL", "COLUMNS")) parser.accept("NOSCAN");
  return { kind: "refresh", table };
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

function readLanguageStatement(parser: Parser): LanguageStatement | undefined {
  const block = readScript(parser);
  if (block !== undefined) return { kind: "script", source: parser.source, block };
  if (parser.accept("DECLARE")) return readDeclare(parser);
  if (parser.accept("EXECUTE", "IMMEDIATE")) return readExecuteImmediate(parser);
  const hasKeyword = parser.isOneOf(1, ["VAR", "VARIABLE"]) && !parser.isOneOf(2, ["=", "."]);
  if ((hasKeyword || parser.isInScript) && parser.accept("SET")) {
    if (hasKeyword) parser.next();
    return readSetVariables(parser);
  }
  if (parser.accept("SHOW", "USER", "FUNCTIONS")) {
    return {
      kind: "showFunctions",
      pattern: parser.accept("LIKE") || parser.peek().kind === "string" ? readString(parser) : "*",
    };
  }
  const isTemporary = parser.isOneOf(1, ["TEMP", "TEMPORARY"]);
  const words = isTemporary ? ["FUNCTION", "VAR", "VARIABLE"] : ["FUNCTION"];
  if (!parser.isOneOf(isTemporary ? 2 : 1, words) || !parser.accept("DROP")) return undefined;
  if (isTemporary) parser.next();
  const kind = parser.acceptOneOf(words) === "FUNCTION" ? "dropFunction" : "dropVariable";
  const dropped = { mayBeMissing: parser.accept("IF", "EXISTS"), name: readPath(parser) };
  return kind === "dropFunction" ? { kind, isTemporary, ...dropped } : { kind, ...dropped };
}

/** Reads one statement, without the semicolon after it. */
export function readStatement(parser: Parser): Statement {
  const statement = readLanguageStatement(parser);
  if (statement !== undefined) return { kind: "language", statement };
  if (parser.isOneOf(0, [...QUERY_STARTS, "INSERT", "MERGE", "UPDATE", "DELETE"])) return readQueryOrInsert(parser);
  const upkeep = readUpkeep(parser);
  if (upkeep !== undefined) return upkeep;
  if (parser.accept("CREATE")) return readCreate(parser);
  if (parser.accept("DROP")) return readDrop(parser);
  if (parser.accept("SHOW")) return readShow(parser);
  if (parser.acceptOneOf(["DESCRIBE", "DESC"])) return readDescribe(parser);
  if (parser.accept("ALTER")) return readAlter(parser);
  if (parser.accept("COMMENT", "ON", "TABLE")) return { kind: "catalog", statement: readTableComment(parser) };
  if (parser.accept("TRUNCATE", "TABLE")) return readTruncate(parser);
  const refresh = readRefresh(parser);
  if (refresh !== undefined) return refresh;
  if (parser.accept("CLEAR", "CACHE")) return { kind: "clearCache" };
  if (parser.accept("CACHE")) return readCache(parser);
  if (parser.accept("UNCACHE", "TABLE"))
    return { kind: "uncache", mayBeMissing: parser.accept("IF", "EXISTS"), table: readPath(parser) };
  if (parser.accept("USE")) {
    if (parser.seesIdentifier(1)) parser.acceptOneOf(DATABASE_WORDS);
    return { kind: "use", database: readPath(parser).join(".") };
  }
  if (parser.accept("EXPLAIN")) {
    const mode = [...EXPLAIN_MODES, "analyze" as const].find((name) => parser.accept(name.toUpperCase())) ?? "simple";
    if (parser.isOneOf(0, ["INSERT", "MERGE", "UPDATE", "DELETE", "CREATE", "DROP", "SHOW", "DESCRIBE"]))
      throw parser.unsupported("EXPLAIN of anything but a query");
    return { kind: "explain", mode, query: readWholeQuery(parser) };
  }
  const wordCount = parser.peek().kind === "word" ? UNSUPPORTED.get(parser.peek().text.toUpperCase()) : undefined;
  throw wordCount === undefined ? parser.expected("a statement") : unsupportedStatement(parser, 0, wordCount);
}

/** `range` is the place of the statement in the text of a script. */
export function parseStatement(
  text: string,
  parameters: Parameters,
  variableText?: Parser["variableText"],
  range?: { start: number; end: number },
): Statement {
  const parser = new Parser(text, parameters, readQuery, range);
  parser.variableText = variableText;
  parser.isInScript = range !== undefined;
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

/** Parses the text of a stored view. */
export function parseQuery(text: string): ParsedQuery {
  const parser = new Parser(text, [], readQuery);
  const query = readWholeQuery(parser);
  parser.expectEnd();
  return query;
}
