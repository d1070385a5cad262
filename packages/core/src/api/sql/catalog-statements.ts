// Loaded by the first statement that defines or alters something in the catalog, other than CREATE TABLE.
import type { Plan } from "../../plan/plan.js";
import type { CatalogStatement } from "../../sql/catalog-statement.js";
import type { ActionOptions, SessionState } from "../session-state.js";
import { alter } from "./alter.js";
import { runDatabaseStatement } from "./database-statements.js";
import { runPartitionStatement } from "./partitions.js";
import { createStoredView } from "./stored-views.js";
import { describeColumn, showCreate, showProperties } from "./table-details.js";

/** Carries out the statement, and gives its rows if it has any. */
export async function runCatalogStatement(
  session: SessionState,
  statement: CatalogStatement,
  action: ActionOptions,
): Promise<Plan | undefined> {
  switch (statement.kind) {
    case "createStoredView":
      await createStoredView(session, statement, action);
      return undefined;
    case "alter":
      await alter(session, statement, action);
      return undefined;
    case "partitions":
      return runPartitionStatement(session, statement, action);
    case "showProperties":
      return showProperties(session, statement, action);
    case "showCreate":
      return showCreate(session, statement.table, action);
    case "describeColumn":
      return describeColumn(session, statement, action);
    default:
      return runDatabaseStatement(session, statement, action);
  }
}
