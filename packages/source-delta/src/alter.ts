// ALTER TABLE: a commit that changes the table's metadata, and no file.
import {
  type CommandResult,
  type Context,
  type Field,
  fieldIndex,
  MillraceError,
  parseOptions,
  schemaToJson,
  structType,
} from "@millrace/core/connector";
import type { Metadata, Protocol } from "./log/actions.js";
import { requireLog } from "./log/listing.js";
import { isEnabled } from "./log/properties.js";
import { checkWritable, protocolFor, withWriterFeature } from "./log/protocol.js";
import { loadSnapshot, type Snapshot } from "./log/snapshot.js";
import { TABLE_PROPERTIES } from "./options.js";
import { tableSchemaOf } from "./table-schema.js";
import { ENGINE_INFO } from "./write/changes.js";
import { checkStorable } from "./write/fit-schema.js";
import { withSchema } from "./write/new-metadata.js";
import { checkNewSchema } from "./write/plan.js";
import { checkStore } from "./write/sink.js";
import { DeltaWrite } from "./write/transaction.js";

const NO_ROWS: CommandResult = { schema: "version bigint", rows: [] };
/** Changing it would need new names for the columns that the files have already. */
const MAPPING_MODE = "delta.columnMapping.mode";

async function latest(path: string, context: Context): Promise<Snapshot> {
  return loadSnapshot(await requireLog(context.fileSystem, path), "files", context);
}

function protocolAfter(metadata: Metadata, { root, protocol: before }: Snapshot): Protocol {
  let protocol = protocolFor(metadata, tableSchemaOf(metadata, root).logical, before);
  if (isEnabled(metadata, "appendOnly")) protocol = withWriterFeature(protocol, "appendOnly");
  if (isEnabled(metadata, "enableChangeDataFeed")) protocol = withWriterFeature(protocol, "changeDataFeed");
  return protocol;
}

async function commit(
  snapshot: Snapshot,
  metadata: Metadata,
  operation: string,
  operationParameters: Readonly<Record<string, string>>,
  context: Context,
): Promise<CommandResult> {
  const { root } = snapshot;
  checkWritable(snapshot.protocol, root);
  const schema = tableSchemaOf(metadata, root);
  checkNewSchema(metadata, schema.logical, true, {});
  const job = { id: crypto.randomUUID(), root, input: schema.logical, schema, constraints: [], options: {} };
  const request = { schema: schema.logical, path: root, options: {}, mode: "append", partitionBy: [] } as const;
  const protocol = protocolAfter(metadata, snapshot);
  const plan = {
    request,
    options: {},
    snapshot,
    readVersion: undefined,
    job,
    metadata,
    protocol,
    replaceWhere: undefined,
  };
  const commitInfo = {
    operation,
    operationParameters,
    readVersion: snapshot.version,
    isolationLevel: "Serializable",
    isBlindAppend: true,
    operationMetrics: {},
    engineInfo: ENGINE_INFO,
  };
  await checkStore(context.fileSystem, root, job.id);
  await new DeltaWrite(plan, false, context).commitChanges({
    scope: { covers: () => false },
    added: [],
    removed: [],
    changeFiles: [],
    commitInfo,
  });
  return NO_ROWS;
}

/** The properties in the table's log. */
export async function properties(path: string, context: Context): Promise<CommandResult> {
  const { metadata } = await latest(path, context);
  const rows = Object.entries(metadata.configuration ?? {}).filter(([, value]) => value !== null);
  return { schema: "key string, value string", rows };
}

/** Delta's own properties are checked, and one whose meaning Millrace would not keep to is refused. */
function checkedProperty(key: string, value: string | undefined): [string, string | undefined] {
  if (!key.toLowerCase().startsWith("delta.")) return [key, value];
  const known = Object.keys(TABLE_PROPERTIES).filter((name) => name !== MAPPING_MODE);
  const name = known.find((own) => own.toLowerCase() === key.toLowerCase());
  if (name === undefined) {
    throw new MillraceError("UNSUPPORTED_FEATURE", `changing the property ${key} is not supported.`, {
      hint: `These can be changed: ${known.join(", ")}.`,
    });
  }
  return [
    name,
    value === undefined ? value : String(Object.values(parseOptions(TABLE_PROPERTIES, { [name]: value }))[0]),
  ];
}

/** Sets properties, and removes those that are given as `undefined`. */
export async function setProperties(
  path: string,
  changes: Readonly<Record<string, string | undefined>>,
  context: Context,
): Promise<CommandResult> {
  const checked = Object.fromEntries(Object.entries(changes).map(([key, value]) => checkedProperty(key, value)));
  const snapshot = await latest(path, context);
  const entries = Object.entries({ ...snapshot.metadata.configuration, ...checked });
  const configuration = Object.fromEntries(
    entries.filter((entry): entry is [string, string] => entry[1] !== undefined),
  );
  const isRemoval = Object.values(checked).includes(undefined);
  const parameters = { properties: JSON.stringify(isRemoval ? Object.keys(checked) : checked) };
  return commit(
    snapshot,
    { ...snapshot.metadata, configuration },
    `${isRemoval ? "UNSET" : "SET"} TBLPROPERTIES`,
    parameters,
    context,
  );
}

/** Adds columns at the end. They are null in the rows that exist. */
export async function addColumns(path: string, added: readonly Field[], context: Context): Promise<CommandResult> {
  const snapshot = await latest(path, context);
  const fields = [...tableSchemaOf(snapshot.metadata, snapshot.root).logical.fields];
  for (const field of added) {
    if (fieldIndex(fields, field.name, false) >= 0) {
      throw new MillraceError("COLUMN_ALREADY_EXISTS", "the table has it already.", { column: field.name });
    }
    fields.push(field);
  }
  checkStorable(structType(added), "");
  const parameters = { columns: schemaToJson(structType(added)) };
  return commit(snapshot, withSchema(snapshot.metadata, structType(fields)), "ADD COLUMNS", parameters, context);
}
