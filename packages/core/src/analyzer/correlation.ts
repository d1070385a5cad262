import {
  type Attribute,
  attributesIn,
  type Expression,
  expressionKey,
  newAttribute,
  substitute,
} from "../plan/expression.js";
import type { Plan } from "../plan/plan.js";
import { printExpression } from "../plan/print-expression.js";
import { expressionsOf, nodesOf } from "../plan/traverse.js";
import { MillraceError } from "../types/errors.js";
import { resolveVariable } from "./call-arguments.js";
import { findName, hasQualifier } from "./resolve-name.js";
import type { Scope } from "./scope.js";

export function isParameter(expression: Expression): boolean {
  return "isParameter" in expression;
}

export function parametersIn(plan: Plan): Attribute[] {
  return nodesOf(plan).flatMap(expressionsOf).flatMap(attributesIn).filter(isParameter);
}

/** What a subquery takes from the query around it: inside, `parameters[i]` stands for `args[i]`. */
export class Correlation {
  parameters: Attribute[] = [];
  args: Expression[] = [];

  constructor(private readonly scope: Scope) {}

  find(path: readonly string[]): Expression | undefined {
    if (resolveVariable(path, this.scope) !== undefined) {
      throw new MillraceError(
        "UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY",
        "a subquery cannot use a lambda's parameter.",
        { column: path[0] },
      );
    }
    const found = findName(path, this.scope);
    return found && this.parameterFor(found);
  }

  /** The columns of the enclosing query's table that `table.*` means, under their own names. */
  columnsOf(table: readonly string[]): Attribute[] {
    const { columns, settings } = this.scope;
    const own = columns.filter((column) => hasQualifier(column, table, settings));
    return own.map((column) => ({ ...this.parameterFor(column), name: column.name }));
  }

  /** An aggregate of the outer query's columns is the outer query's own. */
  lift(aggregate: Expression): Expression {
    const columns = attributesIn(aggregate);
    if (!columns.some(isParameter)) return aggregate;
    if (columns.every(isParameter))
      return this.parameterFor(substitute(aggregate, bindings(this.parameters, this.args)));
    const reason = "an aggregate cannot mix a subquery's columns with those of the query around it.";
    throw new MillraceError("UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY", reason);
  }

  /** A column that occurs only inside a lifted aggregate is no parameter. */
  keepUsedBy(plan: Plan): void {
    const used = new Set(parametersIn(plan).map(({ id }) => id));
    if ([...used].some((id) => !this.parameters.some((own) => own.id === id))) {
      const reason = "a table of WITH that uses outer columns cannot be used in a deeper subquery.";
      throw new MillraceError("UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY", reason, {
        hint: "Define it in that subquery.",
      });
    }
    this.args = this.args.filter((_, index) => used.has(this.parameters[index].id));
    this.parameters = this.parameters.filter(({ id }) => used.has(id));
  }

  private parameterFor(arg: Expression): Attribute {
    const key = expressionKey(arg);
    const known = this.args.findIndex((other) => expressionKey(other) === key);
    if (known >= 0) return this.parameters[known];
    const name = `outer(${printExpression(arg, this.scope.settings.timeZone)})`;
    const parameter = { ...newAttribute({ name, type: arg.type, nullable: arg.nullable }), isParameter: true };
    this.parameters.push(parameter);
    this.args.push(arg);
    return parameter;
  }
}

export function bindings(columns: readonly Attribute[], values: readonly Expression[]): Map<number, Expression> {
  return new Map(columns.map(({ id }, index) => [id, values[index]]));
}
