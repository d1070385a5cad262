import { alias } from "../../analyzer/projections.js";
import type { Options } from "../../connector/options.js";
import { newAttribute } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import { MillraceError } from "../../types/errors.js";
import { suggest } from "../../types/suggest.js";
import { mergeOptions } from "../format-options.js";
import type { ActionOptions, SessionState } from "../session-state.js";
import { withPaddedColumns } from "./column-rules.js";
import { CATALOG_NAME, nameParts } from "./table-name.js";
import { WarehouseTables } from "./warehouse-tables.js";

/** The catalog knows nothing of views, so it cannot suggest one. */
function withViewHint(error: unknown, path: readonly string[], { views }: SessionState): unknown {
  const names = views.listFor(path)?.names() ?? [];
  if (!(error instanceof MillraceError) || error.code !== "TABLE_OR_VIEW_NOT_FOUND" || names.length === 0) return error;
  const hint = error.hint?.startsWith("Did you mean") ? error.hint : suggest(path[path.length - 1], names);
  return new MillraceError(error.code, error.reason, { hint });
}

/** A view, or a scan of a named table. Its columns may be qualified by that name. */
export async function tablePlan(
  session: SessionState,
  name: string,
  options: Options,
  action: ActionOptions,
): Promise<Plan> {
  const path = nameParts(name);
  const view = session.views.find(path);
  if (view !== undefined) return alias(await view.plan(session, action), path);
  const context = session.newJob(action);
  const { tables } = session;
  const explain = (error: unknown): never => {
    throw withViewHint(error, path, session);
  };
  const stored = tables instanceof WarehouseTables ? await tables.require(name, context).catch(explain) : undefined;
  const qualifier = [CATALOG_NAME, session.databases.resolve(path).database, ...path.slice(-1)];
  if (stored?.view !== undefined) {
    const { storedViewPlan } = await import("../sql/stored-views.js");
    return alias(await storedViewPlan(session, stored, options, action), qualifier);
  }
  const own = stored
    ? session.warehouse("a table").relationOf(stored)
    : await tables.relation(name, context).catch(explain);
  const relation = { ...own, options: mergeOptions(own.options, options) };
  const { fields } = await session.executor.load(relation, context);
  const scan: Plan = { kind: "scan", relation, output: fields.map((field) => ({ ...newAttribute(field), qualifier })) };
  const hasForeignFiles = stored?.isExternal && own.schema !== undefined;
  return hasForeignFiles ? withPaddedColumns(scan, session.settings) : scan;
}
