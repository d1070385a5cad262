import {
  childType,
  type DataType,
  type Field,
  type FlatVector,
  type ListVector,
  MillraceError,
  type StructType,
} from "@millrace/core/connector";
import { ValueKind } from "@millrace/kernels";
import { KeyIndex, type KeyTarget } from "../syntax/key-index.js";
import type { Token } from "../syntax/scanner.js";
import { Column, type Decoding, OffsetsColumn, type Place } from "./column.js";
import { FixedColumn, TextColumn } from "./scalar-columns.js";

/** A few bytes can stand for very many values: `{}` gives a null for every field of a struct. */
const MAX_NESTED_VALUES = 2 ** 25;
/** A list starts with room for this many items. */
const FIRST_ITEMS = 16;

/** What is read of a value: `type` is `declared` with its structs cut down to the fields that are wanted. */
export interface Selection extends Place {
  readonly declared: DataType;
  /** Whether the fields that are not wanted are read as well, to see that they fit. */
  readonly checksAll: boolean;
}

/** What a key stands for. */
interface Member extends KeyTarget {
  /** The place among the struct's columns; -1 if the value is passed over. */
  readonly index: number;
  /** False where the key differs from the field's name in case or in spaces around it. */
  readonly isExact: boolean;
}

export class StructColumn extends Column {
  /** The wanted fields, in order, and then those that are only checked. */
  readonly columns: Column[];
  private readonly keys: KeyIndex<Member>;
  /** For each column, the number of the object that last had its key, doubled, plus 1 if the key was exact. */
  private readonly seen: Float64Array;
  private objects = 0;

  constructor(selection: Selection, decoding: Decoding, ignoredKey?: string) {
    const { path, checksAll } = selection;
    const declared = new Map((selection.declared as StructType).fields.map((field) => [field.name, field]));
    const wanted = new Map((selection.type as StructType).fields.map((field) => [field.name, field]));
    const fields = [...wanted.values(), ...[...declared.values()].filter(({ name }) => checksAll && !wanted.has(name))];
    const columns = fields.map(({ name, type, nullable }) => {
      const own = declared.get(name)?.type ?? type;
      return columnFor({ type, nullable, checksAll, declared: own, path: path ? `${path}.${name}` : name }, decoding);
    });
    super(selection, decoding, ValueKind.Struct, columns);
    this.columns = columns;
    this.weight = columns.reduce((sum, column) => sum + column.weight, 1);
    this.seen = new Float64Array(fields.length);
    this.keys = new KeyIndex(this.scanner, memberFinder(fields, columns, [...declared.keys()], decoding, ignoredKey));
    this.arena.kernels.setJsonContents(this.address, 0, this.keys.address);
  }

  store(token: Token, row: number): boolean {
    if (token === "object") this.readMembers(row);
    return token === "object";
  }

  /** Reads an object after its opening. A value that does not fit costs only its own field. */
  readMembers(row: number): void {
    const { scanner, columns, seen } = this;
    const start = scanner.tokenStart;
    this.objects += 2;
    const mark = this.objects;
    for (let member = this.keys.next(true); member; member = this.keys.next(false)) {
      const { index } = member;
      if (index < 0 || (!member.isExact && seen[index] > mark)) scanner.skipValue();
      else {
        seen[index] = member.isExact ? mark + 1 : mark;
        columns[index].read(row);
      }
    }
    for (let index = 0; index < columns.length; index++)
      if (seen[index] < mark) columns[index].storeMissing(row, start);
  }

  override storeNull(row: number): void {
    this.valid[row] = 0;
    for (const column of this.columns) column.storeNull(row);
  }

  drainFields(length: number, isLent: boolean): FlatVector[] {
    return (this.type as StructType).fields.map((_, index) => this.columns[index].drain(length, isLent));
  }

  protected grow(rows: number): number {
    for (const column of this.columns) column.reserve(rows);
    return 0;
  }

  protected vector(length: number, validity: Uint8Array | null, isLent: boolean): FlatVector {
    return { layout: "struct", type: this.type, length, validity, children: this.drainFields(length, isLent) };
  }
}

function memberFinder(
  fields: readonly Field[],
  columns: readonly Column[],
  declaredNames: readonly string[],
  { settings }: Decoding,
  ignoredKey: string | undefined,
): (name: string) => Member {
  const places = new Map(fields.map(({ name }, index) => [name, index]));
  const exact = new Set(declaredNames);
  const loosely = (name: string): string => (settings.caseSensitive ? name : name.toLowerCase()).trim();
  const loose = new Map<string, string | undefined>();
  for (const name of settings.defaults === "spark" ? [] : declaredNames) {
    loose.set(loosely(name), loose.has(loosely(name)) ? undefined : name);
  }
  return (name) => {
    const isExact = exact.has(name);
    const meant = isExact ? name : loose.get(loosely(name));
    const index = meant === undefined || meant === ignoredKey ? -1 : (places.get(meant) ?? -1);
    return { index, isExact, address: index < 0 ? 0 : columns[index].address };
  };
}

/** Arrays, and maps, whose items are pairs. One item that does not fit makes the whole of it null, as in Spark. */
class ListColumn extends OffsetsColumn {
  constructor(
    place: Place,
    decoding: Decoding,
    private readonly item: Column,
    private readonly key?: Column,
  ) {
    super(
      place,
      decoding,
      key === undefined ? ValueKind.List : ValueKind.Map,
      key === undefined ? [item] : [item, key],
    );
    this.reserveItems(FIRST_ITEMS);
  }

  store(token: Token, row: number): boolean {
    const { scanner, item, key, decoding } = this;
    if (token !== (key === undefined ? "array" : "object")) return false;
    const first = this.offsets[row];
    let end = first;
    let fits = true;
    while (key === undefined ? scanner.nextElement(end === first) : scanner.nextKey(end === first)) {
      decoding.nestedValues += item.weight;
      if (decoding.nestedValues > MAX_NESTED_VALUES) throw this.tooLarge();
      this.reserveItems(end + 1);
      if (key !== undefined && !this.storeKey(key, end)) fits = false;
      if (!item.read(end++)) fits = false;
    }
    this.offsets[row + 1] = end;
    return fits;
  }

  protected vector(length: number, validity: Uint8Array | null, isLent: boolean): ListVector {
    const { type } = this;
    const offsets = this.drainOffsets(length, isLent);
    const count = offsets[length];
    let child = this.item.drain(count, isLent);
    if (type.kind === "map" && this.key !== undefined) {
      const children = [this.key.drain(count, isLent), child];
      child = { layout: "struct", type: childType(type), length: count, validity: null, children };
    }
    return { layout: "list", type, length, validity, offsets, child };
  }

  /** The kernel takes a map to have as much room for keys as for values. */
  private reserveItems(count: number): void {
    this.item.reserve(count);
    this.key?.reserve(count);
  }

  private storeKey(key: Column, row: number): boolean {
    key.valid[row] = 1;
    if (key.store("string", row)) return true;
    key.refuse("string", this.scanner.keyStart);
    key.storeNull(row);
    return false;
  }

  private tooLarge(): MillraceError {
    return new MillraceError("RECORD_TOO_LARGE", `a record holds more than ${MAX_NESTED_VALUES} values.`, {
      column: this.place.path,
      hint: "Select fewer fields, or declare objects that have many different keys as maps.",
    });
  }
}

function scalarColumn(place: Place, decoding: Decoding, isKey = false): Column {
  const isText = place.type.kind === "string" || place.type.kind === "binary";
  return isText ? new TextColumn(place, decoding) : new FixedColumn(place, decoding, isKey);
}

function columnFor(selection: Selection, decoding: Decoding): Column {
  const { type, declared } = selection;
  if (type.kind === "struct") return new StructColumn(selection, decoding);
  if (type.kind === "array" && declared.kind === "array") {
    const item = { ...selection, type: type.element, declared: declared.element, nullable: type.containsNull };
    return new ListColumn(selection, decoding, columnFor(item, decoding));
  }
  if (type.kind === "map" && declared.kind === "map") {
    const item = { ...selection, type: type.value, declared: declared.value, nullable: type.valueContainsNull };
    const key = scalarColumn({ ...selection, type: type.key, nullable: true }, decoding, true);
    return new ListColumn(selection, decoding, columnFor(item, decoding), key);
  }
  return scalarColumn(selection, decoding);
}
