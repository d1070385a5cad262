import { builtIn, gives, NONE } from "./declare.js";

const NAME = gives<"string", false>();

/** The account that runs the process, or on Spark the cluster's user: `orders.withColumn("by", current_user())`. */
export const current_user = builtIn("current_user", NONE, NAME);
export const session_user = builtIn("session_user", NONE, NAME);
export const user = builtIn("user", NONE, NAME);
