// The statements about databases, and ALTER.
import { DEFAULT_KEY } from "../types/column-metadata.js";
import type {
  Alteration,
  CatalogStatement,
  ChangeColumn,
  DatabaseStatement,
  PartitionSpec,
  PropertyChanges,
} from "./catalog-statement.js";
import { readColumn, readDefault, readTypedColumn } from "./column-parser.js";
import { readKey, readOptions, readWrittenQuery } from "./create-parser.js";
import { readString } from "./literals.js";
import type { Parser } from "./parser.js";
import { readPath } from "./primary-parser.js";
import type { Statement } from "./statement.js";
import { readPartition } from "./statement-parser.js";

export const DATABASE_WORDS = ["DATABASE", "SCHEMA", "NAMESPACE"];
const PROPERTY_WORDS = ["TBLPROPERTIES", "DBPROPERTIES", "PROPERTIES"];

/** Reads what follows CREATE DATABASE. */
export function readCreateDatabase(parser: Parser): DatabaseStatement {
  const mayExist = parser.accept("IF", "NOT", "EXISTS");
  let statement: DatabaseStatement & { kind: "createDatabase" } = {
    kind: "createDatabase",
    database: readPath(parser),
    mayExist,
    properties: {},
  };
  for (;;) {
    if (parser.accept("COMMENT")) statement = { ...statement, comment: readString(parser) };
    else if (parser.accept("LOCATION")) statement = { ...statement, location: readString(parser) };
    else if (parser.accept("WITH", "DBPROPERTIES") || parser.accept("WITH", "PROPERTIES"))
      statement = { ...statement, properties: readOptions(parser) };
    else return statement;
  }
}

/** Reads what follows DROP DATABASE. */
export function readDropDatabase(parser: Parser): DatabaseStatement {
  const mayBeMissing = parser.accept("IF", "EXISTS");
  const database = readPath(parser);
  const cascades = parser.acceptOneOf(["CASCADE", "RESTRICT"]) === "CASCADE";
  return { kind: "dropDatabase", database, mayBeMissing, cascades };
}

function readPropertyChanges(parser: Parser): PropertyChanges | undefined {
  const verb = parser.isOneOf(1, PROPERTY_WORDS) ? parser.acceptOneOf(["SET", "UNSET"]) : undefined;
  if (verb === undefined) return undefined;
  parser.next();
  if (verb === "SET") return readOptions(parser);
  parser.accept("IF", "EXISTS");
  return Object.fromEntries(parser.parenthesized(() => parser.list(() => [readKey(parser), undefined])));
}

function unsupportedAlteration(parser: Parser, what: string): Error {
  if (parser.peek().kind !== "word") return parser.expected("what to alter");
  const words = [parser.peek(), parser.peek(1)].filter(({ kind }) => kind === "word");
  return parser.unsupported(`ALTER ${what} … ${words.map(({ text }) => text.toUpperCase()).join(" ")}`);
}

function readColumnChange(parser: Parser): ChangeColumn {
  parser.accept("COLUMN");
  const name = parser.identifier();
  const change = { kind: "changeColumn", name, metadata: {} } as const;
  if (parser.sees(".")) throw parser.unsupported("altering a nested field");
  if (parser.accept("COMMENT")) return { ...change, metadata: { comment: readString(parser) } };
  if (parser.accept("SET", "DEFAULT")) return { ...change, metadata: { [DEFAULT_KEY]: readDefault(parser) } };
  if (parser.accept("DROP", "DEFAULT")) return { ...change, metadata: { [DEFAULT_KEY]: undefined } };
  if (parser.accept("TYPE")) return { ...change, declared: readTypedColumn(parser, name) };
  if (parser.isOneOf(0, ["SET", "DROP", "FIRST", "AFTER"])) throw unsupportedAlteration(parser, "COLUMN");
  const declared = readColumn(parser);
  return { ...change, declared, metadata: declared.metadata ?? {} };
}

function readAddedColumns(parser: Parser): Alteration {
  const readAdded = (): ReturnType<typeof readColumn> => {
    if (parser.isOneOf(1, ["."])) throw parser.unsupported("adding a nested field");
    const field = readColumn(parser);
    if (parser.isOneOf(0, ["FIRST", "AFTER"])) throw parser.unsupported("adding a column anywhere but at the end");
    return field;
  };
  const fields = parser.sees("(") ? parser.parenthesized(() => parser.list(readAdded)) : parser.list(readAdded);
  return { kind: "addColumns", fields };
}

function readAlteration(parser: Parser, what: "TABLE" | "VIEW"): Alteration {
  if (parser.accept("RENAME", "TO")) return { kind: "rename", to: readPath(parser) };
  const properties = readPropertyChanges(parser);
  if (properties !== undefined) return { kind: "properties", properties };
  if (what === "VIEW") {
    if (parser.accept("AS") || parser.sees("SELECT")) return { kind: "query", query: readWrittenQuery(parser) };
  } else if (parser.accept("ADD", "COLUMNS") || parser.accept("ADD", "COLUMN")) return readAddedColumns(parser);
  else if (parser.acceptOneOf(["ALTER", "CHANGE"])) return readColumnChange(parser);
  throw unsupportedAlteration(parser, what);
}

function readPartitionChange(parser: Parser, table: readonly string[]): CatalogStatement | undefined {
  const operation = parser.isOneOf(1, ["PARTITION", "IF"]) ? parser.acceptOneOf(["ADD", "DROP"]) : undefined;
  if (operation === undefined) return undefined;
  const isLenient = operation === "ADD" ? parser.accept("IF", "NOT", "EXISTS") : parser.accept("IF", "EXISTS");
  const specs: PartitionSpec[] = [];
  do {
    specs.push(readWholePartition(parser));
    if (parser.sees("LOCATION")) throw parser.unsupported("a partition with a LOCATION of its own");
  } while (parser.accept(",") || parser.sees("PARTITION"));
  parser.accept("PURGE");
  return { kind: "partitions", operation, table, specs, isLenient };
}

/** Reads `PARTITION (…)` where each column must have a value, since one without would mean all its partitions. */
export function readWholePartition(parser: Parser): PartitionSpec {
  if (!parser.sees("PARTITION")) throw parser.expected('"PARTITION"');
  return readPartition(parser, true);
}

/** Reads what follows ALTER. */
export function readAlter(parser: Parser): Statement {
  if (parser.acceptOneOf(DATABASE_WORDS)) {
    const database = readPath(parser);
    const properties = readPropertyChanges(parser);
    if (properties === undefined) throw unsupportedAlteration(parser, "DATABASE");
    return { kind: "catalog", statement: { kind: "alterDatabase", database, properties } };
  }
  const word = parser.acceptOneOf(["TABLE", "VIEW"]);
  if (word === undefined) throw parser.expected("TABLE, VIEW or DATABASE");
  const table = readPath(parser);
  if (parser.accept("RECOVER", "PARTITIONS")) return { kind: "refresh", table };
  const what = word === "VIEW" ? "view" : "table";
  const statement = readPartitionChange(parser, table) ?? {
    kind: "alter",
    what,
    table,
    alteration: readAlteration(parser, word),
  };
  return { kind: "catalog", statement };
}

/** Reads what follows COMMENT ON TABLE. */
export function readTableComment(parser: Parser): CatalogStatement {
  const table = readPath(parser);
  parser.expect("IS");
  const comment = parser.accept("NULL") ? undefined : readString(parser);
  return { kind: "alter", what: "table", table, alteration: { kind: "comment", comment } };
}

/** Reads the forms of SHOW that are about one table, if one comes next. */
export function readShowOfTable(parser: Parser): CatalogStatement | undefined {
  if (parser.accept("CREATE", "TABLE")) return { kind: "showCreate", table: readPath(parser) };
  if (parser.accept("TBLPROPERTIES")) {
    const table = readPath(parser);
    return {
      kind: "showProperties",
      table,
      key: parser.sees("(") ? parser.parenthesized(() => readKey(parser)) : undefined,
    };
  }
  if (!parser.accept("PARTITIONS")) return undefined;
  return {
    kind: "partitions",
    operation: "SHOW",
    table: readPath(parser),
    specs: [readPartition(parser)],
    isLenient: true,
  };
}
