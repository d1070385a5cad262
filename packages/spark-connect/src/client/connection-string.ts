import { MillraceError } from "@millrace/core/connector";

const DEFAULT_PORT = 15002;
const FORM = /^sc:\/\/(\[[0-9a-f:.]+\]|[\w.-]+)(?::(\d{1,5}))?(?:\/(;.*)?)?$/is;
const LOOPBACK = /^(localhost|127(\.\d{1,3}){3}|\[::1\])$/i;
const HEADER_NAME = /^[a-z0-9_.-]+$/i;
const HEADER_VALUE = /^[\x20-\x7e]*$/;
/** Parameters that tune the gRPC library of Spark's own clients. */
const TUNING = /^grpc_/;

export interface Connection {
  /** `host:port`, which is safe to show. */
  readonly address: string;
  readonly usesTls: boolean;
  readonly headers: ReadonlyMap<string, string>;
  /** What must never be shown. */
  readonly secrets: readonly string[];
  readonly userId: string | undefined;
  readonly userAgent: string | undefined;
}

/** The string may hold a token, so no error repeats any of it. */
function invalid(reason: string): MillraceError {
  return new MillraceError("INVALID_CONNECT_URL", reason, {
    hint: "Write it as sc://host:15002 or sc://host:443/;use_ssl=true;token=…, with values percent-encoded.",
  });
}

function parseParameter(text: string, index: number): [name: string, value: string] {
  const at = text.indexOf("=");
  const name = text.slice(0, Math.max(at, 0)).toLowerCase();
  if (!HEADER_NAME.test(name)) throw invalid(`parameter ${index + 1} of the connection string is not name=value.`);
  try {
    return [name, decodeURIComponent(text.slice(at + 1))];
  } catch {
    throw invalid(`parameter ${index + 1} of the connection string has a stray percent sign.`);
  }
}

/** Reads Spark's `sc://host:port/;name=value;…`. A parameter that Spark gives no meaning is a header. */
export function parseConnectionString(text: string): Connection {
  const [, host, port = DEFAULT_PORT, rest = ""] = FORM.exec(String(text).trim()) ?? [];
  if (host === undefined || Number(port) > 65535) throw invalid("this is not a Spark Connect connection string.");
  const parameters = Object.fromEntries(rest.split(";").filter(Boolean).map(parseParameter));
  const {
    token: stated,
    use_ssl: ssl = "false",
    user_id: userId,
    user_agent: userAgent,
    session_id,
    ...others
  } = parameters;
  if (session_id !== undefined) throw invalid("session_id is not supported: each session makes and releases its own.");
  if (!/^(true|false)$/i.test(ssl)) throw invalid("use_ssl must be true or false.");
  if (stated === "") throw invalid("the token is empty.");
  const token = stated ?? (process.env.SPARK_CONNECT_AUTHENTICATE_TOKEN || undefined);

  const headers = new Map(Object.entries(others).filter(([name]) => !TUNING.test(name)));
  const secrets = [...headers]
    .filter(([name]) => /auth|cookie|key|pass|secret|token/.test(name))
    .map(([, value]) => value);
  if (token !== undefined) headers.set("authorization", `Bearer ${token}`);
  if (![...headers.values()].every((value) => HEADER_VALUE.test(value))) {
    throw invalid("the token and the headers must be printable ASCII.");
  }
  return {
    address: `${host}:${port}`,
    // As in PySpark, a token leaves this machine only under TLS.
    usesTls: ssl.toLowerCase() === "true" || (token !== undefined && !LOOPBACK.test(host)),
    headers,
    secrets: token === undefined ? secrets : [...secrets, token],
    userId,
    userAgent,
  };
}
