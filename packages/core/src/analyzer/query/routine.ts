// A call of a SQL function is replaced by the function's body, with the arguments in place of the parameters.
import { isVolatile } from "../../functions/evaluate.js";
import { castMode, castNode } from "../../functions/resolve-call.js";
import type { Expression } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import { printExpression } from "../../plan/print-expression.js";
import type { CallSyntax, Syntax } from "../../plan/syntax.js";
import type { CreateFunction } from "../../sql/language-statement.js";
import { arrangedArguments } from "../../sql/named-arguments.js";
import { sameName } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import { Correlation } from "../correlation.js";
import { alias } from "../projections.js";
import { coerce, resolveExpression } from "../resolve-expression.js";
import { resolveMember } from "../resolve-name.js";
import type { NameSource, Scope } from "../scope.js";
import { projectPlan, renamed } from "../select.js";
import type { Routine } from "../session-names.js";
import { analyzeQuery } from "./analyze-query.js";
import { inQuery, oneRow, type QueryContext, queryScope } from "./context.js";

/** What the body's own names are resolved with. */
export interface RoutineHome {
  readonly context: QueryContext;
  within<Result>(analyze: () => Result): Result;
}

/** To a table function's body, the parameters are the names around it. Their values belong to the caller's query. */
class Arguments extends Correlation {
  constructor(
    scope: Scope,
    private readonly named: NameSource,
  ) {
    super(scope);
  }

  override find(path: readonly string[]): Expression | undefined {
    return this.named(path);
  }

  override lift(aggregate: Expression): Expression {
    return aggregate;
  }
}

/** A function that is written in SQL. `title` is its name in the names of columns. */
export class SqlRoutine implements Routine {
  constructor(
    private readonly definition: CreateFunction,
    private readonly title: string,
    private readonly home: RoutineHome,
  ) {}

  scalar(call: CallSyntax, scope: Scope): Expression {
    const { body } = this.definition;
    if (!("value" in body))
      throw new MillraceError("NOT_A_SCALAR_FUNCTION", `${call.name} gives a table.`, { hint: "Call it in FROM." });
    if (call.distinct || call.filter || call.withinGroup || call.ignoreNulls !== undefined) {
      throw new MillraceError(
        "INVALID_SQL_SYNTAX",
        `${call.name} is no aggregate, and takes no DISTINCT, FILTER or the like.`,
      );
    }
    const { settings } = scope;
    const args = this.argumentsOf(call, scope);
    // The caller's lambdas keep their levels, and lose their names.
    const variables = scope.variables?.map(({ node }) => ({ name: "", node }));
    const own: Scope = { columns: [], settings, variables, aliases: this.namesFor(args, scope) };
    const value = this.home.within(() =>
      resolveExpression(body.value, scope.subquery ? inQuery(own, this.home.context) : own),
    );
    const label = `${this.title}(${args.map((arg) => printExpression(arg, settings.timeZone)).join(", ")})`;
    // The cast keeps a body that is only a parameter from passing for the caller's column.
    const type = body.type ?? value.type;
    const result =
      value.kind === "attribute" ? castNode(value, type, castMode(settings), true) : coerce(value, type, settings);
    return { ...result, label };
  }

  table(call: CallSyntax, context: QueryContext): Plan {
    const { body, name } = this.definition;
    if (!("query" in body))
      throw new MillraceError("NOT_A_TABLE_FUNCTION", `${call.name} gives one value, not a table.`);
    const scope = queryScope(oneRow(), context);
    const outer = new Arguments(scope, this.namesFor(this.argumentsOf(call, scope), scope));
    const plan = this.home.within(() => analyzeQuery(body.query, { ...this.home.context, outer }));
    const { columns = plan.output } = body;
    if (columns.length !== plan.output.length) {
      throw new MillraceError(
        "USER_DEFINED_FUNCTIONS",
        `${call.name} declares ${columns.length} columns, and its query has ${plan.output.length}.`,
      );
    }
    const selection = columns.map((column, index) =>
      renamed(coerce(plan.output[index], column.type, context.settings), column.name),
    );
    return alias(projectPlan(plan, selection), name.slice(-1));
  }

  private argumentsOf(call: CallSyntax, scope: Scope): Expression[] {
    const { settings } = scope;
    const { parameters } = this.definition;
    return arrangedArguments(call, parameters).map((given, index) => {
      const { type, initial } = parameters[index];
      const value = given
        ? resolveExpression(given, scope)
        : this.home.within(() => resolveExpression(initial as Syntax, { columns: [], settings }));
      return coerce(value, type, settings);
    });
  }

  private namesFor(args: readonly Expression[], { settings }: Scope): NameSource {
    const { parameters, name } = this.definition;
    const used = new Set<number>();
    const placeOf = (written: string | undefined): number =>
      parameters.findIndex((own) => written !== undefined && sameName(own.name, written, settings.caseSensitive));
    return (path) => {
      const isQualified = sameName(path[0], name[name.length - 1], false) && placeOf(path[1]) >= 0;
      const [first, ...members] = isQualified ? path.slice(1) : path;
      const place = placeOf(first);
      if (place < 0) return undefined;
      if (used.has(place) && isVolatile(args[place])) {
        throw new MillraceError(
          "UNSUPPORTED_FEATURE",
          `${this.title} uses "${first}" twice, so its argument cannot be random.`,
          {
            hint: "Select the argument in a subquery first.",
          },
        );
      }
      used.add(place);
      return members.reduce((parent, member) => resolveMember(parent, member, settings), args[place]);
    };
  }
}
