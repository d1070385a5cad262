import { Fault, faultOfStatus, networkFault } from "@millrace/remote";

/** What the SDK's errors have. */
interface ServiceError extends Error {
  readonly Region?: string;
  readonly $metadata?: { readonly httpStatusCode?: number; readonly clockSkewCorrected?: boolean };
  readonly $response?: { readonly headers?: Readonly<Record<string, string>> };
}

interface Circumstances {
  readonly bucket: string;
  /** The region that the request was signed for. */
  readonly region: string | undefined;
  readonly isAnonymous: boolean;
}

/** Codes that ask for another try, whatever their status. A copy or a join can fail inside an answer of 200. */
const PASSING = new Set([
  "InternalError",
  "ServiceUnavailable",
  "RequestTimeout",
  "IncompleteBody",
  "BadDigest",
  "XAmzContentSHA256Mismatch",
]);
const THROTTLING = new Set(["SlowDown", "ConditionalRequestConflict", "OperationAborted", "RequestTimeTooSkewed"]);
const BAD_CREDENTIALS = new Set([
  "ExpiredToken",
  "InvalidToken",
  "TokenRefreshRequired",
  "InvalidAccessKeyId",
  "SignatureDoesNotMatch",
]);

function deniedHint(code: string, { isAnonymous }: Circumstances): string {
  if (isAnonymous)
    return "The request had no credentials. Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE.";
  if (BAD_CREDENTIALS.has(code)) return "The credentials are wrong or have expired. Check them, or sign in again.";
  return "Check that these credentials may list the bucket, and read or write this path.";
}

function serviceFault(error: ServiceError, status: number, circumstances: Circumstances): Fault {
  const { name: code, message, $metadata, $response } = error;
  // The answer to HEAD has no body, and so no code.
  const said = /^(Unknown|\d+$)/.test(code) ? "" : `${code}: ${message}`;
  if (code === "NoSuchBucket") {
    const hint = "Check its name, and the endpoint. Millrace makes no buckets.";
    return new Fault("no-bucket", `there is no bucket "${circumstances.bucket}".`, hint);
  }
  if (THROTTLING.has(code) || $metadata?.clockSkewCorrected)
    return new Fault("throttled", faultOfStatus(status, said).message);
  if (PASSING.has(code) || status < 300) return new Fault("transient", faultOfStatus(status, said).message);
  const details = { hint: deniedHint(code, circumstances), retryAfter: $response?.headers?.["retry-after"] };
  return faultOfStatus(BAD_CREDENTIALS.has(code) ? 403 : status, said, details);
}

/** The fault behind an error of the SDK, and the bucket's region if the answer names another one. */
export function faultOf(thrown: unknown, circumstances: Circumstances): { fault: Fault; region?: string | undefined } {
  const error = thrown as ServiceError;
  if (/^(Credentials|Token)ProviderError$/.test(error.name)) {
    return { fault: new Fault("transient", `the credentials could not be renewed: ${error.message}`) };
  }
  const status = error.$metadata?.httpStatusCode;
  if (status === undefined) return { fault: networkFault(error) };
  const region = error.$response?.headers?.["x-amz-bucket-region"] ?? error.Region;
  const isElsewhere = region !== undefined && region !== circumstances.region && [301, 307, 400].includes(status);
  if (!isElsewhere && status !== 301) return { fault: serviceFault(error, status, circumstances) };
  const { bucket } = circumstances;
  const reason = `bucket "${bucket}" is in ${isElsewhere ? `the region ${region}` : "another region"}, not in ${circumstances.region}.`;
  const hint = `Set the option region to ${isElsewhere ? `"${region}"` : "the bucket's"}, and check the endpoint.`;
  return { fault: new Fault("wrong-region", reason, hint), region };
}
