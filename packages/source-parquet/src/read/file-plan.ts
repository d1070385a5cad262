import { fieldFinder } from "@millrace/conversions";
import {
  type ColumnRange,
  type ColumnReference,
  type Context,
  compareValues,
  type DataType,
  type DecodeRequest,
  type Predicate,
  type StructType,
  structType,
} from "@millrace/core/connector";
import type { RowGroup } from "../metadata/structures.js";
import type { ReadOptions } from "../options.js";
import type { Footer } from "./footer.js";
import { type LeafRead, type MatchRules, type Projection, Projector } from "./projection.js";
import { type LeafLookup, mayHoldMatches, statisticsOf } from "./row-group-filter.js";
import { type Calendar, calendarOf } from "./types/rebase.js";

/** What one scan needs of one file. */
export interface FilePlan {
  readonly footer: Footer;
  readonly columns: readonly Projection[];
  readonly leaves: readonly LeafRead[];
  readonly predicates: readonly Predicate[];
  readonly leafOf: LeafLookup;
  /** False only if the statistics prove that the row group has no row for the scan. */
  needs(group: RowGroup): boolean;
  /** The least and the greatest of the bounds that the row groups give for a column. */
  rangeOf(column: ColumnReference): ColumnRange | undefined;
}

/** The schema with only the fields along a path. */
function narrowed(type: DataType, path: readonly string[]): DataType {
  if (type.kind !== "struct" || path.length === 0) return type;
  const fields = type.fields.filter((field) => field.name === path[0]);
  return structType(fields.map((field) => ({ ...field, type: narrowed(field.type, path.slice(1)) })));
}

function leafLookup(footer: Footer, fileSchema: StructType, rules: MatchRules): LeafLookup {
  const positionOf = fieldFinder(fileSchema.fields, true);
  const find = ({ path }: ColumnReference): ReturnType<LeafLookup> => {
    const projector = new Projector(rules);
    const column = fileSchema.fields[positionOf(path[0])];
    if (column === undefined) return undefined;
    const wanted = structType([{ ...column, type: narrowed(column.type, path.slice(1)) }]);
    let found: Projection | undefined = projector.columns(footer.root, wanted)[0];
    while (found?.kind === "struct") found = found.fields[0];
    if (found?.kind === "leaf") return projector.leaves[found.leaf];
    return found?.kind === "missing" ? "missing" : undefined;
  };
  const known = new Map<ColumnReference, ReturnType<LeafLookup>>();
  return (column) => {
    if (!known.has(column)) known.set(column, find(column));
    return known.get(column);
  };
}

/** Rebasing does not quite keep the order of values, so a bound that it would change is refused. */
function forBounds(calendar: Calendar): Calendar {
  const unchanged = <Values>(before: Values, after: Values): Values => {
    if (before !== after) throw new RangeError("the bound lies in another calendar");
    return after;
  };
  return {
    days: (values) => unchanged(values, calendar.days(values)),
    micros: (values) => unchanged(values, calendar.micros(values)),
  };
}

export function planFile(
  footer: Footer,
  request: DecodeRequest,
  options: ReadOptions,
  { settings, warn }: Context,
): FilePlan {
  const calendar = (isInt96: boolean): Calendar => calendarOf(footer, isInt96, options, settings);
  const matching = {
    caseSensitive: settings.caseSensitive,
    byFieldId: request.matchByFieldId ?? options.matchByFieldId ?? false,
    rangeIndex: options.pandasIndex === false ? undefined : footer.rangeIndex,
  };
  const warnOfLoss = (column: string): void => {
    const message = `Column "${column}" has nanoseconds, which are cut to microseconds. Read it as long to keep them.`;
    warn({ code: "NANOSECONDS_DROPPED", message });
  };
  const warnOfRounding = (column: string): void => {
    const message = `Column "${column}" has more digits than a double keeps. Declare it as string to keep them all.`;
    warn({ code: "DIGITS_DROPPED", message });
  };
  const projector = new Projector({
    ...matching,
    conversionContext: (column, leaf) => ({
      calendar,
      onLoss: () => warnOfLoss(column),
      onRounding: () => warnOfRounding(column),
      durationUnit: footer.durationUnits[leaf.index],
    }),
  });
  const leafOf = leafLookup(footer, request.fileSchema, {
    ...matching,
    conversionContext: (_, leaf) => ({
      calendar: (isInt96) => forBounds(calendar(isInt96)),
      onLoss: () => {},
      durationUnit: footer.durationUnits[leaf.index],
    }),
  });
  return {
    footer,
    columns: projector.columns(footer.root, request.schema),
    leaves: projector.leaves,
    predicates: request.predicates,
    leafOf,
    needs: (group) => mayHoldMatches(footer, group, request.predicates, leafOf),
    rangeOf: (column) => {
      const leaf = leafOf(column);
      if (leaf === undefined || leaf === "missing") return undefined;
      const groups = footer.metadata.rowGroups.map((group) => statisticsOf(footer, group, leaf));
      const bounds = groups.flatMap(({ min, max }) => [min, max]).filter((bound) => bound !== undefined);
      bounds.sort(compareValues);
      return bounds.length === 0 ? undefined : { min: bounds[0], max: bounds[bounds.length - 1] };
    },
  };
}
