// Arguments that are given as `name => value`.
import type { CallSyntax, Syntax } from "../plan/syntax.js";
import { STRING } from "../types/data-type.js";
import { MillraceError } from "../types/errors.js";
import { suggest } from "../types/suggest.js";

export interface NamedParameter {
  readonly name: string;
  readonly initial?: Syntax | undefined;
}

function textParameter(name: string, value: string | null): NamedParameter {
  return { name, initial: { kind: "value", type: STRING, value } };
}

/** As in Spark, few built-in functions have names for their parameters. */
function builtInParameters(name: string): NamedParameter[] | undefined {
  if (/^(pos)?explode(_outer)?$/i.test(name)) return [{ name: "collection" }];
  if (/^inline(_outer)?$/i.test(name)) return [{ name: "input" }];
  if (name.toLowerCase() !== "mask") return undefined;
  const masks = { upperChar: "X", lowerChar: "x", digitChar: "n", otherChar: null };
  return [{ name: "str" }, ...Object.entries(masks).map(([own, value]) => textParameter(own, value))];
}

/** A call's arguments in the order of the parameters, with `undefined` where a parameter's default applies. */
export function arrangedArguments(
  { name, args, argNames = [] }: CallSyntax,
  parameters: readonly NamedParameter[],
): (Syntax | undefined)[] {
  const refuse = (code: string, reason: string, hint?: string): MillraceError =>
    new MillraceError(code, `${name} ${reason}`, { hint });
  if (args.length > parameters.length)
    throw refuse("WRONG_NUM_ARGS", `takes ${parameters.length} arguments, not ${args.length}.`);
  const arranged: (Syntax | undefined)[] = parameters.map(() => undefined);
  for (const [index, arg] of args.entries()) {
    const written = argNames[index];
    if (written === undefined && argNames[index - 1] !== undefined) {
      throw refuse("UNEXPECTED_POSITIONAL_ARGUMENT", "has an argument without a name after one with a name.");
    }
    const place =
      written === undefined ? index : parameters.findIndex((own) => own.name.toLowerCase() === written.toLowerCase());
    if (place < 0) {
      throw refuse(
        "UNRECOGNIZED_PARAMETER_NAME",
        `has no parameter "${written}".`,
        suggest(
          String(written),
          parameters.map((own) => own.name),
        ),
      );
    }
    if (arranged[place] !== undefined)
      throw refuse("DUPLICATE_ROUTINE_PARAMETER_ASSIGNMENT", `is given "${written}" twice.`);
    arranged[place] = arg;
  }
  const missing = parameters.find((own, index) => arranged[index] === undefined && own.initial === undefined);
  if (missing === undefined) return arranged;
  throw refuse(
    argNames.length > 0 ? "REQUIRED_PARAMETER_NOT_FOUND" : "WRONG_NUM_ARGS",
    `needs a value for "${missing.name}".`,
  );
}

/** Puts the named arguments of a built-in function in their places. Any other call is given back as it is. */
export function withBuiltInOrder(call: CallSyntax): CallSyntax {
  const parameters = call.argNames && builtInParameters(call.name);
  if (parameters === undefined) return call;
  const args = arrangedArguments(call, parameters).map((arg, index) => arg ?? (parameters[index].initial as Syntax));
  return { ...call, args, argNames: undefined };
}

/** Refuses named arguments that no function has taken. */
export function checkPositional({ name, argNames }: CallSyntax): void {
  if (argNames === undefined) return;
  throw new MillraceError("NAMED_PARAMETERS_NOT_SUPPORTED", `${name} takes no named arguments.`, {
    hint: "Give them by position.",
  });
}
