import { evaluateConstant, isConstant } from "../../functions/evaluate.js";
import { refuseSparkOnly } from "../../functions/unknown-function.js";
import type { Plan } from "../../plan/plan.js";
import type { LateralViewSyntax } from "../../plan/query-syntax.js";
import type { CallSyntax, Syntax } from "../../plan/syntax.js";
import { checkPositional } from "../../sql/named-arguments.js";
import { isNumeric, LONG } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import { explodePlan, isGenerator, resolveGenerator } from "../generator.js";
import { checkNoAggregate, range } from "../operators.js";
import { coerce, resolveExpression } from "../resolve-expression.js";
import { type MarkedProjection, reveal } from "../scope.js";
import { generated, passThrough, projectPlan } from "../select.js";
import { findRoutine } from "../session-names.js";
import { analyzeQuery } from "./analyze-query.js";
import { oneRow, type QueryContext, queryScope } from "./context.js";

function rangeArgument(syntax: Syntax, context: QueryContext): bigint {
  const { settings } = context;
  const given = resolveExpression(syntax, queryScope(oneRow(), context));
  if (!isConstant(given)) throw new MillraceError("NON_FOLDABLE_ARGUMENT", "range takes only constants.");
  const isNumber = isNumeric(given.type) || given.type.kind === "string";
  const value = isNumber ? evaluateConstant(coerce(given, LONG, settings), settings) : null;
  if (typeof value === "bigint") return value;
  throw new MillraceError("UNEXPECTED_INPUT_TYPE", "range takes only whole numbers.");
}

function rangeTable(args: readonly Syntax[], context: QueryContext): Plan {
  if (args.length < 1 || args.length > 4) {
    throw new MillraceError("WRONG_NUM_ARGS", `range takes 1 to 4 arguments, not ${args.length}.`);
  }
  const values = args.map((arg) => rangeArgument(arg, context));
  const [start, end, step = 1n, partitions] = values.length === 1 ? [0n, ...values] : values;
  if (step === 0n) throw new MillraceError("FAILED_FUNCTION_CALL", "a range's step cannot be 0.");
  return range(start, end, step, partitions === undefined ? undefined : Number(partitions));
}

/** The child's columns, and then the generator's. */
export function withGenerator(
  child: Plan,
  view: Omit<LateralViewSyntax, "kind" | "child">,
  context: QueryContext,
): Plan {
  const generator = resolveGenerator(view.call, queryScope(child, context), view.isOuter);
  checkNoAggregate([generator.collection]);
  const qualifier = view.name === undefined ? [] : [view.name];
  const added = generated(generator, view.columns).map(({ attribute, expression }) => ({
    attribute: { ...attribute, qualifier },
    expression,
  }));
  const exploded = explodePlan(reveal(child, [generator.collection]), generator);
  const projection: MarkedProjection = {
    ...projectPlan(exploded, [...child.output.map(passThrough), ...added]),
    role: "extension",
  };
  return projection;
}

export function tableFunction(call: CallSyntax, context: QueryContext): Plan {
  const routine = findRoutine(call.name, context.settings);
  if (routine !== undefined) return routine.table(call, context);
  checkPositional(call);
  if (call.name.toLowerCase() === "range") return rangeTable(call.args, context);
  if (isGenerator(call.name))
    return withGenerator(oneRow(), { call, isOuter: false, name: undefined, columns: undefined }, context);
  refuseSparkOnly(call.name);
  throw new MillraceError("UNRESOLVABLE_TABLE_VALUED_FUNCTION", `there is no table function "${call.name}".`, {
    hint: "There are range, explode, posexplode, inline, stack and json_tuple.",
  });
}

export function lateralView(view: LateralViewSyntax, context: QueryContext): Plan {
  if (!isGenerator(view.call.name)) {
    throw new MillraceError(
      "UNSUPPORTED_GENERATOR",
      `LATERAL VIEW needs a generator such as explode, not ${view.call.name}.`,
    );
  }
  return withGenerator(view.child === undefined ? oneRow() : analyzeQuery(view.child, context), view, context);
}
