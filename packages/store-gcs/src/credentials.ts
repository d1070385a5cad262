import { Fault, networkFault, viaMainThread } from "@millrace/remote";
import type { PlainOptions } from "./options.js";

const SCOPES = ["https://www.googleapis.com/auth/devstorage.read_write"];

/** Gives the headers that sign a request, with a token that is still good. */
export type Signer = () => Promise<Readonly<Record<string, string>>>;

function credentialsFault(error: unknown): Fault {
  const { message, status, code } = error as Error & { status?: number; code?: unknown };
  const isPassing =
    status === undefined ? typeof code === "string" && code !== "ENOENT" : status >= 500 || status === 429;
  if (isPassing) return networkFault(error);
  // JSON's errors quote the text, which holds a key.
  const said = error instanceof SyntaxError ? "the key file is not JSON." : message.split("\n")[0];
  return new Fault(
    "no-credentials",
    `no Google credentials could be had: ${said}`,
    "Check the key file, or sign in again.",
  );
}

/** `undefined` if requests go unsigned. */
export async function signerFor({
  keyFile,
  credentials,
  accessToken,
  anonymous,
}: PlainOptions): Promise<Signer | undefined> {
  if (anonymous) return undefined;
  if (accessToken) return async () => ({ authorization: `Bearer ${await viaMainThread<string>(accessToken)}` });
  const { GoogleAuth } = await import("google-auth-library");
  try {
    // No request needs a project, and without one the library would run `gcloud` to find it.
    const client = await new GoogleAuth({ scopes: SCOPES, keyFile, credentials, projectId: "unused" }).getClient();
    return async () => {
      const headers = await client
        .getRequestHeaders()
        .catch((error: unknown) => Promise.reject(credentialsFault(error)));
      return Object.fromEntries(headers);
    };
  } catch (error) {
    if (anonymous === undefined && (error as Error).message.includes("Could not load the default credentials"))
      return undefined;
    throw credentialsFault(error);
  }
}
