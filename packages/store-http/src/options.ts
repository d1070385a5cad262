import { randomUUID } from "node:crypto";
import { isWithin, MillraceError } from "@millrace/core/connector";
import { checkedSettings, REQUEST_OPTIONS, serveWorkers, viaMainThread } from "@millrace/remote";

export type HttpHeaders = Readonly<Record<string, string>>;

export interface HttpOptions {
  /**
   * Headers by URL prefix, each sent only to the URLs under its prefix. A function is called on the main thread
   * before each request, and so can renew a token.
   */
  readonly headers?: Readonly<Record<string, HttpHeaders | (() => HttpHeaders | Promise<HttpHeaders>)>> | undefined;
  /** How often a request is tried again after a passing fault. Default: 8. */
  readonly retries?: number | undefined;
  /** How long a request may make no progress. Default: 30. */
  readonly timeoutSeconds?: number | undefined;
}

/** The headers of one prefix, or a channel to the function that gives them. */
type HeaderRule = { readonly prefix: string } & ({ readonly headers: HttpHeaders } | { readonly channel: string });

export interface WorkerOptions extends Omit<HttpOptions, "headers"> {
  readonly id: string;
  /** Shortest prefix first. */
  readonly rules: readonly HeaderRule[];
}

function addressOf({ origin, pathname }: URL): string {
  return origin + pathname;
}

/** Checks the options that a user has given, and makes them fit to be sent to workers. */
export function checkedOptions(given: HttpOptions): WorkerOptions {
  const { headers = {}, ...plain } = checkedSettings("http", given, REQUEST_OPTIONS, ["headers"]);
  const rules = Object.entries(headers).map(([url, own]): HeaderRule => {
    if (!/^https?:\/\//i.test(url) || !URL.canParse(url) || typeof own === "string") {
      throw new MillraceError("INVALID_OPTION", 'option "headers" takes URL prefixes, each with its own headers.', {
        hint: 'For example: { headers: { "https://data.example.com/": { Authorization: token } } }',
      });
    }
    const prefix = addressOf(new URL(url));
    return typeof own === "function" ? { prefix, ...serveWorkers(own) } : { prefix, headers: { ...own } };
  });
  return { ...plain, id: randomUUID(), rules: rules.sort((a, b) => a.prefix.length - b.prefix.length) };
}

/** The user's headers for one URL. Those of a longer prefix win. */
export async function headersFor({ rules }: WorkerOptions, url: URL): Promise<HttpHeaders> {
  const found: Record<string, string> = {};
  for (const rule of rules.filter(({ prefix }) => isWithin(addressOf(url), prefix))) {
    const own = "channel" in rule ? await viaMainThread<HttpHeaders>(rule) : rule.headers;
    for (const [name, value] of Object.entries(own)) found[name.toLowerCase()] = value;
  }
  return found;
}
