import { MillraceError } from "@millrace/core/connector";

/** Why a request failed, as far as that decides what happens next. */
export type FaultKind =
  /** A 5xx, a reset, a stall or a short body. The request may have taken effect. */
  | "transient"
  /** The server asks for a pause, and has done nothing. */
  | "throttled"
  /** No connection was made. */
  | "unreachable"
  | "missing"
  | "no-bucket"
  | "denied"
  | "no-credentials"
  | "wrong-region"
  /** The object does not have the version that the request asked for. */
  | "precondition"
  /** The range starts past the end, as any range of an empty object does. */
  | "bad-range"
  | "unsupported"
  | "other";

const CODES: Partial<Record<FaultKind, string>> = {
  missing: "PATH_NOT_FOUND",
  "no-bucket": "BUCKET_NOT_FOUND",
  denied: "PERMISSION_DENIED",
  "no-credentials": "CREDENTIALS_NOT_FOUND",
  "wrong-region": "WRONG_REGION",
  precondition: "FILE_CHANGED",
};

const UNREACHABLE = new Set(["ECONNREFUSED", "ENOTFOUND", "EAI_AGAIN", "EHOSTUNREACH", "ENETUNREACH"]);
/** Trying again does not mend a certificate or a malformed request. */
const PERMANENT = /CERT|^ERR_TLS|^ERR_SSL|^UNABLE_TO_|^ERR_INVALID|^EPROTO$|^ENOTLOOPBACK$/;

/**
 * A failed request. It keeps none of the client's own error, since those carry the request's headers and the
 * server's echo of them.
 */
export class Fault extends Error {
  /** How long the server asks the client to wait. */
  retryAfterMs = 0;

  constructor(
    readonly kind: FaultKind,
    reason: string,
    readonly hint?: string,
  ) {
    super(reason);
  }

  /** The fault as users see it. */
  about(file: string): MillraceError {
    return new MillraceError(CODES[this.kind] ?? "IO_ERROR", this.message, { file, hint: this.hint, cause: this });
  }
}

/** The kind of the fault behind an error that `Fault.about` has made. */
export function kindOf(error: unknown): FaultKind | undefined {
  return error instanceof MillraceError && error.cause instanceof Fault ? error.cause.kind : undefined;
}

/** Gives `undefined` in place of a failure of one of these kinds. */
export async function unless<Result>(call: Promise<Result>, ...kinds: FaultKind[]): Promise<Result | undefined> {
  try {
    return await call;
  } catch (error) {
    if (kinds.some((kind) => kind === kindOf(error))) return undefined;
    throw error;
  }
}

function kindOfStatus(status: number): FaultKind {
  if (status === 404 || status === 410) return "missing";
  if (status === 401 || status === 403) return "denied";
  if (status === 412) return "precondition";
  if (status === 416) return "bad-range";
  if (status === 429) return "throttled";
  if (status === 501) return "unsupported";
  return status === 408 || status >= 500 ? "transient" : "other";
}

/** The fault that an HTTP status stands for. `said` is the server's own explanation. */
export function faultOfStatus(
  status: number,
  said: string,
  details: { hint?: string; retryAfter?: string } = {},
): Fault {
  const kind = kindOfStatus(status);
  const answer = `${status} ${said.split("\n")[0].replace(/\.$/, "")}`.trim();
  if (kind === "missing") return new Fault(kind, "no such file or folder.");
  if (kind === "denied") return new Fault(kind, `access is denied (${answer}).`, details.hint);
  const fault = new Fault(kind, `the server answered ${answer}.`);
  const { retryAfter = "" } = details;
  fault.retryAfterMs =
    (/^\d+$/.test(retryAfter) ? 1000 * Number(retryAfter) : Date.parse(retryAfter) - Date.now()) || 0;
  return fault;
}

/** The fault behind an error that came with no answer, or with a broken one. */
export function networkFault(error: unknown): Fault {
  if (error instanceof Fault) return error;
  const { code = "", message = "" } = (error ?? {}) as NodeJS.ErrnoException;
  const said = message.split("\n")[0].replace(/\.$/, "") || code;
  if (UNREACHABLE.has(code)) {
    return new Fault("unreachable", `the server cannot be reached (${said}).`, "Check the address and the network.");
  }
  return new Fault(PERMANENT.test(code) ? "other" : "transient", `the request failed (${said}).`);
}
