import { BATCH_ROWS, type ByteSink, type Context, type StructType, vectorFromValues } from "@millrace/core/connector";
import { parquetFormat } from "@millrace/source-parquet";
import type { Action, Metadata } from "../log/actions.js";
import { checkpointSchema, toValue } from "../log/checkpoint-schema.js";
import { logPath, requireLog, versionPath } from "../log/listing.js";
import { isEnabled, property, retentionMillis, wholeProperty } from "../log/properties.js";
import { loadSnapshot, type Snapshot } from "../log/snapshot.js";

const CHECKPOINT_INTERVAL = 10;

/** A table that wants its statistics in another form than JSON is left to other writers to checkpoint. */
export function wantsCheckpoint(metadata: Metadata, version: number): boolean {
  const refusesJson = property(metadata, "checkpoint.writeStatsAsJson")?.toLowerCase() === "false";
  if (refusesJson || isEnabled(metadata, "checkpoint.writeStatsAsStruct")) return false;
  return version > 0 && version % wholeProperty(metadata, "checkpointInterval", CHECKPOINT_INTERVAL) === 0;
}

function actionsOf({ protocol, metadata, transactions, domains, files, tombstones }: Snapshot): Action[] {
  const cutoff = Date.now() - retentionMillis(metadata);
  const recent = [...tombstones.values()].filter(({ deletionTimestamp }) => (deletionTimestamp ?? 0) > cutoff);
  const format = { ...metadata.format, options: metadata.format.options ?? {} };
  return [
    { protocol },
    { metaData: { ...metadata, format, configuration: metadata.configuration ?? {} } },
    ...Array.from(transactions.values(), (txn) => ({ txn })),
    ...[...domains.values()].filter(({ removed }) => !removed).map((domainMetadata) => ({ domainMetadata })),
    ...Array.from(files.values(), (add) => ({ add: { ...add, dataChange: false } })),
    ...recent.map((remove) => ({ remove: { ...remove, dataChange: false } })),
  ];
}

async function encode(actions: readonly Action[], schema: StructType, { settings }: Context): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  const sink: ByteSink = { write: async (bytes) => void parts.push(new Uint8Array(bytes)) };
  const encoder = await parquetFormat.writer(schema, {}, settings).open(sink);
  for (let start = 0; start < actions.length; start += BATCH_ROWS) {
    const rows = actions.slice(start, start + BATCH_ROWS);
    const columns = schema.fields.map(({ name, type }) => {
      const values = rows.map((action) => toValue(action[name as keyof Action], type));
      return vectorFromValues(type, values);
    });
    await encoder.write({ length: rows.length, columns });
  }
  await encoder.finish();
  return Buffer.concat(parts);
}

/** A classic checkpoint, which every table allows. */
export async function writeCheckpoint(root: string, version: number, context: Context): Promise<void> {
  const { fileSystem } = context;
  const snapshot = await loadSnapshot(await requireLog(fileSystem, root), "everything", context, version);
  const actions = actionsOf(snapshot);
  const schema = checkpointSchema(["txn", "add", "remove", "metaData", "protocol", "domainMetadata"]);
  const bytes = await encode(actions, schema, context);
  if (!(await fileSystem.putIfAbsent(versionPath(root, version, "checkpoint.parquet"), bytes))) return;
  const hint = { version, size: actions.length, sizeInBytes: bytes.length, numOfAddFiles: snapshot.files.size };
  const text = Buffer.from(`${JSON.stringify(hint)}\n`);
  const store = await fileSystem.objectStore?.(root);
  if (store !== undefined) return void (await store.put(logPath(root, "_last_checkpoint"), text));
  const draft = logPath(root, `._last_checkpoint.${crypto.randomUUID()}.tmp`);
  await fileSystem.putIfAbsent(draft, text);
  await fileSystem.rename(draft, logPath(root, "_last_checkpoint"));
}
