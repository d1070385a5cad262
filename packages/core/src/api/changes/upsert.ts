// The write option `upsertKeys` on a table that can be merged into.
import { alias } from "../../analyzer/projections.js";
import { type OptionRule, option, parseOptions } from "../../connector/options.js";
import type { WriteRequest, WriteResult } from "../../connector/write.js";
import { LocalExecutor } from "../../exec/local-executor.js";
import type { JobContext } from "../../plan/executor.js";
import { type Attribute, newAttribute } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import { callSyntax, resolvedSyntax } from "../../plan/syntax.js";
import { MillraceError } from "../../types/errors.js";
import { Column, call } from "../column.js";
import { DataFrame } from "../data-frame.js";
import { mergeOptions } from "../format-options.js";
import type { SessionState } from "../session-state.js";
import { queryAnalyzer } from "../sql/query-plan.js";
import { findField } from "../tables/assignment.js";
import { Merge } from "./merge.js";
import { allOf } from "./query-parts.js";
import { RewriteTarget } from "./rewrite-target.js";
import { withFixedRows } from "./statements.js";

const KEY_LIST: OptionRule<readonly string[]> = {
  expected: "one or more column names",
  parse: (value) => {
    const names = Array.isArray(value)
      ? value
      : String(value)
          .split(",")
          .map((name) => name.trim());
    return names.length > 0 && names.every((name) => typeof name === "string" && name !== "") ? names : undefined;
  },
};

/** As in a unique index, a key with a null in it equals no other. */
async function checkDistinctKeys(frame: DataFrame, keys: readonly Attribute[], { signal }: JobContext): Promise<void> {
  const columns = keys.map((key) => new Column(resolvedSyntax(key)));
  const isWhole = columns.map((column): Column => column.isNotNull()).reduce((all, next) => all.and(next));
  const groups: DataFrame = frame.filter(isWhole).groupBy(columns).agg(call("count", 1).as("(rows)"));
  const texts = keys.map(({ name }) => groups.col(`\`${name.replaceAll("`", "``")}\``).cast("string"));
  const [repeated] = await groups.filter("`(rows)` > 1").select(texts).take(1, { signal, rows: "array" });
  if (repeated === undefined) return;
  const reason = `the key (${keys.map(({ name }) => name).join(", ")}) = (${repeated.join(", ")}) occurs more than once.`;
  throw new MillraceError("DELTA_MULTIPLE_SOURCE_ROW_MATCHING_TARGET_ROW_IN_MERGE", reason, {
    hint: "Keep one row for each key, as with dropDuplicates. Nothing was written.",
  });
}

/** Updates the rows whose keys are in the table, and adds the others. Any other sink gets the option itself. */
export async function upsert(
  session: SessionState,
  plan: Plan,
  format: string,
  request: WriteRequest,
  job: JobContext,
): Promise<WriteResult> {
  const { executor: engine, settings } = session;
  if (!(engine instanceof LocalExecutor)) return engine.write(plan, format, request, job);
  await engine.connectors.prepare("write", format);
  if (!engine.connectors.sink(format).takesRewrites) return engine.write(plan, format, request, job);
  // An append to a table that is not in the catalog yet comes with the mode "error".
  const isNewTable = request.mode === "error" && request.table !== undefined;
  if (request.mode !== "append" && !isNewTable)
    throw new MillraceError("INVALID_OPTION", 'upsertKeys needs mode "append".');
  const { upsertKeys = [], mergeSchema = false } = parseOptions(
    { upsertKeys: KEY_LIST, mergeSchema: option.flag() },
    request.options,
  );
  const keys = upsertKeys.map((name) => findField(plan.output, name, settings) as Attribute);
  const options = mergeOptions(request.options, { upsertKeys: null });

  return withFixedRows(session, alias(plan, ["source"]), job, async (rows) => {
    await checkDistinctKeys(new DataFrame(session, rows), keys, job);
    const created = await engine.write(
      rows,
      format,
      { ...request, options, mode: isNewTable ? "error" : "ignore" },
      job,
    );
    if (isNewTable || created.rows > 0)
      return { ...created, changes: { inserted: created.rows, updated: 0, deleted: 0 } };

    const relation = { format, paths: [request.path as string], options: {} };
    const { fields } = await engine.load(relation, job);
    const target = new RewriteTarget(
      engine,
      { kind: "scan", relation, output: fields.map(newAttribute) },
      ["target"],
      "MERGE",
      job,
    );
    const ownKey = ({ name }: Attribute): Attribute => findField(target.columns, name, settings) as Attribute;
    const on = allOf(keys.map((key) => callSyntax("=", resolvedSyntax(ownKey(key)), resolvedSyntax(key))));
    const action = rows.output.map((column) => ({ path: [column.name], value: resolvedSyntax(column) }));
    const clauses = (["matched", "notMatched"] as const).map((when) => ({ when, condition: undefined, action }));
    const { analyze } = await queryAnalyzer(session, [], job);
    const spec = { target, source: { plan: rows, on }, clauses, settings, analyze };
    const { partitionBy, table } = request;
    const result = await new Merge({ ...spec, evolvesSchema: mergeSchema, isLossless: true }).run({
      options,
      partitionBy,
      table,
    });
    return { ...result, rows: (result.changes?.inserted ?? 0) + (result.changes?.updated ?? 0) };
  });
}
