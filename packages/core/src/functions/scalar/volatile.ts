// Functions whose results depend on the task or on chance, and not only on their arguments.

import { isAbsolute } from "node:path";
import { pathToFileURL } from "node:url";
import { constantVector, type Value } from "../../columns/values.js";
import { fixedVector } from "../../columns/vector.js";
import { wordsOf } from "../../columns/words.js";
import { type Call, type Expression, literal } from "../../plan/expression.js";
import { DOUBLE, INT, isNumeric, LONG, STRING } from "../../types/data-type.js";
import { commonTypes } from "../coercion.js";
import { derived, literalValue, type Shape, scalar } from "../define.js";
import type { Builder, Family, FunctionDefinition, Kernel } from "../definition.js";
import type { Task } from "../frame.js";
import { ARRAY, type Parameter } from "../parameters.js";
import { invalidParameter } from "../row-failures.js";
import { rowKernel } from "../row-kernel.js";
import { checkTextLength } from "../string/build-bytes.js";
import { XorShift } from "./xorshift.js";

const ALPHANUMERIC = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

let ownTask: Task | undefined;

/** Outside a scan's pipeline there is no task, and each thread counts as one. */
function threadTask(): Task {
  ownTask ??= { partition: process.getBuiltinModule("node:worker_threads").threadId, file: "" };
  return ownTask;
}

const SEED: Parameter = ({ kind }) => (kind === "int" || kind === "long" || kind === "void" ? LONG : undefined);

/** A kernel for each task, made when the task first calls. */
function perTask(start: (task: Task) => Kernel): Kernel {
  const kernels = new WeakMap<Task, Kernel>();
  return (args, length, task = threadTask()) => {
    const kernel = kernels.get(task) ?? start(task);
    kernels.set(task, kernel);
    return kernel(args, length);
  };
}

/** The last argument is the seed. One that is left out is drawn when the call is written, as in Spark. */
function random(names: string, shape: Shape, kernel: (source: XorShift, call: Call) => Kernel): FunctionDefinition {
  const count = shape.args.length;
  const drawSeed = (): Expression => ({ ...literal(LONG, BigInt(Math.floor(Math.random() * 2 ** 53))), label: "" });
  return scalar(names, {
    nullable: false,
    ...shape,
    arity: [count - 1, count],
    constants: [...(shape.constants ?? []), count - 1],
    complete: (args) => (args.length < count ? [...args, drawSeed()] : args),
    isVolatile: true,
    takesNull: true,
    kernel: (call) =>
      perTask(({ partition }) =>
        kernel(new XorShift(((literalValue(call.args.at(-1)) as bigint) ?? 0n) + BigInt(partition)), call),
      ),
  });
}

function doubles(next: () => number): Kernel {
  return (_, length) => fixedVector(DOUBLE, length, null, new Float64Array(length).map(next));
}

function uuid(source: XorShift): string {
  const digit = (mark: string): string => (mark === "x" ? source.nextBits(4) : 8 + source.nextBits(2)).toString(16);
  return "xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx".replace(/[xy]/g, digit);
}

function randomText(source: XorShift, length: number | null): string {
  if (length !== null && length < 0) throw invalidParameter("randstr", "the length must not be negative.");
  checkTextLength(length ?? 0);
  const text = Buffer.alloc(length ?? 0);
  for (let at = 0; at < text.length; at++)
    text[at] = ALPHANUMERIC.charCodeAt(Math.abs(source.nextBits(32) % ALPHANUMERIC.length));
  return text.toString("latin1");
}

function shuffled(source: XorShift, items: readonly Value[]): Value[] {
  const result = [...items];
  for (let i = result.length - 1; i > 0; i--) {
    const other = Math.floor(source.nextDouble() * (i + 1));
    [result[i], result[other]] = [result[other], result[i]];
  }
  return result;
}

function uniform([min, max, ...seed]: readonly Expression[], build: Builder): Expression | undefined {
  const type = commonTypes([min, max], build.settings)?.[0];
  if (type === undefined || !isNumeric(type)) return undefined;
  const [low, high] = [min, max].map((end) => build.cast(end, DOUBLE));
  const drawn = build.call("+", low, build.call("*", build.call("-", high, low), build.call("rand", ...seed)));
  return { ...build.cast(drawn, type), nullable: min.nullable || max.nullable };
}

/** The partition is in the bits from the 34th up. */
function increasingIds({ partition }: Task): Kernel {
  let next = 0;
  return (_, length) => {
    const ids = new BigInt64Array(length);
    const words = wordsOf(ids);
    for (let row = 0; row < length; row++, next++) {
      words[2 * row] = next;
      words[2 * row + 1] = 2 * partition + Math.floor(next / 2 ** 32);
    }
    return fixedVector(LONG, length, null, ids);
  };
}

function fileUri(path: string): string {
  return isAbsolute(path) ? pathToFileURL(path).href : path;
}

const OF_TASK = { args: [], isVolatile: true } as const;

export const VOLATILE: Family = () => [
  random("rand random", { args: [SEED], type: DOUBLE }, (source) => doubles(() => source.nextDouble())),
  random("randn", { args: [SEED], type: DOUBLE }, (source) => doubles(() => source.nextGaussian())),
  random("uuid", { args: [SEED], type: STRING }, (source, call) => rowKernel(call, () => uuid(source), true)),
  random("randstr", { args: [INT, SEED], constants: [0], type: STRING }, (source, call) =>
    rowKernel(call, (length: number | null) => randomText(source, length), true),
  ),
  random("shuffle", { args: [ARRAY, SEED], type: "first", nullable: ([list]) => list.nullable }, (source, call) =>
    rowKernel(call, (items: Value[]) => shuffled(source, items)),
  ),
  derived("uniform", [2, 3], uniform, { constants: [0, 1] }),
  scalar("monotonically_increasing_id", { ...OF_TASK, type: LONG, kernel: () => perTask(increasingIds) }),
  scalar("spark_partition_id", {
    ...OF_TASK,
    type: INT,
    kernel: () => (_, length, task) => constantVector(INT, task?.partition ?? 0, length),
  }),
  scalar("input_file_name", {
    ...OF_TASK,
    type: STRING,
    kernel: () => (_, length, task) => constantVector(STRING, fileUri(task?.file ?? ""), length),
  }),
];
