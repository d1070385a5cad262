import {
  type Batch,
  type Buckets,
  bucketIds,
  type Context,
  type Field,
  fixedVector,
  flatten,
  MillraceError,
  partitionSegment,
  type TimeZone,
  type Value,
  valueFormatter,
  valueParser,
  valueReader,
} from "@millrace/core/connector";
import { KeyRouter, stageable } from "@millrace/kernels";

/** The longest name that common file systems take. */
const NAME_BYTES = 255;
const INT = { kind: "int" } as const;

/** Where some rows go: a partition, or one bucket of it. */
export interface Destination {
  /** `a=1/b=2`, or empty. */
  readonly directory: string;
  readonly partitionValues: readonly Value[];
  readonly bucket: number | undefined;
}

export interface Routing {
  readonly fields: readonly Field[];
  readonly partitionBy: readonly string[];
  readonly buckets: Buckets | undefined;
  readonly zone: TimeZone;
  readonly maxPartitions: number;
}

/** Names the column that has the most values. */
export function checkPartitionCount(
  directories: ReadonlySet<string>,
  partitionBy: readonly string[],
  most: number,
): void {
  if (directories.size <= most) return;
  const paths = [...directories].map((directory) => directory.split("/"));
  const counts = partitionBy.map((_, column) => new Set(paths.map((segments) => segments[column])).size);
  const largest = Math.max(...counts);
  const reason = `it has ${largest} or more values, and the write would make more than ${most} partitions.`;
  throw new MillraceError("TOO_MANY_PARTITIONS", reason, {
    column: partitionBy[counts.indexOf(largest)],
    hint: "Partition by something coarser, such as a month or a prefix, or raise the option maxPartitions.",
  });
}

function sameValue(a: Value | undefined, b: Value): boolean {
  return a instanceof Uint8Array && b instanceof Uint8Array ? Buffer.compare(a, b) === 0 : Object.is(a, b);
}

/** Gives a value's directory, and refuses a value that would not come back from it. */
function segmentNamer({ name: column, type }: Field, zone: TimeZone): (value: Value) => string {
  const [format, parse] = [valueFormatter(type, zone), valueParser(type, zone)];
  return (value) => {
    const text = value === null ? null : format(value);
    if (text !== null && !sameValue(parse(text), value)) {
      const isTime = type.kind === "timestamp";
      throw new MillraceError("INVALID_PARTITION_VALUE", `a folder named "${text}" would read as another value.`, {
        column,
        hint: isTime ? 'That time comes twice in this zone. Set the option timeZone to "UTC".' : "Encode it as text.",
      });
    }
    const segment = partitionSegment(column, text);
    if (Buffer.byteLength(segment) <= NAME_BYTES) return segment;
    const reason = `"${text?.slice(0, 40)}…" needs a folder name of more than ${NAME_BYTES} bytes.`;
    throw new MillraceError("INVALID_PARTITION_VALUE", reason, { column, hint: "Partition by a prefix or a hash." });
  };
}

/** Numbers the destinations of rows 0, 1, 2, … in order of first appearance. */
export class PartitionRouter {
  readonly destinations: Destination[] = [];
  private readonly keyColumns: number[];
  private readonly bucketColumns: number[];
  private readonly namers: ((value: Value) => string)[];
  /** Null and the empty string are two keys with one destination. */
  private readonly keys = new KeyRouter();
  private readonly idsByName = new Map<string, number>();
  private readonly directories = new Set<string>();

  constructor(
    private readonly routing: Routing,
    private readonly context: Context,
  ) {
    const { fields, partitionBy, buckets, zone } = routing;
    const indexOf = (name: string): number => fields.findIndex((field) => field.name === name);
    this.keyColumns = partitionBy.map(indexOf);
    this.bucketColumns = buckets?.columns.map(indexOf) ?? [];
    this.namers = this.keyColumns.map((index) => segmentNamer(fields[index], zone));
  }

  /** The destination of each of `rows`, or of all. */
  route({ columns, length }: Batch, rows: Int32Array | undefined): Int32Array {
    const keys = this.keyColumns.map((index) => columns[index]);
    const hashed = this.bucketColumns.map((index) => columns[index]);
    const buckets = this.routing.buckets && bucketIds(hashed, length, this.routing.buckets.count);
    const allKeys = buckets ? [...keys, fixedVector(INT, length, null, buckets)] : keys;
    let readers: ((row: number) => Value)[] | undefined;
    const columnsToStage = allKeys.map((key) => stageable(key, flatten));
    return this.keys.route(columnsToStage, length, rows, (row) => {
      readers ??= keys.map((key) => valueReader(key));
      const values = readers.map((read, column) => this.storedValue(read(row), column));
      return this.destinationOf(values, buckets?.[row]);
    });
  }

  /** Frees its memory. `destinations` stays, but no more rows can be routed. */
  release(): void {
    this.keys.release();
  }

  private storedValue(value: Value, column: number): Value {
    const isEmpty = (typeof value === "string" || value instanceof Uint8Array) && value.length === 0;
    // The two zeros are equal, so they are one partition.
    if (!isEmpty) return value === 0 ? 0 : value;
    const message = `Empty values of the partition column "${this.routing.partitionBy[column]}" will read back as null.`;
    this.context.warn({ code: "EMPTY_PARTITION_VALUE", message });
    return null;
  }

  private destinationOf(partitionValues: readonly Value[], bucket: number | undefined): number {
    const directory = partitionValues.map((value, column) => this.namers[column](value)).join("/");
    checkPartitionCount(this.directories.add(directory), this.routing.partitionBy, this.routing.maxPartitions);
    const name = `${directory}/${bucket}`;
    const id = this.idsByName.get(name) ?? this.destinations.push({ directory, partitionValues, bucket }) - 1;
    this.idsByName.set(name, id);
    return id;
  }
}
