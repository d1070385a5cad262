import {
  type Context,
  type DataType,
  type ScanContext,
  type ScanMetrics,
  type StructType,
  type StructVector,
  structType,
  valueReader,
  withFile,
} from "@millrace/core/connector";
import { parquetFormat } from "@millrace/source-parquet";
import { type Action, type AddFile, damagedLog, isWhole, readActions } from "./actions.js";
import { type ActionName, checkpointSchema, statsAsJson } from "./checkpoint-schema.js";
import { jsonValues } from "./json-reader.js";
import { type Checkpoint, logPath, resolveUri } from "./listing.js";

/** For reading files outside any scan. */
export function unmetered(context: Context): ScanContext {
  const metrics: ScanMetrics = {
    ...{ rows: 0, filesRead: 0, filesSkipped: 0, rowGroupsRead: 0, rowGroupsSkipped: 0 },
    ...{ bytesRead: 0, bytesSkipped: 0, recordsDropped: 0, recordsNulled: 0 },
  };
  return { ...context, metrics };
}

function fieldsAt(type: DataType | undefined, name: string): StructType["fields"] {
  const inner = type?.kind === "struct" ? type.fields.find((field) => field.name === name)?.type : undefined;
  return inner?.kind === "struct" ? inner.fields : [];
}

/** Where a checkpoint has its statistics only as a struct, they are read too, as one more column. */
function withParsedStats(schema: StructType, stored: StructType | undefined): StructType {
  const fields = fieldsAt(stored, "add");
  const parsed = fields.find(({ name }) => name === "stats_parsed");
  const isNeeded = fieldsAt(schema, "add").length > 0 && !fields.some(({ name }) => name === "stats");
  if (parsed === undefined || !isNeeded) return schema;
  return structType([...schema.fields, { name: "add", type: structType([parsed]), nullable: true }]);
}

function readParquet(path: string, names: readonly ActionName[], context: Context): Promise<Action[]> {
  const reader = parquetFormat.reader({}, context.settings);
  return withFile(context.fileSystem, path, async (file) => {
    const schema = withParsedStats(checkpointSchema(names), await reader.inferSchema(file, context));
    const request = { fileSchema: schema, schema, partitionColumns: [], predicates: [] };
    if (file.willRead) await reader.readAhead?.(file, undefined, request, context);
    const actions: Action[] = [];
    for await (const { columns } of reader.decode(file, undefined, request, unmetered(context))) {
      const parsedStats = (columns[names.length] as StructVector | undefined)?.children[0];
      const statsAt = parsedStats && valueReader(parsedStats);
      for (const [index, name] of names.entries()) {
        const bodies = jsonValues(columns[index], name);
        for (let row = 0; row < bodies.length; row++) {
          let body = bodies[row];
          if (body === undefined) continue;
          if (name === "add" && statsAt) {
            body = { ...(body as AddFile), stats: JSON.stringify(statsAsJson(statsAt(row), parsedStats.type)) };
          }
          actions.push(name === "add" ? { add: body as AddFile } : { [name]: body });
        }
      }
    }
    if (!actions.every(isWhole)) throw damagedLog("an action in this checkpoint lacks a required field.", path);
    return actions;
  });
}

/** Gives at least the actions that are named, from the checkpoint's sidecars too. */
export async function readCheckpoint(
  root: string,
  { paths }: Checkpoint,
  names: readonly ActionName[],
  context: Context,
): Promise<Action[]> {
  const { fileSystem } = context;
  const parts: Action[][] = [];
  for (const path of paths) {
    const isJson = path.endsWith(".json");
    const own = await (isJson ? readActions(fileSystem, path) : readParquet(path, [...names, "sidecar"], context));
    parts.push(own);
    for (const { sidecar } of names.includes("add") ? own : []) {
      if (sidecar)
        parts.push(await readParquet(resolveUri(fileSystem, logPath(root, "_sidecars"), sidecar.path), names, context));
    }
  }
  return parts.flat();
}
