import { randomUUID } from "node:crypto";
import {
  type InsertRequest,
  type JobContext,
  MillraceError,
  type Options,
  type Plan,
  parseSchema,
  type Relation,
  type SaveMode,
  type StructType,
  schemaToJson,
  type TableDefinition,
  type TableRequest,
  type Tables,
  type WriteResult,
} from "@millrace/core/connector";
import type { RemoteJob } from "../client/remote-job.js";
import { quoted } from "../plan/nodes.js";
import { ENUMS, type WireRelation } from "../protocol/messages.js";
import { isFileFormat } from "./option-names.js";
import { clusterPath } from "./paths.js";
import { TABLE_FORMAT } from "./read.js";
import { SparkOptions } from "./spark-options.js";
import { createStatement, insertStatement, tableIdentifier } from "./table-statements.js";
import { fillTableDefaults } from "./text-formats.js";
import { counted, guardFolder, laidOut, SAVE_MODES, type WriteInput, warnOfOverwrite, writeOptions } from "./write.js";
import { writeResult } from "./written-files.js";

const { SAVE_AS_TABLE, INSERT_INTO } = ENUMS["WriteOperation.SaveTable.TableSaveMethod"];
const DEFAULT_FORMAT = "parquet";
const NOT_FOUND = ["TABLE_OR_VIEW_NOT_FOUND", "SCHEMA_NOT_FOUND"];

/** What DESCRIBE … AS JSON gives. */
interface Description {
  readonly table_name: string;
  readonly type?: string;
  readonly provider?: string;
  readonly location?: string;
  readonly partition_columns?: string[];
  readonly bucket_columns?: string[];
  readonly sort_columns?: string[];
  readonly num_buckets?: number;
}

/** What the tables need of the executor. */
export interface Cluster {
  start(context: JobContext): Promise<RemoteJob>;
  writeInput(plan: Plan, job: RemoteJob, output?: Plan["output"]): Promise<WriteInput>;
}

function sql(query: string): WireRelation {
  return { sql: { query } };
}

async function describe(name: string, job: RemoteJob): Promise<Description | undefined> {
  try {
    const [[json]] = await job.rows(
      sql(`DESCRIBE TABLE EXTENDED ${tableIdentifier(name)} AS JSON`),
      parseSchema("json STRING"),
    );
    return JSON.parse(json as string);
  } catch (error) {
    if (error instanceof MillraceError && NOT_FOUND.includes(error.code)) return undefined;
    throw error;
  }
}

/** A table keeps one set of options for both reading and writing, so their names are not held to either list. */
function tableOptions(format: string, given: Options, job: RemoteJob): SparkOptions {
  const options = writeOptions(isFileFormat(format) ? "" : format, given, job);
  if (job.context.settings.defaults === "millrace") fillTableDefaults(format, options);
  return options;
}

/** The schema's JSON, with CHAR and VARCHAR as the types that they are in Spark. */
function declaredJson(schema: StructType): string {
  const json = JSON.parse(schemaToJson(schema));
  for (const field of json.fields) field.type = field.metadata?.__CHAR_VARCHAR_TYPE_STRING ?? field.type;
  return JSON.stringify(json);
}

function tableResult(rows: number, name: string, job: RemoteJob): Promise<WriteResult> {
  return writeResult(
    rows,
    async () => {
      const { provider = "", location, partition_columns = [] } = (await describe(name, job)) ?? {};
      return { format: provider.toLowerCase(), location, isPartitioned: partition_columns.length > 0 };
    },
    job,
  );
}

/** The tables of the cluster's own catalog. */
export class ClusterTables implements Tables {
  constructor(private readonly cluster: Cluster) {}

  async list(context: JobContext): Promise<TableDefinition[]> {
    const job = await this.cluster.start(context);
    const rows = await job.rows(sql("SHOW TABLES"), parseSchema("namespace STRING, name STRING, isTemporary BOOLEAN"));
    const tables: (TableDefinition | undefined)[] = [];
    for (const [, name, isTemporary] of rows)
      if (!isTemporary) tables.push(await this.find(quoted(name as string), context));
    return tables.filter((table) => table !== undefined);
  }

  async find(name: string, context: JobContext): Promise<TableDefinition | undefined> {
    const job = await this.cluster.start(context);
    const found = await describe(name, job);
    if (found === undefined) return undefined;
    return {
      name: found.table_name,
      format: found.provider?.toLowerCase() ?? "view",
      schema: await job.schemaOf({ read: { namedTable: { unparsedIdentifier: tableIdentifier(name) } } }),
      options: {},
      partitionBy: found.partition_columns ?? [],
      sortBy: found.sort_columns,
      buckets: found.bucket_columns && { count: Number(found.num_buckets), columns: found.bucket_columns },
      location: found.location?.replace(/^file:/, ""),
      isExternal: found.type !== "MANAGED",
    };
  }

  async relation(name: string): Promise<Relation> {
    return { format: TABLE_FORMAT, paths: [tableIdentifier(name)], options: {} };
  }

  async create(request: TableRequest, schema: StructType | undefined, context: JobContext): Promise<void> {
    const job = await this.cluster.start(context);
    const { name, format = DEFAULT_FORMAT } = request;
    const path = request.path === undefined ? undefined : clusterPath(request.path);
    const printed = schema && (await job.analyze({ jsonToDdl: { jsonString: declaredJson(schema) } }));
    const options = tableOptions(format.toLowerCase(), request.options, job);
    await job.change({
      root: sql(createStatement({ ...request, path }, format, printed?.jsonToDdl?.ddlString, options)),
    });
    // Spark's catalog sees only the partitions that it has been told of.
    if (path === undefined || !isFileFormat(format.toLowerCase()) || !(await describe(name, job))?.partition_columns)
      return;
    await job.change({ root: sql(`ALTER TABLE ${tableIdentifier(name)} RECOVER PARTITIONS`) });
  }

  async save(plan: Plan, request: TableRequest, mode: SaveMode, context: JobContext): Promise<WriteResult> {
    const job = await this.cluster.start(context);
    const input = await this.cluster.writeInput(plan, job);
    const existing = mode === "append" || mode === "overwrite" ? await describe(request.name, job) : undefined;
    // An append follows the table in all that the script leaves unsaid.
    const own = mode === "append" ? existing : undefined;
    const source = request.format ?? own?.provider ?? DEFAULT_FORMAT;
    const layout = {
      partitionBy: request.partitionBy ?? own?.partition_columns,
      sortBy: request.sortBy ?? own?.sort_columns,
      buckets:
        request.buckets ?? (own?.bucket_columns && { count: Number(own.num_buckets), columns: own.bucket_columns }),
    };
    const options =
      own === undefined
        ? tableOptions(source.toLowerCase(), request.options, job)
        : writeOptions("", request.options, job);
    const path = request.path === undefined ? undefined : clusterPath(request.path);
    options.fill({ path });
    if (mode === "overwrite" && path !== undefined) await guardFolder(path, options, input, job);
    if (mode === "overwrite" && existing?.type === "MANAGED" && isFileFormat(existing.provider ?? "")) {
      // Spark notices a read of the table by its name, but not one of its folder.
      const byPath = { ...input, reads: input.reads.filter(({ dataSource }) => dataSource !== undefined) };
      await guardFolder(existing.location ?? "", new SparkOptions({}), byPath, job);
    }
    if (mode === "overwrite" && (existing !== undefined || path !== undefined)) warnOfOverwrite(request.name, job);

    const table = { tableName: tableIdentifier(request.name), saveMethod: SAVE_AS_TABLE };
    const writeOperation = {
      ...laidOut(input.relation, layout),
      source,
      table,
      mode: SAVE_MODES[mode],
      options: options.entries(),
    };
    return tableResult(await job.change({ command: { writeOperation } }), request.name, job);
  }

  async insert(plan: Plan, request: InsertRequest, context: JobContext): Promise<WriteResult> {
    const job = await this.cluster.start(context);
    const { name, overwrite, columns, partition = {} } = request;
    const byPosition = plan.output.map((column, i) => ({ ...column, name: `_${i}` }));
    const { relation } = await this.cluster.writeInput(plan, job, byPosition);
    const options = writeOptions("", request.options, job).entries();
    if (overwrite) warnOfOverwrite(name, job);
    if (columns === undefined && Object.keys(partition).length === 0) {
      const table = { tableName: tableIdentifier(name), saveMethod: INSERT_INTO };
      const writeOperation = {
        input: counted(relation),
        table,
        mode: SAVE_MODES[overwrite ? "overwrite" : "append"],
        options,
      };
      return tableResult(await job.change({ command: { writeOperation } }), name, job);
    }
    // Only a statement has these forms, and nobody is given its counts.
    const view = `rows_${randomUUID().replaceAll("-", "")}`;
    await job.change({ command: { createDataframeView: { input: relation, name: view } } });
    const { partition_columns = [] } = (await describe(name, job)) ?? {};
    await job.change({ root: sql(insertStatement(request, partition_columns, view)) });
    await job.change({ root: sql(`DROP VIEW ${quoted(view)}`) });
    return tableResult(0, name, job);
  }

  async drop(name: string, context: JobContext): Promise<boolean> {
    const job = await this.cluster.start(context);
    if ((await describe(name, job)) === undefined) return false;
    await job.change({ root: sql(`DROP TABLE ${tableIdentifier(name)}`) });
    return true;
  }
}
