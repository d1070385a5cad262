import { type Context, type DataType, timeZone, typeName, valueParser } from "@millrace/core/connector";
import { columnIndex, unquoted } from "../column-names.js";
import type { Relation, RemoteColumn } from "../dialect.js";
import type { Database } from "../find-dialect.js";
import { invalidOption, type JdbcSettings } from "../options.js";
import { enclosed } from "../sql-text.js";
import { strideCuts } from "./stride.js";

const NUMBER_KINDS = ["byte", "short", "int", "long", "float", "double", "decimal"];
const TIME_KINDS = ["date", "timestamp", "timestamp_ntz"];

/** Refuses options that contradict each other, before any connection is made. */
export function checkPartitioning(settings: JdbcSettings): void {
  const { partitionColumn, lowerBound, upperBound, numPartitions, predicates, query } = settings;
  if ((partitionColumn ?? lowerBound ?? upperBound) === undefined) return;
  if ([partitionColumn, lowerBound, upperBound, numPartitions].includes(undefined)) {
    throw invalidOption(
      "partitionColumn, lowerBound, upperBound and numPartitions go together.",
      "Give all four, or give numPartitions alone.",
    );
  }
  if (predicates !== undefined) throw invalidOption("give either partitionColumn or predicates, not both.");
  if (query !== undefined) {
    throw invalidOption("partitionColumn does not go with query.", 'Give the query as dbtable: "(SELECT …) AS t".');
  }
}

function boundType({ field }: RemoteColumn): DataType {
  if (NUMBER_KINDS.includes(field.type.kind)) return { kind: "long" };
  if (TIME_KINDS.includes(field.type.kind)) return field.type;
  throw invalidOption(
    `partitionColumn must be a number, a date or a timestamp, and "${field.name}" is ${typeName(field.type)}.`,
    "Give another column, a list of predicates, or numPartitions alone.",
  );
}

function rangeConditions(
  name: string,
  relation: Relation,
  { dialect, settings }: Database,
  context: Context,
): string[] {
  const fields = relation.columns.map(({ field }) => field);
  const index = columnIndex(fields, unquoted(name), "partitionColumn", context.settings.caseSensitive);
  const column = relation.columns[index];
  const type = boundType(column);
  const parse = valueParser(type, timeZone(context.settings.timeZone));
  const [lower, upper] = (["lowerBound", "upperBound"] as const).map((bound) => {
    const value = parse(settings[bound] ?? "") as number | bigint | undefined;
    if (value !== undefined) return BigInt(value);
    throw invalidOption(`option "${bound}" must be a ${typeName(type)}, not "${settings[bound]}".`);
  });
  if (lower > upper) throw invalidOption("lowerBound is greater than upperBound.");
  // A cut that SQL cannot spell is left out, which joins two partitions and loses no row.
  const cuts = strideCuts(lower, upper, settings.numPartitions ?? 1).flatMap(
    (cut) => dialect.syntax.literal(type.kind === "date" ? Number(cut) : cut, type) ?? [],
  );
  if (cuts.length === 0) return [];
  const key = column.value;
  return [
    `(${key} < ${cuts[0]} OR ${key} IS NULL)`,
    ...cuts.slice(1).map((cut, before) => `${key} >= ${cuts[before]} AND ${key} < ${cut}`),
    `${key} >= ${cuts.at(-1)}`,
  ];
}

/** A condition for each partition; none if there is one partition with every row. */
export function partitionConditions(relation: Relation, database: Database, context: Context): string[] {
  const { partitionColumn, predicates, numPartitions = 1 } = database.settings;
  if (predicates !== undefined) return predicates.map(enclosed);
  if (partitionColumn !== undefined) return rangeConditions(partitionColumn, relation, database, context);
  if (numPartitions <= 1) return [];
  const slices = relation.slices(numPartitions);
  if (slices !== undefined) return slices;
  const message =
    "Reading in one partition: numPartitions alone splits only a table of which every column may be read. Add partitionColumn and bounds.";
  context.warn({ code: "NOT_PARTITIONED", message });
  return [];
}
