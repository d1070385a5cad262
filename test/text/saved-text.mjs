import { join } from "node:path";
import { createSession } from "millrace";
import { tempFolder } from "../support/temp-folder.mjs";

/**
 * Reads `contents`, which is one file's or, by name, a folder's. The result has the rows, the warnings, or the error.
 * `format`, `schema` and `path` are for the test, and the rest are the reader's options.
 */
export async function attempt(contents, { format = "csv", schema, path, ...options } = {}) {
  const isOneFile = typeof contents === "string" || contents instanceof Uint8Array;
  const folder = tempFolder(isOneFile ? { [`data.${format}`]: contents } : contents);
  const warnings = [];
  const session = createSession({ onWarning: (warning) => warnings.push(warning) });
  try {
    const frame = await session.read.options(options).load(join(folder, path ?? ""), { format, schema });
    const rows = await frame.collect({ rows: "array", timestamp: "string" });
    return { rows, columns: frame.columns, types: frame.dtypes.map(([, type]) => type), warnings };
  } catch (error) {
    return { error, warnings };
  }
}

/** Every setting that a message suggests, in order, each as an object of one option. */
export function suggestionsOf(message) {
  const value = String.raw`"[^"]*"|true|false|\d+`;
  const setting = new RegExp(`(?:the option (\\w+)|(mode)) to ((?:${value})(?: or (?:${value}))*)`, "g");
  return [...message.matchAll(setting)].flatMap(([, name, mode, values]) =>
    [...values.matchAll(new RegExp(value, "g"))].map(([text]) => ({ [name ?? mode]: text.replace(/^"|"$/g, "") })),
  );
}
