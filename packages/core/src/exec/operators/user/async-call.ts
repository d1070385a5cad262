import type * as Arrow from "apache-arrow";
import { typeFromArrow } from "../../../columns/arrow/arrow-types.js";
import { vectorFromArrow } from "../../../columns/arrow/from-arrow.js";
import { arrowConverter } from "../../../columns/arrow/to-arrow.js";
import { concatVectors } from "../../../columns/concat.js";
import type { Vector } from "../../../columns/vector.js";
import type { Context } from "../../../connector/context.js";
import { expressionCompiler } from "../../../functions/evaluate.js";
import { argumentReader, resultVector } from "../../../functions/user/definitions.js";
import { guarded, guardedAsync, implementationOf, type UserCallable } from "../../../functions/user/run-user-code.js";
import { castColumn } from "../../../functions/user/to-batches.js";
import type { Attribute, Call } from "../../../plan/expression.js";
import type { UserFunction } from "../../../plan/user-code.js";
import { structType } from "../../../types/data-type.js";
import type { Settings } from "../../../types/settings.js";
import { evaluating, transformViews } from "../../pipeline/transforms.js";
import { View, type Views } from "../../pipeline/view.js";
import type { LaneContext } from "../../scheduler/lane-context.js";
import { callConcurrently, untilAborted } from "./call-concurrently.js";

export interface AsyncCallSpec {
  readonly input: readonly Attribute[];
  readonly call: Call;
}

type Compute = (args: readonly Vector[], length: number) => Promise<Vector>;

function forEachRow(user: UserFunction, { settings, signal }: Context): Compute {
  const call = implementationOf<UserCallable>(user);
  return async (args, length) => {
    const argsAt = argumentReader(user, args);
    const results = await callConcurrently(user, length, (row) => call(...argsAt(row)), signal);
    return guarded(user, () => resultVector(user, results, settings));
  };
}

/** From an Arrow Vector, or from an array or a typed array of values. */
function returnedColumn(user: UserFunction, returned: unknown, length: number, settings: Settings): Vector {
  const given = returned as Arrow.Vector | undefined;
  if (given?.length !== length) throw new Error(`it gave ${given?.length ?? "no"} values for ${length} rows.`);
  if (!Array.isArray(given.data)) return resultVector(user, Array.from(given), settings);
  const type = typeFromArrow({ name: user.name, type: given.type });
  const chunks = given.data.map((chunk) => vectorFromArrow(chunk, type));
  return castColumn(concatVectors(type, chunks), user, settings);
}

async function forEachBatch(user: UserFunction, { args }: Call, { settings, signal }: Context): Promise<Compute> {
  const call = implementationOf<UserCallable>(user);
  const { recordBatch } = await arrowConverter(
    structType(args.map(({ type }, i) => ({ name: `_${i}`, type, nullable: true }))),
  );
  return (columns, length) => {
    const batch = recordBatch({ length, columns });
    const vectors = columns.map((_, index) => batch.getChildAt(index));
    const column = guardedAsync(user, async () => returnedColumn(user, await call(...vectors), length, settings));
    return untilAborted(column, signal);
  };
}

/** Adds the call's result as a last column. */
export async function* asyncCallViews(
  views: Views,
  { input, call }: AsyncCallSpec,
  lane: LaneContext,
): AsyncGenerator<View> {
  const { context } = lane;
  const user = call.user as UserFunction;
  const evaluators = call.args.map(expressionCompiler(input, context.settings));
  const compute = user.form === "batch" ? await forEachBatch(user, call, context) : forEachRow(user, context);
  const addArgs = evaluating(call.args, (view) => view.beside(evaluators.map((evaluate) => evaluate(view))), lane);
  for await (const { length, sources, task, column } of transformViews(views, [addArgs], lane)) {
    const args = call.args.map((_, index) => column(input.length + index));
    yield new View(length, sources.slice(0, input.length), task).beside([await compute(args, length)]);
  }
}
