import { changedSettings } from "../analyzer/session-names.js";
import { timeZone } from "../columns/time-zone.js";
import { MillraceError } from "../types/errors.js";
import { textArgument } from "./argument-checks.js";
import { OVERWRITE_MODE_KEY, type SessionState } from "./session-state.js";

export type ConfigValue = string | number | boolean;

export const OPTION_OF_KEY = new Map([
  ["spark.sql.session.timeZone", "timeZone"],
  ["spark.sql.ansi.enabled", "ansi"],
  ["spark.sql.caseSensitive", "caseSensitive"],
  ["spark.sql.warehouse.dir", "warehouse"],
  ["spark.local.dir", "tempDir"],
]);

/** Keys that would change rows or files, with the value that Millrace has and what to do instead. */
const FIXED_KEYS: readonly (readonly [key: RegExp, value: string, hint: string])[] = [
  [/^spark\.sql\.sources\.default$/, "parquet", "Call format() on the read or the write."],
  [/^spark\.sql\.(parquet|orc)\.mergeSchema$/, "false", "Set the option mergeSchema on the read."],
  [/^spark\.sql\.files\.ignore(Corrupt|Missing)Files$/, "false", "Set the option of that name on the read."],
];

/** Keys of these families decide answers, not speed. */
const MEANINGFUL =
  /^spark\.sql\.(legacy\.|decimalOperations\.|timestampType|storeAssignmentPolicy|mapKeyDedupPolicy|.*RebaseMode|.*compression\.codec)/;

const CHANGEABLE = ["timeZone", "ansi", "caseSensitive"] as const;

function isChangeable(option: string): option is (typeof CHANGEABLE)[number] {
  return CHANGEABLE.some((own) => own === option);
}

function choiceOf(key: string, value: ConfigValue, choices: readonly string[]): string {
  const choice = String(value).toLowerCase();
  if (choices.includes(choice)) return choice;
  throw new MillraceError("INVALID_CONF_VALUE", `${key} is ${choices.join(" or ")}, not "${value}".`);
}

export function checkFixedKey(key: string, value: unknown): void {
  const [, fixed, hint] = FIXED_KEYS.find(([pattern]) => pattern.test(key)) ?? [];
  if (fixed === undefined || String(value).toLowerCase() === fixed) return;
  throw new MillraceError("CANNOT_MODIFY_CONFIG", `${key} cannot be set for a whole session.`, { hint });
}

/** `session.conf`: Spark's keys, with their values as text. */
export class RuntimeConfig {
  readonly #session: SessionState;

  /** @internal */
  constructor(session: SessionState) {
    this.#session = session;
  }

  get(key: string): string;
  get<Fallback>(key: string, fallback: Fallback): string | Fallback;
  get(key: string, ...fallback: unknown[]): unknown {
    const fixed = FIXED_KEYS.find(([pattern]) => pattern.test(key))?.[1];
    const value =
      this.#setting(key) ??
      fixed ??
      this.#session.configValues.get(key) ??
      (key === OVERWRITE_MODE_KEY ? "static" : undefined);
    if (value !== undefined || fallback.length > 0) return value ?? fallback[0];
    throw new MillraceError("SQL_CONF_NOT_FOUND", `${key} is not set.`, {
      hint: "Give a default as the second argument.",
    });
  }

  /**
   * The time zone, ANSI mode, case sensitivity and `partitionOverwriteMode` count from the next call on. A tuning key is
   * remembered and does nothing. Any other setting is fixed when the session is made.
   */
  set(key: string, value: ConfigValue): void {
    const option = OPTION_OF_KEY.get(textArgument("a key", key)) ?? key;
    if (isChangeable(option)) {
      this.#change(option, key, String(value));
      return;
    }
    if (key === OVERWRITE_MODE_KEY) {
      if (choiceOf(key, value, ["static", "dynamic"]) === "dynamic") this.#session.localEngine(`setting ${key}`);
    }
    const setting = this.#setting(key);
    if (setting !== undefined && setting.toLowerCase() !== String(value).toLowerCase()) {
      throw new MillraceError("CANNOT_MODIFY_CONFIG", `${key} is fixed when a session is made.`, {
        hint: "Give it to createSession, or to config on Session.builder().",
      });
    }
    checkFixedKey(key, value);
    if (MEANINGFUL.test(key)) {
      this.#session.newJob().warn({ code: "CONFIG_IGNORED", message: `Millrace does not follow ${key}.` });
    }
    this.#session.configValues.set(key, String(value));
  }

  /** Gives a key the value that it had when the session was made, as in `session.conf.unset("spark.sql.ansi.enabled")`. */
  unset(key: string): void {
    const option = OPTION_OF_KEY.get(textArgument("a key", key)) ?? key;
    if (isChangeable(option)) this.#change(option, key, String(this.#session.config.settings[option]));
    this.#session.configValues.delete(key);
  }

  #change(option: (typeof CHANGEABLE)[number], key: string, text: string): void {
    const session = this.#session;
    if (text.toLowerCase() !== String(session.settings[option]).toLowerCase()) {
      session.localEngine(`changing ${key} after the session is made`);
      if (option === "timeZone") timeZone(text);
      const value = option === "timeZone" ? text : choiceOf(key, text, ["true", "false"]) === "true";
      session.settings = changedSettings(session.settings, { [option]: value });
    }
    session.configValues.set(key, text);
  }

  #setting(key: string): string | undefined {
    const name = OPTION_OF_KEY.get(key) ?? key;
    const { settings: _, ...options } = this.#session.config;
    const value = Object.entries({ ...options, ...this.#session.settings }).find(([option]) => option === name)?.[1];
    return value === undefined ? undefined : String(value);
  }
}
