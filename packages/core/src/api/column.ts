import { printSyntax } from "../plan/print-syntax.js";
import { callSyntax, type Syntax } from "../plan/syntax.js";
import { parseColumnName } from "../sql/column-name.js";
import { parseExpression } from "../sql/expression-parser.js";
import type { DataType, Metadata, SimpleType, Slot } from "../types/data-type.js";
import { parseType } from "../types/ddl.js";
import { explainOverflow, MillraceError } from "../types/errors.js";
import { escapeControls } from "../types/escape.js";
import { refuseMore, textArgument, wrongArgument } from "./argument-checks.js";
import type { Derived, LiteralTyping, NullRule, TypeRule, Typing } from "./column-typing.js";
import { type LiteralValue, literalSyntax } from "./literal.js";
import type { WindowSpec } from "./window.js";

/** A Column, or a value that stands for `lit(value)`. */
export type Operand = Column | LiteralValue;

export type OperandTyping<Given> = Given extends Column<infer Of, string> ? Of : LiteralTyping<Given>;

type Binary<Rule extends TypeRule, Of extends Typing, Other, Nulls extends NullRule = "args"> = Column<
  Derived<Rule, Nulls, [Of, OperandTyping<Other>]>
>;
type Test<Of extends Typing, Other> = Binary<SimpleType<"boolean">, Of, Other>;
type Decided = Column<Slot<SimpleType<"boolean">, false>>;
type Converted<Type> = Column<Slot<Type extends DataType ? Type : DataType, true>>;

/** An expression over a frame's columns. Its names are resolved by the DataFrame call that gets it. */
export class Column<Of extends Typing = Typing, Name extends string = string> {
  /** For the compiler only; never set. */
  declare readonly "~column"?: { readonly typing: Of; readonly name: Name };

  /** @internal */
  readonly syntax: Syntax;

  /** @internal */
  constructor(syntax: Syntax) {
    this.syntax = syntax;
  }

  /** @internal JavaScript calls this for `column > 1` and `column + 1`, which cannot make a Column. */
  valueOf(): never {
    throw new MillraceError("INVALID_TYPE", "JavaScript's operators do not work on a Column.", {
      hint: "Use its methods, such as gt, eq, plus and multiply.",
    });
  }

  /** The expression as text, such as `(price * qty) AS total`. */
  toString(): string {
    return printSyntax(this.syntax);
  }

  /** @internal What `console.log` shows. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return escapeControls(`Column<${this}>`);
  }

  /** A list names the several columns of a generator, such as the key and value of an exploded map. */
  alias<const Alias extends string>(name: Alias, metadata?: Metadata): Column<Of, Alias>;
  alias(names: readonly string[]): Column;
  alias(first: string, second: string, ...rest: string[]): Column;
  alias(name: string | readonly string[], ...more: (string | Metadata | undefined)[]): Column {
    const [metadata] = more;
    if (typeof name === "string" && typeof metadata !== "string") {
      return new Column({ kind: "alias", child: this.syntax, name, metadata });
    }
    const names = [name, ...more].flat().map((item) => textArgument("an alias", item));
    return new Column({ kind: "aliases", child: this.syntax, names });
  }

  as<const Alias extends string>(name: Alias, metadata?: Metadata): Column<Of, Alias>;
  as(names: readonly string[]): Column;
  as(name: string | readonly string[], metadata?: Metadata): Column {
    return typeof name === "string" ? this.alias(name, metadata) : this.alias(name);
  }

  /** A value that does not fit is an error, or null where the session has `ansi: false`. */
  cast<Type extends DataType | string>(type: Type): Converted<Type> {
    return new Column({ kind: "cast", child: this.syntax, type: toType(type), isTry: false });
  }

  /** A value that does not fit is null. */
  try_cast<Type extends DataType | string>(type: Type): Converted<Type> {
    return new Column({ kind: "cast", child: this.syntax, type: toType(type), isTry: true });
  }

  getField(name: string): Column {
    return new Column({ kind: "member", child: this.syntax, name: textArgument("a field's name", name) });
  }

  /** This struct with a field added or replaced. A name such as `address.city` reaches into a nested struct. */
  withField(name: string, value: Column): Column {
    return new Column({ kind: "update", child: this.syntax, path: fieldPath(name), value: operandSyntax(value) });
  }

  /** This struct without some fields. A field that is not there is passed over. */
  dropFields(...names: readonly (string | readonly string[])[]): Column {
    const without = (child: Syntax, name: string): Syntax => ({ kind: "update", child, path: fieldPath(name) });
    return new Column(itemsOf<string>(names).reduce(without, this.syntax));
  }

  /** An array's item, counted from 0; a map's value; or a struct's field. */
  getItem(key: Operand): Column {
    return call("getitem", this, key);
  }

  plus<const Other extends Operand>(other: Other): Binary<"widest", Of, Other> {
    return call("+", this, other);
  }

  minus<const Other extends Operand>(other: Other): Binary<"widest", Of, Other> {
    return call("-", this, other);
  }

  multiply<const Other extends Operand>(other: Other): Binary<"widest", Of, Other> {
    return call("*", this, other);
  }

  divide<const Other extends Operand>(other: Other): Binary<"quotient", Of, Other, true> {
    return call("/", this, other);
  }

  mod<const Other extends Operand>(other: Other): Binary<"widest", Of, Other, true> {
    return call("%", this, other);
  }

  equalTo<Other extends Operand>(other: Other): Test<Of, Other> {
    return call("=", this, other);
  }

  eq<Other extends Operand>(other: Other): Test<Of, Other> {
    return this.equalTo(other);
  }

  notEqual<Other extends Operand>(other: Other): Test<Of, Other> {
    return call("not", call("=", this, other));
  }

  neq<Other extends Operand>(other: Other): Test<Of, Other> {
    return this.notEqual(other);
  }

  /** Like `equalTo`, but null equals null. */
  eqNullSafe(other: Operand): Decided {
    return call("<=>", this, other);
  }

  gt<Other extends Operand>(other: Other): Test<Of, Other> {
    return call(">", this, other);
  }

  geq<Other extends Operand>(other: Other): Test<Of, Other> {
    return call(">=", this, other);
  }

  lt<Other extends Operand>(other: Other): Test<Of, Other> {
    return call("<", this, other);
  }

  leq<Other extends Operand>(other: Other): Test<Of, Other> {
    return call("<=", this, other);
  }

  /** The same as `geq`. */
  gte<Other extends Operand>(other: Other): Test<Of, Other> {
    return this.geq(other);
  }

  /** The same as `leq`. */
  lte<Other extends Operand>(other: Other): Test<Of, Other> {
    return this.leq(other);
  }

  /** Both bounds are included. */
  between<Lower extends Operand, Upper extends Operand>(lower: Lower, upper: Upper): Test<Of, Lower | Upper> {
    return call("and", this.geq(lower), this.leq(upper));
  }

  /** The values go in as several arguments or as one array or Set. */
  isin(...values: readonly Operand[] | readonly [ReadonlySet<Operand>]): Column<Slot<SimpleType<"boolean">, true>> {
    const [first] = values;
    const args = [this, ...(first instanceof Set && values.length === 1 ? first : itemsOf<unknown>(values))].map(
      operandSyntax,
    );
    return new Column({ kind: "call", name: "in", args });
  }

  and<Other extends Column | boolean>(other: Other, ...more: never[]): Test<Of, Other> {
    refuseMore("and", more);
    return call("and", this, other);
  }

  or<Other extends Column | boolean>(other: Other, ...more: never[]): Test<Of, Other> {
    refuseMore("or", more);
    return call("or", this, other);
  }

  not(): Test<Of, boolean> {
    return call("not", this);
  }

  isNull(): Decided {
    return call("isnull", this);
  }

  isNotNull(): Decided {
    return call("isnotnull", this);
  }

  isNaN(): Decided {
    return call("isnan", this);
  }

  /** `%` stands for any text, and `_` for any one character. */
  like<Other extends Column | string>(pattern: Other): Test<Of, Other> {
    return call("like", this, pattern);
  }

  ilike<Other extends Column | string>(pattern: Other): Test<Of, Other> {
    return call("ilike", this, pattern);
  }

  /** The pattern is a regular expression in Java's syntax. */
  rlike<Other extends Column | string>(pattern: Other): Test<Of, Other> {
    return call("rlike", this, pattern);
  }

  startsWith<Other extends Column | string>(prefix: Other): Test<Of, Other> {
    return call("startswith", this, prefix);
  }

  endsWith<Other extends Column | string>(suffix: Other): Test<Of, Other> {
    return call("endswith", this, suffix);
  }

  contains<Other extends Column | string>(part: Other): Test<Of, Other> {
    return call("contains", this, part);
  }

  /** `start` counts from 1. */
  substr(start: Column | number, length: Column | number): Column<Derived<"first", true, [Of]>> {
    return call("substr", this, start, length);
  }

  bitwiseAND<const Other extends Operand>(other: Other): Binary<"widest", Of, Other> {
    return call("&", this, other);
  }

  bitwiseOR<const Other extends Operand>(other: Other): Binary<"widest", Of, Other> {
    return call("|", this, other);
  }

  bitwiseXOR<const Other extends Operand>(other: Other): Binary<"widest", Of, Other> {
    return call("^", this, other);
  }

  /** Adds a branch to a Column that `when` made. */
  when<const Given extends Operand>(condition: Column, value: Given): Binary<"common", Of, Given, true> {
    return new Column(
      callSyntax("when", ...openCase(this.syntax, "when"), columnSyntax(condition), operandSyntax(value)),
    );
  }

  otherwise<const Given extends Operand>(value: Given): Binary<"common", Of, Given, true> {
    return new Column(callSyntax("when", ...openCase(this.syntax, "otherwise"), operandSyntax(value)));
  }

  /** Computes an aggregate or a window function over a window; by default, over all the rows. */
  over(window?: WindowSpec): Column<Of> {
    const spec = window === undefined ? { partitionBy: [], orderBy: [] } : window?.syntax;
    if (spec?.partitionBy === undefined) {
      throw wrongArgument("the argument of over", "a window", window, 'Make one with Window.partitionBy("name").');
    }
    return new Column({ kind: "over", child: this.syntax, window: spec });
  }

  asc(): Column {
    return new Column({ kind: "order", child: this.syntax, descending: false, nullsFirst: true });
  }

  asc_nulls_first(): Column {
    return new Column({ kind: "order", child: this.syntax, descending: false, nullsFirst: true });
  }

  asc_nulls_last(): Column {
    return new Column({ kind: "order", child: this.syntax, descending: false, nullsFirst: false });
  }

  desc(): Column {
    return new Column({ kind: "order", child: this.syntax, descending: true, nullsFirst: false });
  }

  desc_nulls_first(): Column {
    return new Column({ kind: "order", child: this.syntax, descending: true, nullsFirst: true });
  }

  desc_nulls_last(): Column {
    return new Column({ kind: "order", child: this.syntax, descending: true, nullsFirst: false });
  }
}

function fieldPath(name: string): readonly string[] {
  const parsed = parseColumnName(textArgument("a field's name", name));
  return parsed.kind === "name" ? parsed.path : [name];
}

function openCase(syntax: Syntax, method: string): readonly Syntax[] {
  if (syntax.kind === "call" && syntax.name === "when" && syntax.args.length % 2 === 0) return syntax.args;
  throw new MillraceError("INVALID_WHEN_USAGE", `${method}() can only follow when().`);
}

export function toType(type: DataType | string): DataType {
  if (typeof type === "string") return parseType(type);
  if (typeof type?.kind === "string") return type;
  throw wrongArgument("a data type", 'a name such as "int", or what a builder such as int() gives', type);
}

/** A list that was given as several arguments or as one array. */
export function itemsOf<Item>(list: readonly (Item | readonly Item[])[]): readonly Item[] {
  return (list.length === 1 && Array.isArray(list[0]) ? list[0] : list) as readonly Item[];
}

function holdsColumn(value: unknown): boolean {
  if (value instanceof Column) return true;
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return false;
  return (value instanceof Map ? [...value] : Object.values(value)).some(holdsColumn);
}

/** Text is a string value. */
export function operandSyntax(operand: unknown): Syntax {
  if (operand === undefined)
    throw wrongArgument("an operand", "a Column or a value", operand, "For SQL's NULL, pass null.");
  if (operand instanceof Column) return operand.syntax;
  if (!holdsColumn(operand)) return literalSyntax(operand);
  throw new MillraceError("INVALID_TYPE", "a value cannot have a Column inside it.", {
    hint: "Combine columns with array, struct or create_map.",
  });
}

/** A list of Columns and names, given as several arguments or as one array. */
export function columnsSyntax(list: readonly (Column | string | readonly (Column | string)[])[]): Syntax[] {
  return itemsOf<Column | string>(list).map(columnSyntax);
}

/** Text is a column's name. */
export function columnSyntax(column: Column | string): Syntax {
  if (column instanceof Column) return column.syntax;
  if (typeof column === "string") return parseColumnName(column);
  throw new MillraceError("NOT_COLUMN_OR_STR", `expected a Column or a column's name, but got ${typeof column}.`, {
    hint: "Wrap a value in lit().",
  });
}

/** Text is an expression in SQL. */
export function sqlSyntax(text: string): Syntax {
  try {
    return parseExpression(textArgument("an expression in SQL", text));
  } catch (error) {
    throw explainOverflow(error);
  }
}

export function call<Of extends Typing>(name: string, ...args: readonly unknown[]): Column<Of> {
  return new Column(callSyntax(name, ...args.map(operandSyntax)));
}
