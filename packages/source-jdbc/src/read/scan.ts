import { type Batch, MillraceError, type Scan, type ScanContext, type ScanRequest } from "@millrace/core/connector";
import type { Query, Relation, Server, Snapshot } from "../dialect.js";
import { type Database, type DialectName, loadDialect } from "../find-dialect.js";
import type { SelectWriter } from "./select.js";

export interface Partition {
  readonly dialectName: DialectName;
  readonly server: Server;
  readonly query: Query;
  readonly hasSum: boolean;
}

interface LoadedTable {
  readonly database: Database;
  readonly relation: Relation;
  readonly writer: SelectWriter;
  /** One for each partition, or none. */
  readonly conditions: readonly string[];
}

const CONDITIONS_SHOWN = 8;

export class JdbcScan implements Scan<Partition> {
  private snapshot: Snapshot | undefined;

  constructor(
    private readonly table: LoadedTable,
    private readonly request: ScanRequest,
  ) {}

  async partitions(context: ScanContext): Promise<Partition[]> {
    const { database, relation, writer, conditions } = this.table;
    const { dialect, dialectName, server } = database;
    const { schema, aggregation } = this.request;
    if (conditions.length > 1) this.snapshot = await dialect.openSnapshot?.(server, context);
    const shared = { schema, probe: writer.probe(), fingerprint: relation.fingerprint, snapshot: this.snapshot?.id };
    const hasSum = aggregation?.aggregates.some(({ name }) => name === "sum") ?? false;
    return (conditions.length === 0 ? [undefined] : conditions).map((condition) => {
      const query = { ...shared, sql: writer.select(this.request, condition) };
      return { dialectName, server, query, hasSum };
    });
  }

  async describe(): Promise<Record<string, string>> {
    const { database, writer, conditions } = this.table;
    const shown = conditions.length > CONDITIONS_SHOWN ? [...conditions.slice(0, CONDITIONS_SHOWN), "…"] : conditions;
    return {
      Server: database.server.label,
      SQL: writer.select(this.request, undefined),
      ...(conditions.length > 0 && { Partitions: `${conditions.length} [${shown.join(", ")}]` }),
    };
  }

  async close(): Promise<void> {
    await this.snapshot?.close();
  }
}

export async function* readPartition(partition: Partition, context: ScanContext): AsyncGenerator<Batch> {
  const dialect = await loadDialect(partition.dialectName);
  try {
    yield* dialect.read(partition.server, partition.query, context);
  } catch (error) {
    const isOutOfRange = error instanceof MillraceError && error.code === "NUMERIC_VALUE_OUT_OF_RANGE";
    if (!isOutOfRange || !partition.hasSum) throw error;
    // The same code as when the engine adds the values itself.
    throw new MillraceError("ARITHMETIC_OVERFLOW", `the result of sum does not fit its type: ${error.reason}`, {
      hint: "Cast the column to a wider type first.",
      cause: error,
    });
  }
}
