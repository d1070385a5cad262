import type { QuerySyntax, TableName } from "../plan/query-syntax.js";
import type { Syntax } from "../plan/syntax.js";
import type { MillraceError } from "../types/errors.js";
import { type Token, Tokens } from "../types/tokens.js";

/** Values for the markers in SQL text: a list for `?`, or a map for `:name`. */
export type Parameters = readonly Syntax[] | ReadonlyMap<string, Syntax>;

const QUERY_STARTS = ["SELECT", "WITH", "VALUES", "FROM", "TABLE"];
const QUERY_CONTINUATIONS = ["UNION", "EXCEPT", "MINUS", "INTERSECT", "ORDER", "SORT", "LIMIT", "OFFSET", "|", ")"];

/** Words that start a clause. As in Spark they are not reserved, but they are not taken as an alias without AS. */
const CLAUSE_STARTS = [
  ...["FROM", "WHERE", "HAVING", "QUALIFY", "UNION", "EXCEPT", "MINUS", "INTERSECT"].map((word) => [word]),
  ...["GROUP", "ORDER", "SORT", "CLUSTER", "DISTRIBUTE"].map((word) => [word, "BY"]),
  ["LATERAL", "VIEW"],
];
const CLAUSES_WITH_OPERAND = ["LIMIT", "OFFSET", "WINDOW", "FOR"];

/** What the functions that read SQL share: the cursor, and what has been met so far. */
export class Parser extends Tokens {
  readonly tables: TableName[] = [];
  private positionalCount = 0;
  /** Gives the text that a variable holds, for IDENTIFIER. */
  variableText: ((path: readonly string[]) => string | undefined) | undefined;
  /** In a script, SET assigns a variable, and DO ends the query of a FOR. */
  isInScript = false;
  private markerCount = 0;
  private markerSymbol: string | undefined;

  /** Without `queryReader` there are no subqueries, and the code that reads them need not be loaded. */
  constructor(
    source: string,
    private readonly parameters: Parameters = [],
    private readonly queryReader?: (parser: Parser) => QuerySyntax,
    range?: { start: number; end: number },
  ) {
    super(source, range);
  }

  /** Takes the hint that comes next, and gives a parser for what is between its brackets. */
  enterHint(): Parser {
    const { start, end } = this.next();
    return new Parser(this.source, [], undefined, { start: start + "/*+".length, end: end - "*/".length });
  }

  /** Takes the first of these keywords or symbols that comes next. */
  acceptOneOf<Text extends string>(texts: readonly Text[]): Text | undefined {
    return texts.find((text) => this.accept(text));
  }

  isOneOf(ahead: number, texts: readonly string[]): boolean {
    const { kind, text } = this.peek(ahead);
    return (kind === "word" || kind === "symbol") && texts.includes(text.toUpperCase());
  }

  seesIdentifier(ahead = 0): boolean {
    const { kind } = this.peek(ahead);
    return kind === "word" || kind === "name";
  }

  seesClause(): boolean {
    return CLAUSE_STARTS.some((words) => this.sees(...words));
  }

  /** Whether the next word is an alias that lacks its AS. */
  seesBareAlias(): boolean {
    if (!this.seesIdentifier() || this.seesClause() || (this.isInScript && this.sees("DO"))) return false;
    const endsItem = this.peek(1).kind === "end" || this.isOneOf(1, [",", ")", "FROM"]);
    return endsItem || !this.isOneOf(0, CLAUSES_WITH_OPERAND);
  }

  /** Whether the parenthesis at `ahead` holds a query, and not an expression or a join that starts with one. */
  seesSubquery(ahead = 0): boolean {
    if (!this.isOneOf(ahead, ["("])) return false;
    if (this.isOneOf(ahead + 1, QUERY_STARTS)) return !this.isOneOf(ahead + 2, [")", ",", ".", "=", "<", ">"]);
    return this.seesSubquery(ahead + 1) && this.isOneOf(this.afterParentheses(ahead + 1), QUERY_CONTINUATIONS);
  }

  /** How far ahead the token is that follows the parentheses which open at `ahead`. */
  afterParentheses(ahead: number): number {
    let at = ahead + 1;
    for (let depth = 1; depth > 0 && this.peek(at).kind !== "end"; at++) {
      if (this.isOneOf(at, ["(", ")"])) depth += this.peek(at).text === "(" ? 1 : -1;
    }
    return at;
  }

  subquery(): QuerySyntax {
    const { queryReader } = this;
    if (queryReader === undefined) throw this.unsupported("a subquery outside session.sql()");
    return this.parenthesized(() => queryReader(this));
  }

  parenthesized<Inner>(read: () => Inner): Inner {
    this.expect("(");
    const inner = read();
    this.expect(")");
    return inner;
  }

  /** Items in parentheses; there may be none. */
  optionalList<Item>(read: () => Item): Item[] {
    return this.parenthesized(() => (this.sees(")") ? [] : this.list(read)));
  }

  names(): string[] {
    return this.parenthesized(() => this.list(() => this.identifier()));
  }

  /** Reads `a.b.c`. */
  path(): string[] {
    const path = [this.identifier()];
    while (this.accept(".")) path.push(this.identifier());
    return path;
  }

  /** Reads `?` or `:name`, if that comes next. */
  parameter(): Syntax | undefined {
    const { parameters } = this;
    const marker = this.peek();
    let value: Syntax | undefined;
    if (this.accept("?")) value = "get" in parameters ? undefined : parameters[this.positionalCount++];
    else if (this.seesIdentifier(1) && this.accept(":")) {
      const name = this.identifier();
      value = "get" in parameters ? parameters.get(name) : undefined;
    } else return undefined;
    this.markerCount++;
    this.markerSymbol ??= marker.text;
    if (marker.text !== this.markerSymbol) {
      throw this.errorAt(
        marker.start,
        "a statement has ? markers or :name markers, not both.",
        "INVALID_QUERY_MIXED_QUERY_PARAMETERS",
      );
    }
    if (value !== undefined) return value;
    const reason = "this parameter has no value. Pass an array for ? markers, or an object for :name markers.";
    throw this.errorAt(marker.start, reason, "UNBOUND_SQL_PARAMETER");
  }

  /** Reads a variable that holds a string, where only a constant can stand. */
  variableString(): string {
    const { start } = this.peek();
    const text = this.variableText?.(this.path());
    this.markerCount++;
    if (text !== undefined) return text;
    throw this.errorAt(start, "expected a quoted string, a parameter or a variable that holds a string.");
  }

  /** The text from a token up to the last one that has been read. */
  textFrom({ start }: Token): string {
    return this.source.slice(start, this.peek(-1).end);
  }

  /** Reads something whose text is to be stored. No parameter can be in it, since its value would be lost. */
  withText<Inner>(read: () => Inner): { inner: Inner; text: string } {
    const first = this.peek();
    const before = this.markerCount;
    const inner = read();
    if (this.markerCount === before) return { inner, text: this.textFrom(first) };
    throw this.unsupported("a parameter or variable in a definition that is stored as text", first);
  }

  unsupported(feature: string, token: Token = this.peek()): MillraceError {
    return this.errorAt(token.start, `${feature} is not supported.`, "UNSUPPORTED_FEATURE");
  }
}
