// The structure of a regular expression, read from the source that java-regex.ts writes. That source has been accepted
// by RegExp and uses little of its syntax: every character but a letter or a digit is escaped or in a class.

export type RegexNode =
  /** One code point. `source` is the character, escape or class. */
  | { readonly kind: "character"; readonly source: string }
  | { readonly kind: "start" | "end" }
  | { readonly kind: "reference"; readonly group: number }
  | { readonly kind: "sequence" | "choice"; readonly items: readonly RegexNode[] }
  | { readonly kind: "group"; readonly group: number; readonly body: RegexNode }
  | { readonly kind: "look"; readonly isBehind: boolean; readonly isNegated: boolean; readonly body: RegexNode }
  | Repetition;

export interface Repetition {
  readonly kind: "repeat";
  readonly body: RegexNode;
  readonly min: number;
  readonly max: number;
  readonly isLazy: boolean;
  /** The body has the groups from `firstGroup` up to `endGroup`. */
  readonly firstGroup: number;
  readonly endGroup: number;
}

class TreeReader {
  private at = 0;
  private nextGroup = 1;

  constructor(private readonly source: string) {}

  choice(): RegexNode {
    const items = [this.sequence()];
    while (this.take(/\|/y)) items.push(this.sequence());
    return items.length === 1 ? items[0] : { kind: "choice", items };
  }

  private take(syntax: RegExp): RegExpExecArray | null {
    syntax.lastIndex = this.at;
    const match = syntax.exec(this.source);
    if (match !== null) this.at = syntax.lastIndex;
    return match;
  }

  private sequence(): RegexNode {
    const items: RegexNode[] = [];
    while (this.at < this.source.length && !"|)".includes(this.source[this.at])) items.push(this.quantified());
    return items.length === 1 ? items[0] : { kind: "sequence", items };
  }

  private quantified(): RegexNode {
    const firstGroup = this.nextGroup;
    const body = this.atom();
    const match = this.take(/(?:([*+?])|\{(\d+)(,(\d*))?\})(\??)/y);
    if (match === null) return body;
    const [, symbol, least, comma, most, lazy] = match;
    const min = symbol === undefined ? Number(least) : Number(symbol === "+");
    const max = symbol === "?" ? 1 : symbol === undefined && comma === undefined ? min : Number(most || Infinity);
    return { kind: "repeat", body, min, max, isLazy: lazy !== "", firstGroup, endGroup: this.nextGroup };
  }

  private atom(): RegexNode {
    if (this.take(/\^/y)) return { kind: "start" };
    if (this.take(/\$/y)) return { kind: "end" };
    const reference = this.take(/\\(\d+)/y);
    if (reference !== null) return { kind: "reference", group: Number(reference[1]) };
    const opening = this.take(/\((\?<?[:=!])?/y);
    if (opening === null) return { kind: "character", source: this.character() };
    const [, mark] = opening;
    const group = mark === undefined ? this.nextGroup++ : 0;
    const body = this.choice();
    this.at++;
    if (mark === undefined) return { kind: "group", group, body };
    return mark === "?:" ? body : { kind: "look", isBehind: mark[1] === "<", isNegated: mark.endsWith("!"), body };
  }

  private character(): string {
    const start = this.at;
    let depth = 0;
    do {
      const token = this.take(/\\[pPu]\{[^}]*\}|\\u\w{4}|\\.|./suy)?.[0];
      depth += Number(token === "[") - Number(token === "]");
    } while (depth > 0);
    return this.source.slice(start, this.at);
  }
}

/** Reads the source of a translated expression, as in `readRegexTree(javaRegex("a+b").regex.source)`. */
export function readRegexTree(source: string): RegexNode {
  return new TreeReader(source).choice();
}

/** A bound on the number of ways in which a backtracking engine can try the node at one place of a text. */
export function maxPaths(node: RegexNode, textLength: number): number {
  switch (node.kind) {
    case "character":
    case "start":
    case "end":
      return 1;
    case "reference":
      return textLength + 1;
    case "sequence":
      return node.items.reduce((product, item) => product * maxPaths(item, textLength), 1);
    case "choice":
      return node.items.reduce((sum, item) => sum + maxPaths(item, textLength), 0);
    case "group":
    case "look":
      return maxPaths(node.body, textLength);
    case "repeat": {
      const rounds = Math.min(node.max, node.min + textLength);
      const counts = node.body.kind === "character" ? rounds - node.min + 1 : rounds + 1;
      return counts * maxPaths(node.body, textLength) ** rounds;
    }
  }
}
