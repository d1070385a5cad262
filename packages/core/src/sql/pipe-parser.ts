// The pipe operator. Each step becomes an ordinary query over the steps before it.
import type { QuerySyntax, SelectSyntax } from "../plan/query-syntax.js";
import type { Syntax } from "../plan/syntax.js";
import { INT } from "../types/data-type.js";
import { readExpression, readNamed } from "./expression-parser.js";
import type { Parser } from "./parser.js";
import { readArrangement, readPrimaryQuery, readSelect, readSetOperations } from "./query-parser.js";
import { readExtensions, withSample } from "./relation-parser.js";

const STAR: Syntax = { kind: "star", path: [] };

/** Columns that pass through a star keep their qualifiers, so later steps still see the aliases of earlier ones. */
function selectFrom(from: QuerySyntax, clauses: Partial<SelectSyntax> = {}): SelectSyntax {
  const absent = { where: undefined, groupBy: undefined, having: undefined, qualify: undefined };
  return { kind: "select", hints: [], isDistinct: false, list: [STAR], from, windows: [], ...absent, ...clauses };
}

/** The keys come first in the result, and then the aggregates. */
function readAggregate(parser: Parser, input: QuerySyntax): QuerySyntax {
  const aggregates = parser.sees("GROUP", "BY") ? [] : parser.list(() => readNamed(parser));
  const aggregateCount = aggregates.length;
  if (!parser.accept("GROUP", "BY")) return selectFrom(input, { list: aggregates, aggregateCount });
  if (parser.isOneOf(0, ["ROLLUP", "CUBE", "GROUPING", "ALL"]))
    throw parser.unsupported(`${parser.peek().text.toUpperCase()} in |> AGGREGATE`);
  const readKey = (): Syntax => {
    const token = parser.peek();
    const key = readNamed(parser);
    if (key.kind === "value" && key.isOrdinal) throw parser.unsupported("a position in |> AGGREGATE", token);
    return key;
  };
  const keys = parser.list(readKey);
  const places = keys.map((_, index): Syntax => ({ kind: "value", type: INT, value: index + 1, isOrdinal: true }));
  return selectFrom(input, {
    list: [...keys, ...aggregates],
    groupBy: [{ kind: "keys", keys: places }],
    aggregateCount,
  });
}

function readAssignments(parser: Parser, child: QuerySyntax): QuerySyntax {
  const name = parser.identifier();
  parser.expect("=");
  const assigned: QuerySyntax = { kind: "assign", child, name, value: readExpression(parser) };
  return parser.accept(",") ? readAssignments(parser, assigned) : assigned;
}

/** Reads one step, after its `|>`. */
export function readPipeStep(parser: Parser, input: QuerySyntax): QuerySyntax {
  if (parser.accept("SELECT")) return readSelect(parser, input);
  if (parser.accept("WHERE")) return selectFrom(input, { where: readExpression(parser) });
  if (parser.accept("EXTEND")) return selectFrom(input, { list: [STAR, ...parser.list(() => readNamed(parser))] });
  if (parser.accept("DROP"))
    return selectFrom(input, { list: [{ kind: "star", path: [], except: parser.list(() => parser.path()) }] });
  if (parser.accept("SET")) return readAssignments(parser, input);
  if (parser.accept("AGGREGATE")) return readAggregate(parser, input);
  if (parser.accept("AS")) return { kind: "alias", child: input, name: parser.identifier(), columns: undefined };
  const start = parser.position;
  const readers = [
    (): QuerySyntax =>
      readSetOperations(parser, ["UNION", "EXCEPT", "MINUS", "INTERSECT"], () => readPrimaryQuery(parser), input),
    (): QuerySyntax => readExtensions(parser, input),
    (): QuerySyntax => withSample(parser, input),
    (): QuerySyntax => readArrangement(parser, selectFrom(input)),
  ];
  for (const read of readers) {
    const step = read();
    if (parser.position > start) return step;
  }
  throw parser.expected("a step such as SELECT, WHERE or AGGREGATE");
}
