import type { CallSyntax } from "../../plan/syntax.js";
import { Column } from "../column.js";
import type { ColumnOrName } from "./basic.js";
import {
  BOOLEAN,
  builtIn,
  type Count,
  DOUBLE,
  gives,
  MANY,
  ONE,
  SAME,
  type Text,
  TWO,
  takes,
  UNTYPED,
} from "./declare.js";

export const count = builtIn("count", ONE, gives<"long", false>());
export const count_if = builtIn("count_if", ONE, gives<"long", false>());
export const sum = builtIn("sum", ONE, gives<"sum">());
export const try_sum = builtIn("try_sum", ONE, gives<"sum">());
export const avg = builtIn("avg", ONE, gives<"average">());
export const mean = builtIn("mean", ONE, gives<"average">());
export const try_avg = builtIn("try_avg", ONE, gives<"average">());
export const min = builtIn("min", ONE, SAME);
export const max = builtIn("max", ONE, SAME);
export const bit_and = builtIn("bit_and", ONE, SAME);
export const bit_or = builtIn("bit_or", ONE, SAME);
export const bit_xor = builtIn("bit_xor", ONE, SAME);

const MIN_BY_TAKES = takes<[column: ColumnOrName, order: ColumnOrName, count?: number]>();
export const min_by = builtIn("min_by", MIN_BY_TAKES, gives<"chosen">());
export const max_by = builtIn("max_by", MIN_BY_TAKES, gives<"chosen">());

const FIRST_TAKES = takes<[column: ColumnOrName, ignoreNulls?: Column | boolean]>();
export const first = builtIn("first", FIRST_TAKES, SAME);
export const last = builtIn("last", FIRST_TAKES, SAME);
export const first_value = builtIn("first_value", FIRST_TAKES, SAME);
export const last_value = builtIn("last_value", FIRST_TAKES, SAME);
export const any_value = builtIn("any_value", FIRST_TAKES, SAME);

export const bool_and = builtIn("bool_and", ONE, BOOLEAN);
export const every = builtIn("every", ONE, BOOLEAN);
export const bool_or = builtIn("bool_or", ONE, BOOLEAN);
export const any = builtIn("any", ONE, BOOLEAN);
export const some = builtIn("some", ONE, BOOLEAN);
export const stddev = builtIn("stddev", ONE, DOUBLE);
export const stddev_samp = builtIn("stddev_samp", ONE, DOUBLE);
export const stddev_pop = builtIn("stddev_pop", ONE, DOUBLE);
export const std = builtIn("std", ONE, DOUBLE);
export const variance = builtIn("variance", ONE, DOUBLE);
export const var_samp = builtIn("var_samp", ONE, DOUBLE);
export const var_pop = builtIn("var_pop", ONE, DOUBLE);
export const skewness = builtIn("skewness", ONE, DOUBLE);
export const kurtosis = builtIn("kurtosis", ONE, DOUBLE);
export const corr = builtIn("corr", TWO, DOUBLE);
export const covar_pop = builtIn("covar_pop", TWO, DOUBLE);
export const covar_samp = builtIn("covar_samp", TWO, DOUBLE);
export const regr_avgx = builtIn("regr_avgx", TWO, DOUBLE);
export const regr_avgy = builtIn("regr_avgy", TWO, DOUBLE);
export const regr_intercept = builtIn("regr_intercept", TWO, DOUBLE);
export const regr_r2 = builtIn("regr_r2", TWO, DOUBLE);
export const regr_slope = builtIn("regr_slope", TWO, DOUBLE);
export const regr_sxx = builtIn("regr_sxx", TWO, DOUBLE);
export const regr_sxy = builtIn("regr_sxy", TWO, DOUBLE);
export const regr_syy = builtIn("regr_syy", TWO, DOUBLE);
export const regr_count = builtIn("regr_count", TWO, gives<"long", false>());
export const collect_list = builtIn("collect_list", ONE, gives<"collected", false>());
export const array_agg = builtIn("array_agg", ONE, gives<"collected", false>());
export const collect_set = builtIn("collect_set", ONE, gives<"collected", false>());

const LISTAGG_TAKES = takes<[column: ColumnOrName, separator?: Text | Uint8Array]>(1);
export const listagg = builtIn("listagg", LISTAGG_TAKES, gives<"joined">());
export const string_agg = builtIn("string_agg", LISTAGG_TAKES, gives<"joined">());

export const mode = builtIn("mode", takes<[column: ColumnOrName, isDeterministic?: boolean]>(), SAME);
export const median = builtIn("median", ONE, UNTYPED);
export const percentile = builtIn(
  "percentile",
  takes<[column: ColumnOrName, fractions: Count | readonly number[], frequency?: Count]>(),
  UNTYPED,
);

const PERCENTILE_APPROX_TAKES = takes<[column: ColumnOrName, fractions: Count | readonly number[], accuracy?: Count]>();
export const percentile_approx = builtIn("percentile_approx", PERCENTILE_APPROX_TAKES, UNTYPED);
export const approx_percentile = builtIn("approx_percentile", PERCENTILE_APPROX_TAKES, UNTYPED);

const PERCENTILE_CONT_TAKES = takes<[column: ColumnOrName, fraction: Count]>();
export const percentile_cont = builtIn("percentile_cont", PERCENTILE_CONT_TAKES, UNTYPED);
export const percentile_disc = builtIn("percentile_disc", PERCENTILE_CONT_TAKES, UNTYPED);

export const approx_count_distinct = builtIn(
  "approx_count_distinct",
  takes<[column: ColumnOrName, relativeDeviation?: number]>(),
  gives<"long", false>(),
);
export const grouping = builtIn("grouping", ONE, gives<"byte", false>());
export const grouping_id = builtIn("grouping_id", MANY, gives<"long", false>());

function distinctly<Aggregate extends (...args: never[]) => Column>(aggregate: Aggregate): Aggregate {
  return ((...args) => new Column({ ...(aggregate(...args).syntax as CallSyntax), distinct: true })) as Aggregate;
}

export const count_distinct = distinctly(builtIn("count", MANY, gives<"long", false>()));
export const countDistinct = count_distinct;
export const sum_distinct = distinctly(sum);
export const listagg_distinct = distinctly(listagg);
export const string_agg_distinct = distinctly(string_agg);
/** At most `bins` structs of a center `x` and a height `y`: `histogram_numeric("price", 10)`. */
export const histogram_numeric = builtIn("histogram_numeric", takes<[column: ColumnOrName, bins: Count]>(), UNTYPED);
/** The distinct elements of all the arrays of a group: `collect_union("tags")`. */
export const collect_union = builtIn("collect_union", ONE, UNTYPED);
