// Names and values come from other people's files, and must not steer the terminal that shows them.

/** Control characters, line separators, and the marks that change the direction of text. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters to find.
const STEERING = /[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g;

/** The escapes that Spark's `show` has. */
const LETTERS: Readonly<Record<string, string>> = {
  "\n": "n",
  "\r": "r",
  "\t": "t",
  "\f": "f",
  "\b": "b",
  "\v": "v",
  "\x07": "a",
};

/** What a text of several lines keeps. */
export const LAYOUT_CHARACTERS = "\n\t";

/** The text with each such character spelt out, as in `\x1b` and `\u202e`, except the characters in `kept`. */
export function escapeControls(text: string, kept = ""): string {
  return text.replace(STEERING, (character) => {
    if (kept.includes(character)) return character;
    const hex = character.charCodeAt(0).toString(16);
    return `\\${LETTERS[character] ?? (hex.length > 2 ? `u${hex.padStart(4, "0")}` : `x${hex.padStart(2, "0")}`)}`;
  });
}
