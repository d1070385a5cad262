import type { Options } from "../connector/options.js";
import type { Field } from "../types/data-type.js";
import { readCreateDatabase } from "./catalog-parser.js";
import type { Properties } from "./catalog-statement.js";
import { readColumn } from "./column-parser.js";
import { readCreateFunction } from "./function-parser.js";
import { readString } from "./literals.js";
import type { Parser } from "./parser.js";
import { readPath } from "./primary-parser.js";
import type { CreateTable, CreateView, Statement, Storage, ViewColumn, WrittenQuery } from "./statement.js";
import { readWholeQuery, unsupportedStatement } from "./statement-parser.js";

/** Reads the name of an option or a property. */
export function readKey(parser: Parser): string {
  return parser.peek().kind === "string" ? parser.string() : parser.path().join(".");
}

function readOption(parser: Parser): [string, string] {
  const key = readKey(parser);
  parser.accept("=");
  if (parser.isOneOf(0, ["TRUE", "FALSE"])) return [key, parser.next().text.toLowerCase()];
  const sign = parser.accept("-") ? "-" : "";
  return [key, parser.peek().kind === "number" ? sign + parser.next().text : readString(parser)];
}

/** Reads `(key = value, …)`. */
export function readOptions(parser: Parser): Properties {
  return Object.fromEntries(parser.parenthesized(() => parser.list(() => readOption(parser))));
}

export function readStorage(parser: Parser): Storage {
  parser.expect("USING");
  return { format: parser.path().join("."), options: parser.accept("OPTIONS") ? readOptions(parser) : {} };
}

function readColumns(parser: Parser): Field[] | undefined {
  return parser.sees("(") && !parser.seesSubquery()
    ? parser.parenthesized(() => parser.list(() => readColumn(parser)))
    : undefined;
}

function skipComment(parser: Parser): void {
  if (parser.accept("COMMENT")) readString(parser);
}

function readViewColumns(parser: Parser): ViewColumn[] | undefined {
  const readViewColumn = (): ViewColumn => ({
    name: parser.identifier(),
    comment: parser.accept("COMMENT") ? readString(parser) : undefined,
  });
  return parser.sees("(") ? parser.parenthesized(() => parser.list(readViewColumn)) : undefined;
}

/** Reads a query whose text is to be stored. */
export function readWrittenQuery(parser: Parser): WrittenQuery {
  const { inner, text } = parser.withText(() => readWholeQuery(parser));
  return { ...inner, text };
}

function readStoredView(parser: Parser, replaces: boolean): Statement {
  const ifExists = replaces ? "overwrite" : parser.accept("IF", "NOT", "EXISTS") ? "ignore" : "error";
  const table = readPath(parser);
  const columns = readViewColumns(parser);
  let comment: string | undefined;
  let properties: Properties | undefined;
  while (!parser.accept("AS")) {
    if (parser.accept("COMMENT")) comment = readString(parser);
    else if (parser.accept("TBLPROPERTIES")) properties = readOptions(parser);
    else if (!parser.accept("WITH", "SCHEMA")) throw parser.expected('"AS"');
    else if (!parser.accept("COMPENSATION")) throw parser.unsupported("WITH SCHEMA other than COMPENSATION");
  }
  const query = readWrittenQuery(parser);
  return {
    kind: "catalog",
    statement: { kind: "createStoredView", table, ifExists, columns, comment, properties, query },
  };
}

function readViewSource(parser: Parser): CreateView["source"] {
  if (parser.isOneOf(parser.sees("(") ? parser.afterParentheses(0) : 0, ["USING"])) {
    return { fields: readColumns(parser), ...readStorage(parser) };
  }
  const columns = readViewColumns(parser);
  skipComment(parser);
  parser.expect("AS");
  return { columns, query: readWholeQuery(parser) };
}

function readView(parser: Parser, isGlobal: boolean, replaces: boolean): CreateView {
  const { start } = parser.peek();
  if (parser.sees("IF", "NOT")) throw parser.unsupported("IF NOT EXISTS on a temporary view");
  const path = readPath(parser);
  if (path.length > 1)
    throw parser.errorAt(start, "a temporary view's name has one part.", "INVALID_TEMP_OBJ_QUALIFIER");
  return { kind: "createView", name: path[0], isGlobal, replaces, source: readViewSource(parser) };
}

/** A partition column that comes with a type is added to the table's columns. */
function readPartitioning(parser: Parser, table: CreateTable): CreateTable {
  const added: Field[] = [];
  const readName = (): string => {
    if (parser.isOneOf(1, ["("])) throw parser.unsupported("partitioning by a function");
    if (parser.isOneOf(1, [",", ")"])) return parser.identifier();
    added.push(readColumn(parser));
    return added[added.length - 1].name;
  };
  const partitionBy = parser.parenthesized(() => parser.list(readName));
  return { ...table, partitionBy, fields: added.length === 0 ? table.fields : [...(table.fields ?? []), ...added] };
}

function readBucketing(parser: Parser, table: CreateTable): CreateTable {
  const columns = parser.names();
  const readSortColumn = (): string => {
    const name = parser.identifier();
    parser.accept("ASC");
    return name;
  };
  const sortBy = parser.accept("SORTED", "BY") ? parser.parenthesized(() => parser.list(readSortColumn)) : undefined;
  parser.expect("INTO");
  const count = parser.integer();
  parser.expect("BUCKETS");
  return { ...table, sortBy, buckets: { count, columns } };
}

/** The clauses may come in any order. */
function readTableClauses(parser: Parser, table: CreateTable): CreateTable {
  const withOptions = (options: Options): CreateTable =>
    readTableClauses(parser, { ...table, options: { ...table.options, ...options } });
  if (parser.accept("COMMENT")) return readTableClauses(parser, { ...table, comment: readString(parser) });
  if (parser.isOneOf(2, ["PARQUET", "ORC"]) && parser.accept("STORED", "AS"))
    return readTableClauses(parser, { ...table, format: parser.identifier() });
  if (parser.accept("OPTIONS")) return withOptions(readOptions(parser));
  if (parser.accept("LOCATION")) return withOptions({ path: readString(parser) });
  if (parser.accept("PARTITIONED", "BY")) return readTableClauses(parser, readPartitioning(parser, table));
  if (parser.accept("CLUSTERED", "BY")) return readTableClauses(parser, readBucketing(parser, table));
  if (parser.accept("TBLPROPERTIES")) return readTableClauses(parser, { ...table, properties: readOptions(parser) });
  if (parser.isOneOf(0, ["STORED", "ROW", "CLUSTER", "SKEWED"])) throw unsupportedStatement(parser, 0, 2);
  const hasQuery = parser.accept("AS") || parser.isOneOf(0, ["SELECT", "WITH", "("]);
  return hasQuery ? { ...table, query: readWholeQuery(parser) } : table;
}

function readTable(parser: Parser, replaces: boolean): CreateTable {
  const ifExists = replaces ? "overwrite" : parser.accept("IF", "NOT", "EXISTS") ? "ignore" : "error";
  const table = readPath(parser);
  const like = parser.accept("LIKE") ? readPath(parser) : undefined;
  const fields = like ? undefined : readColumns(parser);
  const storage = parser.sees("USING") ? readStorage(parser) : { options: {} };
  return readTableClauses(parser, { kind: "createTable", table, ifExists, fields, like, ...storage });
}

/** Reads what follows CREATE. */
export function readCreate(parser: Parser): Statement {
  const start = parser.position - 1;
  const first = parser.peek(-1);
  const replaces = parser.accept("OR", "REPLACE");
  const isGlobal = parser.accept("GLOBAL");
  const isTemporary = parser.acceptOneOf(["TEMP", "TEMPORARY"]) !== undefined;
  if (!isGlobal && parser.accept("FUNCTION"))
    return { kind: "language", statement: readCreateFunction(parser, first, isTemporary, replaces) };
  if (isTemporary && parser.accept("VIEW")) return readView(parser, isGlobal, replaces);
  if (!isTemporary && !isGlobal && (parser.accept("TABLE") || parser.accept("EXTERNAL", "TABLE")))
    return readTable(parser, replaces);
  if (!isTemporary && !isGlobal && parser.accept("VIEW")) return readStoredView(parser, replaces);
  if (parser.position === start + 1 && parser.acceptOneOf(["DATABASE", "SCHEMA", "NAMESPACE"]))
    return { kind: "catalog", statement: readCreateDatabase(parser) };
  const read = parser.position - start;
  throw unsupportedStatement(parser, read, read + 1);
}
