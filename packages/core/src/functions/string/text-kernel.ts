// Calls the string kernels, in `assembly/functions/`.

import { type Arena, type Kernels, withArena } from "@millrace/kernels";
import { copyResult } from "../../columns/batch-memory.js";
import { asBuilder, newColumn, stageColumn, viewColumn } from "../../columns/kernel-column.js";
import { asBytes } from "../../columns/layouts.js";
import { checkGrowth, checkTime } from "../../columns/slice-budget.js";
import { checkOffsetRange } from "../../columns/take.js";
import { vectorFromValues } from "../../columns/values.js";
import { type BytesVector, bytesVector, type FlatVector } from "../../columns/vector.js";
import { wordsOf } from "../../columns/words.js";
import type { Call, Expression } from "../../plan/expression.js";
import { BINARY, type DataType } from "../../types/data-type.js";
import type { Kernel } from "../definition.js";
import { allPresent } from "../row-failures.js";
import { usedBytes } from "./build-bytes.js";

/** The address of an argument as a column. A literal is staged as one row, which the kernels take for a constant. */
export function stageArgument(arena: Arena, vector: FlatVector, expression?: Expression): number {
  return stageColumn(
    arena,
    expression?.kind === "literal" ? { ...vector, length: Math.min(1, vector.length) } : vector,
  );
}

/** Runs kernels under the budget of the slice at hand. Their result may grow freely up to `inputBytes`. */
export function withinSlice<Result>(inputBytes: number, run: (arena: Arena) => Result): Result {
  const checkResultSize = (bytes: number): void => {
    checkGrowth(bytes - inputBytes);
    checkOffsetRange(bytes);
  };
  return withArena((arena) => arena.memory.withCallbacks({ checkTime, checkResultSize }, () => run(arena)));
}

/** A builder for strings that a kernel writes. */
export function newTextResult(arena: Arena): number {
  return asBuilder(arena, newColumn(arena, BINARY));
}

/** The strings that a kernel has written. */
export function textResult(arena: Arena, builder: number, type: DataType, validity: Uint8Array | null): BytesVector {
  const { offsets, data, length } = asBytes(viewColumn(arena.memory, builder, BINARY));
  const keptOffsets = wordsOf(copyResult(arena, offsets.byteOffset, offsets.byteLength));
  return bytesVector(type, length, validity, keptOffsets, copyResult(arena, data.byteOffset, data.length));
}

/**
 * A function that gives strings, and null wherever an argument is null. `write` gets the address of the result, the
 * number of rows, and the addresses of the arguments.
 */
export function textKernel(
  call: Call,
  write: (kernels: Kernels, result: number, length: number, args: number[]) => void,
): Kernel {
  return (args, length) =>
    withinSlice(usedBytes(asBytes(args[0])).length, (arena) => {
      const result = newTextResult(arena);
      write(
        arena.kernels,
        result,
        length,
        args.map((vector, index) => stageArgument(arena, vector, call.args[index])),
      );
      return textResult(arena, result, call.type, allPresent(args, length));
    });
}

/** Some strings as a column of bytes. */
export function piecesVector(pieces: readonly Uint8Array[]): BytesVector {
  return asBytes(vectorFromValues(BINARY, pieces));
}
