import { bothSet, isValid, newBitmap, setBit } from "../../columns/bitmap.js";
import { asStruct } from "../../columns/layouts.js";
import { take } from "../../columns/take.js";
import { BATCH_ROWS, type FlatVector, fixedVector, type ListVector, nullVector } from "../../columns/vector.js";
import { INT } from "../../types/data-type.js";
import type { View } from "../pipeline/view.js";
import type { ExplodeSpec } from "../scheduler/stage.js";

const MAX_SHARED_ITEMS = 4 * BATCH_ROWS;

/** Output rows: the input row, the item, and its position. `present` is clear for the row of an empty collection. */
class ItemRows {
  length = 0;
  readonly rows = new Int32Array(BATCH_ROWS);
  readonly items = new Int32Array(BATCH_ROWS);
  readonly positions = new Int32Array(BATCH_ROWS);
  readonly present = newBitmap(BATCH_ROWS);
}

function itemView(view: View, list: ListVector, found: ItemRows, { hasPosition, isOuter }: ExplodeSpec): View {
  const { length } = found;
  const present = isOuter ? found.present : null;
  const itemsOf = (child: FlatVector): FlatVector => {
    if (child.length === 0) return nullVector(child.type, length);
    const items = take(child, found.items.subarray(0, length));
    return { ...items, validity: bothSet(items.validity, present, length) };
  };
  const children = list.type.kind === "map" ? asStruct(list.child).children : [list.child];
  const positions = hasPosition ? [fixedVector(INT, length, present, found.positions)] : [];
  return view.select(found.rows.subarray(0, length)).beside([...positions, ...children.map(itemsOf)]);
}

/** The input row of each item, if the output has just the rows of the list's child and they are few enough for a view. */
function rowsOfAllItems({ offsets, validity, length, child }: ListVector): Int32Array | undefined {
  if (offsets[0] !== 0 || offsets[length] !== child.length || child.length > MAX_SHARED_ITEMS) return undefined;
  const rows = new Int32Array(child.length);
  for (let row = 0; row < length; row++) {
    const end = offsets[row + 1];
    if (end > offsets[row] && !isValid(validity, row)) return undefined;
    for (let item = offsets[row]; item < end; item++) rows[item] = row;
  }
  return rows;
}

/** A row for each item of each row's array or map. */
export function* explodeView(view: View, list: ListVector, spec: ExplodeSpec): Generator<View> {
  const { offsets, validity } = list;
  const rows = spec.isOuter || spec.hasPosition || list.type.kind === "map" ? undefined : rowsOfAllItems(list);
  if (rows !== undefined) {
    // The items are the output as they stand, so they need no copy.
    if (rows.length > 0) yield view.select(rows).beside([list.child]);
    return;
  }
  let found = new ItemRows();
  for (let row = 0; row < view.length; row++) {
    const count = isValid(validity, row) ? offsets[row + 1] - offsets[row] : 0;
    for (let position = 0; position < Math.max(count, Number(spec.isOuter)); position++) {
      const at = found.length++;
      found.rows[at] = row;
      if (count > 0) {
        found.items[at] = offsets[row] + position;
        found.positions[at] = position;
        setBit(found.present, at);
      }
      if (found.length < BATCH_ROWS) continue;
      yield itemView(view, list, found, spec);
      found = new ItemRows();
    }
  }
  if (found.length > 0) yield itemView(view, list, found, spec);
}
