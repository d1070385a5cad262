// Compiles XPath 1.0 by recursive descent into closures. The libraries on npm need a DOM and resolve namespaces, which Spark
// does not: there, a name without a prefix matches the local name of any node, and a name with a prefix matches nothing.
import { MillraceError } from "../../types/errors.js";
import type { XmlNode } from "./xml-tree.js";
import { AXES, withAncestors } from "./xpath-axes.js";
import {
  asBoolean,
  asNodes,
  asNumber,
  inDocumentOrder,
  localName,
  OPERATORS,
  XPATH_FUNCTIONS,
  type XPathContext,
  type XPathValue,
} from "./xpath-values.js";

export type CompiledXPath = (context: XPathContext) => XPathValue;
type Step = (node: XmlNode) => XmlNode[];

const TOKEN =
  /"[^"]*"|'[^']*'|\d+\.?\d*|\.\d+|\.\.|\/\/|::|[!<>]=|[\p{L}_][\p{L}\p{M}\d_.-]*(?::(?:\*|[\p{L}_][\p{L}\p{M}\d_.-]*))?|\S/gu;
const NAME = /^[\p{L}_]/u;
const NODE_TYPES = ["node", "text", "comment", "processing-instruction"];

function filtered(nodes: XmlNode[], predicates: readonly CompiledXPath[]): XmlNode[] {
  return predicates.reduce(
    (kept, predicate) =>
      kept.filter((node, index) => {
        const value = predicate({ node, position: index + 1, size: kept.length });
        return typeof value === "number" ? value === index + 1 : asBoolean(value);
      }),
    nodes,
  );
}

function followed(start: CompiledXPath, step: Step): CompiledXPath {
  return (context) => inDocumentOrder(asNodes(start(context)).flatMap((node) => step(node)));
}

class Compiler {
  private readonly tokens: readonly string[];
  private at = 0;

  constructor(private readonly source: string) {
    this.tokens = source.match(TOKEN) ?? [];
  }

  whole(): CompiledXPath {
    const compiled = this.expression();
    if (this.at < this.tokens.length) throw this.unexpected();
    return compiled;
  }

  private expression(level = 0): CompiledXPath {
    if (level === OPERATORS.length) return this.unary();
    let result = this.expression(level + 1);
    while (Object.hasOwn(OPERATORS[level], this.peek())) {
      const operator = OPERATORS[level][this.next()];
      const left = result;
      const right = this.expression(level + 1);
      result = (context) => operator(left(context), right(context));
    }
    return result;
  }

  private unary(): CompiledXPath {
    if (this.accept("-")) {
      const operand = this.unary();
      return (context) => -asNumber(operand(context));
    }
    const paths = [this.path()];
    while (this.accept("|")) paths.push(this.path());
    return paths.length === 1
      ? paths[0]
      : (context) => inDocumentOrder(paths.flatMap((path) => asNodes(path(context))));
  }

  private path(): CompiledXPath {
    let result = this.pathStart();
    while (this.peek() === "/" || this.peek() === "//") {
      if (this.next() === "//") result = followed(result, AXES["descendant-or-self"]);
      result = followed(result, this.step());
    }
    return result;
  }

  private pathStart(): CompiledXPath {
    const token = this.peek();
    if (token === "/" || token === "//") {
      const isRootAlone = token === "/" && !NAME.test(this.peek(1)) && !["*", "@", ".", ".."].includes(this.peek(1));
      if (isRootAlone) this.next();
      return ({ node }) => withAncestors(node).slice(-1);
    }
    const primary = this.primary();
    if (primary === undefined) return followed(({ node }) => [node], this.step());
    const predicates = this.predicates();
    return predicates.length === 0 ? primary : (context) => filtered(asNodes(primary(context)), predicates);
  }

  private primary(): CompiledXPath | undefined {
    const token = this.peek();
    if (/^(?:["'].|\.?\d)/s.test(token)) {
      const value = /^["']/.test(this.next()) ? token.slice(1, -1) : Number(token);
      return () => value;
    }
    if (this.accept("(")) {
      const inner = this.expression();
      this.expect(")");
      return inner;
    }
    return NAME.test(token) && this.peek(1) === "(" && !NODE_TYPES.includes(token) ? this.call() : undefined;
  }

  private call(): CompiledXPath {
    const name = this.next();
    if (!Object.hasOwn(XPATH_FUNCTIONS, name)) throw this.invalid(`the function ${name} is not supported`);
    const [min, max, body] = XPATH_FUNCTIONS[name];
    const args: CompiledXPath[] = [];
    this.expect("(");
    while (!this.accept(")")) {
      if (args.length > 0) this.expect(",");
      args.push(this.expression());
    }
    if (args.length < min || args.length > max) throw this.invalid(`${name} does not take ${args.length} arguments`);
    if (args.length === 0) args.push(({ node }) => [node]);
    return (context) =>
      body(
        args.map((arg) => arg(context)),
        context,
      );
  }

  private step(): Step {
    if (this.accept(".")) return AXES.self;
    if (this.accept("..")) return AXES.parent;
    let axis = this.accept("@") ? "attribute" : "child";
    if (this.peek(1) === "::") {
      axis = this.next();
      this.next();
      if (!Object.hasOwn(AXES, axis)) throw this.invalid(`the axis ${axis} is not supported`);
    }
    const along = AXES[axis];
    const test = this.nodeTest(axis === "attribute" ? "attribute" : "element");
    const predicates = this.predicates();
    return (node) => filtered(along(node).filter(test), predicates);
  }

  private nodeTest(namedKind: XmlNode["kind"]): (node: XmlNode) => boolean {
    if (this.peek() !== "*" && !NAME.test(this.peek())) throw this.unexpected();
    const name = this.next();
    if (!NODE_TYPES.includes(name) || !this.accept("(")) {
      return (node) => node.kind === namedKind && (name === "*" || localName(node) === name);
    }
    const target = /^["']/.test(this.peek()) ? this.next().slice(1, -1) : undefined;
    this.expect(")");
    return (node) => (name === "node" || node.kind === name) && (target === undefined || node.name === target);
  }

  private predicates(): CompiledXPath[] {
    const predicates: CompiledXPath[] = [];
    while (this.accept("[")) {
      predicates.push(this.expression());
      this.expect("]");
    }
    return predicates;
  }

  private peek(ahead = 0): string {
    return this.tokens[this.at + ahead] ?? "";
  }

  private next(): string {
    return this.tokens[this.at++];
  }

  private accept(token: string): boolean {
    if (this.peek() !== token) return false;
    this.at++;
    return true;
  }

  private expect(token: string): void {
    if (!this.accept(token)) throw this.unexpected();
  }

  private unexpected(): MillraceError {
    return this.invalid(this.peek() === "" ? "it ends too soon" : `"${this.peek()}" is out of place`);
  }

  private invalid(reason: string): MillraceError {
    return new MillraceError("INVALID_PARAMETER_VALUE", `cannot read the XPath ${this.source}: ${reason}.`);
  }
}

export function compileXPath(source: string): CompiledXPath {
  return new Compiler(source).whole();
}
