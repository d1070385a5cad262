// The schema, partitioning and properties that a table will have after a write.
import {
  asNullable,
  MillraceError,
  parseOptions,
  type StructType,
  sameType,
  schemaToJson,
  type WriteRequest,
} from "@millrace/core/connector";
import type { Metadata, TextMap } from "../log/actions.js";
import { wholeProperty } from "../log/properties.js";
import { mappingMode } from "../log/protocol.js";
import type { Snapshot } from "../log/snapshot.js";
import { type CommitOptions, TABLE_PROPERTIES } from "../options.js";
import { COLUMN_ID, mapFields, PHYSICAL_NAME, tableSchemaOf, withoutDeltaMetadata } from "../table-schema.js";
import { checkStorable, fitSchema } from "./fit-schema.js";

function propertiesOf({ options }: WriteRequest): TextMap {
  const entries = Object.entries(parseOptions(TABLE_PROPERTIES, options));
  return Object.fromEntries(entries.map(([name, value]) => [name, String(value)]));
}

/** Under column mapping, each new field gets an id and a name for the files. */
export function withSchema(metadata: Metadata, schema: StructType): Metadata {
  if (mappingMode(metadata) === "none") return { ...metadata, schemaString: schemaToJson(schema) };
  let lastId = wholeProperty(metadata, "columnMapping.maxColumnId", 0);
  const mapped = mapFields(schema, (field) => {
    if (field.metadata?.[COLUMN_ID] !== undefined) return field;
    const mapping = { [COLUMN_ID]: ++lastId, [PHYSICAL_NAME]: `col-${crypto.randomUUID()}` };
    return { ...field, metadata: { ...field.metadata, ...mapping } };
  });
  const configuration = { ...metadata.configuration, "delta.columnMapping.maxColumnId": String(lastId) };
  return { ...metadata, configuration, schemaString: schemaToJson(mapped) };
}

function checkSamePartitioning({ root, metadata }: Snapshot, { partitionBy }: WriteRequest): void {
  const [own, given] = [metadata.partitionColumns, partitionBy].map((names) => names.join(", "));
  if (partitionBy.length === 0 || own.toLowerCase() === given.toLowerCase()) return;
  throw new MillraceError("DELTA_METADATA_MISMATCH", `the table is partitioned by ${own || "nothing"}, not ${given}.`, {
    file: root,
    hint: "Leave out partitionBy, or overwrite the table with overwriteSchema to change it.",
  });
}

/** Gives the snapshot's own object if nothing changes. */
export function metadataAfter(snapshot: Snapshot | undefined, request: WriteRequest, options: CommitOptions): Metadata {
  const properties = propertiesOf(request);
  const added = asNullable(withoutDeltaMetadata(request.schema));
  for (const [name, value] of Object.entries(properties)) {
    if (snapshot === undefined || snapshot.metadata.configuration?.[name] === value) continue;
    const reason = `option "${name}" is a property of a new table, and this one has another value.`;
    throw new MillraceError("INVALID_OPTION", reason, { file: snapshot.root, hint: "Leave it out." });
  }
  if (snapshot === undefined || (options.overwriteSchema && request.mode === "overwrite")) {
    checkStorable(added, "");
    const base = snapshot?.metadata ?? {
      id: crypto.randomUUID(),
      format: { provider: "parquet", options: {} },
      configuration: properties,
      createdTime: Date.now(),
    };
    return withSchema({ ...base, schemaString: "", partitionColumns: request.partitionBy }, added);
  }
  checkSamePartitioning(snapshot, request);
  const { root, metadata } = snapshot;
  const own = tableSchemaOf(metadata, root).logical;
  const merged = fitSchema(own, added, { root, addsColumns: options.mergeSchema === true });
  return sameType(merged, own) ? metadata : withSchema(metadata, merged);
}
