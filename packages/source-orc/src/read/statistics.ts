// Turns a file's statistics into what the shared pruner takes. Whatever is in doubt is left out.
import { isUtf8 } from "node:buffer";
import {
  bufferOf,
  type ColumnStatistics,
  compareValues,
  type DataType,
  hybridCalendar,
  type Value,
} from "@millrace/core/connector";
import { type Statistics, Writer, WriterVersion } from "../metadata/messages.js";
import type { TypeNode } from "./schema.js";
import type { Tail } from "./tail.js";

type Bounds = readonly (Value | undefined)[];

const HYBRID = hybridCalendar("UTC");
const MILLIS_PER_DAY = 86_400_000n;
const SHORT_DECIMAL_DIGITS = 18;

function unscaled(text: string | undefined, scale: number): bigint | undefined {
  const [, whole, fraction = ""] = /^(-?\d+)(?:\.(\d*?)0*)?$/.exec(text?.slice(0, 100) ?? "") ?? [];
  return whole === undefined || fraction.length > scale ? undefined : BigInt(whole + fraction.padEnd(scale, "0"));
}

function integerBounds({ integers = {} }: Statistics, type: DataType): Bounds {
  return [integers.min, integers.max].map((bound) => {
    if (bound === undefined) return undefined;
    if (type.kind === "decimal") return bound * 10n ** BigInt(type.scale);
    return type.kind === "long" || /^(timestamp|day_time)/.test(type.kind) ? bound : Number(bound);
  });
}

/** Rebasing does not quite keep the order of values, so a bound that it might change is dropped. */
function dateBounds({ dates = {} }: Statistics, { isHybrid }: Tail): Bounds {
  return [dates.min, dates.max].map((bound) => {
    if (bound === undefined) return undefined;
    const days = Int32Array.of(Number(bound));
    return isHybrid && HYBRID.days(days) !== days ? undefined : days[0];
  });
}

function timestampBounds({ timestamps = {} }: Statistics, { isHybrid, writer }: Tail): Bounds {
  const { min, max } = timestamps;
  if (min === undefined || max === undefined) return [];
  // Up to the start of 1970 in their zone, other writers round the wrong way or store a value a second late.
  const slack = writer !== Writer.MILLRACE && min < MILLIS_PER_DAY ? 1000n : 0n;
  return [(min - slack) * 1000n, (max + slack) * 1000n + 999n].map((bound) => {
    const micros = BigInt64Array.of(bound);
    return isHybrid && HYBRID.micros(micros) !== micros ? undefined : bound;
  });
}

function stringBounds({ strings = {} }: Statistics): Bounds {
  return [strings.min ?? strings.below, strings.max ?? strings.above].map((bytes) => {
    const text = bytes !== undefined && isUtf8(bytes) ? bufferOf(bytes).toString() : undefined;
    // Java puts the replacement character for bytes that are not UTF-8.
    return text?.includes("\ufffd") ? undefined : text;
  });
}

function boundsOf(statistics: Statistics, { kind, type: stored }: TypeNode, type: DataType, tail: Tail): Bounds {
  const has = (fix: number): boolean => tail.writer !== Writer.JAVA || tail.writerVersion >= fix;
  // The texts of numbers and times do not sort as their values do.
  if (type.kind === "string" && stored.kind !== "string") return [];
  if (type.kind === "date" && stored.kind !== "date") return [];
  if (["byte", "short", "int", "long"].includes(kind)) return integerBounds(statistics, type);
  if (!has(WriterVersion.MAXIMA)) return [];
  switch (kind) {
    case "boolean": {
      const trueCount = statistics.booleans?.trueCounts?.[0];
      return trueCount === undefined ? [] : [trueCount === statistics.valueCount, trueCount > 0];
    }
    case "float":
    case "double": {
      if (type.kind !== "float" && type.kind !== "double") return [];
      const { min, max, sum } = statistics.doubles ?? {};
      return [min, max, sum].some(Number.isNaN) ? [] : [min, max];
    }
    case "string":
    case "varchar":
      return type.kind === "string" ? stringBounds(statistics) : [];
    case "date":
      return type.kind === "date" ? dateBounds(statistics, tail) : [];
    case "timestamp":
    case "instant":
      return has(WriterVersion.UTC_TIMESTAMPS) ? timestampBounds(statistics, tail) : [];
    case "decimal": {
      if (stored.kind !== "decimal" || type.kind !== "decimal") return [];
      const isFaulty = has(WriterVersion.UTC_TIMESTAMPS) && !has(WriterVersion.SHORT_DECIMALS);
      if (isFaulty && stored.precision <= SHORT_DECIMAL_DIGITS) return [];
      return [statistics.decimals?.min, statistics.decimals?.max].map((text) => unscaled(text, type.scale));
    }
    default:
      return [];
  }
}

/** For `rowCount` rows of a column that is in no list, read as `type`. */
export function columnStatistics(
  statistics: Statistics,
  node: TypeNode,
  type: DataType,
  rowCount: number,
  tail: Tail,
): ColumnStatistics {
  const { valueCount, hasNull, doubles } = statistics;
  if (valueCount === undefined || valueCount > rowCount) return {};
  // A writer that keeps no statistics leaves zeros.
  if (valueCount === 0) return hasNull ? { rowCount, nullCount: rowCount } : {};
  const nullCount = hasNull && valueCount === rowCount ? undefined : rowCount - valueCount;
  const [min, max] = boundsOf(statistics, node, type, tail);
  if (min !== undefined && max !== undefined && compareValues(min, max) > 0) return { rowCount, nullCount };
  // One NaN would have made the sum NaN. Writers that keep no sum may still store a zero.
  const sum = doubles?.sum ?? Number.NaN;
  const isSumReal = tail.writer === Writer.MILLRACE || sum !== 0;
  const hasNoNaN = !["float", "double"].includes(node.kind) || (isSumReal && !Number.isNaN(sum));
  return { rowCount, nullCount, min, max, nanCount: hasNoNaN ? 0 : undefined };
}
