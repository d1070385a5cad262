import { type Context, MillraceError, timeZone, valueParser } from "@millrace/core/connector";
import { type Action, readActions } from "./actions.js";
import { type LogListing, versionPath } from "./listing.js";
import { isEnabled, wholeProperty } from "./properties.js";
import { earliestVersion, loadSnapshot } from "./snapshot.js";

export async function readCommitInfo(
  root: string,
  version: number,
  { fileSystem }: Context,
): Promise<NonNullable<Action["commitInfo"]>> {
  const actions = await readActions(fileSystem, versionPath(root, version, "json"));
  return actions.find((action) => action.commitInfo)?.commitInfo ?? {};
}

/** In milliseconds: the time in the commit if the table keeps those, or else its file's, made to rise with the version. */
export async function commitClock(log: LogListing, context: Context): Promise<(version: number) => Promise<number>> {
  const { metadata } = await loadSnapshot(log, "metadata", context);
  const isKept = isEnabled(metadata, "enableInCommitTimestamps");
  const firstKept = isKept ? wholeProperty(metadata, "inCommitTimestampEnablementVersion", 0) : Infinity;
  const fileTimes = new Map<number, number>();
  let last = -Infinity;
  for (const [version, { modified }] of log.commits) {
    last = Math.max(Math.floor(modified), last + 1);
    fileTimes.set(version, last);
  }
  return async (version) => {
    const kept =
      version >= firstKept ? (await readCommitInfo(log.root, version, context)).inCommitTimestamp : undefined;
    return Number(kept ?? fileTimes.get(version));
  };
}

/** The commits on either side of a time. Where there is none, the version just outside the log. */
export async function versionsAround(
  log: LogListing,
  text: string,
  context: Context,
): Promise<{ atOrBefore: number; atOrAfter: number }> {
  const micros = valueParser({ kind: "timestamp" }, timeZone(context.settings.timeZone))(text);
  if (typeof micros !== "bigint") throw new MillraceError("INVALID_OPTION", `"${text}" is not a timestamp.`);
  const wanted = Number(micros / 1000n);
  const timeOf = await commitClock(log, context);
  const earliest = earliestVersion(log);
  const versions = [...log.commits.keys()].filter((version) => version >= earliest);
  let low = -1;
  for (let high = versions.length; high - low > 1; ) {
    const middle = (low + high) >> 1;
    if ((await timeOf(versions[middle])) <= wanted) low = middle;
    else high = middle;
  }
  const isExact = low >= 0 && (await timeOf(versions[low])) === wanted;
  return { atOrBefore: versions[low] ?? -1, atOrAfter: versions[isExact ? low : low + 1] ?? log.latest + 1 };
}

/** The last version that was committed at or before a time. */
export async function versionAt(log: LogListing, text: string, context: Context): Promise<number> {
  const { atOrBefore, atOrAfter } = await versionsAround(log, text, context);
  // After the last commit, a later one could still change what the time means.
  if (atOrBefore >= 0 && atOrAfter <= log.latest) return atOrBefore;
  const [code, side] =
    atOrBefore < 0
      ? ["DELTA_TIMESTAMP_EARLIER_THAN_COMMIT_RETENTION", "before the first"]
      : ["DELTA_TIMESTAMP_GREATER_THAN_COMMIT", "after the last"];
  const version = Math.min(atOrAfter, log.latest);
  const time = new Date(await (await commitClock(log, context))(version)).toJSON() ?? "an unknown time";
  const reason = `${text} is ${side} version in the log, ${version}, which was committed at ${time}.`;
  throw new MillraceError(code, reason, { file: log.root, hint: `Use versionAsOf ${version}, or another time.` });
}
