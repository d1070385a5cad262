// All that can be decided, and refused, before a row is read.

import {
  type CompiledSql,
  type Context,
  checkOptionNames,
  MillraceError,
  parseOptions,
  type StructType,
  type WriteRequest,
} from "@millrace/core/connector";
import { parquetFormat } from "@millrace/source-parquet";
import { checkLayout, DATA_FILE_OPTIONS } from "@millrace/writer";
import { CHANGE_TYPE, COMMIT_FIELDS } from "../change-feed.js";
import type { Metadata, Protocol, Transaction } from "../log/actions.js";
import { isEnabled, property } from "../log/properties.js";
import { checkWritable, protocolFor } from "../log/protocol.js";
import type { Snapshot } from "../log/snapshot.js";
import { COMMIT_OPTIONS, type CommitOptions, WRITE_OPTIONS } from "../options.js";
import { tableSchemaOf } from "../table-schema.js";
import { compileCondition, tableConstraints } from "./constraints.js";
import { metadataAfter } from "./new-metadata.js";
import { readVersionOf } from "./read-conflicts.js";
import type { DeltaJob } from "./task-writer.js";

const CHANGE_FEED_COLUMNS = [CHANGE_TYPE, ...COMMIT_FIELDS].map(({ name }) => name);
/** Large enough to read well, and small enough that the next change need not write much again. */
const REWRITTEN_FILE_BYTES = 128 * 2 ** 20;

export interface WritePlan {
  readonly request: WriteRequest;
  readonly options: CommitOptions;
  /** `undefined` for a new table. */
  readonly snapshot: Snapshot | undefined;
  /** Set if the job reads the table that it writes. */
  readonly readVersion: number | undefined;
  readonly job: DeltaJob;
  /** The snapshot's own objects, unless the write changes them. */
  readonly metadata: Metadata;
  readonly protocol: Protocol;
  readonly replaceWhere: CompiledSql | undefined;
}

export function commitOptions(request: WriteRequest): CommitOptions {
  checkOptionNames("writing delta", request.options, WRITE_OPTIONS);
  parseOptions(DATA_FILE_OPTIONS, request.options);
  if (request.buckets) throw new MillraceError("DELTA_OPERATION_NOT_ALLOWED", "Delta tables have no buckets.");
  const options = parseOptions(COMMIT_OPTIONS, request.options);
  const isOverwrite = request.mode === "overwrite";
  const hasCondition = options.replaceWhere !== undefined;
  const isByPartition = options.partitionOverwriteMode === "dynamic" || request.replacePartition !== undefined;
  const faults = {
    "txnAppId and txnVersion go together.": (options.txnAppId === undefined) !== (options.txnVersion === undefined),
    'replaceWhere needs mode "overwrite".': hasCondition && !isOverwrite,
    "replaceWhere cannot go with an overwrite by partition.": hasCondition && isByPartition,
    "overwriteSchema needs the whole table to be overwritten.":
      options.overwriteSchema && isOverwrite && (hasCondition || isByPartition),
    'dataChange can be false only with mode "overwrite".': options.dataChange === false && !isOverwrite,
    "dataChange cannot be false with overwriteSchema.": options.dataChange === false && options.overwriteSchema,
  };
  const fault = Object.entries(faults).find(([, isFound]) => isFound);
  if (fault) throw new MillraceError("INVALID_OPTION", fault[0]);
  return request.rewrite?.operation === "OPTIMIZE" ? { ...options, dataChange: false } : options;
}

export function transactionOf({ txnAppId: appId, txnVersion: version }: CommitOptions): Transaction | undefined {
  return appId === undefined || version === undefined ? undefined : { appId, version, lastUpdated: Date.now() };
}

/** Whether an earlier run of the same job has committed these rows. */
export function isRepeat(own: Transaction | undefined, committed: Transaction | undefined): boolean {
  return own !== undefined && own.appId === committed?.appId && committed.version >= own.version;
}

/** A write with `dataChange` false is judged once its rows are known. */
export function checkMayRemove({ root, metadata }: Snapshot, { dataChange = true }: CommitOptions): void {
  if (!dataChange || !isEnabled(metadata, "appendOnly")) return;
  throw new MillraceError("DELTA_CANNOT_MODIFY_APPEND_ONLY", "the table has the property delta.appendOnly.", {
    file: root,
    hint: 'Write with mode "append".',
  });
}

/** Refuses a schema that the table's properties or the write's options rule out. */
export function checkNewSchema(
  metadata: Metadata,
  { fields }: StructType,
  exists: boolean,
  options: CommitOptions,
): void {
  if (exists && options.dataChange === false) {
    const hint = "Leave out dataChange.";
    throw new MillraceError("INVALID_OPTION", "dataChange cannot be false in a write that adds columns.", { hint });
  }
  const reserved = fields.find(({ name }) => CHANGE_FEED_COLUMNS.includes(name.toLowerCase()));
  if (reserved === undefined || !isEnabled(metadata, "enableChangeDataFeed")) return;
  throw new MillraceError("RESERVED_CDC_COLUMNS_ON_WRITE", "the table's change data feed needs this name.", {
    column: reserved.name,
    hint: "Rename the column, or leave it out.",
  });
}

export async function planWrite(
  root: string,
  snapshot: Snapshot | undefined,
  request: WriteRequest,
  options: CommitOptions,
  context: Context,
): Promise<WritePlan> {
  const { settings } = context;
  if (snapshot) checkWritable(snapshot.protocol, root);
  const { rewrite } = request;
  const replacesFiles = rewrite !== undefined && rewrite.files.length > 0;
  if (snapshot && (request.mode === "overwrite" || replacesFiles)) checkMayRemove(snapshot, options);
  const metadata = metadataAfter(snapshot, request, options);
  const schema = tableSchemaOf(metadata, root);
  const { logical } = schema;
  if (metadata !== snapshot?.metadata) checkNewSchema(metadata, logical, snapshot !== undefined, options);
  checkLayout({ schema: logical, partitionBy: schema.partitionIndices.map((at) => logical.fields[at].name) }, settings);

  const constraints = await tableConstraints(metadata, logical, root, settings);
  const { replaceWhere: sql } = options;
  const replaceWhere = sql === undefined ? undefined : await compileCondition(sql, logical, settings);
  if (sql !== undefined) constraints.push({ code: "DELTA_REPLACE_WHERE_MISMATCH", title: "replaceWhere", sql });

  const compression = property(metadata, "parquet.compression.codec");
  const fileOptions = {
    ...(compression !== undefined && { "parquet.compression": compression }),
    ...(rewrite && { targetFileSize: REWRITTEN_FILE_BYTES }),
    ...request.options,
  };
  parquetFormat.writer(schema.physical, fileOptions, settings);
  const job = {
    id: crypto.randomUUID(),
    root,
    input: request.schema,
    schema,
    constraints,
    options: fileOptions,
    rewrite: rewrite && { recordsChanges: replacesFiles && isEnabled(metadata, "enableChangeDataFeed") },
  };
  const protocol = protocolFor(metadata, logical, snapshot?.protocol);
  const readVersion = snapshot && (await readVersionOf(snapshot, request, options, context));
  return { request, options, snapshot, readVersion, job, metadata, protocol, replaceWhere };
}
