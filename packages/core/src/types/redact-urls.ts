// A URL may carry a password or a signed query. The engine needs the whole URL, so it is cleaned where text leaves:
// in errors, warnings, plans, profiles and file names.

/** A port is not a password. */
const PASSWORD = /(:\/\/)[^\s/:@]*:(?!\d+[/?])[^\s@]*@/g;
const WEB_USER = /(\bhttps?:\/\/)[^\s/?@]*@/gi;
/** The query ends before the punctuation of the sentence that holds the URL. */
const WEB_QUERY = /(\bhttps?:\/\/[^\s?"]*)\?[^\s"]*[^\s",.:;)\]]/gi;
/** In any other URL a question mark is a glob, unless a signature follows. */
const SIGNED_QUERY = /(:\/\/[^\s?"]*)\?(?=[^\s"]*\b(?:sig|signature)=)[^\s"]*[^\s",.:;)\]]/gi;

export function isWebUrl(path: string): boolean {
  return /^https?:\/\//i.test(path);
}

/** The text with no login and no web query in any URL in it. */
export function redactUrls(text: string): string {
  if (!text.includes("://")) return text;
  return text.replace(PASSWORD, "$1").replace(WEB_USER, "$1").replace(WEB_QUERY, "$1?…").replace(SIGNED_QUERY, "$1?…");
}
