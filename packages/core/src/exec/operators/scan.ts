import { selectFields } from "../../columns/select-fields.js";
import { BATCH_ROWS, type Batch, fixedVector } from "../../columns/vector.js";
import { wordsOf } from "../../columns/words.js";
import { emptyMetrics } from "../../connector/context.js";
import { type FilePartition, lendFilePartition } from "../../files/file-partition.js";
import { LONG } from "../../types/data-type.js";
import { toMillraceError } from "../../types/errors.js";
import { adjustBallast } from "../scheduler/heap-ballast.js";
import type { LaneContext } from "../scheduler/lane-context.js";
import type { Input, ScanSpec } from "../scheduler/stage.js";

/** A partition's batches. If they may be lent, each is valid only until the next one is asked for. */
export async function* readScan(
  scan: ScanSpec,
  partition: unknown,
  lane: LaneContext,
  mayBeLent = false,
): AsyncGenerator<Batch> {
  const metrics = lane.metrics.get(scan.index) ?? emptyMetrics();
  lane.metrics.set(scan.index, metrics);
  try {
    const context = { ...lane.context, metrics };
    const lender = mayBeLent ? lane.connectors.fileFormat(scan.format) : undefined;
    const batches =
      lender === undefined
        ? lane.connectors.source(scan.format).read(partition, context)
        : lendFilePartition(lender, partition as FilePartition, context);
    for await (const batch of batches) {
      metrics.rows += batch.length;
      adjustBallast();
      yield scan.given === undefined ? batch : { ...batch, ...selectFields(batch, scan.given, scan.schema) };
    }
  } catch (error) {
    throw toMillraceError(error, "CONNECTOR_ERROR");
  }
}

/** Adds in two words with a carry, which needs no bigint for each row. */
function steppedValues(first: bigint, step: bigint, length: number): BigInt64Array {
  const values = new BigInt64Array(length);
  const words = wordsOf(values);
  const [stepLow, stepHigh] = wordsOf(BigInt64Array.of(step));
  values[0] = first;
  for (let at = 2; at < words.length; at += 2) {
    const low = (words[at - 2] + stepLow) | 0;
    words[at] = low;
    words[at + 1] = words[at - 1] + stepHigh + Number(low >>> 0 < stepLow >>> 0);
  }
  return values;
}

export function* readRange({ start, step, count }: Input & { kind: "range" }): Generator<Batch> {
  for (let done = 0; done < count; done += BATCH_ROWS) {
    const length = Math.min(BATCH_ROWS, count - done);
    yield {
      length,
      columns: [fixedVector(LONG, length, null, steppedValues(start + BigInt(done) * step, step, length))],
    };
  }
}
