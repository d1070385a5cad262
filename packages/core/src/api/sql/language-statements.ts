// Loaded by the first statement about a variable or a function, and by the first script.

import type { Plan } from "../../plan/plan.js";
import type { Syntax } from "../../plan/syntax.js";
import type { ExecuteImmediate, LanguageStatement } from "../../sql/language-statement.js";
import type { Parameters } from "../../sql/parser.js";
import { MillraceError } from "../../types/errors.js";
import { Tokens } from "../../types/tokens.js";
import { typeName } from "../../types/type-text.js";
import type { Session } from "../session.js";
import type { StatementOptions } from "./query-plan.js";
import { runFunctionStatement } from "./routines.js";
import { runText } from "./run-sql.js";
import { Script } from "./script.js";
import { assign, evaluate, runVariableStatement, targetsOf } from "./variables.js";

/** The marker that a value of USING is for: its alias, or the name of the variable that it is. */
function markerName(syntax: Syntax): string | undefined {
  return syntax.kind === "alias" ? syntax.name : syntax.kind === "name" ? syntax.path.at(-1) : undefined;
}

async function executeImmediate(
  session: Session,
  { text, into, using }: ExecuteImmediate,
  action: StatementOptions,
): Promise<Plan | undefined> {
  const { state } = session;
  const { signal, enclosing = [] } = action;
  if (enclosing.includes("EXECUTE IMMEDIATE"))
    throw new MillraceError("NESTED_EXECUTE_IMMEDIATE", "EXECUTE IMMEDIATE cannot run another.");
  const targets = targetsOf(state, into, action);
  const [query, ...values] = await evaluate(state, [text, ...using], action);
  if (query.type.kind !== "string") {
    throw new MillraceError(
      "INVALID_EXPR_TYPE_FOR_QUERY_EXECUTE_IMMEDIATE",
      `the statement is ${typeName(query.type)}, not a string.`,
    );
  }
  if (query.value === null) throw new MillraceError("NULL_QUERY_STRING_EXECUTE_IMMEDIATE", "the statement is null.");
  const list = values.map(({ type, value }): Syntax => ({ kind: "value", type, value }));
  const named = new Map(using.map(({ syntax }, index) => [markerName(syntax) ?? "", list[index]]));
  const tokens = new Tokens(String(query.value));
  while (tokens.peek().kind !== "end" && !tokens.sees("?")) tokens.next();
  // As in Spark, the statement does not see the variables of a script around it.
  const inner = { signal, enclosing: [...enclosing, "EXECUTE IMMEDIATE"] };
  const plan = await runText(session, String(query.value), tokens.sees("?") ? list : named, inner);
  if (targets.length === 0) return plan;
  if (plan === undefined)
    throw new MillraceError("INVALID_STATEMENT_FOR_EXECUTE_INTO", "INTO needs a statement that gives rows.");
  await assign(state, targets, plan, action);
  return undefined;
}

/** Carries out the statement, and gives its rows if it has any. */
export async function runLanguageStatement(
  session: Session,
  statement: LanguageStatement,
  parameters: Parameters,
  action: StatementOptions,
): Promise<Plan | undefined> {
  switch (statement.kind) {
    case "executeImmediate":
      return executeImmediate(session, statement, action);
    case "script": {
      if (!("get" in parameters) && parameters.length > 0) {
        throw new MillraceError("UNSUPPORTED_FEATURE", "a script takes :name markers, not ? markers.");
      }
      const script = new Script(session.state, (range, own) =>
        runText(session, statement.source, parameters, own, range),
      );
      await script.run([statement.block], action);
      return script.result;
    }
    case "declare":
    case "setVariables":
    case "dropVariable":
      await runVariableStatement(session.state, statement, action);
      return undefined;
    default:
      return runFunctionStatement(session.state, statement, action);
  }
}
