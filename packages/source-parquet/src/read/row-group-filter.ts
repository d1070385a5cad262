// Turns a footer's statistics into what the shared pruner takes. Whatever is in doubt is left out.
import { isUtf8 } from "node:buffer";
import {
  type ColumnReference,
  type ColumnStatistics,
  mayMatch,
  type Predicate,
  type Value,
  valueReader,
} from "@millrace/core/connector";
import { boundVector } from "../metadata/bounds.js";
import { Physical, type RowGroup, type Statistics } from "../metadata/structures.js";
import type { Footer } from "./footer.js";
import type { LeafRead } from "./projection.js";
import { annotationOf } from "./types/annotation.js";

/** The leaf behind a column: "missing" if the file lacks it, and `undefined` if that cannot be told. */
export type LeafLookup = (column: ColumnReference) => LeafRead | "missing" | undefined;

type Bounds = readonly [min?: Uint8Array | undefined, max?: Uint8Array | undefined];

function trustedBounds({ metadata }: Footer, { node, type: wanted }: LeafRead, statistics: Statistics): Bounds {
  const { type } = node.element;
  const annotation = annotationOf(node.element);
  const isBytes = type === Physical.BYTE_ARRAY || type === Physical.FIXED_LEN_BYTE_ARRAY;
  if (type === Physical.INT96 || annotation.kind === "void") return [];
  // The texts of numbers and times do not sort as their values do.
  if (wanted.kind === "string" && !["string", "binary", "uuid"].includes(annotation.kind)) return [];
  // Before it took Arrow's name, the C++ writer compared the bytes of decimals as signed.
  if (isBytes && annotation.kind === "decimal" && metadata.createdBy?.startsWith("parquet-cpp ")) return [];
  // The first writers compared everything as signed, which is right only for signed numbers.
  const isSigned = !isBytes && !(annotation.kind === "integer" && !annotation.isSigned);
  const order = metadata.columnOrders?.[node.index];
  if (order === undefined ? !isSigned : order.typeOrder === undefined) return [];
  const { minValue, maxValue, legacyMin, legacyMax } = statistics;
  return minValue === undefined && maxValue === undefined && isSigned ? [legacyMin, legacyMax] : [minValue, maxValue];
}

/** The value with these plain bytes in the type that is asked for, if it has one. */
export function boundValue(bytes: Uint8Array | undefined, { node, type, convert }: LeafRead): Value | undefined {
  // A bound that was cut short may end inside a character.
  if (bytes === undefined || (type.kind === "string" && !isUtf8(bytes))) return undefined;
  const physical = boundVector(bytes, node.element);
  try {
    return physical && valueReader(convert(physical))(0);
  } catch {
    // It does not fit the type that is asked for. Reading the row group reports that, if a real value does not.
    return undefined;
  }
}

/** What the footer says of a leaf in a row group. */
export function statisticsOf(footer: Footer, group: RowGroup, leaf: LeafRead): ColumnStatistics {
  return checkedStatistics(footer, leaf, group.columns[leaf.node.index].metadata?.statistics ?? {}, group.rowCount);
}

/** The statistics of a chunk or a page of `rowCount` rows, as far as they can be trusted. */
export function checkedStatistics(
  footer: Footer,
  leaf: LeafRead,
  statistics: Statistics,
  rowCount: number,
): ColumnStatistics {
  const stated = leaf.node.definition === 0 ? 0 : statistics.nullCount;
  const nullCount = stated !== undefined && stated >= 0 && stated <= rowCount ? stated : undefined;
  const [min, max] = trustedBounds(footer, leaf, statistics).map((bytes) => boundValue(bytes, leaf));
  const isNumber = [min, max].some((bound) => typeof bound === "number" || typeof bound === "bigint");
  // NaN in either bound spoils the other, since it shows that the writer's comparisons met one.
  if (Number.isNaN(max) || (isNumber && !((min as number) <= (max as number)))) return { rowCount, nullCount };
  // Our own writer gives no bounds to a chunk that holds NaN.
  return { rowCount, nullCount, min, max, nanCount: footer.isOurs && isNumber ? 0 : undefined };
}

export function mayHoldMatches(
  footer: Footer,
  group: RowGroup,
  predicates: readonly Predicate[],
  leafOf: LeafLookup,
): boolean {
  return mayMatch(predicates, (column) => {
    const leaf = leafOf(column);
    if (leaf === "missing") return { rowCount: group.rowCount, nullCount: group.rowCount };
    return leaf && statisticsOf(footer, group, leaf);
  });
}
