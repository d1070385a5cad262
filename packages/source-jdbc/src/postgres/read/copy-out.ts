import { BATCH_ROWS, bufferOf, MillraceError, viewOf, withRoom } from "@millrace/core/connector";
import type { Connection as Wire } from "pg";
import type { Connection } from "../connect/connection.js";

const COPY_DATA = 0x64;
const COPY_OUT_RESPONSE = 0x48;
const COPY_DONE = 0x63;
/** A message's type and its length, which counts itself. */
const MESSAGE_HEADER_BYTES = 5;
/** The signature and the flags, which the length of a further header follows. */
const FILE_HEADER_BYTES = 15;
const TRAILER = -1;
const BATCH_BYTES = 4 * 2 ** 20;

/** Whole rows in COPY's binary form. They are overwritten when the next ones are asked for. */
export interface CopiedRows {
  readonly view: DataView;
  /** Where each row's first field starts. */
  readonly cursors: Int32Array;
  readonly byteLength: number;
}

/** Gathers the bytes from the socket and finds the rows in them. The server sends one row in each message. */
class RowWindow {
  private bytes = new Uint8Array(2 ** 16);
  private cursors = new Int32Array(BATCH_ROWS);
  private end = 0;
  private scanned = 0;
  private hasSeenHeader = false;
  count = 0;

  constructor(
    private readonly width: number,
    private readonly passOn: (message: Buffer) => void,
  ) {}

  get isFull(): boolean {
    return this.count >= BATCH_ROWS || (this.count > 0 && this.end >= BATCH_BYTES);
  }

  add(chunk: Uint8Array): void {
    this.bytes = withRoom(this.bytes, this.end + chunk.length);
    this.bytes.set(chunk, this.end);
    this.end += chunk.length;
    const view = viewOf(this.bytes);
    let at = this.scanned;
    while (at + MESSAGE_HEADER_BYTES <= this.end) {
      const next = at + 1 + view.getUint32(at + 1);
      if (next > this.end) break;
      const type = view.getUint8(at);
      if (type === COPY_DATA) this.addRow(view, at + MESSAGE_HEADER_BYTES);
      else if (type !== COPY_OUT_RESPONSE && type !== COPY_DONE) this.passOn(bufferOf(this.bytes.slice(at, next)));
      at = next;
    }
    this.scanned = at;
  }

  rows(): CopiedRows {
    return { view: viewOf(this.bytes), cursors: this.cursors.subarray(0, this.count), byteLength: this.scanned };
  }

  dropRows(): void {
    this.bytes.copyWithin(0, this.scanned, this.end);
    this.end -= this.scanned;
    this.scanned = 0;
    this.count = 0;
  }

  private addRow(view: DataView, start: number): void {
    const at = this.hasSeenHeader ? start : start + FILE_HEADER_BYTES + 4 + view.getInt32(start + FILE_HEADER_BYTES);
    this.hasSeenHeader = true;
    const fields = view.getInt16(at);
    if (fields === TRAILER) return;
    if (fields !== this.width) {
      throw new MillraceError("DATABASE_ERROR", `the server sent a row of ${fields} fields, not ${this.width}.`);
    }
    if (this.count === this.cursors.length) this.cursors = withRoom(this.cursors, this.count + 1);
    this.cursors[this.count++] = at + 2;
  }
}

/**
 * The rows of a query with `width` columns; the connection serves only a rollback afterwards. pg would make objects
 * for every row, so this listens to the socket in its place, and passes it only the other messages.
 */
export async function* copyOut(connection: Connection, sql: string, width: number): AsyncGenerator<CopiedRows> {
  const { socket, client } = connection;
  const [parseInPg] = socket.listeners("data") as ((bytes: Buffer) => void)[];
  const window = new RowWindow(width, parseInPg);
  let isDone = false;
  let wake = (): void => {};
  socket.off("data", parseInPg).on("data", (chunk: Buffer) => {
    try {
      window.add(chunk);
    } catch (error) {
      socket.pause();
      connection.fail(error);
    }
    if (!window.isFull) return;
    socket.pause();
    wake();
  });
  const statement = {
    submit: (wire: Wire): void => {
      wire.parse({ name: "", text: `COPY (${sql}) TO STDOUT (FORMAT binary)`, types: [] }, true);
      wire.bind({}, true);
      wire.execute({}, true);
      wire.sync();
    },
    handleError: (error: unknown): void => connection.fail(error),
    handleCommandComplete: (): void => {},
    handleReadyForQuery: (): void => {
      isDone = true;
      wake();
    },
  };
  client.query(statement);
  const fill = (): Promise<void> =>
    new Promise((resolve) => {
      wake = resolve;
      socket.resume();
    });
  while (!isDone) {
    await connection.wait(fill);
    if (window.count > 0) yield window.rows();
    window.dropRows();
  }
}
