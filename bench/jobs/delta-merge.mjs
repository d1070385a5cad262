// Merges a Parquet file of changes into a Delta table, and gives the numbers of updated and inserted rows.
import { createSession } from "@millrace/core";
import { DeltaTable, delta } from "@millrace/source-delta";
import { parquet } from "@millrace/source-parquet";
import { input, report } from "./protocol.mjs";

const { path, changes, memoryLimit } = input;
const session = createSession({ plugins: [delta(), parquet()], memoryLimit });
const source = (await session.read.parquet(changes)).alias("s");
const merge = (await DeltaTable.forPath(session, path)).alias("t").merge(source, "t.id = s.id");
const [counts] = await (await merge.whenMatchedUpdateAll().whenNotMatchedInsertAll().execute()).collect();
report([Number(counts.num_updated_rows), Number(counts.num_inserted_rows)]);
