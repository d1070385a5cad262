import {
  checkOptionNames,
  MillraceError,
  type OptionSpec,
  type Options,
  option,
  parseOptions,
} from "@millrace/core/connector";
import { REQUEST_OPTIONS, type RequestOptions } from "./requester.js";

/** The options that every store has. */
export interface StoreOptions extends RequestOptions {
  readonly singleWriter?: boolean | undefined;
}

export const STORE_OPTIONS = { ...REQUEST_OPTIONS, singleWriter: option.flag() };

/**
 * Checks a plugin's options, and leaves out those without a value. `secrets` names the options that are not plain
 * values or must never be echoed: they are passed on as they are.
 */
export function checkedSettings<Settings extends object>(
  plugin: string,
  given: Settings,
  spec: OptionSpec,
  secrets: readonly string[],
): Settings {
  if (typeof given !== "object" || given === null) {
    throw new MillraceError("INVALID_ARGUMENT", `the options of ${plugin}() must be objects.`);
  }
  const set = Object.entries(given).filter(([, value]) => value !== undefined && value !== null);
  const plain = Object.fromEntries(set.filter(([name]) => !secrets.includes(name))) as Options;
  // A secret's name in another case would be accepted and then passed over.
  const misspelt = secrets.find((secret) =>
    Object.keys(plain).some((name) => name.toLowerCase() === secret.toLowerCase()),
  );
  if (misspelt)
    throw new MillraceError("UNKNOWN_OPTION", `write the option "${misspelt}" of ${plugin}() in this case.`);
  checkOptionNames(`${plugin}()`, plain, spec, Object.fromEntries(secrets.map((name) => [name, option.text()])));
  return {
    ...parseOptions(spec, plain),
    ...Object.fromEntries(set.filter(([name]) => secrets.includes(name))),
  } as Settings;
}
