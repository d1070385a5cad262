import type { ArrayType, SimpleType } from "../../types/data-type.js";
import type { ColumnOrName } from "./basic.js";
import { builtIn, gives, ONE, TWO, takes } from "./declare.js";

const FLOAT = gives<"float">();
const VECTOR = gives<ArrayType<SimpleType<"float">>>();
/** The degree is a column of the type float. */
const AND_DEGREE = takes<[vector: ColumnOrName, degree?: ColumnOrName]>();

export const vector_inner_product = builtIn("vector_inner_product", TWO, FLOAT);
export const vector_cosine_similarity = builtIn("vector_cosine_similarity", TWO, FLOAT);
export const vector_l2_distance = builtIn("vector_l2_distance", TWO, FLOAT);
export const vector_norm = builtIn("vector_norm", AND_DEGREE, FLOAT);
export const vector_normalize = builtIn("vector_normalize", AND_DEGREE, VECTOR);
export const vector_sum = builtIn("vector_sum", ONE, VECTOR);
export const vector_avg = builtIn("vector_avg", ONE, VECTOR);
