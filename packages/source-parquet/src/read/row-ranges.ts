// Finds the rows of a row group that may match, from the bounds of the pages of the predicates' columns.
//
// Columns end their pages at different rows. So the group is cut wherever any of those columns starts a page, and
// each part is judged by the one page of each column that covers it.
//
//     a       |  1..9  | 10..19 |    20..39     |        a = 15 AND b = 2
//     b       |    1..1     |       2..4        |
//     parts   |   no   | no |yes|      no       |
import { type ColumnReference, type ColumnStatistics, mayMatch, predicateColumns } from "@millrace/core/connector";
import type { ColumnIndex, RowGroup } from "../metadata/structures.js";
import type { FilePlan } from "./file-plan.js";
import type { Footer } from "./footer.js";
import type { PageIndex } from "./page-index.js";
import type { LeafRead } from "./projection.js";
import { checkedStatistics } from "./row-group-filter.js";

/** The rows of a row group from `start` up to `end`. */
export interface RowRange {
  readonly start: number;
  readonly end: number;
}

interface PageStatistics extends RowRange {
  readonly statistics: ColumnStatistics;
}

function statisticsOfPage(
  footer: Footer,
  leaf: LeafRead,
  index: ColumnIndex,
  page: number,
  rowCount: number,
): ColumnStatistics {
  const nullCount = index.nullCounts?.[page];
  // Writers that keep no statistics have been known to call every page one of nulls, or to leave its bounds empty.
  if (index.nullPages[page]) return nullCount === rowCount && leaf.node.definition > 0 ? { rowCount, nullCount } : {};
  if (index.maxValues[page].length === 0) return {};
  const stated = { minValue: index.minValues[page], maxValue: index.maxValues[page], nullCount };
  return checkedStatistics(footer, leaf, stated, rowCount);
}

async function pagesOf(
  footer: Footer,
  group: RowGroup,
  leaf: LeafRead,
  pageIndex: PageIndex,
): Promise<PageStatistics[] | undefined> {
  const index = await pageIndex.bounds(group, leaf.node);
  const locations = index && (await pageIndex.locations(group, leaf.node));
  if (index === undefined || locations === undefined) return undefined;
  if ([index.nullPages, index.minValues, index.maxValues].some(({ length }) => length !== locations.length))
    return undefined;
  return locations.map(({ firstRow: start }, page) => {
    const end = locations[page + 1]?.firstRow ?? group.rowCount;
    return { start, end, statistics: statisticsOfPage(footer, leaf, index, page, end - start) };
  });
}

/** The ranges of rows that the page index does not rule out, in order. */
export async function matchingRanges(plan: FilePlan, group: RowGroup, pageIndex: PageIndex): Promise<RowRange[]> {
  const pagesOfLeaves = new Map<number, PageStatistics[] | undefined>();
  const pagesOfColumns = new Map<ColumnReference, PageStatistics[] | undefined>();
  for (const column of plan.predicates.flatMap(predicateColumns)) {
    const leaf = plan.leafOf(column);
    if (leaf === undefined || leaf === "missing") continue;
    const { index } = leaf.node;
    if (!pagesOfLeaves.has(index)) pagesOfLeaves.set(index, await pagesOf(plan.footer, group, leaf, pageIndex));
    pagesOfColumns.set(column, pagesOfLeaves.get(index));
  }
  const pageStarts = [...pagesOfLeaves.values()].flatMap((pages = []) => pages.map(({ start }) => start));
  const starts = [...new Set([0, ...pageStarts])].sort((a, b) => b - a);

  // The parts are taken from the last to the first, so that each column's current page is the last in its list.
  const ranges: RowRange[] = [];
  let end = group.rowCount;
  for (const start of starts) {
    if (mayMatch(plan.predicates, (column) => pagesOfColumns.get(column)?.at(-1)?.statistics)) {
      const later = ranges.at(-1)?.start === end ? ranges.pop() : undefined;
      ranges.push({ start, end: later?.end ?? end });
    }
    for (const pages of pagesOfLeaves.values()) if (pages?.at(-1)?.start === start) pages.pop();
    end = start;
  }
  return ranges.reverse();
}
