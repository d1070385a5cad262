import { type Value, valueReader, type WrittenStatistics } from "@millrace/core/connector";
import { ByteWriter } from "../bytes.js";
import { boundVector } from "../metadata/bounds.js";
import { type ColumnMetadata, Physical } from "../metadata/structures.js";
import { annotationOf } from "../read/types/annotation.js";
import { conversionOf } from "../read/types/conversion.js";
import { PROLEPTIC } from "../read/types/rebase.js";
import type { Leaf } from "./schema.js";
import { overallBounds } from "./statistics.js";

function valueOfBound(bound: Uint8Array | undefined, { element, type }: Leaf): Value | undefined {
  const physical = bound && boundVector(bound, element);
  const convert = conversionOf(annotationOf(element), type, { calendar: () => PROLEPTIC, onLoss: () => {} });
  return physical && convert && valueReader(convert(physical))(0);
}

/** Of a leaf outside any list, over all of its chunks. It has no bounds if a chunk with values has none. */
export function fileStatistics(leaf: Leaf, chunks: readonly ColumnMetadata[]): WrittenStatistics {
  const bounds = new ByteWriter();
  let rowCount = 0;
  let nullCount = 0;
  let isBounded = true;
  for (const { valueCount, statistics: { nullCount: nulls = 0, minValue, maxValue } = {} } of chunks) {
    rowCount += valueCount;
    nullCount += nulls;
    for (const bound of [minValue, maxValue]) {
      if (bound === undefined) isBounded &&= nulls === valueCount;
      else {
        if (leaf.physical === Physical.BYTE_ARRAY) bounds.int32(bound.length);
        bounds.append(bound);
      }
    }
  }
  const all = isBounded ? overallBounds(leaf.physical, bounds.written()) : undefined;
  const min = valueOfBound(all?.minValue, leaf);
  const max = valueOfBound(all?.maxValue, leaf);
  return { column: { path: leaf.path, type: leaf.type }, rowCount, nullCount, min, max };
}
