import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { Run } from "./run.js";
import { splitStatements } from "./statements.js";

const HISTORY_LINES = 1000;
const HISTORY_HEADER = "-- millrace history, version 1";
const SECRET = /password|token|[?&][\w-]*(?:sig|signature|key)=|:\/\/[^/\s]*:[^/\s]*@/i;

function historyFile(): string {
  return process.env.MILLRACE_HISTORY ?? join(homedir(), ".millrace_history");
}

/** Newest first. */
function readHistory(): string[] {
  const lines = existsSync(historyFile()) ? readFileSync(historyFile(), "utf8").split("\n") : [];
  return lines
    .filter((line) => line !== "" && line !== HISTORY_HEADER)
    .slice(-HISTORY_LINES)
    .reverse();
}

/** Gives false if the file cannot be written. */
function remember(lines: string): boolean {
  try {
    appendFileSync(historyFile(), existsSync(historyFile()) ? lines : `${HISTORY_HEADER}\n${lines}`, { mode: 0o600 });
    return true;
  } catch {
    return false;
  }
}

/** Reads statements until Ctrl-D or `exit`. Ctrl-C stops the running statement, or drops the one being typed. */
export async function prompt(execute: (statement: string) => Promise<void>, run: Run): Promise<void> {
  const lines = createInterface({
    input: process.stdin,
    output: process.stderr,
    history: readHistory(),
    historySize: HISTORY_LINES,
  });
  let pending = "";
  let isRunning = false;
  let keepsHistory = true;
  const ask = (): void => {
    lines.setPrompt(pending === "" ? "millrace> " : "       .. ");
    lines.prompt();
  };
  lines.on("SIGINT", () => {
    if (isRunning) return run.stop();
    pending = "";
    lines.write(null, { ctrl: true, name: "e" });
    lines.write(null, { ctrl: true, name: "u" });
    process.stderr.write("\n");
    ask();
  });

  run.tell('End a statement with ";". Leave with Ctrl-D or "exit".');
  ask();
  for await (const line of lines) {
    if (pending === "" && /^\s*(exit|quit|\\q)\s*;?\s*$/i.test(line)) break;
    const text = `${pending}${line}\n`;
    const { statements, rest } = splitStatements(text);
    if (keepsHistory && rest === "" && statements.length > 0 && !SECRET.test(text)) keepsHistory = remember(text);
    pending = rest;
    isRunning = true;
    try {
      run.restart();
      for (const statement of statements) await execute(statement);
    } catch (error) {
      run.report(error);
    }
    isRunning = false;
    ask();
  }
  lines.close();
  run.restart();
}
