// Infers the columns of sheets from all their cells. A workbook states what each cell is, so text stays text, and a
// column of several kinds becomes text, which loses nothing.
import { type DataType, type Field, type StructType, structType } from "@millrace/core/connector";
import { columnNames, nameKey } from "@millrace/inference";
import { Kind } from "./cell.js";
import type { Layout } from "./layout.js";
import type { OpenSheet } from "./open-sheet.js";

/** Beside the kinds of its cells, a column notes these of its numbers. */
const BEYOND_INT = 1 << 10;
const BEYOND_LONG = 1 << 11;
const WITHOUT_VALUE = Kind.error | Kind.formula;

function typeOf(seen: number): DataType {
  switch (seen & ~(WITHOUT_VALUE | BEYOND_INT | BEYOND_LONG)) {
    case Kind.number:
      if (seen & BEYOND_LONG) return { kind: "double" };
      return { kind: seen & BEYOND_INT ? "long" : "int" };
    case Kind.boolean:
      return { kind: "boolean" };
    case Kind.date:
      return { kind: "date" };
    case Kind.dateTime:
    case Kind.date | Kind.dateTime:
      return { kind: "timestamp" };
    case Kind.duration:
    case Kind.duration | Kind.time:
      return { kind: "day_time_interval", start: "day", end: "second" };
    default:
      return { kind: "string" };
  }
}

/** What each column of the sheet holds below the header. */
async function survey(sheet: OpenSheet, { firstDataRow }: Layout): Promise<number[]> {
  const seen: number[] = [];
  await sheet.scan(({ number, cells, width }) => {
    if (number < firstDataRow) return true;
    while (seen.length < width) seen.push(0);
    for (let column = 0; column < width; column++) {
      const cell = cells[column];
      if (cell.isBlank) continue;
      seen[column] |= cell.kind;
      if (cell.kind !== Kind.number || (cell.number | 0) === cell.number) continue;
      seen[column] |= Number.isSafeInteger(cell.number) ? BEYOND_INT : BEYOND_LONG;
    }
    return true;
  });
  return seen;
}

/** The layout, grown to hold the cells that lie beside the table further down. */
function widened(layout: Layout, seen: readonly number[]): Layout {
  const firstSeen = seen.findIndex((kinds) => kinds !== 0);
  const added = firstSeen < 0 ? 0 : Math.max(0, layout.firstColumn - firstSeen);
  const firstColumn = layout.firstColumn - added;
  const width = Math.max(layout.width + added, seen.findLastIndex((kinds) => kinds !== 0) + 1 - firstColumn);
  const header = layout.header && [...Array<string>(added).fill(""), ...layout.header];
  return { ...layout, firstColumn, width, namedWidth: layout.namedWidth + added, header };
}

/** Gathers the types of the columns over all the files of one load. */
export class Inference {
  /** By the path of each file. */
  readonly layouts = new Map<string, Layout>();
  private readonly columns = new Map<string, { name: string; seen: number }>();

  constructor(
    private readonly caseSensitive: boolean,
    private readonly infersTypes: boolean,
  ) {}

  get names(): string[] {
    return [...this.columns.values()].map(({ name }) => name);
  }

  /** Gives the columns that other files must have too. Their types come with `complete`. */
  async add(sheet: OpenSheet, path: string, detected: Layout): Promise<StructType | undefined> {
    const seen = await survey(sheet, detected);
    const layout = widened(detected, seen);
    this.layouts.set(path, layout);
    const names = columnNames(layout.header, layout.width, this.caseSensitive);
    for (const [index, name] of names.entries()) {
      const key = nameKey(name, this.caseSensitive);
      const column = this.columns.get(key) ?? { name, seen: 0 };
      column.seen |= seen[layout.firstColumn + index] ?? 0;
      this.columns.set(key, column);
    }
    const required = names
      .slice(0, layout.namedWidth)
      .map((name): Field => ({ name, type: { kind: "string" }, nullable: true }));
    return names.length === 0 ? undefined : structType(required);
  }

  complete(): StructType {
    const fields = [...this.columns.values()].map(({ name, seen }) => ({
      name,
      type: typeOf(this.infersTypes ? seen : 0),
      nullable: true,
    }));
    return structType(fields);
  }
}
