import { quoteIfNeeded, typeName } from "../types/type-text.js";
import { literal } from "./expression.js";
import { printExpression } from "./print-expression.js";
import type { CallSyntax, Syntax } from "./syntax.js";

const INFIX = /^(?:\W+|and|or)$/;

function printCallSyntax({ name, args, distinct }: CallSyntax): string {
  const printed = args.map(printSyntax);
  if (printed.length === 2 && INFIX.test(name)) return `(${printed.join(` ${name.toUpperCase()} `)})`;
  return `${name}(${distinct ? "DISTINCT " : ""}${printed.join(", ")})`;
}

/** An expression as it was written, for people to read. */
export function printSyntax(syntax: Syntax): string {
  switch (syntax.kind) {
    case "name":
      return syntax.path.map(quoteIfNeeded).join(".");
    case "star":
      return [...syntax.path.map(quoteIfNeeded), "*"].join(".");
    case "value":
      return printExpression(literal(syntax.type, syntax.value), "UTC");
    case "time":
      return `${typeName(syntax.type).toUpperCase()} '${syntax.text}'`;
    case "call":
      return printCallSyntax(syntax);
    case "subquery":
      return syntax.text;
    case "cast":
      return `${syntax.isTry ? "TRY_CAST" : "CAST"}(${printSyntax(syntax.child)} AS ${typeName(syntax.type).toUpperCase()})`;
    case "member":
      return `${printSyntax(syntax.child)}.${quoteIfNeeded(syntax.name)}`;
    case "update": {
      const field = syntax.path.join(".");
      const change = syntax.value ? `withField(${field}, ${printSyntax(syntax.value)})` : `dropFields(${field})`;
      return `${printSyntax(syntax.child)}.${change}`;
    }
    case "alias":
      return `${printSyntax(syntax.child)} AS ${quoteIfNeeded(syntax.name)}`;
    case "aliases":
      return `${printSyntax(syntax.child)} AS (${syntax.names.map(quoteIfNeeded).join(", ")})`;
    case "lambda":
      return `(${syntax.params.join(", ")}) -> ${printSyntax(syntax.body)}`;
    case "over": {
      const { partitionBy, orderBy } = syntax.window;
      const clause = (words: string, keys: readonly Syntax[]): string[] =>
        keys.length === 0 ? [] : [`${words} ${keys.map(printSyntax).join(", ")}`];
      const clauses = [...clause("PARTITION BY", partitionBy), ...clause("ORDER BY", orderBy)];
      return `${printSyntax(syntax.child)} OVER (${clauses.join(" ")})`;
    }
    case "order":
      return `${printSyntax(syntax.child)} ${syntax.descending ? "DESC" : "ASC"} NULLS ${syntax.nullsFirst ? "FIRST" : "LAST"}`;
    case "resolved":
      return printExpression(syntax.expression, "UTC");
  }
}
