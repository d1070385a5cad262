// Decimals of more than 38 digits, such as BigQuery's BIGNUMERIC, have no type of their own in the engine.
import { decimalText, rescaled, valuesConversion } from "@millrace/conversions";
import {
  type DataType,
  decimalType,
  type FlatVector,
  MillraceError,
  typeName,
  type Value,
  valueReader,
  vectorFromValues,
} from "@millrace/core/connector";
import { MAX_PRECISION } from "./annotation.js";
import { MISMATCH } from "./numbers.js";

type Conversion = (physical: FlatVector) => FlatVector;

const INTEGERS = ["byte", "short", "int", "long"];

/** Bytes are big-endian two's complement. */
function unscaledOf(stored: Value): bigint {
  if (!(stored instanceof Uint8Array)) return BigInt(stored as number | bigint);
  return BigInt.asIntN(8 * stored.length, BigInt(`0x0${Buffer.from(stored).toString("hex")}`));
}

function mapUnscaled(type: DataType, change: (unscaled: bigint) => Value): Conversion {
  return (vector) => {
    const read = valueReader(vector);
    const values = Array.from({ length: vector.length }, (_, row) => change(unscaledOf(read(row))));
    return vectorFromValues(type, values);
  };
}

/** Whether a number prints with the same significant digits as the decimal that it was rounded from. */
function keepsDigits(number: number, unscaled: bigint): boolean {
  const significant = (text: string): string => text.replace(/e.*|\D/g, "").replace(/^0+|0+$/g, "");
  return significant(String(number)) === significant(String(unscaled));
}

/** `undefined` if such a column cannot be read as `type`. `onRounding` is called when a double drops a digit. */
export function wideDecimalConversion(scale: number, type: DataType, onRounding: () => void): Conversion | undefined {
  if (type.kind === "string") return mapUnscaled(type, (unscaled) => decimalText(unscaled, scale));
  if (type.kind === "double") {
    return mapUnscaled(type, (unscaled) => {
      const number = Number(decimalText(unscaled, scale));
      if (!keepsDigits(number, unscaled)) onRounding();
      return number;
    });
  }
  if (type.kind !== "decimal" && !INTEGERS.includes(type.kind)) return undefined;
  const misfit = (text: string): MillraceError =>
    new MillraceError(MISMATCH, `the value ${text} does not fit ${typeName(type)}.`, {
      hint: "Declare the column as string.",
    });
  const decimal = type.kind === "decimal" ? type : decimalType(MAX_PRECISION, 0);
  const limit = 10n ** BigInt(decimal.precision);
  const toDecimals = mapUnscaled(decimal, (unscaled) => {
    const fitted = rescaled(unscaled, scale, decimal.scale);
    if (fitted === undefined || fitted >= limit || fitted <= -limit) throw misfit(decimalText(unscaled, scale));
    return fitted;
  });
  const toType = valuesConversion(decimal, type, misfit);
  return toType && ((vector) => toType(toDecimals(vector)));
}
