import { createSession } from "millrace";

export const session = createSession({ threads: 1 });

/** Loads what has arrived in a folder's inbox, a file at a time. */
export async function load(folder, format) {
  const arrivals = await session.readStream
    .schema("id int, day string")
    .csv(`${folder}/inbox`, { maxFilesPerTrigger: 1 });
  const writer = arrivals.writeStream.format(format).partitionBy("day").trigger({ availableNow: true });
  const query = await writer.option("checkpointLocation", `${folder}/state`).start(`${folder}/lake`);
  await query.awaitTermination();
}
