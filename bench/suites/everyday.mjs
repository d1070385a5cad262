// The main job, conversions and queries, on three data sets and two versions of Node, against DuckDB and Polars.
import { everydayCases } from "../everyday-cases.mjs";
import { EVERYDAY_JOBS } from "../everyday-jobs.mjs";

export { summary } from "../everyday-cases.mjs";

export default function cases() {
  return everydayCases(EVERYDAY_JOBS);
}
