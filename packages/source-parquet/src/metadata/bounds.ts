import { bytesVector, type FlatVector } from "@millrace/core/connector";
import { BINARY, fixedPhysical, valueBytes } from "../read/encodings/plain.js";
import { Physical, type SchemaElement } from "./structures.js";

/** A least or greatest value from the statistics as a physical vector of one row, if it has the right size. */
export function boundVector(bytes: Uint8Array, element: SchemaElement): FlatVector | undefined {
  if (element.type === Physical.BYTE_ARRAY) return bytesVector(BINARY, 1, null, Int32Array.of(0, bytes.length), bytes);
  const size = element.type === Physical.BOOLEAN ? 1 : valueBytes(element);
  return bytes.length === size ? fixedPhysical(element, 1, new Uint8Array(bytes)) : undefined;
}
