// The error for a name that is none of our functions.

import { MillraceError } from "../types/errors.js";
import { suggestNear } from "../types/suggest.js";

/** The functions of Spark 4.3 that Millrace lacks. `npm run test:spark` holds the list to Spark's own. */
const ONLY_IN_SPARK = `
  approx_top_k approx_top_k_accumulate approx_top_k_combine approx_top_k_estimate collate collation collations
  count_min_sketch current_path current_time from_avro from_protobuf hll_sketch_agg hll_sketch_estimate hll_union
  hll_union_agg input_file_block_length input_file_block_start is_valid_variant is_variant_null java_method
  kll_merge_agg_bigint kll_merge_agg_double kll_merge_agg_float kll_sketch_agg_bigint kll_sketch_agg_double
  kll_sketch_agg_float kll_sketch_get_n_bigint kll_sketch_get_n_double kll_sketch_get_n_float
  kll_sketch_get_quantile_bigint kll_sketch_get_quantile_double kll_sketch_get_quantile_float
  kll_sketch_get_rank_bigint kll_sketch_get_rank_double kll_sketch_get_rank_float kll_sketch_merge_bigint
  kll_sketch_merge_double kll_sketch_merge_float kll_sketch_to_string_bigint kll_sketch_to_string_double
  kll_sketch_to_string_float localtime make_interval make_time measure parse_json python_worker_logs reflect
  schema_of_avro schema_of_variant schema_of_variant_agg sentences sql_keywords st_asbinary st_geogfromwkb
  st_geomfromwkb st_setsrid st_srid theta_difference theta_intersection theta_intersection_agg theta_sketch_agg
  theta_sketch_estimate theta_union theta_union_agg time time_diff time_from_micros time_from_millis time_from_seconds
  time_to_micros time_to_millis time_to_seconds time_trunc timestamp_nanos to_avro to_protobuf to_time
  to_variant_object try_make_interval try_parse_json try_reflect try_to_time try_variant_array_append try_variant_get
  try_variant_insert try_variant_set tuple_difference_double tuple_difference_integer tuple_difference_theta_double
  tuple_difference_theta_integer tuple_intersection_agg_double tuple_intersection_agg_integer
  tuple_intersection_double tuple_intersection_integer tuple_intersection_theta_double
  tuple_intersection_theta_integer tuple_sketch_agg_double tuple_sketch_agg_integer tuple_sketch_estimate_double
  tuple_sketch_estimate_integer tuple_sketch_summary_double tuple_sketch_summary_integer tuple_sketch_theta_double
  tuple_sketch_theta_integer tuple_union_agg_double tuple_union_agg_integer tuple_union_double tuple_union_integer
  tuple_union_theta_double tuple_union_theta_integer unix_nanos variant_array_append variant_delete variant_explode
  variant_explode_outer variant_get variant_insert variant_set variant_strip_nulls version
`;

/** The functions that the analyzer turns into plan nodes, and that the registry therefore lacks. */
const OF_ANALYZER = `
  row_number rank dense_rank percent_rank cume_dist ntile lag lead nth_value counter_diff grouping grouping_id
  explode explode_outer posexplode posexplode_outer inline inline_outer stack json_tuple
  current_catalog current_database current_schema
`;

function namesIn(list: string): string[] {
  return list.trim().split(/\s+/);
}

/** For the manual's list. */
export function sparkOnlyNames(): string[] {
  return namesIn(ONLY_IN_SPARK);
}

/** Throws UNSUPPORTED_FEATURE if the name is a function that Spark has and Millrace lacks. */
export function refuseSparkOnly(name: string): void {
  if (!namesIn(ONLY_IN_SPARK).includes(name.toLowerCase())) return;
  throw new MillraceError("UNSUPPORTED_FEATURE", `Spark's function ${name} is not supported.`, {
    hint: "Write it with other functions, or as a function of your own with udf or udaf.",
  });
}

/** The error for a name that Spark lacks too. `builtIns` are the names to suggest from. */
export function unknownFunction(name: string, builtIns: readonly string[]): MillraceError {
  const known = [...builtIns.filter((builtIn) => /^\w/.test(builtIn)), ...namesIn(OF_ANALYZER)];
  return new MillraceError("UNRESOLVED_ROUTINE", `there is no function "${name}".`, { hint: suggestNear(name, known) });
}
