import { STRING } from "../../types/data-type.js";
import { scalar } from "../define.js";
import type { Family } from "../definition.js";

function userName(): string {
  try {
    return process.getBuiltinModule("node:os").userInfo().username;
  } catch {
    // A container may run under an id that has no account.
    return process.env.USER ?? String(process.getuid?.());
  }
}

export const SESSION_USER: Family = () => [
  scalar("current_user session_user user", {
    args: [],
    type: STRING,
    prepare: () => {
      const name = userName();
      return () => name;
    },
  }),
];
