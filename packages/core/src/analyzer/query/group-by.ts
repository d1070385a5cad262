import { argsOf, type Expression, expressionKey } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import type { GroupingItem } from "../../plan/query-syntax.js";
import type { Syntax } from "../../plan/syntax.js";
import { MillraceError } from "../../types/errors.js";
import type { Settings } from "../../types/settings.js";
import { Aggregation, type Grouping } from "../aggregate.js";
import { checkSetCount, cubeSets, type GroupingSets, rollupSets } from "../grouping-sets.js";
import { hasAggregate, resolveExpression } from "../resolve-expression.js";
import { reveal, type Scope } from "../scope.js";
import type { Selected } from "../select.js";
import { isAllKeyword, selectedAt } from "./select-list.js";

function usesBareColumn(expression: Expression): boolean {
  if (expression.kind === "aggregate") return false;
  return expression.kind === "attribute" || argsOf(expression).some(usesBareColumn);
}

function groupByAll(selection: readonly Selected[]): Grouping {
  const expressions = selection.map(({ expression }) => expression);
  const keys = expressions.filter((expression) => !hasAggregate(expression));
  if (keys.length > 0 || !expressions.some(usesBareColumn)) return { keys };
  throw new MillraceError("UNRESOLVED_ALL_IN_GROUP_BY", "GROUP BY ALL finds no key in the select list.", {
    hint: "Name the keys.",
  });
}

/** The sets of an item, with `place` giving each key's number. */
function setsOf(item: GroupingItem, place: (key: Syntax) => number): GroupingSets {
  if (item.kind === "keys") return [item.keys.map(place)];
  if (item.kind === "sets") return item.items.flatMap((inner) => setsOf(inner, place));
  const groups = item.groups.map((group) => group.map(place));
  return (item.kind === "cube" ? cubeSets : rollupSets)(groups.length).map((set) =>
    set.flatMap((index) => groups[index]),
  );
}

/** A key may be a place in the select list, counted from 1. The scope must know that list's aliases. */
export function resolveGrouping(
  items: readonly GroupingItem[],
  selection: readonly Selected[],
  scope: Scope,
): Grouping {
  const [first] = items;
  if (items.length === 1 && first.kind === "keys" && isAllKeyword(first.keys[0], scope)) return groupByAll(selection);
  const keys: Expression[] = [];
  const places = new Map<string, number>();
  const place = (syntax: Syntax): number => {
    const chosen = selectedAt(syntax, selection, "GROUP_BY_POS_OUT_OF_RANGE");
    if (chosen !== undefined && hasAggregate(chosen.expression)) {
      throw new MillraceError("GROUP_BY_POS_AGGREGATE", "an aggregate cannot be a key.", {
        column: chosen.attribute.name,
      });
    }
    const key = chosen?.expression ?? resolveExpression(syntax, scope);
    const index = places.get(expressionKey(key)) ?? keys.push(key) - 1;
    places.set(expressionKey(key), index);
    return index;
  };
  if (first.kind === "sets") first.keys?.forEach(place);
  const sets = items
    .map((item) => setsOf(item, place))
    .reduce((earlier, later) => {
      checkSetCount(earlier.length * later.length);
      return earlier.flatMap((left) => later.map((right) => [...left, ...right]));
    });
  return items.every(({ kind }) => kind === "keys") ? { keys } : { keys, sets };
}

/** In HAVING and ORDER BY, a column that is neither a key nor aggregated is out of reach. */
export function checkOverGroups(
  expression: Expression,
  child: Plan,
  grouping: Grouping | undefined,
  settings: Settings,
): void {
  if (grouping === undefined) return;
  try {
    new Aggregation(reveal(child, [expression, ...grouping.keys]), grouping, settings).rewrite(expression);
  } catch (error) {
    if (!(error instanceof MillraceError) || error.code !== "MISSING_AGGREGATION") throw error;
    throw new MillraceError("UNRESOLVED_COLUMN", error.reason, { column: error.column, hint: error.hint });
  }
}
