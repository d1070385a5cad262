// Takes nested columns apart into leaves, with definition and repetition levels.
import { childType, type Field, MillraceError, type StructType } from "@millrace/core/connector";
import type { Arena, StagedVector } from "@millrace/kernels";

/** The entries that a column has in the file, null and empty ones too. The kernels' `shred.ts` explains the arrays. */
export interface Entries {
  readonly count: number;
  /** The address of the vector's row for each entry that reaches this deep, and their number. */
  readonly rows: number;
  readonly rowCount: number;
  /** 0 where every entry reaches this deep. */
  readonly definitions: number;
  /** 0 outside lists. */
  readonly repetitions: number;
  /** The definition level of the entries that reach this deep. */
  readonly definition: number;
  readonly repetition: number;
}

export type LeafVector = StagedVector & { readonly layout: "fixed" | "bytes" };

export type LeafVisitor = (vector: LeafVector, entries: Entries) => void;

/** The entries of a batch's own columns, given the address of some rows. */
export function topEntries(rows: number, count: number): Entries {
  return { count, rows, rowCount: count, definitions: 0, repetitions: 0, definition: 0, repetition: 0 };
}

function withoutNulls(arena: Arena, entries: Entries, validity: number | undefined, field: Field): Entries {
  const { count, definition } = entries;
  const deeper = field.nullable ? definition + 1 : definition;
  if (validity === undefined) return { ...entries, definition: deeper };
  const rows = arena.allocate(4 * entries.rowCount);
  const definitions = arena.allocate(2 * count);
  const { stopAtNulls } = arena.kernels;
  const rowCount = stopAtNulls(count, entries.rows, entries.definitions, validity, definition, rows, definitions);
  if (rowCount === entries.rowCount) return { ...entries, definition: deeper };
  if (field.nullable) return { ...entries, rows, rowCount, definitions, definition: deeper };
  throw new MillraceError("NOT_NULL_ASSERT_VIOLATION", "found null where the schema says not null.", {
    column: field.name,
  });
}

function itemEntries(arena: Arena, lists: Entries, offsets: number): Entries {
  const rowCount = arena.kernels.totalLength(lists.rows, lists.rowCount, offsets);
  const rows = arena.allocate(4 * rowCount);
  const definitions = arena.allocate(2 * (lists.count + rowCount));
  const repetitions = arena.allocate(2 * (lists.count + rowCount));
  const repetition = lists.repetition + 1;
  const count = arena.kernels.expandLists(
    lists.count,
    lists.rows,
    lists.definitions,
    lists.repetitions,
    offsets,
    lists.definition,
    repetition,
    rows,
    definitions,
    repetitions,
  );
  return { count, rows, rowCount, definitions, repetitions, definition: lists.definition + 1, repetition };
}

function shredValues(arena: Arena, field: Field, vector: StagedVector, entries: Entries, visit: LeafVisitor): void {
  const { name, type } = field;
  if (vector.layout === "dictionary") {
    const rows = arena.allocate(4 * entries.rowCount);
    arena.kernels.lookUpWords(vector.indices, entries.rows, entries.rowCount, rows);
    shredValues(arena, field, vector.dictionary, { ...entries, rows }, visit);
  } else if (vector.layout === "list") {
    if (type.kind !== "array" && type.kind !== "map") throw new TypeError(`"${name}" is not a list.`);
    const item = { name, type: childType(type), nullable: type.kind === "array" && type.containsNull };
    shred(arena, item, vector.child, itemEntries(arena, entries, vector.offsets), visit);
  } else if (vector.layout === "struct") {
    for (const [index, child] of (type as StructType).fields.entries()) {
      shred(arena, child, vector.children[index], entries, visit);
    }
  } else {
    visit(vector, entries);
  }
}

/** Visits the field's leaves in the file's order. The levels that it makes are in `arena`. */
export function shred(arena: Arena, field: Field, vector: StagedVector, above: Entries, visit: LeafVisitor): void {
  // A leaf without nulls changes no entry, and this is called for each column of each partition of each batch.
  if (vector.validity === undefined && (vector.layout === "fixed" || vector.layout === "bytes")) visit(vector, above);
  else shredValues(arena, field, vector, withoutNulls(arena, above, vector.validity, field), visit);
}
