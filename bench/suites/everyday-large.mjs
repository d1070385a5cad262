// The main job on ten times the rows of the everyday data sets. Polars holds all rows in memory, and is left out.
import { everydayCases } from "../everyday-cases.mjs";
import { LARGE_MAIN_JOB } from "../everyday-jobs.mjs";

export default function cases() {
  return everydayCases([{ ...LARGE_MAIN_JOB, polars: null }]);
}
