import { MillraceError } from "./errors.js";

export interface Token {
  /** `word` is a keyword or a bare name, and `name` a backticked one. */
  readonly kind: "word" | "name" | "string" | "number" | "symbol" | "hint" | "end";
  /** Without quotes, and with escapes resolved. */
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

const TOKEN = new RegExp(
  [
    String.raw`(?<skip>\s+|--[^\n]*)`,
    String.raw`/\*\+(?<hint>[^]*?)\*/`,
    `[rR](?<raw>'[^']*'|"[^"]*")`,
    String.raw`(?<string>'(?:[^'\\]|\\[^]|'')*'|"(?:[^"\\]|\\[^]|"")*")`,
    "`(?<name>(?:[^`]|``)*)`",
    String.raw`(?<number>(?:\d+\.\d*|\.\d+|\d+)(?:[eE][+-]?\d+)?(?:[bB][dD]|[lLsSyYdDfF])?(?![\p{L}\d_]))`,
    String.raw`(?<word>[\p{L}\p{M}\d_]+)`,
    String.raw`(?<symbol><=>|<=|>=|<>|!=|==|\|\||->|=>|::|[-+*/%=<>!~&|^(),.;:?\[\]{}])`,
  ].join("|"),
  "uy",
);

/** `\%` and `\_` keep their backslash, for LIKE. */
const ESCAPES: Readonly<Record<string, string>> = {
  0: "\0",
  b: "\b",
  n: "\n",
  r: "\r",
  t: "\t",
  Z: "\x1a",
  "%": "\\%",
  _: "\\_",
};

function unquote(quoted: string): string {
  const quote = quoted[0];
  const escapes = /\\(u[\da-fA-F]{4}|U[\da-fA-F]{8}|[01][0-7]{2}|[\s\S])|''|""/g;
  return quoted.slice(1, -1).replace(escapes, (whole: string, code: string | undefined) => {
    if (code === undefined) return whole[0] === quote ? quote : whole;
    if (code.length === 3) return String.fromCharCode(Number.parseInt(code, 8));
    if (code.length > 3) return String.fromCodePoint(Math.min(Number.parseInt(code.slice(1), 16), 0x10ffff));
    return ESCAPES[code] ?? code;
  });
}

/** A cursor over SQL text. DDL, expressions and statements share it. */
export class Tokens {
  private readonly tokens: Token[] = [];
  /** May be saved and set again, to try one reading and then another. */
  position = 0;

  /** Only the part of `source` in `range` is read. */
  constructor(
    readonly source: string,
    range = { start: 0, end: source.length },
  ) {
    const part = source.slice(0, range.end);
    let { start } = range;
    while (start < range.end) {
      if (source.startsWith("/*", start) && source[start + 2] !== "+") {
        start = this.commentEnd(start);
        continue;
      }
      TOKEN.lastIndex = start;
      const groups = TOKEN.exec(part)?.groups;
      if (groups === undefined) {
        const isQuote = "'\"`".includes(source[start]);
        throw this.errorAt(start, isQuote ? "this quote is never closed." : `unexpected "${source[start]}".`);
      }
      const end = TOKEN.lastIndex;
      const add = (kind: Token["kind"], text: string): number => this.tokens.push({ kind, text, start, end });
      if (groups.word !== undefined) add("word", groups.word);
      else if (groups.symbol !== undefined) add("symbol", groups.symbol);
      else if (groups.number !== undefined) add("number", groups.number);
      else if (groups.string !== undefined) add("string", unquote(groups.string));
      else if (groups.raw !== undefined) add("string", groups.raw.slice(1, -1));
      else if (groups.name !== undefined) add("name", groups.name.replaceAll("``", "`"));
      else if (groups.hint !== undefined) add("hint", groups.hint);
      start = end;
    }
    this.tokens.push({ kind: "end", text: "", start, end: start });
  }

  /** Comments in brackets may be nested. */
  private commentEnd(start: number): number {
    const brackets = /\/\*(?!\+)|\*\//g;
    brackets.lastIndex = start;
    let depth = 0;
    for (let match = brackets.exec(this.source); match !== null; match = brackets.exec(this.source)) {
      depth += match[0] === "/*" ? 1 : -1;
      if (depth === 0) return brackets.lastIndex;
    }
    throw this.errorAt(start, "this comment is never closed.", "UNCLOSED_BRACKETED_COMMENT");
  }

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.position + ahead, this.tokens.length - 1)];
  }

  next(): Token {
    const token = this.peek();
    if (token.kind !== "end") this.position++;
    return token;
  }

  /** Whether these upper-case keywords or symbols come next. */
  sees(...texts: string[]): boolean {
    return texts.every((text, ahead) => {
      const token = this.peek(ahead);
      return (token.kind === "word" || token.kind === "symbol") && token.text.toUpperCase() === text;
    });
  }

  accept(...texts: string[]): boolean {
    const seen = this.sees(...texts);
    if (seen) this.position += texts.length;
    return seen;
  }

  expect(...texts: string[]): void {
    if (!this.accept(...texts)) throw this.expected(`"${texts.join(" ")}"`);
  }

  expectEnd(): void {
    if (this.peek().kind !== "end") throw this.expected("the end");
  }

  identifier(): string {
    const { kind } = this.peek();
    if (kind !== "word" && kind !== "name") throw this.expected("a name");
    return this.next().text;
  }

  string(): string {
    if (this.peek().kind !== "string") throw this.expected("a quoted string");
    return this.next().text;
  }

  integer(): number {
    if (this.peek().kind !== "number" || !/^\d+$/.test(this.peek().text)) throw this.expected("a whole number");
    return Number(this.next().text);
  }

  /** One or more items with commas between them. */
  list<Item>(item: () => Item): Item[] {
    const items = [item()];
    while (this.accept(",")) items.push(item());
    return items;
  }

  expected(what: string): MillraceError {
    const { kind, start, end } = this.peek();
    const found = kind === "end" ? "the end" : `"${this.source.slice(start, end)}"`;
    return this.errorAt(start, `expected ${what} but found ${found}.`);
  }

  /** An error that shows the line, with a mark under `offset`. */
  errorAt(offset: number, reason: string, code = "PARSE_SYNTAX_ERROR"): MillraceError {
    const line = this.source.slice(0, offset).split("\n").length;
    const indent = offset - (this.source.slice(0, offset).lastIndexOf("\n") + 1);
    const hint = `${this.source.split(/\r?\n/)[line - 1]}\n${" ".repeat(indent)}^`;
    return new MillraceError(code, reason, { line, column: indent + 1, hint });
  }
}
