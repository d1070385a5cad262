// Hints are worded for scripts: `set the option sep to ";"`. A command has flags instead: `set --option sep=';'`.

/** The flag that passes an option to the connector that a message comes from. */
export type OptionFlag = "--option" | "--write-option";

const QUOTED = String.raw`"(?:\\"(?=[.,] |\.$)|(?:[^"\\]|\\.)*")`;
const VALUE = String.raw`(?:${QUOTED}|true\b|false\b|\d+\b)`;
const VALUES = `${VALUE}(?: or ${VALUE})*`;
/** Options that hints name without the words "the option". */
const BARE_OPTIONS = [
  "cascadeTruncate",
  "connectTimeout",
  "customSchema",
  "ignoreCorruptFiles",
  "ignoreMissingFiles",
  "mergeSchema",
  "overwriteSchema",
  "pathGlobFilter",
  "queryTimeout",
  "recursiveFileLookup",
  "socketTimeout",
  "upsertKeys",
  "verifyChecksums",
  "versionAsOf",
].join("|");
/** Options that a hint sets by naming them. */
const SWITCH = /^(allow|ignore|merge|overwrite|recursive|single|verify|cascade|multiLine)/;
const SAVE_MODE = /"(overwrite|append|ignore)"/;

type Rewrite = (groups: readonly string[], flag: OptionFlag) => string;

function shellWord(value: string): string {
  const text = value.startsWith('"') ? value.slice(1, -1) : value;
  return /^[\w.,/:+-]*$/.test(text) ? text : `'${text.replaceAll("'", String.raw`'\''`)}'`;
}

function settings(name: string, values: string | undefined, flag: OptionFlag): string {
  if (values === undefined) return `${flag} ${name}=${SWITCH.test(name) ? "true" : "VALUE"}`;
  const prefix = name === "mode" && SAVE_MODE.test(values) ? "--mode " : `${flag} ${name}=`;
  return [...values.matchAll(new RegExp(VALUE, "g"))].map(([value]) => prefix + shellWord(value)).join(" or ");
}

const REWRITES: readonly (readonly [pattern: string, rewrite: Rewrite])[] = [
  // The user's own text, which messages quote, stays as it is.
  [`(${QUOTED})`, ([text]) => text],
  [`(?:the option (\\w+)|(mode)) to (${VALUES})`, ([name, mode, values], flag) => settings(name ?? mode, values, flag)],
  [`the option (\\w+) to its pattern`, ([name], flag) => `${flag} ${name}=PATTERN`],
  [`(?<=[Ll]eave out )the option (\\w+)`, ([name], flag) => `${flag} ${name}`],
  [
    `(?:the option (\\w+)|(${BARE_OPTIONS}))(?= |[.,](?: |$))`,
    ([name, bare], flag) => settings(name ?? bare, undefined, flag),
  ],
  [`mode ?\\(?("(?:overwrite|append|ignore)")\\)?`, ([value], flag) => settings("mode", value, flag)],
  [`(?<=with )(?:the (\\w+) format|format\\("(\\w+)"\\))`, ([name, called]) => `--from ${name ?? called}`],
  [`(?<=[Dd]eclare )(the column|it)(?= as | without )`, ([what]) => `${what} in --schema`],
  [`(?<=[Gg]ive |[Mm]end )(?:a|the) schema`, () => "--schema"],
  [`notNull\\(\\)`, () => "NOT NULL"],
  [`partitionBy(?= |[.,])`, () => "--partition-by"],
  [`memoryLimit(?= |[.,])`, () => "--memory-limit"],
];

/** Rewords the advice in a hint or a warning so that it names the flags of a command. */
export function withFlags(advice: string, flag: OptionFlag): string {
  const rules = REWRITES.map(([pattern, rewrite]) => ({ pattern: new RegExp(pattern, "y"), rewrite }));
  let result = "";
  for (let at = 0; at < advice.length; ) {
    // A name in a path, such as `in/mergeSchema`, is not at the start of a word.
    const isWordStart = at === 0 || /[\s(]/.test(advice[at - 1]);
    let replacement = advice[at];
    let length = 1;
    for (const { pattern, rewrite } of isWordStart ? rules : []) {
      pattern.lastIndex = at;
      const match = pattern.exec(advice);
      if (match === null) continue;
      replacement = rewrite(match.slice(1), flag);
      length = match[0].length;
      break;
    }
    result += replacement;
    at += length;
  }
  return result;
}
