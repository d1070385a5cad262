import type { Aggregation, ColumnReference, OrderKey, Predicate, ScanRequest, Value } from "@millrace/core/connector";
import type { Query, Relation, RemoteColumn, Syntax } from "../dialect.js";
import { ended } from "../sql-text.js";

function allOf(parts: readonly (string | undefined)[]): string[] | undefined {
  return parts.includes(undefined) ? undefined : (parts as string[]);
}

function clause(keyword: string, parts: readonly unknown[] | undefined, separator = ", "): string[] {
  return parts === undefined || parts.length === 0 ? [] : [`${keyword} ${parts.join(separator)}`];
}

/** Writes the SQL for a relation. A method gives `undefined` for what the server cannot do as the engine does. */
export class SelectWriter {
  private readonly columns: ReadonlyMap<string, RemoteColumn>;
  private readonly prefix: string;

  constructor(
    private readonly relation: Relation,
    private readonly syntax: Syntax,
    prepareQuery: string | undefined,
  ) {
    this.columns = new Map(relation.columns.map((column) => [column.field.name, column]));
    this.prefix = prepareQuery ? `${ended(prepareQuery)} ` : "";
  }

  probe(): Query["probe"] {
    const select = (columns: string): string => `${this.prefix}SELECT ${columns} FROM ${this.relation.from} LIMIT 0`;
    return { allColumns: select("*"), noColumns: select("") };
  }

  condition(predicate: Predicate): string | undefined {
    if ("column" in predicate) {
      const test = this.columnTest(predicate);
      const bounds = test === undefined ? [] : this.unroundedBounds(predicate);
      return bounds.length === 0 ? test : `(${[test, ...bounds].join(" AND ")})`;
    }
    if (predicate.op === "not") {
      const child = this.condition(predicate.child);
      if (child === undefined) return undefined;
      return predicate.child.op === "isNull" ? child.replace(/NULL$/, "NOT NULL") : `NOT (${child})`;
    }
    if (predicate.op !== "and" && predicate.op !== "or") return undefined;
    const sides = allOf([this.condition(predicate.left), this.condition(predicate.right)]);
    return sides && `(${sides.join(` ${predicate.op.toUpperCase()} `)})`;
  }

  ordering(keys: readonly OrderKey[]): string[] | undefined {
    const terms = keys.map(({ column, ...order }, index) => {
      const own = this.column(column);
      // Rounding only makes ties, which no later key has to break, so the last key can use an index.
      const key = own?.isRounded && index === keys.length - 1 ? own.value : own?.order;
      return key && this.syntax.sortKey(key, order);
    });
    return allOf(terms);
  }

  /** The keys, and then the aggregates. */
  aggregated({ keys, aggregates }: Aggregation): string[] | undefined {
    const calls = aggregates.map(({ name, column: reference }) => {
      if (reference === undefined) return "count(*)";
      const column = this.column(reference);
      return column && this.syntax.aggregate(name, column);
    });
    return allOf([...keys.map((key) => this.column(key)?.equality), ...calls]);
  }

  /** The request must hold only what the other methods have accepted. */
  select({ schema, predicates, aggregation, orderBy, limit }: ScanRequest, partition: string | undefined): string {
    const outputs = aggregation
      ? this.aggregated(aggregation)
      : schema.fields.map(({ name }) => this.columns.get(name)?.value);
    const conditions = [...predicates.map((predicate) => this.condition(predicate)), ...(partition ? [partition] : [])];
    const list = outputs?.length ? outputs.join(", ") : this.syntax.noColumns;
    const groups = aggregation?.keys.map((_, index) => index + 1);
    return [
      `${this.prefix}SELECT`,
      ...(list ? [list] : []),
      `FROM ${this.relation.from}`,
      ...clause("WHERE", conditions, " AND "),
      ...clause("GROUP BY", groups),
      ...clause("ORDER BY", orderBy && this.ordering(orderBy)),
      ...(limit === undefined ? [] : [`LIMIT ${limit}`]),
    ].join(" ");
  }

  private column({ path }: ColumnReference): RemoteColumn | undefined {
    return path.length === 1 ? this.columns.get(path[0]) : undefined;
  }

  /** No index serves a test of a rounded value, so the test is repeated, a little wider, on the stored value. */
  private unroundedBounds(predicate: Extract<Predicate, { column: ColumnReference }>): string[] {
    const column = this.column(predicate.column);
    if (!column?.isRounded || predicate.op === "isNull") return [];
    const given: readonly Value[] = "values" in predicate ? predicate.values : [predicate.value];
    const sorted = given.filter((value) => typeof value === "bigint").sort((a, b) => Number(a - b));
    if (sorted.length === 0) return [];
    const literal = (unscaled: bigint): string | undefined => this.syntax.literal(unscaled, column.field.type);
    return [
      ...(predicate.op.startsWith("<") ? [] : [`${column.value} > ${literal(sorted[0] - 1n)}`]),
      ...(predicate.op.startsWith(">") ? [] : [`${column.value} < ${literal(sorted[sorted.length - 1] + 1n)}`]),
    ];
  }

  private columnTest(predicate: Extract<Predicate, { column: ColumnReference }>): string | undefined {
    const column = this.column(predicate.column);
    if (column === undefined) return undefined;
    switch (predicate.op) {
      case "isNull":
        return `${column.value} IS NULL`;
      case "=":
        return this.syntax.isOneOf(column, [predicate.value]);
      case "in":
        return this.syntax.isOneOf(column, predicate.values);
      case "<":
      case "<=":
      case ">":
      case ">=":
        return allOf([column.order, predicate.op, this.syntax.literal(predicate.value, column.field.type)])?.join(" ");
      case "startsWith":
      case "endsWith":
      case "contains":
        return this.syntax.textTest(column, predicate.op, predicate.value);
      default:
        return undefined;
    }
  }
}
