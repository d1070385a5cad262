import { get as getPlain, type IncomingMessage } from "node:http";
import { get as getSecure } from "node:https";
import type { ByteRange, FileScope } from "@millrace/core/connector";
import { type Attempt, Fault, faultOfStatus, rangeHeader } from "@millrace/remote";
import { type HttpHeaders, headersFor, type WorkerOptions } from "./options.js";

const MAX_REDIRECTS = 10;
const REDIRECTS = [301, 302, 303, 307, 308];
const DENIED_HINT = "Check that the URL has not expired, or give a token in the option headers of http().";

function send(url: URL, headers: HttpHeaders, { signal }: Attempt): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    (url.protocol === "https:" ? getSecure : getPlain)(url, { headers, signal }, resolve).on("error", reject);
  });
}

/** The URL that a redirect leads to. It has the first one's login only if it is on the same server. */
function redirected(from: URL, location: string): URL {
  const to = URL.canParse(location, from.href) ? new URL(location, from) : undefined;
  if (to?.protocol !== "https:" && to?.protocol !== from.protocol) {
    throw new Fault(
      "other",
      `the server redirects to an address that is not ${from.protocol}//, which is not followed.`,
    );
  }
  if (to.origin === from.origin && to.username === "") {
    to.username = from.username;
    to.password = from.password;
  }
  return to;
}

/** Makes one GET, through its redirects, and gives a successful answer whose body has not been read. */
export async function get(
  path: string,
  range: ByteRange | undefined,
  options: WorkerOptions,
  { checkRedirect }: FileScope,
  attempt: Attempt,
): Promise<IncomingMessage> {
  let url = new URL(path);
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    // Ranges count the bytes as they are sent, so the server must not compress them.
    const fixed = { "accept-encoding": "identity", ...(range && { range: rangeHeader(range) }) };
    const headers = { "user-agent": "millrace", ...(await headersFor(options, url)), ...fixed };
    const answer = await send(url, headers as HttpHeaders, attempt);
    attempt.progress();
    const { statusCode: status = 0, statusMessage = "" } = answer;
    if (status === 200 || status === 206 || status === 203) return answer;
    answer.destroy();
    const { location, "retry-after": retryAfter } = answer.headers;
    if (!REDIRECTS.includes(status) || !location)
      throw faultOfStatus(status, statusMessage, { hint: DENIED_HINT, retryAfter });
    url = redirected(url, location);
    await checkRedirect?.(url.href);
  }
  throw new Fault("other", `the server redirects more than ${MAX_REDIRECTS} times.`);
}

/** Whether the body is compressed for the transfer, which some servers do unasked. */
export function isEncoded({ headers }: IncomingMessage): boolean {
  return (headers["content-encoding"] ?? "identity") !== "identity";
}

/** What tells this file from a later one at the same URL, if the server says. */
export function versionOf({ headers }: IncomingMessage): string | undefined {
  return headers.etag?.replace(/^W\//, "") ?? headers["last-modified"];
}
