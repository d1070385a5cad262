/** Quoted text and comments, closed or not, or any one character. */
const TOKEN = /[rR]'[^']*'?|'(?:\\.|[^'\\])*'?|"(?:\\.|[^"\\])*"?|`[^`]*`?|--[^\n]*|\/\*.*?(?:\*\/|$)|\w+|./gs;

const SCRIPT_START = /^(\w+ : )?BEGIN (?!TRANSACTION)/;

/** Whether the tokens, in upper case and without comments, are a script that has not reached its last END. */
function isOpenScript(tokens: readonly string[]): boolean {
  if (!SCRIPT_START.test(tokens.slice(0, 4).join(" "))) return false;
  const opened = tokens.filter((token, at) => token === "BEGIN" || (token === "CASE" && tokens[at - 1] !== "END"));
  const closed = tokens.filter((token, at) => token === "END" && !/^(IF|WHILE|LOOP|REPEAT|FOR)$/.test(tokens[at + 1]));
  return opened.length > closed.length;
}

/** The statements that end in a semicolon, and the unfinished one after them, or "" if there is none. */
export function splitStatements(text: string): { statements: string[]; rest: string } {
  const statements: string[] = [];
  let current = "";
  let tokens: string[] = [];
  for (const [token] of text.matchAll(TOKEN)) {
    if (token === ";" && !isOpenScript(tokens)) {
      if (tokens.length > 0) statements.push(current.trim());
      current = "";
      tokens = [];
      continue;
    }
    current += token;
    if (!/^(\s|--|\/\*.*\*\/$)/s.test(token)) tokens.push(token.toUpperCase());
  }
  return { statements, rest: tokens.length === 0 ? "" : current };
}
