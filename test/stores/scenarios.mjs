// One write of each kind, with the rows before and after it. A row is `id,k`.
import { DeltaTable } from "millrace";
import { lines, outcome } from "../writing/folders.mjs";

const OLD = ["1,a", "2,b"];
const NEW = ["11,b", "12,c"];

function frameOf(session, rows) {
  const values = rows.map((row) => row.split(",")).map(([id, k]) => [Number(id), k]);
  return session.createDataFrame(values, "id INT, k STRING");
}

/** A path that is not there has no rows. */
async function rowsOf(loading) {
  const frame = await outcome(loading);
  return frame === "PATH_NOT_FOUND" || frame === "DELTA_MISSING_DELTA_TABLE" ? [] : lines(frame);
}

function folderScenario(mode, before, after, options = {}) {
  const write = (session, folder, rows, how, more) =>
    frameOf(session, rows).write.mode(how).partitionBy("k").parquet(`${folder}/t`, more);
  return {
    before,
    after,
    writeOld: async (session, folder) => before.length > 0 && write(session, folder, before, "error"),
    writeNew: (session, folder, signal) => write(session, folder, NEW, mode, { ...options, signal }),
    /** Adds no row, as any next run would: it only has to clear up. */
    writeNothing: (session, folder) => write(session, folder, [], "append"),
    read: (session, folder) => rowsOf(session.read.parquet(`${folder}/t`)),
    /** Other ways to read the folder, each with the rows that it should find among all. */
    views: [
      { path: "t/k=b", keeps: (row) => row.endsWith(",b") },
      { path: "*/k=*/*.parquet", keeps: () => true },
    ],
    /** What is stored when the folder has these rows and nothing is left over. */
    cleanTree: (rows) =>
      ["t/.millrace-write/journal", "t/_SUCCESS", ...rows.map((row) => `t/k=${row.split(",")[1]}/FILE`)].sort(),
  };
}

function writeFile(session, folder, rows, mode, signal) {
  return frameOf(session, rows).write.mode(mode).parquet(`${folder}/t.parquet`, { singleFile: true, signal });
}

function writeDelta(session, folder, rows, mode, signal) {
  return frameOf(session, rows).write.format("delta").mode(mode).partitionBy("k").save(`${folder}/t`, { signal });
}

export const SCENARIOS = {
  overwrite: folderScenario("overwrite", OLD, NEW),
  "dynamic overwrite": folderScenario("overwrite", OLD, ["1,a", ...NEW], { partitionOverwriteMode: "dynamic" }),
  append: folderScenario("append", OLD, [...OLD, ...NEW].sort()),
  "first write": folderScenario("error", [], NEW),
  "single file": {
    before: OLD,
    after: NEW,
    writeOld: (session, folder) => writeFile(session, folder, OLD, "error"),
    writeNew: (session, folder, signal) => writeFile(session, folder, NEW, "overwrite", signal),
    writeNothing: (session, folder) => writeFile(session, folder, [], "ignore"),
    read: (session, folder) => rowsOf(session.read.parquet(`${folder}/t.parquet`)),
    views: [],
    cleanTree: () => ["t.parquet"],
  },
  "Delta append": {
    before: OLD,
    after: [...OLD, ...NEW].sort(),
    writeOld: (session, folder) => writeDelta(session, folder, OLD, "error"),
    writeNew: (session, folder, signal) => writeDelta(session, folder, NEW, "append", signal),
    writeNothing: async (session, folder) => {
      return (await DeltaTable.forPath(session, `${folder}/t`)).vacuum(0, { enforceRetentionDuration: false });
    },
    read: (session, folder) => rowsOf(session.read.format("delta").load(`${folder}/t`)),
    views: [],
    cleanTree: (rows) => {
      const commits = (rows.length > OLD.length ? [0, 1] : [0]).map(
        (version) => `t/_delta_log/${String(version).padStart(20, "0")}.json`,
      );
      return [...commits, ...rows.map((row) => `t/k=${row.split(",")[1]}/FILE`)].sort();
    },
  },
};

/** The ids that a view of a scenario finds. */
export async function readView(session, folder, { path }) {
  const frame = await outcome(session.read.schema("id INT").parquet(`${folder}/${path}`));
  return frame === "PATH_NOT_FOUND" ? [] : lines(frame.select("id"));
}
