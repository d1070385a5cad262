// SET and RESET. Their values are any text, so they are not read as tokens.
import { findVariable } from "../../analyzer/session-names.js";
import type { Plan } from "../../plan/plan.js";
import { MillraceError } from "../../types/errors.js";
import type { Session } from "../session.js";
import { CATALOG_NAME } from "../tables/table-name.js";
import { listing } from "./listings.js";

const TIME_ZONE_KEY = "spark.sql.session.timeZone";
const PAIRS = "key STRING NOT NULL, value STRING NOT NULL";

/** The keys of Spark SQL that Millrace follows, or refuses by itself. */
const FOLLOWED =
  /^spark\.sql\.(session\.timeZone|ansi\.enabled|caseSensitive|warehouse\.dir|cteRecursion(Level|Row)Limit|sources\.(partitionOverwriteMode|default)|(parquet|orc)\.mergeSchema|files\.ignore\w+)$/;
/** The keys of Spark SQL that change only how fast a job runs, or how its work is split. */
const TUNING = new RegExp(
  `^spark\\.sql\\.(${[
    "(shuffle|adaptive|cbo|codegen|statistics|optimizer|execution|inMemoryColumnarStorage|join|ui|debug|repl|exchange)\\.",
    "autoBroadcastJoinThreshold|broadcastTimeout|maxPlanStringLength",
    "files\\.(maxPartitionBytes|openCostInBytes|m..PartitionNum)",
    "(parquet|orc|csv|json)\\.(filterPushdown|aggregatePushdown|enableVectorizedReader|columnarReaderBatchSize)",
  ].join("|")})`,
);
/** Other keys are accepted only with the value whose answers Millrace gives. */
const KEPT_VALUES = new Map([
  ["spark.sql.storeAssignmentPolicy", "ansi"],
  ["spark.sql.mapKeyDedupPolicy", "exception"],
  ["spark.sql.timestampType", "timestamp_ltz"],
  ["spark.sql.legacy.timeParserPolicy", "corrected"],
  ["spark.sql.decimalOperations.allowPrecisionLoss", "true"],
  ["spark.sql.crossJoin.enabled", "true"],
  ["spark.sql.scripting.enabled", "true"],
  ["spark.sql.variable.substitute", "true"],
  ["spark.sql.parquet.compression.codec", "snappy"],
  ["spark.databricks.delta.schema.autoMerge.enabled", "false"],
]);

function set({ conf, state }: Session, key: string, value: string): Plan {
  if (findVariable([key], state.settings) !== undefined) {
    throw new MillraceError("UNSUPPORTED_FEATURE", `"${key}" is a variable, which SET does not change.`, {
      hint: "Use SET VAR.",
    });
  }
  const mayChangeAnswers =
    /^spark\.(sql|databricks\.delta\.(schema|properties))\./.test(key) && !FOLLOWED.test(key) && !TUNING.test(key);
  if (!mayChangeAnswers) conf.set(key, value);
  else if (KEPT_VALUES.get(key) === value.toLowerCase()) state.configValues.set(key, value);
  else
    throw new MillraceError("CANNOT_MODIFY_CONFIG", `Millrace does not follow ${key}, which may change answers.`, {
      hint: "Leave it unset.",
    });
  return listing(state, PAIRS, [[key, value]]);
}

function unquoted(text: string): string {
  return /^`.*`$/s.test(text) ? text.slice(1, -1).replaceAll("``", "`") : text;
}

/** Carries out the statement whose first word is `verb`. RESET has no result. */
export function runSet(session: Session, verb: string, operand: string): Plan | undefined {
  const { conf, state } = session;
  const text = operand.replace(/;[\s;]*$/, "").trim();
  if (verb.toUpperCase() === "RESET") {
    for (const key of text === "" ? [...state.configValues.keys()] : [unquoted(text)]) conf.unset(key);
    return undefined;
  }
  if (text === "") return listing(state, PAIRS, [...state.configValues].sort());
  const zone = /^TIME\s+ZONE\s+(?:'([^']*)'|(LOCAL))$/i.exec(text);
  if (zone !== null) return set(session, TIME_ZONE_KEY, zone[1] ?? Intl.DateTimeFormat().resolvedOptions().timeZone);
  if (new RegExp(`^CATALOG\\s+['\`]?${CATALOG_NAME}['\`]?$`, "i").test(text)) return undefined;
  const [, key, value] = /^(`[^`]*`|[\w.:/-]+)\s*(?:=(.*))?$/s.exec(text) ?? [];
  if (key === undefined || key === "-v") {
    throw new MillraceError("UNSUPPORTED_FEATURE", "this form of SET is not supported.", {
      hint: "Use SET key = value, or SET TIME ZONE 'zone'.",
    });
  }
  const name = unquoted(key).replace(/^(hivevar|hiveconf):/, "");
  if (value === undefined) return listing(state, PAIRS, [[name, conf.get(name, "<undefined>")]]);
  if (/;/.test(value) && unquoted(value.trim()) === value.trim()) {
    throw new MillraceError(
      "INVALID_SET_SYNTAX",
      "a value with a semicolon needs backticks. Run one statement at a time.",
    );
  }
  return set(session, name, unquoted(value.trim()));
}
