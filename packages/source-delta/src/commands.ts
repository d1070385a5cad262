import type { CommandResult, Context, TableCommand } from "@millrace/core/connector";
import { addColumns, properties, setProperties } from "./alter.js";
import { detail, history } from "./describe.js";
import { restore } from "./restore.js";
import { vacuum } from "./vacuum.js";

/** Carries out a statement of SQL about a table's upkeep. */
export async function runCommand(path: string, command: TableCommand, context: Context): Promise<CommandResult> {
  switch (command.kind) {
    case "history":
      return history(path, command.limit ?? Infinity, context);
    case "detail":
      return detail(path, command.name, context);
    case "properties":
      return properties(path, context);
    case "setProperties":
      return setProperties(path, command.properties, context);
    case "addColumns":
      return addColumns(path, command.fields, context);
    case "restore":
      return restore(path, command.asOf, context);
    case "vacuum": {
      const { retentionHours, isDryRun } = command;
      const { files } = await vacuum(path, { retentionHours, dryRun: isDryRun }, context);
      const paths = isDryRun ? files : [context.fileSystem.resolve(path)];
      return { schema: "path string", rows: paths.map((own) => [own]) };
    }
  }
}
