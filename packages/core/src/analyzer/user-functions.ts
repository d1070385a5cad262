import type { UserFunction } from "../plan/user-code.js";
import type { Settings } from "../types/settings.js";
import { namesOf } from "./session-names.js";

/** A session's registered functions, by name in lower case. */
export function userFunctionsOf(settings: Settings): Map<string, UserFunction> {
  return namesOf(settings).userFunctions;
}
