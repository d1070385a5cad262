// `replaceWhere: process.env.DAY` means "this day only", and becomes "everything" when the variable is not set.
// Programs may rely on undefined meaning unset, so it still does, but an overwrite says so before it removes a row.
import type { Context } from "../../connector/context.js";

/** The options whose absence lets an overwrite remove more, and what then happens. */
const WITHOUT = {
  replaceWhere: "is not limited by a condition",
  partitionOverwriteMode: "is not limited to the partitions that get rows",
  txnAppId: "runs even if it has run before",
  txnVersion: "runs even if it has run before",
  truncate: "may drop the table and make it anew",
  currentSchema: "replaces the first table of that name on the server's own search path",
  database: "goes to the database that the URL or the environment names",
  url: "goes to the server that the other options or the environment name",
};

/** The names, in lower case, that have no value once `given` has been laid over the earlier options. */
export function unsetNames(earlier: readonly string[], given: object): string[] {
  const unset = new Set(earlier);
  for (const [name, value] of Object.entries(given)) {
    if (value === undefined || value === null) unset.add(name.toLowerCase());
    else unset.delete(name.toLowerCase());
  }
  return [...unset];
}

/** Called before an overwrite begins, so a handler that throws stops the write. */
export function warnOfUnsetOptions(unset: readonly string[], { warn }: Pick<Context, "warn">): void {
  for (const [name, effect] of Object.entries(WITHOUT)) {
    if (!unset.includes(name.toLowerCase())) continue;
    const message = `The option ${name} was given without a value, so this overwrite ${effect}. Give it a value, or leave it out if that is what you mean.`;
    warn({ code: "OPTION_WITHOUT_VALUE", message });
  }
}
