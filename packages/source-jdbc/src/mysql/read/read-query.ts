// Streams a query's rows into batches. The driver would make an object for each row and a string for each value, so its
// row parser is replaced by one that reads the packet itself. That is no public part of the driver: where it has no
// effect, the rows arrive as arrays of buffers, and are read from those.
import { BATCH_ROWS, type Batch, type Field, MillraceError, type ScanContext } from "@millrace/core/connector";
import type { Query } from "../../dialect.js";
import { Connection } from "../connect/connection.js";
import type { DriverError } from "../connect/errors.js";
import type { MysqlServer } from "../connect/server.js";
import { fingerprintOf } from "./columns.js";
import { type ColumnDecoder, columnDecoder } from "./decode.js";

/** A row's values lie in `buffer` from `offset` on, each after its length. */
interface Packet {
  readonly buffer: Buffer;
  readonly offset: number;
}

/** A first byte below this is the length itself. This one is a null, and the next three say how many bytes state it. */
const NULL_MARK = 0xfb;
const LENGTH_BYTES = [0, 2, 3, 8];
const MAX_BATCH_BYTES = 8 * 2 ** 20;
const MAX_WAITING_BATCHES = 2;

class BatchCollector {
  readonly ready: Batch[] = [];
  bytesRead = 0;
  private columns: ColumnDecoder[];
  private length = 0;
  private batchStart = 0;

  constructor(private readonly fields: readonly Field[]) {
    this.columns = fields.map((field) => columnDecoder(field, BATCH_ROWS));
  }

  addPacket({ buffer, offset }: Packet): void {
    const { columns, length: row } = this;
    let at = offset;
    for (let index = 0; index < columns.length; index++) {
      let size = buffer[at++];
      if (size === NULL_MARK) {
        columns[index].addNull(row);
        continue;
      }
      if (size > NULL_MARK) {
        const count = LENGTH_BYTES[size - NULL_MARK];
        size = buffer.readUIntLE(at, Math.min(count, 6));
        at += count;
      }
      columns[index].add(buffer, at, at + size, row);
      at += size;
    }
    this.endRow(at - offset);
  }

  addValues(values: readonly (Buffer | null)[]): void {
    for (const [index, column] of this.columns.entries()) {
      const value = values[index];
      if (value === null) column.addNull(this.length);
      else column.add(value, 0, value.length, this.length);
    }
    this.endRow(values.reduce((sum, value) => sum + (value?.length ?? 0), 0));
  }

  endBatch(): void {
    const { length } = this;
    if (length === 0) return;
    this.ready.push({ length, columns: this.columns.map((column) => column.vector(length)) });
    this.columns = this.fields.map((field) => columnDecoder(field, BATCH_ROWS));
    this.length = 0;
    this.batchStart = this.bytesRead;
  }

  private endRow(bytes: number): void {
    this.bytesRead += bytes;
    if (++this.length === BATCH_ROWS || this.bytesRead - this.batchStart >= MAX_BATCH_BYTES) this.endBatch();
  }
}

async function* streamRows(connection: Connection, sql: string, collector: BatchCollector): AsyncGenerator<Batch> {
  const { driver } = connection;
  let isEnded = false;
  let failure: DriverError | undefined;
  let wake = (): void => {};
  const collect = <Row>(add: (row: Row) => void, row: Row): void => {
    try {
      if (failure === undefined) add(row);
    } catch (error) {
      failure = error as DriverError;
    }
    if (collector.ready.length >= MAX_WAITING_BATCHES) driver.pause();
    if (collector.ready.length > 0 || failure !== undefined) wake();
  };
  const addPacket = (packet: Packet): void => collector.addPacket(packet);
  const addValues = (values: (Buffer | null)[]): void => collector.addValues(values);

  connection.setBusy(true);
  const query = driver.query({ sql, rowsAsArray: true, typeCast: false });
  const parser = { next: (packet: Packet) => collect(addPacket, packet) };
  Object.defineProperty(query, "_rowParser", { get: () => parser, set: () => {} });
  query.on("result", (row: unknown) => Array.isArray(row) && collect(addValues, row));
  query.on("error", (error) => {
    failure ??= error;
    wake();
  });
  query.on("end", () => {
    isEnded = true;
    connection.setBusy(false);
    wake();
  });

  for (let isDone = false; !isDone; ) {
    await connection.wait<void>((resolve, reject) => {
      wake = () => (failure === undefined ? resolve() : reject(failure));
      if (isEnded || failure !== undefined || collector.ready.length > 0) wake();
      else driver.resume();
    });
    isDone = isEnded && failure === undefined;
    if (isDone) collector.endBatch();
    yield* collector.ready.splice(0);
  }
}

/** Reads one partition, on a connection of its own. */
export async function* read(server: MysqlServer, query: Query, context: ScanContext): AsyncGenerator<Batch> {
  const connection = await Connection.open(server, context);
  const collector = new BatchCollector(query.schema.fields);
  try {
    // The transaction keeps the table from being altered between the two statements.
    await connection.query("START TRANSACTION READ ONLY");
    const { fields } = await connection.query(query.probe.allColumns);
    if (fingerprintOf(fields) !== query.fingerprint) {
      throw new MillraceError("TABLE_CHANGED", "the table's columns have changed since it was loaded.", {
        hint: "Load it again.",
      });
    }
    yield* streamRows(connection, query.sql, collector);
  } finally {
    context.metrics.bytesRead += collector.bytesRead;
    await connection.close();
  }
}
