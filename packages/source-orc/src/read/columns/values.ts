// The values of a column of an atomic type, without its nulls.
import {
  type DataType,
  type FixedValues,
  fixedVector,
  hybridCalendar,
  type Vector,
  wordsOf,
} from "@millrace/core/connector";
import { mismatch } from "../../errors.js";
import { StreamKind } from "../../metadata/messages.js";
import { conversionOf } from "../conversion.js";
import type { IntegerDecoder } from "../encodings/integers.js";
import type { TypeNode } from "../schema.js";
import type { Stripe } from "../stripe.js";
import { decimalReader } from "./decimals.js";
import { stringReader } from "./strings.js";
import { timestampReader } from "./timestamps.js";

const HYBRID = hybridCalendar("UTC");

function readLongs(decoder: IntegerDecoder, count: number): BigInt64Array {
  const low = decoder.read(count);
  const { high } = decoder;
  const values = new BigInt64Array(count);
  const words = wordsOf(values);
  for (let i = 0; i < count; i++) {
    words[2 * i] = low[i];
    words[2 * i + 1] = high[i];
  }
  return values;
}

function fixedReader(stripe: Stripe, { id, kind }: TypeNode, onLoss: () => void): (count: number) => FixedValues {
  const { isHybrid } = stripe.tail;
  switch (kind) {
    case "boolean": {
      const decoder = stripe.bits(id, StreamKind.DATA);
      return (count) => decoder.read(count);
    }
    case "byte": {
      const decoder = stripe.bytes(id, StreamKind.DATA);
      return (count) => new Int8Array(decoder.read(count));
    }
    case "float":
    case "double": {
      const input = stripe.raw(id, StreamKind.DATA);
      const Values = kind === "float" ? Float32Array : Float64Array;
      return (count) => new Values(input.take(count * Values.BYTES_PER_ELEMENT).buffer as ArrayBuffer, 0, count);
    }
    case "timestamp":
    case "instant":
      return timestampReader(stripe, id, kind === "instant", onLoss);
    default: {
      const decoder = stripe.integers(id, StreamKind.DATA, { isSigned: true, isWide: kind === "long" });
      if (kind === "long") return (count) => readLongs(decoder, count);
      if (kind === "short") return (count) => new Int16Array(decoder.read(count).subarray(0, count));
      if (kind === "date" && isHybrid) return (count) => HYBRID.days(decoder.read(count).slice(0, count));
      return (count) => decoder.read(count).slice(0, count);
    }
  }
}

/** `onLoss` is called when nanoseconds are dropped. */
export async function valuesReader(
  stripe: Stripe,
  node: TypeNode,
  type: DataType,
  onLoss: () => void,
): Promise<(count: number) => Vector> {
  const stored = node.type;
  const convert = conversionOf(stored, type);
  if (convert === undefined) throw mismatch(stored, type);
  if (stored.kind === "string" || stored.kind === "binary") return stringReader(stripe, node, type);
  if (stored.kind === "decimal") {
    // Each value has a scale of its own, which in Hive 0.11's files need not fit the inferred type.
    if (type.kind === "decimal" && node.isUnbounded) {
      return decimalReader(stripe, node.id, type);
    }
    const readDecimals = decimalReader(stripe, node.id, stored);
    return (count) => convert(readDecimals(count));
  }
  const read = fixedReader(stripe, node, onLoss);
  return (count) => convert(fixedVector(stored, count, null, read(count)));
}
