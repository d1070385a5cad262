import type { Expression } from "../plan/expression.js";
import { literal } from "../plan/expression.js";
import { STRING } from "../types/data-type.js";
import type { Settings } from "../types/settings.js";

/** What names mean in one session, beside columns and the user's JavaScript functions. */
export interface SessionNames {
  database: string;
}

/** Each session has its own settings object, which reaches every place where a name is resolved. */
const bySession = new WeakMap<Settings, SessionNames>();

/** The names of the session that has these settings. */
export function namesOf(settings: Settings): SessionNames {
  const names = bySession.get(settings) ?? { database: "default" };
  bySession.set(settings, names);
  return names;
}

/** The value of `current_database()` or its like. `undefined` for any other function. */
export function sessionConstant(name: string, settings: Settings): Expression | undefined {
  const key = name.toLowerCase();
  if (key === "current_catalog") return { ...literal(STRING, "spark_catalog"), label: "current_catalog()" };
  if (key !== "current_database" && key !== "current_schema") return undefined;
  return { ...literal(STRING, namesOf(settings).database), label: "current_schema()" };
}
