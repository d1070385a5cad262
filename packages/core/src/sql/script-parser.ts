// BEGIN … END, and the statements of control flow inside it.
import { callSyntax } from "../plan/syntax.js";
import type { ParsedExpression, ScriptStep } from "./language-statement.js";
import type { Parser } from "./parser.js";
import { readQuery } from "./query-parser.js";
import { readStatement } from "./statement-parser.js";
import { readParsedExpression } from "./variable-parser.js";

const BODY_ENDS = ["END", "ELSE", "ELSEIF", "WHEN", "UNTIL"];
const LABELLED = ["BEGIN", "WHILE", "REPEAT", "LOOP", "FOR"];

/** For each label around a step, whether it is a loop's. */
type Labels = ReadonlyMap<string, boolean>;

function readBody(parser: Parser, labels: Labels): ScriptStep[] {
  const body: ScriptStep[] = [];
  while (!parser.isOneOf(0, BODY_ENDS)) {
    body.push(readStep(parser, labels));
    parser.expect(";");
  }
  return body;
}

/** `subject` is what a simple CASE compares. */
function readChoice(parser: Parser, word: "IF" | "CASE", labels: Labels, subject?: ParsedExpression): ScriptStep {
  const branches = [];
  do {
    const own = readParsedExpression(parser);
    const condition = subject
      ? { syntax: callSyntax("=", subject.syntax, own.syntax), tables: [...subject.tables, ...own.tables] }
      : own;
    parser.expect("THEN");
    branches.push({ condition, body: readBody(parser, labels) });
  } while (parser.accept(word === "IF" ? "ELSEIF" : "WHEN"));
  if (parser.accept("ELSE")) branches.push({ body: readBody(parser, labels) });
  parser.expect("END", word);
  return { kind: "choice", branches };
}

function readLoop(parser: Parser, word: string, label: string | undefined, labels: Labels): ScriptStep {
  if (word === "LOOP") return { kind: "loop", label, body: readBody(parser, labels) };
  if (word === "REPEAT") {
    const body = readBody(parser, labels);
    parser.expect("UNTIL");
    return { kind: "loop", label, body, until: readParsedExpression(parser) };
  }
  const row = word === "FOR" && parser.isOneOf(1, ["AS"]) ? parser.identifier().toLowerCase() : undefined;
  if (row !== undefined) parser.expect("AS");
  const known = parser.tables.length;
  const head =
    word === "WHILE"
      ? ({ kind: "loop", whileTrue: readParsedExpression(parser) } as const)
      : ({ kind: "for", row, query: { query: readQuery(parser), tables: parser.tables.slice(known) } } as const);
  parser.expect("DO");
  return { ...head, label, body: readBody(parser, labels) };
}

function readLabelled(parser: Parser, outer: Labels): ScriptStep | undefined {
  const label = parser.isOneOf(1, [":"]) && parser.isOneOf(2, LABELLED) ? parser.identifier().toLowerCase() : undefined;
  if (label !== undefined) parser.expect(":");
  const word = parser.acceptOneOf(LABELLED);
  if (word === undefined) return undefined;
  if (word === "BEGIN" && parser.sees("ATOMIC")) throw parser.unsupported("BEGIN ATOMIC");
  if (word === "BEGIN") parser.accept("NOT", "ATOMIC");
  const labels = label === undefined ? outer : new Map([...outer, [label, word !== "BEGIN"]]);
  const step: ScriptStep =
    word === "BEGIN" ? { kind: "block", label, body: readBody(parser, labels) } : readLoop(parser, word, label, labels);
  parser.expect("END", ...(word === "BEGIN" ? [] : [word]));
  const { start } = parser.peek();
  if (!parser.seesIdentifier() || parser.identifier().toLowerCase() === label) return step;
  throw parser.errorAt(
    start,
    "this is not the label that it began with.",
    label ? "LABELS_MISMATCH" : "END_LABEL_WITHOUT_BEGIN_LABEL",
  );
}

function readStep(parser: Parser, labels: Labels): ScriptStep {
  const labelled = readLabelled(parser, labels);
  if (labelled !== undefined) return labelled;
  if (parser.accept("IF")) return readChoice(parser, "IF", labels);
  if (parser.accept("CASE")) {
    const subject = parser.sees("WHEN") ? undefined : readParsedExpression(parser);
    parser.expect("WHEN");
    return readChoice(parser, "CASE", labels, subject);
  }
  const { start } = parser.peek();
  const jump = parser.acceptOneOf(["LEAVE", "ITERATE"]);
  if (jump === undefined) {
    // The statement is read now only to find its end, and any mistake in it before the script starts.
    const { variableText } = parser;
    parser.variableText = () => "name";
    readStatement(parser);
    parser.variableText = variableText;
    return { kind: "statement", start, end: parser.peek(-1).end };
  }
  const label = parser.identifier().toLowerCase();
  if (jump === "LEAVE" ? labels.has(label) : labels.get(label))
    return { kind: jump === "LEAVE" ? "leave" : "iterate", label };
  throw parser.errorAt(
    start,
    `there is no ${jump === "LEAVE" ? "block or loop" : "loop"} "${label}" around this.`,
    "INVALID_LABEL_USAGE",
  );
}

/** Reads a whole script, if one comes next. */
export function readScript(parser: Parser): ScriptStep | undefined {
  if (!parser.sees("BEGIN") && !(parser.isOneOf(1, [":"]) && parser.isOneOf(2, ["BEGIN"]))) return undefined;
  if (parser.isOneOf(1, ["TRANSACTION", ";"]) || parser.peek(1).kind === "end")
    throw parser.unsupported("a transaction");
  parser.isInScript = true;
  return readLabelled(parser, new Map());
}
