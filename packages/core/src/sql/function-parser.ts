// CREATE FUNCTION, for a body in SQL.
import type { Syntax } from "../plan/syntax.js";
import { readField, readType } from "../types/ddl.js";
import type { Token } from "../types/tokens.js";
import { readExpression } from "./expression-parser.js";
import type { CreateFunction, FunctionParameter } from "./language-statement.js";
import { readString } from "./literals.js";
import type { Parser } from "./parser.js";
import { readPath } from "./primary-parser.js";
import { readQuery } from "./query-parser.js";

/** These promise something of the body, and change no answer. */
const TRAITS = [
  "LANGUAGE SQL",
  "DETERMINISTIC",
  "NOT DETERMINISTIC",
  "CONTAINS SQL",
  "READS SQL DATA",
  "CALLED ON NULL INPUT",
];

function readParameter(parser: Parser): FunctionParameter {
  const name = parser.identifier();
  const type = readType(parser);
  const initial = parser.accept("DEFAULT") ? readExpression(parser) : undefined;
  if (parser.accept("COMMENT")) readString(parser);
  return { name, type, initial };
}

function readValueOrQuery(parser: Parser): Syntax {
  if (!parser.isOneOf(0, ["SELECT", "WITH", "VALUES", "FROM"])) return readExpression(parser);
  const first = parser.peek();
  const query = readQuery(parser);
  return { kind: "subquery", form: "scalar", query, args: [], text: parser.textFrom(first) };
}

function readBody(parser: Parser): CreateFunction["body"] {
  const isTable = parser.accept("RETURNS", "TABLE");
  const columns =
    isTable && parser.sees("(") ? parser.parenthesized(() => parser.list(() => readField(parser))) : undefined;
  const type = !isTable && parser.accept("RETURNS") ? readType(parser) : undefined;
  while (!parser.accept("RETURN")) {
    if (parser.accept("COMMENT")) readString(parser);
    else if (TRAITS.some((words) => parser.accept(...words.split(" ")))) continue;
    else
      throw parser.sees("LANGUAGE")
        ? parser.unsupported("a function in another language than SQL")
        : parser.expected('"RETURN"');
  }
  return isTable ? { query: readQuery(parser), columns } : { value: readValueOrQuery(parser), type };
}

/** Reads what follows CREATE FUNCTION. `first` is the statement's first token. */
export function readCreateFunction(
  parser: Parser,
  first: Token,
  isTemporary: boolean,
  replaces: boolean,
): CreateFunction {
  const ifExists = replaces ? "overwrite" : parser.accept("IF", "NOT", "EXISTS") ? "ignore" : "error";
  const read = (): Pick<CreateFunction, "name" | "parameters" | "body"> => {
    const name = readPath(parser);
    if (parser.sees("AS")) throw parser.unsupported("a function that is a Java class");
    const { start } = parser.peek();
    const parameters = parser.optionalList(() => readParameter(parser));
    if (new Set(parameters.map((own) => own.name.toLowerCase())).size < parameters.length) {
      throw parser.errorAt(start, "two parameters have one name.", "DUPLICATE_ROUTINE_PARAMETER_NAMES");
    }
    return { name, parameters, body: readBody(parser) };
  };
  const parts = isTemporary ? read() : parser.withText(read).inner;
  return {
    kind: "createFunction",
    isTemporary,
    ifExists,
    ...parts,
    tables: parser.tables,
    text: parser.textFrom(first),
  };
}
