import { Column, type Operand } from "../column.js";
import type { Derived } from "../column-typing.js";
import type { ColumnOrName } from "./basic.js";
import { type ArgumentTyping, builtIn, gives, inputSyntax, NONE, SAME, takes, valueSyntax } from "./declare.js";

export const row_number = builtIn("row_number", NONE, gives<"int", false>());
export const rank = builtIn("rank", NONE, gives<"int", false>());
export const dense_rank = builtIn("dense_rank", NONE, gives<"int", false>());
export const percent_rank = builtIn("percent_rank", NONE, gives<"double", false>());
export const cume_dist = builtIn("cume_dist", NONE, gives<"double", false>());
export const ntile = builtIn("ntile", takes<[buckets: number]>(), gives<"int", false>());

type OtherRow<Given> = Column<Derived<"first", true, [ArgumentTyping<Given>]>>;

function neighbour(
  name: string,
): <const Given extends ColumnOrName>(
  column: Given,
  offset?: number,
  fallback?: Operand,
  ignoreNulls?: boolean,
) => OtherRow<Given> {
  return (column, offset = 1, fallback = null, ignoreNulls = false) =>
    new Column({
      kind: "call",
      name,
      args: [inputSyntax(column), valueSyntax(offset), valueSyntax(fallback)],
      ignoreNulls,
    });
}

export const lag = neighbour("lag");
export const lead = neighbour("lead");

/** The value in the frame's row `n`, counted from 1. */
export function nth_value<const Given extends ColumnOrName>(
  column: Given,
  n: number,
  ignoreNulls = false,
): OtherRow<Given> {
  return new Column({ kind: "call", name: "nth_value", args: [inputSyntax(column), valueSyntax(n)], ignoreNulls });
}

/** How much a counter has grown since its last reading, or null after a reset: `counter_diff("requests").over(byTime)`. */
export const counter_diff = builtIn("counter_diff", takes<[value: ColumnOrName, startTime?: ColumnOrName]>(), SAME);
