// The columns of CREATE TABLE and ALTER TABLE.
import { CHAR_TYPE_KEY, DEFAULT_KEY, withMetadata } from "../types/column-metadata.js";
import type { Field } from "../types/data-type.js";
import { readType } from "../types/ddl.js";
import { readExpression } from "./expression-parser.js";
import { readString } from "./literals.js";
import type { Parser } from "./parser.js";

const COLUMN_EXTRAS = ["GENERATED", "PRIMARY", "UNIQUE", "REFERENCES", "CHECK", "CONSTRAINT"];

/** Reads a type, and gives a column of it that remembers the length of a CHAR or VARCHAR. */
export function readTypedColumn(parser: Parser, name: string): Field {
  const word = parser.isOneOf(0, ["VARCHAR"]) ? "varchar" : parser.isOneOf(0, ["CHAR", "CHARACTER"]) && "char";
  const declared = word ? `${word}(${Number(parser.peek(2).text)})` : undefined;
  return withMetadata({ name, type: readType(parser), nullable: true }, { [CHAR_TYPE_KEY]: declared });
}

/** Reads the expression after DEFAULT, and gives its text. */
export function readDefault(parser: Parser): string {
  return parser.withText(() => readExpression(parser)).text;
}

/** Reads a name, a type, and NOT NULL, DEFAULT and COMMENT in any order. */
export function readColumn(parser: Parser): Field {
  const name = parser.identifier();
  parser.accept(":");
  let field = readTypedColumn(parser, name);
  for (;;) {
    if (parser.accept("NOT", "NULL")) field = { ...field, nullable: false };
    else if (parser.accept("COMMENT")) field = withMetadata(field, { comment: readString(parser) });
    else if (parser.accept("DEFAULT")) field = withMetadata(field, { [DEFAULT_KEY]: readDefault(parser) });
    else if (parser.isOneOf(0, COLUMN_EXTRAS))
      throw parser.unsupported(`${parser.peek().text.toUpperCase()} on a column`);
    else return field;
  }
}
