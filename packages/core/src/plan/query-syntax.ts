import type { Plan } from "./plan.js";
import type { CallSyntax, Syntax, WindowSyntax } from "./syntax.js";

/** A table, a view or a file, such as `orders` or ``parquet.`out/orders` ``. */
export interface TableName {
  readonly kind: "table";
  readonly path: readonly string[];
  /** Where it is to be loaded from, if not from `path`. */
  readonly source?: readonly string[];
  /** Options for loading it, such as `versionAsOf`. The expressions use no column. */
  readonly options?: Readonly<Record<string, Syntax>> | undefined;
  /** A DataFrame that was given as a parameter, in place of a name. */
  readonly plan?: Plan;
  /** The name of a function that is called. One that is written in SQL must be loaded too. */
  readonly isFunction?: boolean;
}

export interface HintSyntax {
  readonly name: string;
  readonly args: readonly Syntax[];
}

/** One item of GROUP BY. Each of `groups` is one key or several in parentheses. */
export type GroupingItem =
  | { readonly kind: "keys"; readonly keys: readonly Syntax[] }
  | { readonly kind: "rollup" | "cube"; readonly groups: readonly (readonly Syntax[])[] }
  /** `keys` are those of `GROUP BY a, b GROUPING SETS (…)`. */
  | { readonly kind: "sets"; readonly items: readonly GroupingItem[]; readonly keys?: readonly Syntax[] };

export interface SelectSyntax {
  readonly kind: "select";
  readonly hints: readonly HintSyntax[];
  readonly isDistinct: boolean;
  readonly list: readonly Syntax[];
  readonly from: QuerySyntax | undefined;
  readonly where: Syntax | undefined;
  readonly groupBy: readonly GroupingItem[] | undefined;
  readonly having: Syntax | undefined;
  readonly windows: readonly NamedWindow[];
  readonly qualify: Syntax | undefined;
  /** For `|> AGGREGATE`: how many of the list's last items must hold an aggregate. */
  readonly aggregateCount?: number;
}

export interface NamedWindow {
  readonly name: string;
  readonly window: WindowSyntax;
}

/** The clauses that may follow any query. */
export interface ArrangedSyntax {
  readonly kind: "arranged";
  readonly child: QuerySyntax;
  readonly distributeBy: readonly Syntax[] | undefined;
  readonly sort: { readonly keys: readonly Syntax[]; readonly isGlobal: boolean } | undefined;
  readonly limit: Syntax | undefined;
  readonly offset: Syntax | undefined;
}

export interface AliasSyntax {
  readonly kind: "alias";
  readonly child: QuerySyntax;
  /** A subquery in FROM may have none. */
  readonly name: string | undefined;
  readonly columns: readonly string[] | undefined;
}

/** A table of WITH. */
export interface CommonTable extends AliasSyntax {
  readonly name: string;
  /** Present under WITH RECURSIVE, where the table may refer to itself. */
  readonly recursion?: { readonly maxLevel: number | undefined } | undefined;
}

export interface JoinSyntax {
  readonly kind: "join";
  readonly type: "inner" | "left" | "right" | "full" | "semi" | "anti";
  readonly left: QuerySyntax;
  readonly right: QuerySyntax;
  /** Whether the right side may use the left's columns. */
  readonly isLateral: boolean;
  readonly on?: Syntax;
  readonly using?: readonly string[] | "natural";
}

export interface LateralViewSyntax {
  readonly kind: "lateralView";
  readonly child: QuerySyntax | undefined;
  readonly call: CallSyntax;
  readonly isOuter: boolean;
  readonly name: string | undefined;
  readonly columns: readonly string[] | undefined;
}

export interface PivotSyntax {
  readonly kind: "pivot";
  readonly child: QuerySyntax;
  readonly aggregates: readonly Syntax[];
  readonly columns: readonly Syntax[];
  readonly values: readonly Syntax[];
}

export interface UnpivotSyntax {
  readonly kind: "unpivot";
  readonly child: QuerySyntax;
  readonly includesNulls: boolean;
  readonly valueNames: readonly string[];
  readonly variableName: string;
  /** Each gives one row, with a column for each of `valueNames`. */
  readonly groups: readonly { readonly columns: readonly Syntax[]; readonly name: string | undefined }[];
}

export interface SetOperationSyntax {
  readonly kind: "setOperation";
  readonly operation: "union" | "intersect" | "except";
  readonly keepsDuplicates: boolean;
  readonly left: QuerySyntax;
  readonly right: QuerySyntax;
}

/** A query or a part of its FROM clause, as it was written in SQL. */
export type QuerySyntax =
  | TableName
  | SelectSyntax
  | ArrangedSyntax
  | AliasSyntax
  | JoinSyntax
  | LateralViewSyntax
  | PivotSyntax
  | UnpivotSyntax
  | SetOperationSyntax
  | { readonly kind: "with"; readonly tables: readonly CommonTable[]; readonly child: QuerySyntax }
  /** `|> SET name = value`. */
  | { readonly kind: "assign"; readonly child: QuerySyntax; readonly name: string; readonly value: Syntax }
  | { readonly kind: "values"; readonly rows: readonly Syntax[]; readonly columns: readonly string[] | undefined }
  | { readonly kind: "function"; readonly call: CallSyntax }
  | { readonly kind: "sample"; readonly child: QuerySyntax; readonly fraction: number; readonly seed?: bigint };

/** A whole query, with every table name in it, so that the tables can be loaded before it is analysed. */
export interface ParsedQuery {
  readonly query: QuerySyntax;
  readonly tables: readonly TableName[];
}
