import { type Context, type Field, fieldIndex, MillraceError } from "@millrace/core/connector";
import type { FieldPacket } from "mysql2";
import { columnIndex } from "../../column-names.js";
import type { Relation } from "../../dialect.js";
import type { JdbcSettings } from "../../options.js";
import { strideCuts } from "../../read/stride.js";
import { enclosed, ended } from "../../sql-text.js";
import { Connection } from "../connect/connection.js";
import type { MysqlServer } from "../connect/server.js";
import { nameParts, quoteName } from "../syntax.js";
import { fingerprintOf, naturalType, remoteColumn } from "./columns.js";

const PRIMARY_KEY = 2;

/** Finds the range of an integer column of the primary key, which even strides then split. */
async function keySlicer(
  connection: Connection,
  from: string,
  packets: readonly FieldPacket[],
  server: MysqlServer,
): Promise<Relation["slices"]> {
  const isKey = (packet: FieldPacket): boolean =>
    (Number(packet.flags) & PRIMARY_KEY) !== 0 &&
    /^(short|int|long)$|^decimal$/.test(naturalType(packet, server).kind) &&
    packet.decimals === 0;
  const packet = packets.find(isKey);
  if (packet === undefined) return () => undefined;
  const key = quoteName(packet.name);
  const [{ least, greatest }] = (
    await connection.query(`SELECT min(${key}) AS least, max(${key}) AS greatest FROM ${from}`)
  ).rows;
  return (count) => {
    const cuts = strideCuts(BigInt(least ?? 0), BigInt(greatest ?? 0), count);
    if (cuts.length === 0) return [];
    const between = cuts.slice(1).map((cut, before) => `${key} >= ${cuts[before]} AND ${key} < ${cut}`);
    return [`${key} < ${cuts[0]}`, ...between, `${key} >= ${cuts.at(-1)}`];
  };
}

/** Asks the server for the columns of the table or the query. */
export async function describe(
  server: MysqlServer,
  settings: JdbcSettings,
  wanted: readonly Field[],
  context: Context,
): Promise<Relation> {
  const { dbtable = "", query, prepareQuery, numPartitions = 1, preferTimestampNTZ = true } = settings;
  const { caseSensitive, timeZone } = context.settings;
  const parts = query === undefined ? nameParts(dbtable) : undefined;
  const from =
    query === undefined
      ? (parts?.map(quoteName).join(".") ?? ended(dbtable))
      : `${enclosed(query.replace(/;\s*$/, ""))} AS t`;
  const connection = await Connection.open(server, context);
  try {
    const { fields } = await connection.query(
      `${prepareQuery ? `${ended(prepareQuery)} ` : ""}SELECT * FROM ${from} LIMIT 0`,
    );
    const repeated = fields.find(({ name }, index) => fieldIndex(fields, name, false) < index);
    if (repeated !== undefined) {
      throw new MillraceError("COLUMN_ALREADY_EXISTS", `two columns are called "${repeated.name}".`, {
        hint: "Give each column a name of its own.",
      });
    }
    const stated = new Map(
      wanted.map((field) => [columnIndex(fields, field.name, "the schema", caseSensitive), field]),
    );
    const rules = { server, prefersWallClock: preferTimestampNTZ, timeZone };
    const isSplitByKey =
      parts !== undefined && numPartitions > 1 && (settings.partitionColumn ?? settings.predicates) === undefined;
    return {
      from,
      columns: fields.map((packet, index) => remoteColumn(packet, stated.get(index), rules)),
      fingerprint: fingerprintOf(fields),
      estimate: {},
      slices: isSplitByKey ? await keySlicer(connection, from, fields, server) : () => undefined,
    };
  } finally {
    await connection.close();
  }
}
